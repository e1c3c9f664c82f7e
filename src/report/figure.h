/* A measure in the user's language, ready to be set large with its name and its small print. */
#pragma once

#include "core/measure.h"

typedef struct {
  gboolean applies;
  gboolean has_value;
  const char *label;
  char *value; /* a dash where there is none */
  const char *unit;
  char *remark; /* its error and its note, or why there is no value; may be empty */
} MyakuFigure;

MyakuFigure myaku_figure_of(const MyakuMeasures *measures, MyakuMeasureId id);
/* Systolic over diastolic, by the soundest method that has them. */
MyakuFigure myaku_figure_of_pressure(const MyakuMeasures *measures);
/* The two measures that it shows. */
void myaku_figure_get_pressures(const MyakuMeasures *measures, MyakuMeasure *systolic,
                                MyakuMeasure *diastolic);
void myaku_figure_clear(MyakuFigure *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MyakuFigure, myaku_figure_clear)
