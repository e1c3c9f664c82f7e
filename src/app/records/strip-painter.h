#pragma once

#include "app/records/tape.h"
#include "app/widgets/waveform.h"

typedef struct {
  MyakuTape *tape;
  MyakuSignal signal;
  MyakuLaneScale *scale; /* painting suits it to the samples in view */
  MyakuChartTheme theme;
  PangoLayout *layout;
  double px_per_mm;
  int width;
  int height;
} MyakuStripPainter;

void myaku_strip_paint(const MyakuStripPainter *self, cairo_t *cr);
