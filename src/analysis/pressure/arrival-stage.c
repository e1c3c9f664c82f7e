#include "analysis/pressure/arrival-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/pressure/regularity.h"
#include "analysis/rhythm/screening-stage.h"

#define SETTING_FIT "arrival-fit"

/* Two or three breaths, over which their effect on the pressure evens out. */
#define NOW_SPAN_S 10.0
/* Fewer beats would show an uneven rhythm too seldom. */
#define MIN_ESTIMATE_BEATS 5
#define MIN_PAIRING_BEATS 6
/* The match between R peaks and pulses is chosen afresh from this long, until it has been so once;
 * from then on it is only followed, so that T cannot leap by a beat. */
#define REFERENCE_SPAN_S 20.0
/* No pressure moves T this far. It is believed only after so long, as a change of the delay. */
#define MAX_LEAP_S 0.25
#define LOST_FOR_GOOD_S 30

typedef struct {
  MyakuAnalyzer *analyzer;
  gconstpointer beat_stage;
  MyakuBeatPair beats;

  gboolean has_fit;
  MyakuArrivalFit fit;
  gboolean after_exercise;

  double reference_s; /* 0 until the pulses are matched */
  double searching_since_s;
  double steady_at_s;
  guint n_leaps; /* seconds since then in which only a far match was found */

  /* The whole measurement, as a mean of steady spans weighted by their beats. */
  double counted_until_s;
  MyakuArrival whole;
} Stage;

void
myaku_arrival_settings_set_fit(GVariantDict *settings, const MyakuArrivalFit *fit)
{
  g_variant_dict_insert_value(settings, SETTING_FIT,
                              g_variant_new_fixed_array(G_VARIANT_TYPE_BYTE, fit, sizeof *fit, 1));
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  if (!myaku_analyzer_get_signal(analyzer, MYAKU_SIGNAL_ECG) ||
      !myaku_analyzer_get_signal(analyzer, MYAKU_SIGNAL_PULSE))
    return NULL;

  Stage *self = g_new0(Stage, 1);

  self->analyzer = analyzer;
  self->beat_stage = myaku_analyzer_get_stage(analyzer, &myaku_beat_stage);
  self->beats.ecg = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_ECG);
  self->beats.pulse = myaku_analyzer_get_beats(analyzer, MYAKU_SIGNAL_PULSE);
  return self;
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Stage *self = data;
  g_autoptr(GVariant) fit = g_variant_lookup_value(settings, SETTING_FIT, G_VARIANT_TYPE("ay"));

  self->has_fit = fit && g_variant_get_size(fit) == sizeof self->fit;
  if (!self->has_fit)
    return;
  g_variant_store(fit, &self->fit);
  /* The calibration may have matched the pulses to other R peaks. */
  if (myaku_arrival_fit_get_excess_s(&self->fit, self->reference_s) > MYAKU_MAX_EXCESS_S)
    self->searching_since_s = myaku_analyzer_get_time_s(self->analyzer);
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Stage *self = data;

  if (packet->kind == MYAKU_PACKET_COMMAND &&
      g_str_equal(packet->name, MYAKU_COMMAND_AFTER_EXERCISE))
    self->after_exercise = packet->value != 0;
}

static MyakuArrival
measure_latest(const Stage *self, double span_s)
{
  double now_s = myaku_analyzer_get_time_s(self->analyzer);

  if (self->reference_s == 0)
    return (MyakuArrival){0};
  return myaku_arrival_over(&self->beats, now_s - span_s, INFINITY, self->reference_s);
}

static gboolean
is_searching(const Stage *self, double time_s)
{
  return self->reference_s == 0 || time_s < self->searching_since_s + REFERENCE_SPAN_S;
}

static void
search_reference(Stage *self, double time_s)
{
  gboolean settled = !is_searching(self, time_s);
  double expected_s = settled ? self->reference_s : 0;
  double found_s = myaku_arrival_find_reference(&self->beats, time_s - REFERENCE_SPAN_S, INFINITY,
                                                self->reference_s,
                                                self->has_fit ? self->fit.centre_s : expected_s);

  /* Beside a gap in the ECG, only a match with the wrong R peaks may be left. */
  if (found_s == 0 || (settled && fabs(found_s - self->reference_s) > MAX_LEAP_S &&
                       self->n_leaps++ < LOST_FOR_GOOD_S))
    return;
  if (self->reference_s == 0)
    self->searching_since_s = time_s;
  self->reference_s = found_s;
}

static void
follow_reference(Stage *self, double time_s)
{
  if (is_searching(self, time_s) || time_s > self->steady_at_s + NOW_SPAN_S)
    search_reference(self, time_s);

  MyakuArrival latest = measure_latest(self, NOW_SPAN_S);

  if (myaku_arrival_is_steady(&latest)) {
    self->reference_s = latest.arrival_s;
    self->steady_at_s = time_s;
    self->n_leaps = 0;
  }
}

static void
count_span(Stage *self, double until_s)
{
  MyakuArrival span =
      myaku_arrival_over(&self->beats, self->counted_until_s, until_s, self->reference_s);
  MyakuArrival *whole = &self->whole;

  self->counted_until_s = until_s;
  if (self->reference_s == 0 || !myaku_arrival_is_steady(&span))
    return;
  whole->n_pulses = whole->n_clean += span.n_clean;

  double share = (double)span.n_clean / whole->n_clean;

  whole->arrival_s += share * (span.arrival_s - whole->arrival_s);
  whole->rate_bpm += share * (span.rate_bpm - whole->rate_bpm);
}

static void
advance(gpointer data, double time_s)
{
  Stage *self = data;

  if (time_s != floor(time_s))
    return;
  follow_reference(self, time_s);
  /* What lies further back was a gap, or could not be matched. */
  self->counted_until_s = fmax(self->counted_until_s, time_s - 2 * REFERENCE_SPAN_S);
  while (!is_searching(self, time_s) &&
         self->counted_until_s + NOW_SPAN_S <= time_s - MYAKU_BEATS_SETTLE_S)
    count_span(self, self->counted_until_s + NOW_SPAN_S);
}

static void
finish(gpointer data)
{
  Stage *self = data;

  follow_reference(self, myaku_analyzer_get_time_s(self->analyzer));
  count_span(self, INFINITY);
}

static MyakuPhrase
get_signal_fault(const Stage *self)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++) {
    MyakuCondition condition = myaku_beat_stage_get_status(self->beat_stage, signal)->condition;

    if (condition != MYAKU_CONDITION_GOOD)
      return myaku_condition_get_reason(condition, signal);
  }
  return (MyakuPhrase){0};
}

/* Why the arrival time cannot be used; no phrase if it can. */
static MyakuPhrase
get_arrival_fault(const Stage *self, const MyakuArrival *arrival, guint min_beats)
{
  if (myaku_arrival_is_steady(arrival) && arrival->n_clean >= min_beats)
    return (MyakuPhrase){0};

  MyakuPhrase fault = get_signal_fault(self);

  if (fault.text)
    return fault;
  if (arrival->n_clean >= min_beats && 2 * arrival->n_clean >= arrival->n_pulses)
    return MYAKU_PHRASE(N_("The pulse does not keep step with the ECG"));
  return MYAKU_PHRASE(N_("Too few clean beats in both the ECG and the pulse"));
}

/* The same for the moment, when a lost signal must end the number at once. */
static MyakuPhrase
get_present_fault(const Stage *self, const MyakuArrival *arrival)
{
  MyakuPhrase fault = get_signal_fault(self);

  return fault.text ? fault : get_arrival_fault(self, arrival, MIN_ESTIMATE_BEATS);
}

/* Gives the estimate, or the reason why there is none. `fault` is that of the arrival time. */
static MyakuPhrase
estimate_pressure(const Stage *self, const MyakuArrival *arrival, MyakuPhrase fault,
                  MyakuRhythm rhythm, MyakuPressureEstimate *estimate)
{
  MyakuPhrase objection = myaku_regularity_get_objection(self->analyzer, rhythm);

  if (fault.text && !myaku_rhythm_is_irregular(rhythm))
    return fault;
  if (objection.text)
    return objection;
  if (!self->has_fit)
    return MYAKU_PHRASE(N_("Needs a cuff reading"));

  *estimate = myaku_arrival_fit_estimate(&self->fit, arrival->arrival_s,
                                         self->after_exercise ? arrival->rate_bpm : 0);
  if (myaku_arrival_fit_get_excess_s(&self->fit, arrival->arrival_s) > MYAKU_MAX_EXCESS_S ||
      !myaku_reading_check(estimate->mmhg[MYAKU_SYSTOLIC], estimate->mmhg[MYAKU_DIASTOLIC], NULL))
    return MYAKU_PHRASE(N_("Far outside the calibration: take a cuff reading"));
  return (MyakuPhrase){0};
}

gboolean
myaku_arrival_get_point(MyakuAnalyzer *analyzer, MyakuPressurePoint *point)
{
  const Stage *self = myaku_analyzer_get_stage(analyzer, &myaku_arrival_stage);

  if (!self || !self->has_fit)
    return FALSE;

  MyakuArrival arrival = measure_latest(self, NOW_SPAN_S);
  MyakuRhythm rhythm =
      myaku_screening_get_rhythm(myaku_analyzer_get_stage(analyzer, &myaku_screening_stage));

  point->time_s = arrival.middle_s;
  point->arrival_s = arrival.arrival_s;
  return !estimate_pressure(self, &arrival, get_present_fault(self, &arrival), rhythm,
                            &point->estimate)
              .text;
}

static MyakuPhrase
describe_method(const Stage *self, const MyakuPressureEstimate *estimate)
{
  if (self->fit.n_readings == 0)
    return MYAKU_PHRASE(N_("Estimated from arrival time with the clinic’s fit; not calibrated to "
                           "this patient"));
  if (estimate->exercise_applied)
    return MYAKU_PHRASE(N_("Estimated from arrival time, cuff-calibrated, with the exercise "
                           "factor"));
  return MYAKU_PHRASE(N_("Estimated from arrival time, cuff-calibrated"));
}

static void
describe_pressures(const Stage *self, const MyakuArrival *arrival, MyakuPhrase fault,
                   MyakuResults *results)
{
  static const MyakuMeasureId ids[] = {MYAKU_MEASURE_ESTIMATED_SYSTOLIC,
                                       MYAKU_MEASURE_ESTIMATED_DIASTOLIC};
  MyakuPressureEstimate estimate = {0};
  MyakuPhrase reason =
      estimate_pressure(self, arrival, fault, myaku_regularity_get_rhythm(results), &estimate);

  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    MyakuMeasure *measure = &results->measures.of[ids[kind]];

    *measure =
        reason.text ? myaku_measure_reason(reason) : myaku_measure_value(estimate.mmhg[kind]);
    if (measure->has_value) {
      measure->uncertainty = estimate.uncertainty_mmhg[kind];
      measure->note = describe_method(self, &estimate);
    }
  }
}

static void
describe_pairing(const Stage *self, const MyakuResults *results, MyakuArrivalDetail *detail)
{
  MyakuRhythm rhythm = myaku_regularity_get_rhythm(results);

  detail->pairing = measure_latest(self, MYAKU_PAIRING_SPAN_S);
  detail->unpairable = get_arrival_fault(self, &detail->pairing, MIN_PAIRING_BEATS);
  if (!detail->unpairable.text || myaku_rhythm_is_irregular(rhythm))
    detail->unpairable = myaku_regularity_get_objection(self->analyzer, rhythm);
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  const Stage *self = data;
  gboolean whole = scope == MYAKU_SCOPE_WHOLE;
  MyakuArrival arrival =
      whole && self->whole.n_clean > 0 ? self->whole : measure_latest(self, NOW_SPAN_S);
  MyakuPhrase fault =
      whole ? get_arrival_fault(self, &arrival, 1) : get_present_fault(self, &arrival);
  MyakuMeasure *pat = &results->measures.of[MYAKU_MEASURE_PAT];

  *pat = fault.text ? myaku_measure_reason(fault) : myaku_measure_value(1000 * arrival.arrival_s);
  if (pat->has_value)
    pat->note = MYAKU_PHRASE(N_("R peak to pulse peak, with the sensor’s own delay"));
  describe_pressures(self, &arrival, fault, results);
  describe_pairing(self, results, detail);
  ((MyakuArrivalDetail *)detail)->after_exercise = self->after_exercise;
}

const MyakuStage myaku_arrival_stage = {
    .detail_size = sizeof(MyakuArrivalDetail),
    .create = create,
    .destroy = g_free,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .finish = finish,
    .describe = describe,
};
