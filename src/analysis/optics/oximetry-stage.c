#include "analysis/optics/oximetry-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/optics/p-table.h"
#include "analysis/optics/pulse-feed.h"
#include "analysis/optics/ratio.h"
#include "core/controls.h"

/* Swapping turns p into 1 / p. A ratio that is this high from the first second on is far more
 * likely a healthy person on a swapped probe than a saturation of 75%, or of 68%. */
#define SUSPECT_P 1.4
#define SWAPPED_P 1.68
#define BINS_PER_P 500
#define N_BINS 1751 /* up to MYAKU_MAX_P */

/* All seconds so far. */
typedef struct {
  guint32 ratios[N_BINS];
  guint n_measured;
  double perfusion, quality; /* sums */
  guint verdicts[MYAKU_N_RATIO_VERDICTS];
} Tally;

typedef struct {
  MyakuAnalyzer *analyzer;
  const MyakuSetup *setup;
  double *controls; /* the value in force of each */
  MyakuPulseFeed *feed;
  MyakuLight *light;
  MyakuPairs *pairs; /* NULL without both colours */

  GArray *table;
  gboolean swapped;
  guint set_mains_hz;
  double asked_mains_hz;

  MyakuRatio ratio;
  gboolean probe_off;
  gboolean colours_differ; /* in any sample so far */
  double least_p;          /* since the start */
  gboolean told_swapped;
  Tally tally;
} Oximetry;

static void
destroy(gpointer data)
{
  Oximetry *self = data;

  g_clear_pointer(&self->light, myaku_light_free);
  g_clear_pointer(&self->pairs, myaku_pairs_free);
  g_clear_pointer(&self->table, g_array_unref);
  g_free(self->feed);
  g_free(self->controls);
  g_free(self);
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  Oximetry *self = g_new0(Oximetry, 1);
  const MyakuLightLayout *layout = NULL;

  self->analyzer = analyzer;
  self->setup = myaku_analyzer_get_setup(analyzer);
  self->least_p = INFINITY;
  self->controls = g_new(double, self->setup->n_controls);
  for (guint i = 0; i < self->setup->n_controls; i++)
    self->controls[i] = self->setup->controls[i].value;
  self->light = myaku_light_new(self->setup);
  if (self->light)
    layout = myaku_light_get_layout(self->light);
  if (layout && layout->n_colours == MYAKU_N_COLOURS) {
    self->pairs = myaku_pairs_new(layout);
    self->ratio.min_light = layout->min_light;
  }
  self->feed = myaku_pulse_feed_new(analyzer, layout);
  if (!self->feed && !self->pairs)
    g_clear_pointer(&self, destroy);
  return self;
}

static void
use_mains(Oximetry *self, double mains_hz)
{
  const MyakuControl *control = myaku_setup_find_control(self->setup, MYAKU_CONTROL_MAINS);

  if (mains_hz != myaku_light_get_mains_hz(self->light))
    myaku_light_set_mains_hz(self->light, mains_hz);
  if (control && mains_hz != self->controls[control - self->setup->controls] &&
      mains_hz != self->asked_mains_hz)
    myaku_analyzer_set_control(self->analyzer, control->name, (gint32)mains_hz);
  self->asked_mains_hz = mains_hz;
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Oximetry *self = data;
  gboolean swapped = FALSE;
  guint mains_hz = 0;

  g_clear_pointer(&self->table, g_array_unref);
  self->table = myaku_p_table_from_settings(settings, MYAKU_SETTING_P_TABLE);

  g_variant_lookup(settings, MYAKU_SETTING_MAINS_HZ, "u", &mains_hz);
  self->set_mains_hz = mains_hz == 50 || mains_hz == 60 ? mains_hz : 0;
  if (self->light && self->set_mains_hz)
    use_mains(self, self->set_mains_hz);

  g_variant_lookup(settings, MYAKU_SETTING_SWAP, "b", &swapped);
  if (self->pairs && swapped != self->swapped) {
    myaku_pairs_set_swapped(self->pairs, self->swapped = swapped);
    myaku_ratio_restart(&self->ratio);
    self->least_p = INFINITY;
    self->told_swapped = FALSE;
    self->tally = (Tally){0};
  }
}

static void
take_control(Oximetry *self, const MyakuPacket *packet)
{
  const MyakuControl *control = myaku_setup_find_control(self->setup, packet->name);

  if (!control || !myaku_control_is_optical(packet->name))
    return;

  double *value = &self->controls[control - self->setup->controls];

  if (*value == packet->value)
    return;
  if (self->light)
    myaku_light_take_change(self->light, packet);
  if (self->feed)
    myaku_pulse_feed_take_change(self->feed, packet, *value);
  *value = packet->value;
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Oximetry *self = data;

  if (packet->kind == MYAKU_PACKET_SAMPLES) {
    if (self->light)
      myaku_light_take_samples(self->light, &packet->samples);
    if (self->feed)
      myaku_pulse_feed_take_samples(self->feed, &packet->samples);
  } else if (packet->kind == MYAKU_PACKET_CONTROL) {
    take_control(self, packet);
  } else if (packet->kind == MYAKU_PACKET_STATE &&
             g_str_equal(packet->name, MYAKU_STATE_PROBE_OFF)) {
    if (self->probe_off != (packet->value != 0))
      myaku_ratio_restart(&self->ratio);
    self->probe_off = packet->value != 0;
  }
}

static void
take_light(Oximetry *self, double time_s)
{
  MyakuLightSample sample;
  MyakuBlock block;

  myaku_light_advance(self->light, time_s);
  while (myaku_light_next(self->light, &sample)) {
    if (self->feed)
      myaku_pulse_feed_take_light(self->feed, &sample);
    if (!self->pairs)
      continue;
    self->colours_differ |= sample.of[0][MYAKU_INFRARED] != sample.of[0][MYAKU_RED];
    if (myaku_pairs_add(self->pairs, &sample, &block))
      myaku_ratio_add(&self->ratio, &block, time_s);
  }
}

static gconstpointer
beat_stage(const Oximetry *self)
{
  return myaku_analyzer_get_stage(self->analyzer, &myaku_beat_stage);
}

/* Anything that changes both colours gives a ratio. It is the blood's only if there are beats. */
static MyakuRatioVerdict
judge(const Oximetry *self)
{
  const MyakuSignalStatus *pulse =
      myaku_beat_stage_get_status(beat_stage(self), MYAKU_SIGNAL_PULSE);
  MyakuRatioVerdict verdict =
      myaku_ratio_judge(&self->ratio, myaku_analyzer_get_time_s(self->analyzer));

  if (self->probe_off)
    return MYAKU_RATIO_NO_FINGER;
  if (verdict != MYAKU_RATIO_GOOD)
    return verdict;
  /* One colour sent twice would read as a flawless 85%. */
  if (!self->colours_differ)
    return MYAKU_RATIO_UNCLEAR;
  if (pulse->moving)
    return MYAKU_RATIO_MOVING;
  switch (pulse->condition) {
  case MYAKU_CONDITION_ABSENT:
  case MYAKU_CONDITION_GOOD:
    return MYAKU_RATIO_GOOD;
  case MYAKU_CONDITION_STARTING:
    return pulse->has_beat ? MYAKU_RATIO_GOOD : MYAKU_RATIO_STARTING;
  default:
    return MYAKU_RATIO_UNCLEAR;
  }
}

static void
count_second(Oximetry *self)
{
  const MyakuRatioEstimate *estimate = &self->ratio.estimate;
  MyakuRatioVerdict verdict = judge(self);

  self->tally.verdicts[verdict]++;
  if (verdict != MYAKU_RATIO_GOOD)
    return;
  self->tally.ratios[lround(estimate->p * BINS_PER_P)]++;
  self->tally.n_measured++;
  self->tally.perfusion += estimate->perfusion;
  self->tally.quality += estimate->quality;
  self->least_p = fmin(self->least_p, estimate->p);
  if (self->least_p >= SUSPECT_P && !self->told_swapped) {
    self->told_swapped = TRUE;
    myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE,
                        MYAKU_PHRASE(N_("Either SpO₂ is very low, or red and infrared are swapped. "
                                        "Check the patient; Preferences can swap the two.")));
  }
}

static double
known_mains_hz(const Oximetry *self)
{
  return myaku_light_get_layout(self->light)->has_dark ? myaku_light_get_mains_hz(self->light) : 0;
}

static void
retune(Oximetry *self)
{
  double detected_hz = self->set_mains_hz ? 0 : myaku_light_detect_mains_hz(self->light);
  double rate_bpm;

  if (detected_hz > 0)
    use_mains(self, detected_hz);
  if (self->pairs && myaku_beat_stage_get_rate(beat_stage(self), MYAKU_SIGNAL_PULSE, &rate_bpm))
    myaku_pairs_tune(self->pairs, 60 / rate_bpm,
                     self->set_mains_hz ? self->set_mains_hz : known_mains_hz(self));
}

static void
advance(gpointer data, double time_s)
{
  Oximetry *self = data;

  if (self->light)
    take_light(self, time_s);
  if (self->feed)
    myaku_pulse_feed_flush(self->feed);
  if (!self->light || time_s != floor(time_s))
    return;
  retune(self);
  if (self->pairs)
    count_second(self);
}

static void
finish(gpointer data)
{
  Oximetry *self = data;
  MyakuBlock block;

  if (self->pairs && myaku_pairs_flush(self->pairs, &block))
    myaku_ratio_add(&self->ratio, &block, myaku_analyzer_get_time_s(self->analyzer));
}

/* The least p that this many seconds do not exceed. */
static double
ranked_p(const Tally *tally, guint rank)
{
  gsize bin = 0;

  for (guint seen = tally->ratios[0]; seen < rank; seen += tally->ratios[bin])
    bin++;
  return (double)bin / BINS_PER_P;
}

/* The median second; or else the reason that prevailed. */
static MyakuRatioVerdict
sum_up(const Tally *tally, MyakuRatioEstimate *estimate)
{
  MyakuRatioVerdict commonest = MYAKU_RATIO_STARTING;

  if (tally->n_measured > 0) {
    estimate->p = ranked_p(tally, (tally->n_measured + 1) / 2);
    estimate->perfusion = tally->perfusion / tally->n_measured;
    estimate->quality = tally->quality / tally->n_measured;
    return MYAKU_RATIO_GOOD;
  }
  for (MyakuRatioVerdict verdict = 0; verdict < MYAKU_N_RATIO_VERDICTS; verdict++)
    if (tally->verdicts[verdict] > tally->verdicts[commonest])
      commonest = verdict;
  return commonest;
}

static const char *const reasons[MYAKU_N_RATIO_VERDICTS] = {
    [MYAKU_RATIO_STARTING] = N_("Needs a few seconds of pulse"),
    [MYAKU_RATIO_NO_FINGER] = N_("No finger in the probe"),
    [MYAKU_RATIO_DAZZLED] = N_("Too much light reaches the sensor"),
    [MYAKU_RATIO_WEAK] = N_("Too little perfusion"),
    [MYAKU_RATIO_MOVING] = N_("Motion: keep the hand still"),
    [MYAKU_RATIO_UNCLEAR] = N_("No clear pulse in both red and infrared"),
};

static gboolean
seems_swapped(const Oximetry *self, const MyakuRatioEstimate *estimate)
{
  return fmin(self->least_p, estimate->p) >= SUSPECT_P;
}

static MyakuMeasure
measure_spo2(const Oximetry *self, MyakuScope scope, const MyakuRatioEstimate *estimate)
{
  MyakuMeasure spo2 = myaku_measure_value(myaku_p_table_look_up(self->table, estimate->p));

  if (fmin(self->least_p, estimate->p) >= SWAPPED_P)
    return myaku_measure_reason(
        MYAKU_PHRASE(N_("Red and infrared seem swapped, or SpO₂ is under 70%")));
  /* The notice that says so is not kept with the figures of a file. */
  if (self->table->len == 0 && scope == MYAKU_SCOPE_WHOLE && seems_swapped(self, estimate))
    spo2.note = MYAKU_PHRASE(N_("Uncalibrated; red and infrared may be swapped"));
  else if (self->table->len == 0)
    spo2.note = MYAKU_PHRASE(N_("Uncalibrated"));
  else if (!myaku_p_table_covers(self->table, estimate->p))
    spo2.note = MYAKU_PHRASE(N_("Uncalibrated in this range"));
  else if (estimate->perfusion < MYAKU_WEAK_PERFUSION)
    spo2.note = MYAKU_PHRASE(N_("Weak pulse"));
  return spo2;
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  const Oximetry *self = data;
  MyakuMeasure *measures = results->measures.of;
  MyakuRatioEstimate estimate = self->ratio.estimate;
  const Tally *tally = &self->tally;

  if (!self->pairs)
    return;

  MyakuRatioVerdict verdict = judge(self);

  /* A file of a few seconds may have its first value only at its very end. */
  if (scope == MYAKU_SCOPE_WHOLE && (tally->n_measured > 0 || verdict != MYAKU_RATIO_GOOD))
    verdict = sum_up(tally, &estimate);
  if (verdict != MYAKU_RATIO_GOOD) {
    measures[MYAKU_MEASURE_SPO2] = measures[MYAKU_MEASURE_PERFUSION_INDEX] =
        myaku_measure_reason(MYAKU_PHRASE(reasons[verdict]));
    return;
  }

  double highest_p = tally->n_measured > 0 && scope == MYAKU_SCOPE_WHOLE
                         ? ranked_p(tally, tally->n_measured)
                         : estimate.p;

  measures[MYAKU_MEASURE_SPO2] = measure_spo2(self, scope, &estimate);
  measures[MYAKU_MEASURE_PERFUSION_INDEX] = myaku_measure_value(100 * estimate.perfusion);
  measures[MYAKU_MEASURE_PERFUSION_INDEX].note =
      MYAKU_PHRASE(N_("Signal quality {1} of 10"), round(10 * estimate.quality));
  *(MyakuOximetryDetail *)detail = (MyakuOximetryDetail){
      .has_ratio = TRUE,
      .p = estimate.p,
      .quality = estimate.quality,
      .lowest_percent = myaku_p_table_look_up(self->table, highest_p),
      .measured_s = tally->n_measured,
      .calibrated = myaku_p_table_covers(self->table, estimate.p),
      .seems_swapped = seems_swapped(self, &estimate),
      .mains_hz = known_mains_hz(self),
      .interval_s = myaku_pairs_get_interval_s(self->pairs),
  };
}

const MyakuStage myaku_oximetry_stage = {
    .detail_size = sizeof(MyakuOximetryDetail),
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .finish = finish,
    .describe = describe,
};
