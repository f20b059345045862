#include "render/scene.h"

#include "render/morph.h"

#include <math.h>

MrnScene *mrn_scene_new(void)
{
    MrnScene *scene = g_new0(MrnScene, 1);
    scene->settings = mrn_view_settings_default();
    scene->camera.distance = 1.0;
    return scene;
}

void mrn_scene_free(MrnScene *scene)
{
    if (!scene)
        return;
    mrn_pyramid_free(scene->ground);
    mrn_pyramid_free(scene->held);
    mrn_pyramid_free(scene->present);
    mrn_terrain_free(scene->saved);
    g_free(scene);
}

static bool same_shape(const MrnTerrain *a, const MrnTerrain *b)
{
    return a && b && a->width == b->width && a->height == b->height && a->spacing_x == b->spacing_x &&
           a->spacing_y == b->spacing_y;
}

static void show(MrnScene *scene, const MrnPyramid *ground, MrnChange change)
{
    const MrnTerrain *terrain = mrn_pyramid_get_terrain(ground);
    if (!scene->ground || !same_shape(terrain, mrn_pyramid_get_terrain(scene->ground))) {
        g_clear_pointer(&scene->held, mrn_pyramid_free);
        mrn_pyramid_free(scene->ground);
        scene->ground = mrn_pyramid_copy(ground);
        scene->pending = mrn_change_everything(terrain);
        scene->replaced = (MrnBox){0};
        return;
    }
    change.rect = mrn_rect_intersect(change.rect, mrn_terrain_bounds(terrain));
    if ((change.flags & MRN_CHANGE_HEIGHTS) && !mrn_rect_is_empty(change.rect))
        scene->replaced = mrn_box_union(scene->replaced, mrn_box_of_ground(scene->ground, change.rect));
    mrn_pyramid_assign(scene->ground, ground);
    scene->pending = mrn_change_merge(scene->pending, change);
}

static void show_compared(MrnScene *scene)
{
    g_autoptr(MrnPyramid) ground = mrn_pyramid_copy(scene->present);
    if (scene->compare > 0.0 && mrn_scene_can_compare(scene)) {
        g_autoptr(MrnTerrain) between = mrn_terrain_morph(scene->terrain, scene->saved, scene->compare);
        mrn_pyramid_update(ground, between, mrn_change_between(scene->terrain, between));
    }
    show(scene, ground,
         mrn_change_between(mrn_pyramid_get_terrain(scene->ground), mrn_pyramid_get_terrain(ground)));
}

void mrn_scene_set_ground(MrnScene *scene, const MrnPyramid *ground, MrnChange change)
{
    MrnPyramid *snapshot = mrn_pyramid_copy(ground);
    mrn_pyramid_free(scene->present);
    scene->present = snapshot;
    scene->terrain = mrn_pyramid_get_terrain(snapshot);
    if (scene->ground && scene->compare > 0.0)
        show_compared(scene);
    else
        show(scene, snapshot, change);
}

void mrn_scene_set_terrain(MrnScene *scene, const MrnTerrain *terrain, MrnChange change)
{
    bool follows = same_shape(terrain, scene->terrain);
    g_autoptr(MrnPyramid) ground = follows ? mrn_pyramid_copy(scene->present) : mrn_pyramid_new(terrain);
    change.rect = mrn_rect_intersect(change.rect, mrn_terrain_bounds(terrain));
    if (follows)
        mrn_pyramid_update(ground, terrain, change);
    mrn_scene_set_ground(scene, ground, change);
}

void mrn_scene_set_saved(MrnScene *scene, const MrnTerrain *saved)
{
    MrnTerrain *snapshot = saved ? mrn_terrain_copy(saved) : NULL;
    mrn_terrain_free(scene->saved);
    scene->saved = snapshot;
    if (scene->ground && scene->compare > 0.0)
        show_compared(scene);
}

bool mrn_scene_can_compare(const MrnScene *scene)
{
    return same_shape(scene->terrain, scene->saved);
}

void mrn_scene_set_compare(MrnScene *scene, double amount)
{
    if (amount == scene->compare)
        return;
    scene->compare = amount;
    if (scene->ground)
        show_compared(scene);
}

void mrn_scene_hold(MrnScene *scene, bool hold)
{
    g_clear_pointer(&scene->held, mrn_pyramid_free);
    if (hold && scene->ground)
        scene->held = mrn_pyramid_copy(scene->ground);
}

bool mrn_scene_pick(const MrnScene *scene, const MrnLens *lens, double x, double y, double point[3])
{
    const MrnPyramid *ground = scene->held ? scene->held : scene->ground;
    MrnRay ray = mrn_lens_get_ray(lens, x, y);
    /* An orthographic camera also sees what is above its eye. */
    if (lens->orthographic) {
        float highest = mrn_pyramid_get_node(ground, mrn_pyramid_get_top(ground), 0, 0).high;
        ray.origin[2] = fmax(ray.origin[2], highest + 1.0);
    }
    return mrn_pick(ground, &ray, point);
}
