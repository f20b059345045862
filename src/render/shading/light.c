#include "render/shading/light.h"

#include "base/parallel.h"

#include <pthread.h>

struct MrnLightJob {
    const MrnLight *light; /* whose map stays as it is meanwhile */
    MrnTerrain *terrain;
    MrnLighting lighting;
    bool same_heights;
    pthread_t thread;
    MrnLightMap map;
    bool sound; /* all of the ground could be read */
    atomic_bool done;
};

static void *run(void *data)
{
    MrnLightJob *job = data;
    MrnFaultMark mark = mrn_fault_mark();
    mrn_parallel_set_background(true);
    job->map = mrn_light_bake(job->terrain, job->lighting, &job->light->map, job->same_heights);
    job->sound = mrn_fault_check(mark, NULL);
    g_clear_pointer(&job->terrain, mrn_terrain_free);
    job->done = true;
    job->light->notify(job->light->notify_data);
    return NULL;
}

static bool start(MrnLight *light, const MrnTerrain *terrain, MrnLighting lighting)
{
    MrnLightJob *job = g_new(MrnLightJob, 1);
    *job = (MrnLightJob){light, mrn_terrain_copy(terrain), lighting, !light->new_heights};
    if (pthread_create(&job->thread, NULL, run, job) == 0) {
        light->job = job;
        return true;
    }
    mrn_terrain_free(job->terrain);
    g_free(job);
    return false;
}

/* Takes the texels. */
static MrnRect upload(MrnLight *light, MrnLightMap map)
{
    MrnRect changed = {0, 0, map.width, map.height};
    if (map.step == light->map.step) {
        changed = mrn_texture_patch(light->gl, &light->texture, light->map.texels, map.texels);
    } else {
        mrn_texture_make(light->gl, &light->texture,
                         (MrnTexture){MRN_SAMPLER_LIGHT, MRN_TEXELS_RGBA, map.width, map.height});
        mrn_texture_write(light->gl, &light->texture, 0, changed, map.texels, 0);
    }
    g_free(light->map.texels);
    light->map = map;
    changed = mrn_rect_grow(changed, 1);
    return (MrnRect){changed.x0 * map.step, changed.y0 * map.step, changed.x1 * map.step,
                     changed.y1 * map.step};
}

static bool is_current(const MrnLight *light, MrnLighting wanted)
{
    const MrnLighting *has = &light->map.lighting;
    return light->map.texels && !light->new_heights && has->sun_azimuth == wanted.sun_azimuth &&
           has->sun_altitude == wanted.sun_altitude && has->shadows == wanted.shadows &&
           has->fine == wanted.fine;
}

MrnRect mrn_light_update(MrnLight *light, const MrnTerrain *terrain, MrnLighting lighting, bool wait)
{
    MrnRect changed = {0};
    if (light->job && (wait || light->job->done)) {
        g_autofree MrnLightJob *job = g_steal_pointer(&light->job);
        pthread_join(job->thread, NULL);
        if (job->sound) {
            changed = upload(light, job->map);
        } else {
            /* Baking here lets the caller see the fault. */
            g_free(job->map.texels);
            wait = light->new_heights = true;
        }
    }
    if (light->job || is_current(light, lighting))
        return changed;
    if (wait || !light->notify || !light->map.texels || !start(light, terrain, lighting))
        changed = mrn_rect_union(
            changed, upload(light, mrn_light_bake(terrain, lighting, &light->map, !light->new_heights)));
    light->new_heights = false;
    return changed;
}

void mrn_light_clear(MrnLight *light)
{
    if (light->job) {
        pthread_join(light->job->thread, NULL);
        g_free(light->job->map.texels);
        g_free(light->job);
    }
    mrn_texture_clear(light->gl, &light->texture);
    g_free(light->map.texels);
    *light = (MrnLight){light->gl, light->notify, light->notify_data};
}
