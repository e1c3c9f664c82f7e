/* Random access to a recording's raw channels, fast enough to call for every frame at any zoom.
 * It shows what was saved when it was opened. One thread at a time may use it. */
#pragma once

#include "core/setup.h"
#include "store/store.h"

typedef struct _MyakuWaveforms MyakuWaveforms;

MyakuWaveforms *myaku_store_open_waveforms(MyakuStore *self, gint64 recording_id, GError **error);
void myaku_waveforms_free(MyakuWaveforms *self);

MyakuSetup *myaku_waveforms_get_setup(MyakuWaveforms *self);

/* Fills `values` in the channel's unit, with NAN in gaps and beyond either end. */
gboolean myaku_waveforms_read(MyakuWaveforms *self, guint channel, gint64 index, double *values,
                              gsize count, GError **error);
/* Cuts the time into equal columns, and gives the lowest and highest value in each; NAN where a
 * column has no sample. Wide columns come from a stored outline, whose steps of 256 samples each
 * count for the column in which they begin. */
gboolean myaku_waveforms_read_envelope(MyakuWaveforms *self, guint channel, double from_s,
                                       double to_s, double *lows, double *highs, gsize n_columns,
                                       GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuWaveforms, myaku_waveforms_free)
