/* The one path from packets to beats and measures. Live sensors, files and stored recordings all
 * take it, so the window, the command line and the report cannot disagree. */
#pragma once

#include "analysis/stage.h"
#include "core/source.h"

/* Where an analyzer's output goes as it arises. Every function is optional. */
typedef struct {
  void (*set_control)(const char *name, gint32 value, gpointer user_data);
  void (*event)(const MyakuPacket *event, gpointer user_data);
  void (*remember)(const char *key, GVariant *value, gpointer user_data);
  void (*stretch)(const MyakuStretch *stretch, gpointer user_data);
  /* At each whole second of the sample clock: the moment to take results for a trend. */
  void (*second)(MyakuAnalyzer *analyzer, gpointer user_data);
  gpointer user_data;
} MyakuAnalyzerOutput;

/* All zeros is the full analysis of an unknown person. */
typedef struct {
  MyakuPerson person;
  GVariant *settings;  /* a{sv}; each stage's header names the keys that it reads */
  const char *channel; /* the name of a channel to prefer for its signal */
  gboolean without[MYAKU_N_SIGNALS];
  gboolean beats_only; /* no measures are wanted, which is much faster */
  double history_s;    /* how long beats are kept; 0 keeps all */
  GArray *given_beats[MYAKU_N_BEAT_SIGNALS];
  const MyakuStage *extra_stage; /* from a higher floor; it runs last */
  MyakuAnalyzerOutput output;
} MyakuAnalyzerOptions;

MyakuAnalyzer *myaku_analyzer_new(MyakuSetup *setup, const MyakuAnalyzerOptions *options);
void myaku_analyzer_free(MyakuAnalyzer *self);

void myaku_analyzer_configure(MyakuAnalyzer *self, const MyakuPerson *person, GVariant *settings);

/* Pushed packets wait until advance() says that all before `time_s` has come. One that comes late
 * all the same is taken in the next step. */
void myaku_analyzer_push(MyakuAnalyzer *self, const MyakuPacket *packet);
void myaku_analyzer_advance(MyakuAnalyzer *self, double time_s);
/* Takes all that still waits and ends the analysis. */
void myaku_analyzer_finish(MyakuAnalyzer *self);
/* Reads a source up to `until_s`, which may be infinite, and finishes if the source does. */
gboolean myaku_analyzer_read(MyakuAnalyzer *self, MyakuSource *source, double until_s,
                             const MyakuProgress *progress, GError **error);

/* The caller owns the results. */
MyakuResults *myaku_analyzer_describe(MyakuAnalyzer *self, MyakuScope scope);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuAnalyzer, myaku_analyzer_free)
