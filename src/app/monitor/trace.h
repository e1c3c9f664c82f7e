/* The recent past of one live signal, filtered for the screen. Analysis and the recording never
 * see these filters. */
#pragma once

#include "monitor/monitor.h"

typedef struct _MyakuTrace MyakuTrace;

/* The signal must exist. A mains frequency of 0 leaves hum in. */
MyakuTrace *myaku_trace_new(MyakuMonitor *monitor, MyakuSignal signal, int mains_hz);
void myaku_trace_free(MyakuTrace *self);

const MyakuChannel *myaku_trace_get_form(const MyakuTrace *self);
/* Takes what has come since the last call. */
void myaku_trace_catch_up(MyakuTrace *self);
/* The time of the newest sample taken. */
double myaku_trace_get_end_s(const MyakuTrace *self);

/* The samples that span the time, with NAN where there are none; the caller frees them. */
double *myaku_trace_read(const MyakuTrace *self, double from_s, double to_s, gint64 *first,
                         gsize *count);
/* FALSE if the time holds no sample. */
gboolean myaku_trace_get_range(const MyakuTrace *self, double from_s, double to_s, double *low,
                               double *high);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuTrace, myaku_trace_free)
