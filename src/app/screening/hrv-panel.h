/* The figures of heart-rate variability, and their three plots. */
#pragma once

#include <gtk/gtk.h>

#include "analysis/results.h"

#define MYAKU_TYPE_HRV_PANEL (myaku_hrv_panel_get_type())
G_DECLARE_FINAL_TYPE(MyakuHrvPanel, myaku_hrv_panel, MYAKU, HRV_PANEL, GtkBox)

/* `results` may be NULL. While they are `live`, the plots are drawn anew only now and then. */
void myaku_hrv_panel_show(MyakuHrvPanel *self, const MyakuResults *results, gboolean live);
