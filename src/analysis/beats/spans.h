/* The times at which a signal cannot be trusted. They are kept in a GArray of MyakuSpan. */
#pragma once

#include <glib.h>

typedef enum {
  MYAKU_SPAN_GAP = 1 << 0,      /* samples are missing */
  MYAKU_SPAN_DETACHED = 1 << 1, /* the sensor says that it is off the body */
  MYAKU_SPAN_STEP = 1 << 2,     /* the gain is changing */
  MYAKU_SPAN_SMOOTHED = 1 << 3, /* an adaptive filter has shaped the wave, and so its timing */
} MyakuSpanKind;

typedef struct {
  MyakuSpanKind kind;
  double from_s;
  double until_s; /* infinite while it lasts */
} MyakuSpan;

GArray *myaku_spans_new(void);
void myaku_spans_add(GArray *spans, MyakuSpanKind kind, double from_s, double until_s);
/* Begins or ends a span whose end is not known in advance. */
void myaku_spans_switch(GArray *spans, MyakuSpanKind kind, double time_s, gboolean on);
void myaku_spans_forget(GArray *spans, double before_s);

/* The kinds of all spans that reach into this time. */
guint myaku_spans_find(const GArray *spans, double from_s, double until_s);
