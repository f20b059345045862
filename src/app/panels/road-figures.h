/* A road's length, steepest grade, cut and fill. They are measured in the background. */
#pragma once

#include "terrain/terrain.h"

#include <gtk/gtk.h>

#define MRN_TYPE_ROAD_FIGURES (mrn_road_figures_get_type())
G_DECLARE_FINAL_TYPE(MrnRoadFigures, mrn_road_figures, MRN, ROAD_FIGURES, GtkGrid)

/* `road` is one of the terrain's layers; NULL hides the figures. */
void mrn_road_figures_show(MrnRoadFigures *self, const MrnTerrain *terrain, const MrnLayer *road);
