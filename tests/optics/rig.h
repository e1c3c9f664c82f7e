/* The simulator and the analyzer in a closed loop. */
#pragma once

#include "analysis/analyzer.h"
#include "analysis/optics/gain-stage.h"
#include "analysis/optics/oximetry-stage.h"
#include "sensors/simulator/simulator.h"

typedef struct {
  MyakuSource *source;
  MyakuAnalyzer *analyzer;
  GVariantDict *learnt;
  GString *events;      /* a line each, in English */
  GHashTable *controls; /* the value in force of each that was set */
  guint n_requests;
  double last_request_s;
  gint32 highest_request;
  MyakuResults *results;
} Rig;

/* `options` may be NULL. Its output is the rig's own. */
Rig *rig_new(const char *scenario, const MyakuAnalyzerOptions *options);
void rig_free(Rig *self);
/* Settings from the text form of an a{sv}. */
GVariant *rig_settings(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Runs on to this time, and describes the moment. */
void rig_run(Rig *self, double until_s);
void rig_command(Rig *self, const char *name, double value);
const MyakuMeasure *rig_measure(const Rig *self, MyakuMeasureId id);
const MyakuGainDetail *rig_gain(const Rig *self);
gboolean rig_said(const Rig *self, const char *words);

/* The level that the simulator's own model gives for the infrared LED in force. */
double rig_true_level(const Rig *self);
/* Runs on to `until_s`, and gives the time from which that level stayed in the band; else infinity.
 */
double rig_time_to_band(Rig *self, double until_s);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rig, rig_free)
