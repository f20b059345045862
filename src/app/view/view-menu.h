/* The popover with a viewport's options. */
#pragma once

#include "app/view/viewport.h"

#define MRN_TYPE_VIEW_MENU (mrn_view_menu_get_type())
G_DECLARE_FINAL_TYPE(MrnViewMenu, mrn_view_menu, MRN, VIEW_MENU, GtkPopover)

GtkWidget *mrn_view_menu_new(MrnViewport *viewport);
/* A button for the header bar that opens one. */
GtkWidget *mrn_view_menu_create_button(MrnViewport *viewport);
