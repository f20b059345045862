#include "io/export/meshes/mesh-file.h"

#include "io/export/meshes/records.h"

#include <math.h>

void mrn_mesh_file_find_places(const MrnMeshFile *file, int places[3])
{
    /* From the whole terrain, so that tiles write the same digits along their seams. */
    const MrnTerrain *terrain = file->mesh->terrain;
    double first[3], last[3];
    mrn_placement_apply(&file->placement, (MrnVertex){0, 0, file->lowest}, first);
    mrn_placement_apply(&file->placement,
                        (MrnVertex){(float)(terrain->width - 1), (float)(terrain->height - 1), file->highest},
                        last);
    for (int axis = 0; axis < 3; axis++)
        places[axis] = mrn_decimal_places(fmax(fabs(first[axis]), fabs(last[axis])));
}
