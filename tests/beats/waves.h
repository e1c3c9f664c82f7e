/* Waveforms for the detectors' tests, and the scoring of beats. Times are GArrays of double. */
#pragma once

#include "analysis/analyzer.h"

typedef struct {
  MyakuRole role;
  double rate_hz;
  GArray *values; /* of double; NAN is a missing sample */
} Wave;

typedef struct {
  guint hits;
  guint extra;
  guint missed;
} Score;

/* All zeros. */
Wave *wave_new(MyakuRole role, double rate_hz, double duration_s);
/* The first channel in a role. */
Wave *wave_read(MyakuSource *source, MyakuRole role, double until_s);
Wave *wave_open(const char *path, MyakuRole role);
Wave *wave_simulate(const char *scenario, MyakuRole role, double duration_s);
Wave *wave_resample(const Wave *self, double rate_hz);
void wave_free(Wave *self);

static inline double *
wave_at(const Wave *self, guint index)
{
  return &g_array_index(self->values, double, index);
}

MyakuSignal wave_get_signal(const Wave *self);
/* An analyzer for this wave, which counts in millionths of its largest value. */
MyakuAnalyzer *wave_make_analyzer(const Wave *self, const MyakuAnalyzerOptions *options);
/* Pushes the samples between two times in blocks, and advances after each. */
void wave_play(const Wave *self, MyakuAnalyzer *analyzer, double from_s, double until_s,
               guint block);
/* A new list of the wave's beats. */
GArray *wave_detect(const Wave *self, GVariant *settings);

GArray *times_new(void);
GArray *times_of_beats(const GArray *beats);
/* Pairs beats one to one within 150 ms, once `delay_s` is taken from the detected ones. Beats for
 * which `counts` is false are paired but not counted; it may be NULL. */
Score score_times(const GArray *reference, const GArray *detected, double delay_s,
                  gboolean (*counts)(double time_s, gconstpointer data), gconstpointer data);
void score_add(Score *self, Score other);
double score_get_f1(Score self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Wave, wave_free)
