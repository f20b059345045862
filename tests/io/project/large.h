/* A project that is large enough to be read lazily and saved in place, and numbered states of it. */
#pragma once

#include "io/project/project.h"
#include "support/trial.h"

#include <sys/stat.h>

#define LARGE_SIDE 2945

/* Two corners of four tiles each. */
static const MrnRect large_marks[] = {{127, 127, 129, 129}, {2687, 2559, 2689, 2561}};

/* State N has the height N at the marks, so a mix of two states shows. */
static inline MrnTerrain *large_make_state(const MrnTerrain *from, int number)
{
    MrnTerrain *state = mrn_terrain_copy(from);
    for (size_t i = 0; i < G_N_ELEMENTS(large_marks); i++)
        trial_fill(state, large_marks[i], (float)number);
    return state;
}

static inline int large_read_state(const MrnTerrain *terrain)
{
    g_assert_nonnull(terrain);
    float number = trial_at(terrain, large_marks[0].x0, large_marks[0].y0), cells[4];
    for (size_t i = 0; i < G_N_ELEMENTS(large_marks); i++) {
        mrn_grid_read(terrain->heights, large_marks[i], cells);
        g_assert_true(cells[0] == number && cells[1] == number && cells[2] == number && cells[3] == number);
    }
    return (int)number;
}

static inline void large_save(const MrnTerrain *terrain, const char *path)
{
    g_autoptr(GError) error = NULL;
    mrn_project_save(terrain, path, NULL, &error);
    g_assert_no_error(error);
}

static inline MrnTerrain *large_open(const char *path)
{
    g_autoptr(GError) error = NULL;
    MrnTerrain *terrain = mrn_project_load(path, NULL, &error);
    g_assert_no_error(error);
    return terrain;
}

/* State 0. Every tile differs from the others, and packs to about two fifths. */
static inline MrnTerrain *large_new(void)
{
    g_autoptr(MrnTerrain) terrain = mrn_terrain_new(LARGE_SIDE, LARGE_SIDE);
    float row[LARGE_SIDE];
    uint32_t noise = 1;
    for (int y = 0; y < LARGE_SIDE; y++) {
        for (int x = 0; x < LARGE_SIDE; x++) {
            noise = noise * 1664525u + 1013904223u;
            row[x] = 1024.0f + (float)(noise >> 21) / 8192.0f;
        }
        mrn_grid_write(terrain->heights, (MrnRect){0, y, LARGE_SIDE, y + 1}, row);
    }
    return large_make_state(terrain, 0);
}

static inline struct stat large_stat(const char *path)
{
    struct stat status;
    g_assert_cmpint(stat(path, &status), ==, 0);
    return status;
}

/* Writes over the file at `to`, as cp does. */
static inline void large_copy_file(const char *from, const char *to)
{
    g_autofree char *bytes = NULL;
    gsize size = 0;
    g_assert_true(g_file_get_contents(from, &bytes, &size, NULL));
    g_assert_true(g_file_set_contents_full(to, bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0600, NULL));
}
