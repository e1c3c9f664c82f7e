#include "analysis/analyzer.h"

#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/leads-stage.h"
#include "analysis/optics/gain-stage.h"
#include "analysis/optics/oximetry-stage.h"
#include "analysis/pressure/arrival-stage.h"
#include "analysis/pressure/shape-stage.h"
#include "analysis/readings-stage.h"
#include "analysis/resonance/drowsiness-stage.h"
#include "analysis/resonance/oscillometry-stage.h"
#include "analysis/resonance/resonance-stage.h"
#include "analysis/rhythm/hrv-stage.h"
#include "analysis/rhythm/respiration-stage.h"
#include "analysis/rhythm/screening-stage.h"
#include "analysis/sequencer.h"

/* A step adds its length to the delay of everything live. */
#define STEPS_PER_SECOND 20
/* Beats do not depend on the step, and long steps cost less. */
#define BEATS_ONLY_STEP_S 4
/* Small enough for the samples to stay in the processor's cache. */
#define READ_CHUNK_S 4.0
/* By this time without a packet every stage has settled, and the rest of a gap can be leapt. */
#define IDLE_S 120.0

/* Each stage may use what those before it found. */
static const MyakuStage *const stage_order[] = {
    /* Those that make signals, the most specialised first. */
    &myaku_resonance_stage,
    &myaku_oximetry_stage,
    &myaku_leads_stage,
    /* The last that beats depend on. */
    &myaku_beat_stage,
    &myaku_gain_stage,
    &myaku_screening_stage,
    &myaku_hrv_stage,
    &myaku_respiration_stage,
    &myaku_arrival_stage,
    &myaku_shape_stage,
    &myaku_oscillometry_stage,
    &myaku_drowsiness_stage,
    &myaku_readings_stage,
};

typedef struct {
  const MyakuStage *stage;
  gpointer state;
} Running;

struct _MyakuAnalyzer {
  MyakuSetup *setup;
  MyakuAnalyzerOptions options; /* its pointers are valid only while the analyzer is being made */
  MyakuSequencer *sequencer;
  Running running[G_N_ELEMENTS(stage_order) + 1];
  guint n_running;

  MyakuSetup *forms[MYAKU_N_SIGNALS]; /* each holds one channel: the form that was offered */
  int chosen_channel[MYAKU_N_SIGNALS];
  GArray *beats[MYAKU_N_BEAT_SIGNALS];
  GArray *given_beats[MYAKU_N_BEAT_SIGNALS];

  gint64 n_steps;
  double last_packet_s;
  gboolean finished;
};

static double
step_end_s(const MyakuAnalyzer *self, gint64 n_steps)
{
  return self->options.beats_only ? (double)n_steps * BEATS_ONLY_STEP_S
                                  : (double)n_steps / STEPS_PER_SECOND;
}

/* A channel of no known role stands in for the ECG, unless that is left out. */
static void
choose_channel(MyakuAnalyzer *self, const char *name)
{
  for (guint i = 0; name && i < self->setup->n_channels; i++) {
    const MyakuChannel *channel = &self->setup->channels[i];
    MyakuSignal signal;

    if (g_ascii_strcasecmp(channel->name, name) != 0)
      continue;
    if (!myaku_role_get_signal(channel->role, &signal) || self->options.without[signal])
      signal = self->options.without[MYAKU_SIGNAL_ECG] ? MYAKU_SIGNAL_PULSE : MYAKU_SIGNAL_ECG;
    self->chosen_channel[signal] = (int)i;
    return;
  }
}

static void
start_stage(MyakuAnalyzer *self, const MyakuStage *stage)
{
  gpointer state = stage && stage->create ? stage->create(self) : NULL;

  if (state)
    self->running[self->n_running++] = (Running){stage, state};
}

MyakuAnalyzer *
myaku_analyzer_new(MyakuSetup *setup, const MyakuAnalyzerOptions *options)
{
  MyakuAnalyzer *self = g_new0(MyakuAnalyzer, 1);

  self->setup = myaku_setup_ref(setup);
  self->options = options ? *options : (MyakuAnalyzerOptions){0};
  self->sequencer = myaku_sequencer_new(setup);
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    self->chosen_channel[signal] = -1;
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    self->beats[signal] = myaku_beats_new();
    if (self->options.given_beats[signal])
      self->given_beats[signal] = g_array_copy(self->options.given_beats[signal]);
  }
  choose_channel(self, self->options.channel);

  for (gsize i = 0; i < G_N_ELEMENTS(stage_order); i++) {
    start_stage(self, stage_order[i]);
    if (self->options.beats_only && stage_order[i] == &myaku_beat_stage)
      break;
  }
  start_stage(self, self->options.extra_stage);
  myaku_analyzer_configure(self, &self->options.person, self->options.settings);
  return self;
}

void
myaku_analyzer_free(MyakuAnalyzer *self)
{
  for (guint i = self->n_running; i-- > 0;)
    self->running[i].stage->destroy(self->running[i].state);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    g_array_unref(self->beats[signal]);
    g_clear_pointer(&self->given_beats[signal], g_array_unref);
  }
  myaku_sequencer_free(self->sequencer);
  for (MyakuSignal signal = 0; signal < MYAKU_N_SIGNALS; signal++)
    g_clear_pointer(&self->forms[signal], myaku_setup_unref);
  myaku_setup_unref(self->setup);
  g_free(self);
}

/* Calls one function of every running stage that has it. */
#define CALL_STAGES(self, function, ...)                                                           \
  for (const Running *each = (self)->running; each < (self)->running + (self)->n_running; each++)  \
    if (each->stage->function)                                                                     \
  each->stage->function(each->state, ##__VA_ARGS__)

void
myaku_analyzer_configure(MyakuAnalyzer *self, const MyakuPerson *person, GVariant *settings)
{
  g_autoptr(GVariant) held = g_variant_ref_sink(settings ? settings : g_variant_new("a{sv}", NULL));

  CALL_STAGES(self, configure, person, held);
}

static void
deliver(const MyakuPacket *packet, gpointer user_data)
{
  MyakuAnalyzer *self = user_data;

  self->last_packet_s = myaku_analyzer_get_time_s(self);
  CALL_STAGES(self, receive, packet);
}

/* Waits until a quarter is stale, so that the list is seldom moved. */
static void
forget_old_beats(MyakuAnalyzer *self, double before_s)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    guint stale = myaku_beats_find(self->beats[signal], before_s);

    if (stale > self->beats[signal]->len / 4)
      g_array_remove_range(self->beats[signal], 0, stale);
  }
}

static void
take_step(MyakuAnalyzer *self)
{
  double time_s = step_end_s(self, ++self->n_steps);
  const MyakuAnalyzerOutput *output = &self->options.output;

  myaku_sequencer_release(self->sequencer, time_s, &(MyakuSink){deliver, self});
  CALL_STAGES(self, advance, time_s);
  if (time_s != floor(time_s))
    return;
  if (self->options.history_s > 0)
    forget_old_beats(self, time_s - self->options.history_s);
  if (output->second)
    output->second(self, output->user_data);
}

static void
leap_over_idle_time(MyakuAnalyzer *self, double until_s)
{
  double now_s = myaku_analyzer_get_time_s(self);

  if (now_s - self->last_packet_s < IDLE_S)
    return;

  double resume_s = fmin(until_s, myaku_sequencer_get_next_time_s(self->sequencer)) - IDLE_S;

  if (resume_s > now_s)
    self->n_steps = MAX(self->n_steps, (gint64)(resume_s / step_end_s(self, 1)));
}

void
myaku_analyzer_push(MyakuAnalyzer *self, const MyakuPacket *packet)
{
  myaku_sequencer_push(self->sequencer, packet);
}

void
myaku_analyzer_advance(MyakuAnalyzer *self, double time_s)
{
  g_return_if_fail(isfinite(time_s));

  while (!self->finished && step_end_s(self, self->n_steps + 1) <= time_s) {
    leap_over_idle_time(self, time_s);
    take_step(self);
  }
}

void
myaku_analyzer_finish(MyakuAnalyzer *self)
{
  if (self->finished)
    return;
  while (isfinite(myaku_sequencer_get_next_time_s(self->sequencer))) {
    leap_over_idle_time(self, INFINITY);
    take_step(self);
  }
  CALL_STAGES(self, finish);
  self->finished = TRUE;
}

/* Further leads of the ECG are most of a long file, and no beat depends on them. */
static void
skip_spare_leads(MyakuAnalyzer *self, MyakuSource *source)
{
  gconstpointer leads = myaku_analyzer_get_stage(self, &myaku_leads_stage);

  for (guint i = 0; i < self->setup->n_channels; i++)
    if (self->setup->channels[i].role == MYAKU_ROLE_ECG && !myaku_leads_use_channel(leads, i))
      myaku_source_skip_channel(source, i);
}

static void
push_packet(const MyakuPacket *packet, gpointer user_data)
{
  myaku_analyzer_push(user_data, packet);
}

gboolean
myaku_analyzer_read(MyakuAnalyzer *self, MyakuSource *source, double until_s,
                    const MyakuProgress *progress, GError **error)
{
  double end_s = fmin(until_s, myaku_source_get_duration_s(source));
  /* A control that is set must take effect as promptly as it would live. */
  gint64 n_steps =
      myaku_analyzer_can_control(self) ? 1 : lround(READ_CHUNK_S / step_end_s(self, 1));
  double position_s;

  g_return_val_if_fail(isfinite(end_s), FALSE);

  if (self->options.beats_only)
    skip_spare_leads(self, source);
  do {
    position_s = fmin(step_end_s(self, self->n_steps + n_steps), end_s);
    if (!myaku_source_read(source, position_s, &(MyakuSink){push_packet, self}, error) ||
        !myaku_progress_update(progress, end_s > 0 ? position_s / end_s : 1, error))
      return FALSE;
    myaku_analyzer_advance(self, position_s);
  } while (position_s < end_s && !self->finished);
  if (myaku_source_is_finished(source))
    myaku_analyzer_finish(self);
  return TRUE;
}

MyakuResults *
myaku_analyzer_describe(MyakuAnalyzer *self, MyakuScope scope)
{
  MyakuResults *results = myaku_results_new(myaku_analyzer_get_time_s(self));

  CALL_STAGES(self, describe, scope, results, myaku_results_add_detail(results, each->stage));
  return results;
}

const MyakuSetup *
myaku_analyzer_get_setup(MyakuAnalyzer *self)
{
  return self->setup;
}

double
myaku_analyzer_get_time_s(MyakuAnalyzer *self)
{
  return step_end_s(self, self->n_steps);
}

gboolean
myaku_analyzer_can_control(MyakuAnalyzer *self)
{
  return self->options.output.set_control && self->setup->n_controls > 0 &&
         self->setup->origin != MYAKU_ORIGIN_FILE;
}

gpointer
myaku_analyzer_get_stage(MyakuAnalyzer *self, const MyakuStage *stage)
{
  for (guint i = 0; i < self->n_running; i++)
    if (self->running[i].stage == stage)
      return self->running[i].state;
  return NULL;
}

int
myaku_analyzer_get_chosen_channel(MyakuAnalyzer *self, MyakuSignal signal)
{
  return self->chosen_channel[signal];
}

gboolean
myaku_analyzer_offer_signal(MyakuAnalyzer *self, MyakuSignal signal, const MyakuChannel *form)
{
  if (self->options.without[signal] || self->forms[signal])
    return FALSE;
  self->forms[signal] = myaku_setup_new(self->setup->name, self->setup->origin);
  myaku_setup_add_channel(self->forms[signal], form);
  return TRUE;
}

const MyakuChannel *
myaku_analyzer_get_signal(MyakuAnalyzer *self, MyakuSignal signal)
{
  return self->forms[signal] ? self->forms[signal]->channels : NULL;
}

void
myaku_analyzer_publish(MyakuAnalyzer *self, const MyakuStretch *stretch)
{
  if (stretch->count == 0)
    return;
  CALL_STAGES(self, follow, stretch);
  if (self->options.output.stretch)
    self->options.output.stretch(stretch, self->options.output.user_data);
}

GArray *
myaku_analyzer_get_beats(MyakuAnalyzer *self, MyakuSignal signal)
{
  return self->beats[signal];
}

const GArray *
myaku_analyzer_get_given_beats(MyakuAnalyzer *self, MyakuSignal signal)
{
  return self->given_beats[signal];
}

void
myaku_analyzer_set_control(MyakuAnalyzer *self, const char *name, gint32 value)
{
  if (myaku_analyzer_can_control(self))
    self->options.output.set_control(name, value, self->options.output.user_data);
}

static void
send_event(MyakuAnalyzer *self, const char *category, double value, MyakuPhrase phrase)
{
  MyakuPacket event = {
      .kind = MYAKU_PACKET_EVENT,
      .time_s = myaku_analyzer_get_time_s(self),
      .name = category,
      .value = value,
      .phrase = phrase,
  };

  if (self->options.output.event)
    self->options.output.event(&event, self->options.output.user_data);
}

void
myaku_analyzer_note(MyakuAnalyzer *self, const char *category, MyakuPhrase phrase)
{
  send_event(self, category, 0, phrase);
}

void
myaku_analyzer_note_alarm(MyakuAnalyzer *self, guint priority, MyakuPhrase phrase)
{
  send_event(self, MYAKU_EVENT_ALARM, priority, phrase);
}

void
myaku_analyzer_remember(MyakuAnalyzer *self, const char *key, GVariant *value)
{
  g_autoptr(GVariant) held = g_variant_ref_sink(value);

  if (self->options.output.remember)
    self->options.output.remember(key, held, self->options.output.user_data);
}
