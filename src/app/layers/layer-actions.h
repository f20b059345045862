/* The actions "layers.*", most of which act on the marked layer, and the menu that adds one. */
#pragma once

#include "app/tools/toolbox.h"

#include <gtk/gtk.h>

/* Gives them to `widget`, which owns the group. Buttons that it has already would not notice them. */
GActionGroup *mrn_layer_actions_attach(GtkWidget *widget);
/* Keeps them in step with the toolbox. */
void mrn_layer_actions_connect(GActionGroup *group, MrnToolbox *toolbox);

GMenuModel *mrn_layer_actions_create_add_menu(void);
/* The ways to set a whole mask. */
GMenuModel *mrn_layer_actions_create_mask_menu(void);
