/* The last minute of each signal and the recent beats: written by the acquisition, read for
 * drawing. Safe between threads. The monitor's header describes the calls that read. */
#pragma once

#include "analysis/stage.h"

typedef struct _MyakuTraces MyakuTraces;

MyakuTraces *myaku_traces_new(void);
void myaku_traces_free(MyakuTraces *self);

/* Once: makes room for the signals that the analyzer publishes. */
void myaku_traces_describe(MyakuTraces *self, MyakuAnalyzer *analyzer);
void myaku_traces_add(MyakuTraces *self, const MyakuStretch *stretch);
/* Takes the analyzer's time and its latest beats. */
void myaku_traces_catch_up(MyakuTraces *self, MyakuAnalyzer *analyzer);

const MyakuChannel *myaku_traces_get_signal(MyakuTraces *self, MyakuSignal signal);
double myaku_traces_get_time_s(MyakuTraces *self);
gint64 myaku_traces_get_end(MyakuTraces *self, MyakuSignal signal);
void myaku_traces_read(MyakuTraces *self, MyakuSignal signal, gint64 index, double *values,
                       gsize count);
GArray *myaku_traces_copy_beats(MyakuTraces *self, MyakuSignal signal, double since_s);
