/* What a chart's description, its scales and its painter share. */
#pragma once

#include "report/chart.h"

typedef struct {
  MyakuAlong along;
  double from;
  double to;
  MyakuInk ink;
  char *label;
} MyakuChartZone;

/* A point's label, or a tick, which has no `y`. */
typedef struct {
  double x;
  double y;
  char *text;
} MyakuChartLabel;

struct _MyakuChart {
  MyakuAxis axes[2]; /* by MyakuAlong */
  GArray *series;    /* MyakuSeries */
  GArray *zones;     /* MyakuChartZone */
  GArray *labels;    /* MyakuChartLabel */
  gboolean square;
};

/* An axis as it is drawn. */
typedef struct {
  double min;
  double max;
  GArray *ticks; /* MyakuChartLabel */
} MyakuChartScale;

GArray *myaku_chart_labels_new(void);

MyakuChartScale myaku_chart_get_scale(const MyakuChart *self, MyakuAlong along, double most_ticks);
void myaku_chart_scale_clear(MyakuChartScale *self);
