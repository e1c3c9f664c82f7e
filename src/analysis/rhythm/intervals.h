/* Reads an analyzer's beats as intervals: each once, in order, and only when it is final. */
#pragma once

#include "analysis/stage.h"

typedef struct {
  double time_s; /* of the beat that ends it */
  double length_s;
  float amplitude;   /* of that beat */
  float jitter_s;    /* how far noise may have changed its length: one SD */
  guint8 clear;      /* neither end is doubtful */
  guint8 normal;     /* both ends are normal */
  guint8 ends_early; /* in an ectopic beat */
  guint8 follows;    /* it begins where the interval before it ended */
} MyakuInterval;

/* What ready-made intervals have shown of the step to which they are rounded. */
typedef struct {
  double last_s;
  double least_step_s;
  guint n_ties;
  guint n_steps;
} MyakuRounding;

typedef struct {
  MyakuAnalyzer *analyzer;
  gconstpointer beat_stage;
  struct {
    guint next;      /* a guess at the index of the next beat */
    double last_s;   /* the time of the beat that was read last */
    gboolean joined; /* an interval ended at it */
    double clear_s;  /* how long the clear intervals last, the older counting for less */
    MyakuRounding rounding;
  } of[MYAKU_N_BEAT_SIGNALS];
} MyakuIntervalReader;

typedef void (*MyakuIntervalFunc)(gpointer user_data, MyakuSignal signal,
                                  const MyakuInterval *interval);

/* FALSE if there can be no beats. */
gboolean myaku_interval_reader_init(MyakuIntervalReader *self, MyakuAnalyzer *analyzer);
/* Passes on the intervals that have settled since the last call; at the end, all that remain. */
void myaku_interval_reader_read(MyakuIntervalReader *self, gboolean at_end, MyakuIntervalFunc take,
                                gpointer user_data);

/* The ECG, unless it has lately been much less clear than the pulse. */
MyakuSignal myaku_interval_reader_get_source(const MyakuIntervalReader *self);
/* Whether the signal's intervals came as such, with no waveform. */
gboolean myaku_interval_reader_is_ready_made(const MyakuIntervalReader *self, MyakuSignal signal);
/* Whether noise makes up too much of a spread of intervals. `jitter_s` is the spread that it would
 * give by itself, and `mean_s` the mean interval. */
gboolean myaku_jitter_spoils(double jitter_s, double spread_s, double mean_s);
/* What to say when it does. */
MyakuPhrase myaku_interval_reader_explain_jitter(const MyakuIntervalReader *self,
                                                 MyakuSignal signal);
/* Why the signal shows no beats; it has no text while it does. */
MyakuPhrase myaku_interval_reader_get_trouble(const MyakuIntervalReader *self, MyakuSignal signal);
