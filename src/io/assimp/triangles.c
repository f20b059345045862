#include "io/assimp/triangles.h"

#include "base/memory.h"
#include "io/assimp/protocol.h"
#include "io/files/installed.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define READER "moraine-mesh-reader"
#define POLL_MS 100
#define STEP_BYTES ((size_t)1 << 20)
#define MOST_TEXT_BYTES 65536
/* What assimp may take for any file, and for each megabyte of it and its buffers. */
#define LEAST_SECONDS 5
#define SECONDS_A_MEGABYTE 2
#define LEAST_BYTES ((uint64_t)2 << 30)
#define BYTES_A_BYTE 200

typedef struct {
    const MrnSource *source;
    char *name; /* that the reader knows it by */
    int socket;
    MrnProgress *progress;
} Talk;

void mrn_triangles_clear(MrnTriangles *triangles)
{
    g_free(triangles->vertices);
    g_free(triangles->faces);
}

static bool fail_damaged(const char *cause, GError **error)
{
    return mrn_fail(error, MRN_ERROR_DAMAGED, _("the file is cut off, damaged or of an unsupported kind: %s"),
                    cause);
}

static bool fail_too_large(GError **error)
{
    return mrn_fail(error, MRN_ERROR_LIMIT,
                    _("the mesh is damaged, too large for the memory, or past the limit of %d triangles"),
                    MRN_MAX_MESH_TRIANGLES);
}

/* A reader that no longer listens has said why, or has ended; the next message tells. */
static bool transfer(const Talk *talk, bool sends, void *bytes, size_t size, GError **error)
{
    for (size_t done = 0; done < size;) {
        if (mrn_progress_is_cancelled(talk->progress))
            return mrn_progress_report(talk->progress, 1, error);
        if (poll(&(struct pollfd){talk->socket, sends ? POLLOUT : POLLIN}, 1, POLL_MS) <= 0)
            continue;
        ssize_t moved =
            sends ? send(talk->socket, (char *)bytes + done, size - done, MSG_NOSIGNAL | MSG_DONTWAIT)
                  : recv(talk->socket, (char *)bytes + done, size - done, MSG_DONTWAIT);
        if (moved == 0 || (moved < 0 && errno != EAGAIN && errno != EINTR))
            return sends || fail_damaged(_("assimp stopped, or took too long"), error);
        done += (size_t)MAX(moved, 0);
    }
    return true;
}

static MrnSource *open_buffer(const Talk *talk, const char *name)
{
    g_autofree char *plain = g_uri_unescape_string(name + (g_str_has_prefix(name, "./") ? 2 : 0), NULL);
    return plain && strstr(talk->name, ".gl") && mrn_path_has_suffix(plain, ".bin")
               ? mrn_source_open_sibling(talk->source, plain)
               : NULL;
}

static bool send_file(const Talk *talk, const char *name, GError **error)
{
    g_autoptr(MrnSource) buffer = open_buffer(talk, name);
    const MrnSource *file = g_str_equal(name, talk->name) ? talk->source : buffer;
    uint64_t size = file ? file->size : MRN_NO_MESH_FILE;
    g_autofree uint8_t *bytes = g_malloc(STEP_BYTES);
    bool good = transfer(talk, true, &size, sizeof size, error);
    for (uint64_t done = 0; good && file && done < size; done += STEP_BYTES)
        good = mrn_source_read(file, done, bytes, MIN(STEP_BYTES, size - done), error) &&
               transfer(talk, true, bytes, MIN(STEP_BYTES, size - done), error);
    return good;
}

static bool take_array(const Talk *talk, uint64_t size, void **array, size_t *count, GError **error)
{
    if (*array || size > MRN_MAX_MESH_VERTICES * 12 || !mrn_memory_check(2 * size, NULL))
        return fail_too_large(error);
    *array = g_malloc(size);
    *count = size / 12;
    return transfer(talk, false, *array, size, error);
}

static bool listen_to_reader(const Talk *talk, MrnTriangles *triangles, GError **error)
{
    for (MrnMeshMessage message; transfer(talk, false, &message, sizeof message, error);) {
        if (message.news == MRN_MESH_HAS_FACES)
            return take_array(talk, message.size, (void **)&triangles->faces, &triangles->n_faces, error);
        if (message.news == MRN_MESH_HAS_VERTICES) {
            if (!mrn_progress_report(talk->progress, 0.9, error) ||
                !take_array(talk, message.size, (void **)&triangles->vertices, &triangles->n_vertices, error))
                return false;
            continue;
        }
        if (message.news == MRN_MESH_IS_TOO_LARGE || message.size > MOST_TEXT_BYTES)
            return fail_too_large(error);
        g_autofree char *text = g_malloc0(message.size + 1);
        if (!transfer(talk, false, text, message.size, error))
            return false;
        g_autofree char *cause = g_utf8_make_valid(text, (gssize)strnlen(text, 200));
        if (message.news != MRN_MESH_WANTS_FILE)
            return fail_damaged(g_strstrip(g_strdelimit(cause, "\r\n", ' ')), error);
        if (!send_file(talk, text, error) || !mrn_progress_report(talk->progress, 0.1, error))
            return false;
    }
    return false;
}

static bool check_triangles(const MrnTriangles *triangles, GError **error)
{
    bool is_sound = true;
    for (size_t i = 0; i < triangles->n_vertices; i++)
        for (int axis = 0; axis < 3; axis++)
            is_sound &= fabsf(triangles->vertices[i][axis]) < 1e15f;
    for (size_t i = 0; i < triangles->n_faces; i++)
        for (int corner = 0; corner < 3; corner++)
            is_sound &= triangles->faces[i][corner] < triangles->n_vertices;
    return is_sound || fail_damaged(_("a corner of a triangle has no position"), error);
}

bool mrn_triangles_read(const MrnSource *source, const char *extension, MrnTriangles *triangles,
                        MrnProgress *progress, GError **error)
{
#ifndef MRN_HAS_ASSIMP
    return mrn_fail(
        error, MRN_ERROR_UNSUPPORTED,
        _("this format needs assimp, which this build lacks; install libassimp-dev and build again"));
#endif
    /* The buffers of a glTF are as yet unknown, and are taken to be large. */
    uint64_t size = g_str_equal(extension, "gltf") ? MAX(source->size, (uint64_t)64 << 20) : source->size;
    g_autofree char *program = mrn_installed_find(READER, "src/io/assimp"),
                    *name = g_strconcat("mesh.", extension, NULL),
                    *bytes = g_strdup_printf("%" G_GUINT64_FORMAT,
                                             MIN(mrn_memory_available(), LEAST_BYTES + BYTES_A_BYTE * size)),
                    *seconds = g_strdup_printf("%" G_GUINT64_FORMAT,
                                               LEAST_SECONDS + (SECONDS_A_MEGABYTE * size >> 20));
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
        return mrn_fail_with_errno(error, READER);
    GPid reader = 0;
    g_autoptr(GError) failure = NULL;
    bool runs = g_spawn_async_with_fds(NULL, (char *[]){program, name, bytes, seconds, NULL}, NULL,
                                       G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDOUT_TO_DEV_NULL |
                                           G_SPAWN_STDERR_TO_DEV_NULL,
                                       NULL, NULL, &reader, sockets[1], -1, -1, &failure);
    close(sockets[1]);
    bool good = runs ? listen_to_reader(&(Talk){source, name, sockets[0], progress}, triangles, error)
                     : mrn_fail(error, MRN_ERROR_UNSUPPORTED, "%s", failure->message);
    close(sockets[0]);
    if (runs) {
        kill(reader, SIGKILL);
        while (waitpid(reader, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    return good && check_triangles(triangles, error);
}
