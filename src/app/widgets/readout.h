/* One figure with its name and unit, or the reason why there is none. It hides
 * itself when its measure does not apply. */
#pragma once

#include <gtk/gtk.h>

#include "analysis/results.h"
#include "report/figure.h"

#define MYAKU_TYPE_READOUT (myaku_readout_get_type())
G_DECLARE_FINAL_TYPE(MyakuReadout, myaku_readout, MYAKU, READOUT, GtkBox)

/* Moves the unit up beside the name, to leave the numerals the whole width, and adds the alarm
 * limits to the small print. */
void myaku_readout_make_large(MyakuReadout *self);
/* Puts everything on one line. */
void myaku_readout_make_flat(MyakuReadout *self);

void myaku_readout_show(MyakuReadout *self, const MyakuFigure *figure);
/* Both light up during an alarm. The results may be NULL. */
void myaku_readout_show_measure(MyakuReadout *self, const MyakuResults *results, MyakuMeasureId id);
void myaku_readout_show_pressure(MyakuReadout *self, const MyakuResults *results);
