/* One subject of analysis, such as beats, gain or oximetry, as the analyzer drives it.
 *
 * The analyzer cuts the stream into equal steps of the sample clock, so a stage sees the same calls
 * however the samples arrived. In each step, every stage is given in turn:
 *
 *   1. receive(), with the step's packets other than samples, in order of time;
 *   2. receive(), with each channel's samples in that step, split at gaps;
 *   3. follow(), whenever a stage publishes a stretch of a derived signal;
 *   4. advance(), at the step's end, also when no sample came.
 *
 * A stage does no I/O and reads no clock. Every function but create() and destroy() is optional. */
#pragma once

#include "analysis/results.h"
#include "core/beat.h"
#include "core/packet.h"
#include "core/person.h"
#include "core/setup.h"

typedef struct _MyakuAnalyzer MyakuAnalyzer;

/* An unbroken stretch of a derived signal. A gap is a skipped index. */
typedef struct {
  MyakuSignal signal;
  gint64 index;
  gsize count;
  const double *values;
  gboolean smoothed; /* an adaptive filter has shaped it, so its intervals are not to be trusted */
} MyakuStretch;

struct _MyakuStage {
  gsize detail_size; /* of the plain struct that describe() fills in; it owns no memory */

  /* NULL if the setup gives the stage nothing to do. */
  gpointer (*create)(MyakuAnalyzer *analyzer);
  void (*destroy)(gpointer self);
  /* After create(), and whenever the person or the settings (a{sv}, never NULL) change. */
  void (*configure)(gpointer self, const MyakuPerson *person, GVariant *settings);
  void (*receive)(gpointer self, const MyakuPacket *packet);
  void (*follow)(gpointer self, const MyakuStretch *stretch);
  void (*advance)(gpointer self, double time_s);
  /* No more will come: settle what was held back. */
  void (*finish)(gpointer self);
  /* Sets the stage's measures and detail; those of earlier stages are there to read. Called several
   * times a second when live, so dear work is cached. It must not change what comes later. */
  void (*describe)(gpointer self, MyakuScope scope, MyakuResults *results, gpointer detail);
};

/* What a stage may ask of the analyzer that drives it. */

const MyakuSetup *myaku_analyzer_get_setup(MyakuAnalyzer *self);
/* The end of the current step. */
double myaku_analyzer_get_time_s(MyakuAnalyzer *self);
/* Whether the sensor's controls can be set. Not so for a file or a stored recording. */
gboolean myaku_analyzer_can_control(MyakuAnalyzer *self);
/* The state of an earlier stage, for the calls in its header; NULL if it does not run. */
gpointer myaku_analyzer_get_stage(MyakuAnalyzer *self, const MyakuStage *stage);

/* The channel that the user chose for a signal, or -1 to leave the choice to the stages. */
int myaku_analyzer_get_chosen_channel(MyakuAnalyzer *self, MyakuSignal signal);
/* In create(): promises to publish a signal with this name, unit, rate and offset. FALSE if an
 * earlier stage did so already, or the user left the signal out. */
gboolean myaku_analyzer_offer_signal(MyakuAnalyzer *self, MyakuSignal signal,
                                     const MyakuChannel *form);
/* NULL if no stage publishes the signal. */
const MyakuChannel *myaku_analyzer_get_signal(MyakuAnalyzer *self, MyakuSignal signal);
void myaku_analyzer_publish(MyakuAnalyzer *self, const MyakuStretch *stretch);

/* The beats of the ECG or the pulse so far. Only the beat stage writes to the list, and it may
 * still correct the last few seconds. When live, old beats are dropped from its front: remember a
 * beat by its time, not by its index. */
GArray *myaku_analyzer_get_beats(MyakuAnalyzer *self, MyakuSignal signal);
/* The list as a clinician edited it, to be used in place of detection; usually NULL. */
const GArray *myaku_analyzer_get_given_beats(MyakuAnalyzer *self, MyakuSignal signal);

/* Asks the sensor for a value. A CONTROL packet comes if and when it obeys. */
void myaku_analyzer_set_control(MyakuAnalyzer *self, const char *name, gint32 value);
/* Notes an event of one of the categories MYAKU_EVENT_*, to be shown and recorded. */
void myaku_analyzer_note(MyakuAnalyzer *self, const char *category, MyakuPhrase phrase);
/* Notes that an alarm was raised. The event's value is its priority, from 1 up. */
void myaku_analyzer_note_alarm(MyakuAnalyzer *self, guint priority, MyakuPhrase phrase);
/* Keeps a setting for the next time that this patient meets this sensor; or, if its key begins
 * with this prefix, for anyone on this sensor. Sinks a floating value. */
#define MYAKU_SENSOR_SETTING_PREFIX "sensor."
void myaku_analyzer_remember(MyakuAnalyzer *self, const char *key, GVariant *value);
