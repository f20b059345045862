/* moraine-mesh-reader: turns a model into bare triangles. It opens no file, and asks Moraine for each. */
#include "io/assimp/protocol.h"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define MOST_FILES 4096

typedef struct {
    char *name, *bytes;
    uint64_t size;
} File;

typedef struct {
    struct aiFile calls;
    const File *file;
    size_t offset;
} OpenFile;

typedef enum {
    WALK_COUNT,
    WALK_VERTICES,
    WALK_FACES,
} WalkPurpose;

static FILE *answers, *messages;
static File files[MOST_FILES];

static void tell(MrnMeshNews news, uint64_t size, const void *bytes)
{
    fwrite(&(MrnMeshMessage){news, size}, sizeof(MrnMeshMessage), 1, messages);
    if (bytes)
        fwrite(bytes, 1, size, messages);
    fflush(messages);
}

static _Noreturn void give_up(const char *cause)
{
    tell(cause ? MRN_MESH_IS_DAMAGED : MRN_MESH_IS_TOO_LARGE, cause ? strlen(cause) : 0, cause);
    _exit(1);
}

/* assimp opens a file several times, so each is kept. */
static const File *fetch(const char *name)
{
    File *file = files;
    while (file->name && strcmp(file->name, name) != 0)
        if (++file == files + MOST_FILES)
            return NULL;
    if (!file->name) {
        file->name = strdup(name);
        tell(MRN_MESH_WANTS_FILE, strlen(name), name);
        if (fread(&file->size, sizeof file->size, 1, answers) != 1)
            _exit(1);
        file->bytes = file->size == MRN_NO_MESH_FILE ? NULL : malloc(file->size + 1);
        if (file->size != MRN_NO_MESH_FILE &&
            (!file->bytes || fread(file->bytes, 1, file->size, answers) != file->size))
            give_up(NULL);
    }
    return file->bytes ? file : NULL;
}

static size_t read_file(struct aiFile *calls, char *bytes, size_t size, size_t count)
{
    OpenFile *handle = (OpenFile *)calls;
    size_t present = size == 0 ? 0 : (handle->file->size - handle->offset) / size;
    count = count < present ? count : present;
    memcpy(bytes, handle->file->bytes + handle->offset, size * count);
    handle->offset += size * count;
    return count;
}

static size_t get_offset(struct aiFile *calls)
{
    return ((OpenFile *)calls)->offset;
}

static size_t get_size(struct aiFile *calls)
{
    return ((OpenFile *)calls)->file->size;
}

static enum aiReturn seek(struct aiFile *calls, size_t offset, enum aiOrigin origin)
{
    offset += origin == aiOrigin_CUR ? get_offset(calls) : origin == aiOrigin_END ? get_size(calls) : 0;
    if (offset > get_size(calls))
        return aiReturn_FAILURE;
    ((OpenFile *)calls)->offset = offset;
    return aiReturn_SUCCESS;
}

static struct aiFile *open_file(struct aiFileIO *system, const char *name, const char *mode)
{
    const File *file = mode[0] == 'r' ? fetch(name) : NULL;
    OpenFile *handle = file ? malloc(sizeof *handle) : NULL;
    if (handle)
        *handle = (OpenFile){
            {.ReadProc = read_file, .TellProc = get_offset, .FileSizeProc = get_size, .SeekProc = seek},
            file};
    return (struct aiFile *)handle;
}

static void close_file(struct aiFileIO *system, struct aiFile *calls)
{
    free(calls);
}

/* `counts` are the vertices and the triangles so far. */
static void walk(const struct aiScene *scene, const struct aiNode *node, struct aiMatrix4x4 placement,
                 WalkPurpose pass, uint64_t counts[2])
{
    aiMultiplyMatrix4(&placement, &node->mTransformation);
    for (unsigned index = 0; index < node->mNumMeshes; index++) {
        const struct aiMesh *mesh = scene->mMeshes[node->mMeshes[index]];
        for (unsigned i = 0; pass == WALK_VERTICES && i < mesh->mNumVertices; i++) {
            struct aiVector3D vertex = mesh->mVertices[i];
            aiTransformVecByMatrix4(&vertex, &placement);
            fwrite((float[]){vertex.x, vertex.y, vertex.z}, sizeof(float), 3, messages);
        }
        for (unsigned i = 0; pass != WALK_VERTICES && i < mesh->mNumFaces; i++) {
            const unsigned *corners = mesh->mFaces[i].mIndices;
            uint32_t first = (uint32_t)counts[0];
            counts[1] += mesh->mFaces[i].mNumIndices == 3;
            if (pass == WALK_FACES && mesh->mFaces[i].mNumIndices == 3)
                fwrite((uint32_t[]){first + corners[0], first + corners[1], first + corners[2]}, sizeof first,
                       3, messages);
        }
        counts[0] += mesh->mNumVertices;
        if (counts[0] > MRN_MAX_MESH_VERTICES || counts[1] > MRN_MAX_MESH_TRIANGLES)
            give_up(NULL);
    }
    for (unsigned i = 0; i < node->mNumChildren; i++)
        walk(scene, node->mChildren[i], placement, pass, counts);
}

static void set_limit(int resource, const char *text)
{
    struct rlimit limit;
    rlim_t wanted = strtoull(text, NULL, 10);
    if (getrlimit(resource, &limit) == 0 && wanted < limit.rlim_cur)
        setrlimit(resource, &(struct rlimit){wanted, wanted});
}

int main(int argc, char **argv)
{
    answers = fdopen(STDIN_FILENO, "r");
    messages = fdopen(dup(STDIN_FILENO), "w");
    if (argc != 4 || !answers || !messages) {
        fputs("This program is run by Moraine.\n", stderr);
        return 2;
    }
    set_limit(RLIMIT_CORE, "0");
    set_limit(RLIMIT_AS, argv[2]);
    set_limit(RLIMIT_CPU, argv[3]);
    struct aiFileIO system = {open_file, close_file};
    const struct aiScene *scene =
        aiImportFileEx(argv[1], aiProcess_Triangulate | aiProcess_GlobalScale, &system);
    if (!scene || !scene->mRootNode)
        give_up(strstr(aiGetErrorString(), "bad_alloc") ? NULL : aiGetErrorString());
    struct aiMatrix4x4 identity;
    aiIdentityMatrix4(&identity);
    uint64_t counts[2] = {0};
    walk(scene, scene->mRootNode, identity, WALK_COUNT, counts);
    tell(MRN_MESH_HAS_VERTICES, counts[0] * 3 * sizeof(float), NULL);
    walk(scene, scene->mRootNode, identity, WALK_VERTICES, (uint64_t[2]){0});
    tell(MRN_MESH_HAS_FACES, counts[1] * 3 * sizeof(uint32_t), NULL);
    walk(scene, scene->mRootNode, identity, WALK_FACES, (uint64_t[2]){0});
    return fflush(messages) != 0;
}
