/* A small picture of a material. */
#pragma once

#include "terrain/material.h"

#include <gtk/gtk.h>

GdkTexture *mrn_material_thumbnail_new(const MrnMaterial *material);
