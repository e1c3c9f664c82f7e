/* An adaptive line enhancer. A filter predicts each sample from a delayed copy of the signal, a
 * summing node takes the prediction from the sample, and that error trains the filter by least mean
 * squares. Only what is periodic outlasts the delay, so the prediction is the periodic part. */
#pragma once

#include "dsp/ring.h"

#define MYAKU_ENHANCER_TAPS 64

typedef struct {
  MyakuRing past;
  double weights[MYAKU_ENHANCER_TAPS];
  gint64 delay;
  gint64 stride;
  double step;
} MyakuLineEnhancer;

/* The taps cover `span_s` beyond the delay, so the input must be smooth at that spacing. The filter
 * follows a change in about `learning_s`. */
void myaku_line_enhancer_init(MyakuLineEnhancer *self, double rate_hz, double delay_s,
                              double span_s, double learning_s);
void myaku_line_enhancer_clear(MyakuLineEnhancer *self);
void myaku_line_enhancer_restart(MyakuLineEnhancer *self);
double myaku_line_enhancer_step(MyakuLineEnhancer *self, double value);
