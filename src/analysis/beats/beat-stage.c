#include "analysis/beats/beat-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/detector.h"
#include "analysis/beats/intervals.h"
#include "analysis/beats/rate.h"
#include "analysis/leads-stage.h"
#include "core/controls.h"

/* Ready-made beats have stopped after this long; some sensors send them in batches. */
#define LISTED_OVERDUE_S 6.0
/* A rate for the whole needs this much of it in beats, or this share of its time. */
#define ENOUGH_S 30.0
#define ENOUGH_SHARE 0.25

/* The beats of one signal. */
typedef struct {
  MyakuSignal signal;
  GArray *beats;
  MyakuDetector *detector;
  const GArray *given;
  guint n_given; /* how many of them are listed */
  MyakuIntervals intervals;
  MyakuPhrase refusal; /* why the waveform cannot show beats at all */
  gboolean detached;
  gboolean at_limit; /* the newest sample lay at an end of the converter's range */

  MyakuSignalStatus status;
  MyakuTally tally;
  double spent_s[MYAKU_N_CONDITIONS];
} Track;

typedef struct {
  const MyakuSetup *setup;
  gconstpointer leads;
  Track tracks[MYAKU_N_BEAT_SIGNALS];
  double time_s;
} Beats;

static void
start_track(Track *track, MyakuAnalyzer *analyzer, MyakuSignal signal)
{
  const MyakuChannel *form = myaku_analyzer_get_signal(analyzer, signal);
  MyakuIntervalKind own = signal == MYAKU_SIGNAL_ECG ? MYAKU_INTERVALS_ECG : MYAKU_INTERVALS_PULSE;

  track->signal = signal;
  track->beats = myaku_analyzer_get_beats(analyzer, signal);
  track->given = myaku_analyzer_get_given_beats(analyzer, signal);
  if (form && !track->given)
    track->refusal = myaku_detector_check_form(form);
  if (form && !track->given && !track->refusal.text)
    track->detector = myaku_detector_new(signal, form, track->beats);
  track->status.from_intervals = !track->detector && !(form && track->given) &&
                                 myaku_analyzer_get_setup(analyzer)->intervals == own;
  if (form || track->given || track->status.from_intervals)
    track->status.condition = MYAKU_CONDITION_STARTING;
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Beats *self = g_new0(Beats, 1);
  gboolean any = FALSE;

  self->setup = myaku_analyzer_get_setup(analyzer);
  self->leads = myaku_analyzer_get_stage(analyzer, &myaku_leads_stage);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    start_track(&self->tracks[signal], analyzer, signal);
    any |= self->tracks[signal].status.condition != MYAKU_CONDITION_ABSENT;
  }
  return any ? g_steal_pointer(&self) : NULL;
}

static void
destroy(gpointer data)
{
  Beats *self = data;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_clear_pointer(&self->tracks[signal].detector, myaku_detector_free);
  g_free(self);
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Track *pulse = &((Beats *)data)->tracks[MYAKU_SIGNAL_PULSE];
  gboolean filter = TRUE;

  g_variant_lookup(settings, MYAKU_SETTING_MOVEMENT_FILTER, "b", &filter);
  if (pulse->detector)
    myaku_detector_follow_movement(pulse->detector, filter);
}

static void
watch_limits(Beats *self, const MyakuSamples *samples)
{
  const MyakuChannel *channel = &self->setup->channels[samples->channel];
  gint32 last = samples->values[samples->count - 1];
  MyakuSignal signal;

  if (channel->min < channel->max && myaku_role_get_signal(channel->role, &signal) &&
      signal < MYAKU_N_BEAT_SIGNALS && myaku_leads_use_channel(self->leads, samples->channel))
    self->tracks[signal].at_limit = last <= channel->min || last >= channel->max;
}

static void
take_state(Track *track, const MyakuPacket *state)
{
  track->detached = state->value != 0;
  if (track->detector)
    myaku_detector_set_detached(track->detector, state->time_s, track->detached);
}

/* A control changes the pulse, unless its name says that it is the ECG's. The resonance
 * sensor's frequency is steered all the time, and leaves no step. */
static void
take_control(Beats *self, const MyakuPacket *control)
{
  Track *track =
      &self->tracks[strstr(control->name, "ecg") ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE];

  if (track->detector && control->time_s > 0 &&
      !g_str_equal(control->name, MYAKU_CONTROL_FREQUENCY))
    myaku_detector_note_step(track->detector, control->time_s);
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Beats *self = data;

  if (packet->kind == MYAKU_PACKET_SAMPLES && packet->samples.count > 0) {
    watch_limits(self, &packet->samples);
  } else if (packet->kind == MYAKU_PACKET_CONTROL) {
    take_control(self, packet);
  } else if (packet->kind == MYAKU_PACKET_STATE) {
    if (g_str_equal(packet->name, MYAKU_STATE_LEAD_OFF))
      take_state(&self->tracks[MYAKU_SIGNAL_ECG], packet);
    else if (g_str_equal(packet->name, MYAKU_STATE_PROBE_OFF))
      take_state(&self->tracks[MYAKU_SIGNAL_PULSE], packet);
  } else if (packet->kind == MYAKU_PACKET_INTERVAL) {
    for (Track *track = self->tracks; track < self->tracks + MYAKU_N_BEAT_SIGNALS; track++)
      if (track->status.from_intervals && !track->given && !track->detached)
        myaku_intervals_take(&track->intervals, packet, track->beats);
  }
}

static void
follow(gpointer data, const MyakuStretch *stretch)
{
  Beats *self = data;
  MyakuDetector *detector =
      stretch->signal < MYAKU_N_BEAT_SIGNALS ? self->tracks[stretch->signal].detector : NULL;

  if (detector)
    myaku_detector_push(detector, stretch);
}

static void
list_given(Track *track, double until_s)
{
  while (track->given && track->n_given < track->given->len &&
         myaku_beats_at(track->given, track->n_given)->time_s < until_s)
    g_array_append_vals(track->beats, myaku_beats_at(track->given, track->n_given++), 1);
}

/* For beats that come ready-made, with no waveform to explain their absence. */
static void
get_listed_status(const Track *track, double time_s, MyakuSignalStatus *status)
{
  double silence_s = time_s - (status->has_beat ? status->last_beat_s : 0);

  if (track->detached)
    status->condition = MYAKU_CONDITION_DETACHED;
  else if (silence_s > LISTED_OVERDUE_S)
    status->condition = MYAKU_CONDITION_NO_DATA;
  else
    status->condition = status->has_beat ? MYAKU_CONDITION_GOOD : MYAKU_CONDITION_STARTING;
  status->settled_s =
      track->given ? time_s : MAX(status->last_beat_s, time_s - MYAKU_BEATS_SETTLE_S);
}

static void
update_status(Track *track, double time_s)
{
  MyakuSignalStatus *status = &track->status;
  MyakuCondition before = status->condition;

  status->has_beat = track->beats->len > 0;
  if (status->has_beat)
    status->last_beat_s = myaku_beats_at(track->beats, track->beats->len - 1)->time_s;
  if (track->detector)
    myaku_detector_get_status(track->detector, status);
  else
    get_listed_status(track, time_s, status);
  if (status->condition == MYAKU_CONDITION_FLAT && track->at_limit)
    status->condition = MYAKU_CONDITION_DETACHED;
  if (status->condition != before)
    status->since_s = time_s;
  status->quality =
      status->condition == MYAKU_CONDITION_GOOD ? myaku_beats_get_recent_quality(track->beats) : 0;
  myaku_tally_add(&track->tally, track->beats, status->settled_s);
}

static void
advance(gpointer data, double time_s)
{
  Beats *self = data;

  for (Track *track = self->tracks; track < self->tracks + MYAKU_N_BEAT_SIGNALS; track++) {
    if (track->status.condition == MYAKU_CONDITION_ABSENT)
      continue;
    if (track->detector)
      myaku_detector_advance(track->detector, time_s);
    list_given(track, time_s);
    update_status(track, time_s);
    track->spent_s[track->status.condition] += time_s - self->time_s;
  }
  self->time_s = time_s;
}

static void
finish(gpointer data)
{
  Beats *self = data;

  for (Track *track = self->tracks; track < self->tracks + MYAKU_N_BEAT_SIGNALS; track++) {
    if (track->status.condition == MYAKU_CONDITION_ABSENT)
      continue;
    if (track->detector)
      myaku_detector_finish(track->detector);
    list_given(track, INFINITY);
    update_status(track, self->time_s);
    track->status.settled_s = MAX(self->time_s, nextafter(track->status.last_beat_s, INFINITY));
  }
}

static gboolean
get_recent_rate(const Track *track, double *rate_bpm)
{
  return track->status.condition == MYAKU_CONDITION_GOOD &&
         myaku_beats_get_recent_rate(track->beats, rate_bpm);
}

static MyakuMeasure
describe_now(const Track *track)
{
  MyakuCondition condition = track->status.condition;
  double rate_bpm;

  if (!get_recent_rate(track, &rate_bpm))
    return myaku_measure_reason(myaku_condition_get_reason(
        condition == MYAKU_CONDITION_GOOD ? MYAKU_CONDITION_STARTING : condition, track->signal));

  MyakuMeasure rate = myaku_measure_value(rate_bpm);

  if (track->status.moving)
    rate.note = MYAKU_PHRASE(N_("Movement is filtered out"));
  return rate;
}

/* A signal that never got past its start had too few beats. */
static MyakuCondition
find_prevailing_condition(const Track *track)
{
  MyakuCondition prevailing = MYAKU_CONDITION_GOOD;

  for (MyakuCondition each = MYAKU_CONDITION_GOOD; each < MYAKU_N_CONDITIONS; each++)
    if (track->spent_s[each] > track->spent_s[prevailing])
      prevailing = each;
  return prevailing;
}

static MyakuMeasure
describe_whole(const Track *track, double time_s, MyakuSignalStatus *status)
{
  MyakuTally tally = track->tally;
  double rate_bpm;

  myaku_tally_add(&tally, track->beats, INFINITY);
  status->condition = find_prevailing_condition(track);
  status->quality = tally.n_beats > 0 ? tally.quality_sum / (double)tally.n_beats : 0;
  if (tally.sure.duration_s + tally.doubtful.duration_s >= MIN(ENOUGH_S, ENOUGH_SHARE * time_s) &&
      myaku_tally_get_rate(&tally, &rate_bpm))
    return myaku_measure_value(rate_bpm);
  return myaku_measure_reason(myaku_condition_get_reason(status->condition, track->signal));
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  static const MyakuMeasureId ids[] = {MYAKU_MEASURE_HEART_RATE, MYAKU_MEASURE_PULSE_RATE};
  Beats *self = data;
  MyakuMeasure *heart_rate = &results->measures.of[MYAKU_MEASURE_HEART_RATE];

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    const Track *track = &self->tracks[signal];
    MyakuSignalStatus *status = &((MyakuBeatDetail *)detail)->of[signal];
    MyakuMeasure *rate = &results->measures.of[ids[signal]];

    *status = track->status;
    /* The stage that makes a signal may know better why there is none. */
    if (track->refusal.text && !status->from_intervals)
      *rate = myaku_measure_reason(track->refusal);
    else if (status->condition != MYAKU_CONDITION_ABSENT && !rate->reason.text)
      *rate = scope == MYAKU_SCOPE_NOW ? describe_now(track)
                                       : describe_whole(track, self->time_s, status);
  }
  /* A file of intervals always has a heart rate, whatever they were taken from. */
  if (self->setup->origin == MYAKU_ORIGIN_FILE &&
      self->tracks[MYAKU_SIGNAL_PULSE].status.from_intervals &&
      !myaku_measure_applies(heart_rate)) {
    *heart_rate = results->measures.of[MYAKU_MEASURE_PULSE_RATE];
    heart_rate->note = MYAKU_PHRASE(N_("From pulse intervals"));
  }
}

const MyakuStage myaku_beat_stage = {
    .detail_size = sizeof(MyakuBeatDetail),
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .receive = receive,
    .follow = follow,
    .advance = advance,
    .finish = finish,
    .describe = describe,
};

const MyakuSignalStatus *
myaku_beat_stage_get_status(gconstpointer stage, MyakuSignal signal)
{
  static const MyakuSignalStatus absent = {0};
  const Beats *self = stage;

  return self ? &self->tracks[signal].status : &absent;
}

gboolean
myaku_beat_stage_get_rate(gconstpointer stage, MyakuSignal signal, double *rate_bpm)
{
  const Beats *self = stage;

  return self && get_recent_rate(&self->tracks[signal], rate_bpm);
}
