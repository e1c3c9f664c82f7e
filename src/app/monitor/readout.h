/* One number of the monitor with its name and unit, or the reason why there is none. It hides
 * itself when its measure does not apply. */
#pragma once

#include <gtk/gtk.h>

#include "core/measure.h"

#define MYAKU_TYPE_READOUT (myaku_readout_get_type())
G_DECLARE_FINAL_TYPE(MyakuReadout, myaku_readout, MYAKU, READOUT, GtkBox)

void myaku_readout_show(MyakuReadout *self, const MyakuMeasures *measures, MyakuMeasureId id);
/* Systolic over diastolic, by the best method that has them. */
void myaku_readout_show_pressure(MyakuReadout *self, const MyakuMeasures *measures);
