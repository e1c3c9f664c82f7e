/* Random access to the ECG, pulse and respiration of a stored recording: the channels that analysis
 * would choose, the right way up but otherwise as the sensor sent them. */
#pragma once

#include "core/beat.h"
#include "store/waveforms.h"

typedef struct _MyakuRecordedSignals MyakuRecordedSignals;

MyakuRecordedSignals *myaku_recorded_signals_new(MyakuStore *store, gint64 recording_id,
                                                 GError **error);
void myaku_recorded_signals_free(MyakuRecordedSignals *self);

/* NULL if the recording has no such waveform. The calls below need one. */
const MyakuChannel *myaku_recorded_signals_get_form(MyakuRecordedSignals *self, MyakuSignal signal);

/* As myaku_waveforms_read() and myaku_waveforms_read_envelope(). From afar, where no wave can be
 * made out, the envelope of several electrodes is that of the first. */
gboolean myaku_recorded_signals_read(MyakuRecordedSignals *self, MyakuSignal signal, gint64 index,
                                     double *values, gsize count, GError **error);
gboolean myaku_recorded_signals_read_envelope(MyakuRecordedSignals *self, MyakuSignal signal,
                                              double from_s, double to_s, double *lows,
                                              double *highs, gsize n_columns, GError **error);

/* The time of the wave's peak near `time_s`, between samples; `time_s` itself if it has none. */
double myaku_recorded_signals_find_peak_s(MyakuRecordedSignals *self, MyakuSignal signal,
                                          double time_s, gboolean downward);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuRecordedSignals, myaku_recorded_signals_free)
