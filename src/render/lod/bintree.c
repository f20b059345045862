#include "render/lod/bintree.h"

#define FIRST_ROOM 1024

void mrn_bintree_init(MrnBintree *tree, int side)
{
    *tree = (MrnBintree){
        .triangles = g_new0(MrnBintreeNode, FIRST_ROOM),
        .count = MRN_LAST_ROOT + 1,
        .room = FIRST_ROOM,
        .n_leaves = 2,
        .dropped = g_array_new(FALSE, FALSE, sizeof(int)),
        .spare = g_array_new(FALSE, FALSE, sizeof(int)),
    };
    tree->triangles[MRN_FIRST_ROOT] = (MrnBintreeNode){{{0, 0}, {0, side}, {side, 0}}, .base = MRN_LAST_ROOT};
    tree->triangles[MRN_LAST_ROOT] =
        (MrnBintreeNode){{{side, side}, {side, 0}, {0, side}}, .base = MRN_FIRST_ROOT};
}

void mrn_bintree_clear(MrnBintree *tree)
{
    g_free(tree->triangles);
    g_array_unref(tree->dropped);
    g_array_unref(tree->spare);
}

static int take_pair(MrnBintree *tree)
{
    if (tree->spare->len > 0) {
        int pair = g_array_index(tree->spare, int, tree->spare->len - 1);
        g_array_set_size(tree->spare, tree->spare->len - 1);
        return pair;
    }
    if (tree->count + 2 > tree->room) {
        tree->room *= 2;
        tree->triangles = g_renew(MrnBintreeNode, tree->triangles, tree->room);
    }
    tree->count += 2;
    return tree->count - 2;
}

static void repoint(MrnBintree *tree, int neighbour, int from, int to)
{
    MrnBintreeNode *triangle = &tree->triangles[neighbour];
    if (triangle->base == from)
        triangle->base = to;
    else if (triangle->left == from)
        triangle->left = to;
    else if (triangle->right == from)
        triangle->right = to;
}

static int halve(MrnBintree *tree, int index)
{
    int pair = take_pair(tree);
    MrnBintreeNode *whole = &tree->triangles[index];
    MrnCorner apex = whole->corners[0], left = whole->corners[1], right = whole->corners[2];
    MrnCorner middle = {(left.x + right.x) / 2, (left.y + right.y) / 2};
    tree->triangles[pair] =
        (MrnBintreeNode){{middle, apex, left}, index, .base = whole->left, .left = pair + 1};
    tree->triangles[pair + 1] =
        (MrnBintreeNode){{middle, right, apex}, index, .base = whole->right, .right = pair};
    repoint(tree, whole->left, index, pair);
    repoint(tree, whole->right, index, pair + 1);
    whole->children = pair;
    tree->n_leaves++;
    return pair;
}

bool mrn_bintree_can_split(const MrnBintree *tree, int index)
{
    const MrnBintreeNode *triangle = &tree->triangles[index];
    const MrnCorner *corners = triangle->corners;
    return !triangle->dropped && !triangle->children && (corners[1].x + corners[2].x) % 2 == 0 &&
           (corners[1].y + corners[2].y) % 2 == 0;
}

void mrn_bintree_split(MrnBintree *tree, int index)
{
    int base = tree->triangles[index].base;
    if (base && tree->triangles[base].base != index) {
        mrn_bintree_split(tree, base);
        base = tree->triangles[index].base;
    }
    int own = halve(tree, index);
    if (base) {
        int other = halve(tree, base);
        tree->triangles[own].right = other + 1;
        tree->triangles[own + 1].left = other;
        tree->triangles[other].right = own + 1;
        tree->triangles[other + 1].left = own;
        tree->on_split(base, tree->data);
    }
    tree->on_split(index, tree->data);
}

static bool has_only_leaves(const MrnBintree *tree, int index)
{
    int pair = tree->triangles[index].children;
    return pair && !tree->triangles[pair].children && !tree->triangles[pair + 1].children;
}

bool mrn_bintree_can_merge(const MrnBintree *tree, int index)
{
    int base = tree->triangles[index].base;
    return has_only_leaves(tree, index) && (!base || has_only_leaves(tree, base));
}

static void join(MrnBintree *tree, int index)
{
    MrnBintreeNode *whole = &tree->triangles[index];
    int pair = whole->children;
    whole->left = tree->triangles[pair].base;
    whole->right = tree->triangles[pair + 1].base;
    repoint(tree, whole->left, pair, index);
    repoint(tree, whole->right, pair + 1, index);
    tree->triangles[pair].dropped = tree->triangles[pair + 1].dropped = true;
    g_array_append_val(tree->dropped, pair);
    whole->children = 0;
    tree->n_leaves--;
}

void mrn_bintree_merge(MrnBintree *tree, int index)
{
    join(tree, index);
    if (tree->triangles[index].base)
        join(tree, tree->triangles[index].base);
}

void mrn_bintree_recycle(MrnBintree *tree)
{
    g_array_append_vals(tree->spare, tree->dropped->data, tree->dropped->len);
    g_array_set_size(tree->dropped, 0);
}
