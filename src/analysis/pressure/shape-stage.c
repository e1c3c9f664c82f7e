#include "analysis/pressure/shape-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/pulse-cutter.h"
#include "analysis/pressure/regularity.h"

/* The shape of the moment is that of the latest few blocks of time. */
#define BLOCK_S 5.0
#define N_BLOCKS 5
/* The beat stage needs longer than this to judge a signal, so a clip is judged by shape alone. */
#define CLIP_S 5.0
/* How closely the beat stage's upstroke and ours agree. */
#define SAME_UPSTROKE_S 0.12
/* Below this quality, noise in the derivatives lowers the estimates by 10 mmHg and more. */
#define CLEAN_QUALITY 0.9
/* The drift may change this much from one beat to the next. The baseline then bows by an eighth of
 * that within the beat, which levelling does not remove. */
#define MAX_BEND 0.5
/* A flatter top has corners: it is clipped, if only briefly or under noise. */
#define MAX_FLATNESS 0.6
/* Among spoilt beats, the few that pass are odd ones, so a beat must end a row of this many. */
#define STEADY_BEATS 3
/* A change of gain rings in the sensor for this long. */
#define GAIN_SETTLE_S 0.5
/* A model says nothing of someone this much younger than all whom it learnt from. */
#define AGE_MARGIN_YEARS 3

/* Sums over beats. */
typedef struct {
  gint64 block;
  guint n_beats;
  guint64 length;
  MyakuFeatures features;
  double waves[MYAKU_N_WAVES][MYAKU_WAVE_MAX_LENGTH];
} Sums;

typedef struct {
  MyakuAnalyzer *analyzer;
  gconstpointer beat_stage;
  const MyakuChannel *signal;
  MyakuPulseCutter *cutter; /* NULL if the signal is too slow */
  double gain_changed_s;
  gboolean is_clip;
  double last_end_s; /* of the beat that was cut last */
  double last_drift;
  guint n_steady; /* beats in a row without a hole, a bend or a flat top */

  MyakuPerson person;
  MyakuShapeModel *own_model; /* may be NULL */
  gboolean has_offset;
  double offset_mmhg[MYAKU_N_PRESSURES];

  Sums blocks[N_BLOCKS];
  Sums older;
  Sums unsteady; /* wanted only if this turns out to be a clip, which has no others */
} Stage;

static void
add_sums(Sums *self, const Sums *other)
{
  self->n_beats += other->n_beats;
  self->length += other->length;
  for (guint i = 0; i < MYAKU_N_FEATURES; i++)
    self->features.of[i] += other->features.of[i];
  for (MyakuWaveKind kind = 0; kind < MYAKU_N_WAVES; kind++)
    for (guint i = 0; i < MYAKU_WAVE_MAX_LENGTH; i++)
      self->waves[kind][i] += other->waves[kind][i];
}

static void
add_beat(Sums *self, const MyakuPulseWave *wave)
{
  MyakuFeatures features;

  myaku_features_measure(&features, wave);
  self->n_beats++;
  self->length += wave->length;
  for (guint i = 0; i < MYAKU_N_FEATURES; i++)
    self->features.of[i] += features.of[i];
  /* A beat shorter than the mean is drawn out at its last, quiet value. */
  for (MyakuWaveKind kind = 0; kind < MYAKU_N_WAVES; kind++)
    for (guint i = 0; i < MYAKU_WAVE_MAX_LENGTH; i++)
      self->waves[kind][i] += wave->of[kind][MIN(i, wave->length - 1)];
}

/* Whether the beat stage knows the beat, and found it clean, and it and its neighbours normal. */
static gboolean
is_normal_beat(const Stage *self, double upstroke_s)
{
  const GArray *beats = myaku_analyzer_get_beats(self->analyzer, MYAKU_SIGNAL_PULSE);
  guint at = myaku_beats_find(beats, upstroke_s);

  if (at == beats->len)
    return FALSE;

  const MyakuBeat *beat = myaku_beats_at(beats, at);

  return fabs(beat->time_s - beat->lead_s - upstroke_s) <= SAME_UPSTROKE_S &&
         beat->kind == MYAKU_BEAT_NORMAL && beat->quality >= CLEAN_QUALITY &&
         (at == 0 || beat[-1].kind != MYAKU_BEAT_ECTOPIC) &&
         (at + 1 == beats->len || beat[1].kind == MYAKU_BEAT_NORMAL);
}

/* A beat on the crest of a swaying baseline does not drift; only its neighbour shows the sway. */
static void
count_steady(Stage *self, const MyakuPulseWave *wave, double upstroke_s)
{
  gboolean steady = fabs(upstroke_s - self->last_end_s) <= SAME_UPSTROKE_S &&
                    fabs(wave->drift - self->last_drift) <= MAX_BEND &&
                    wave->flatness <= MAX_FLATNESS;

  self->last_end_s = upstroke_s + (double)wave->length / MYAKU_WAVE_RATE_HZ;
  self->last_drift = wave->drift;
  self->n_steady = steady ? self->n_steady + 1 : 0;
}

static void
take_beat(const MyakuPulseWave *wave, double upstroke_s, gpointer user_data)
{
  Stage *self = user_data;
  gint64 block = (gint64)(upstroke_s / BLOCK_S);
  Sums *sums = &self->blocks[block % N_BLOCKS];
  double time_s = upstroke_s + self->signal->offset_s;

  count_steady(self, wave, upstroke_s);
  if (time_s >= self->gain_changed_s && time_s < self->gain_changed_s + GAIN_SETTLE_S)
    return;
  if (!self->is_clip && !is_normal_beat(self, time_s))
    return;
  if (!self->is_clip && self->n_steady < STEADY_BEATS) {
    add_beat(&self->unsteady, wave);
    return;
  }
  if (sums->block != block) {
    add_sums(&self->older, sums);
    *sums = (Sums){.block = block};
  }
  add_beat(sums, wave);
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  const MyakuChannel *signal = myaku_analyzer_get_signal(analyzer, MYAKU_SIGNAL_PULSE);

  /* The models know light; a radio sensor's pulse has another shape. */
  if (!signal || (signal->role >= MYAKU_ROLE_RF_AMPLITUDE && signal->role <= MYAKU_ROLE_RF_B2))
    return NULL;

  Stage *self = g_new0(Stage, 1);

  self->analyzer = analyzer;
  self->beat_stage = myaku_analyzer_get_stage(analyzer, &myaku_beat_stage);
  self->signal = signal;
  self->gain_changed_s = self->last_end_s = -INFINITY;
  if (signal->rate_hz >= MYAKU_CUTTER_MIN_RATE_HZ)
    self->cutter = myaku_pulse_cutter_new(signal->rate_hz, take_beat, self);
  return self;
}

static void
destroy(gpointer data)
{
  Stage *self = data;

  g_clear_pointer(&self->cutter, myaku_pulse_cutter_free);
  g_clear_pointer(&self->own_model, myaku_shape_model_free);
  g_free(self);
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Stage *self = data;
  const char *json;

  self->person = *person;
  g_clear_pointer(&self->own_model, myaku_shape_model_free);
  /* It was checked when it was chosen, and the preferences tell if it no longer reads. */
  if (g_variant_lookup(settings, MYAKU_SETTING_SHAPE_MODEL, "&s", &json))
    self->own_model = myaku_shape_model_from_json(json, -1, NULL);
  self->has_offset =
      g_variant_lookup(settings, MYAKU_SETTING_SHAPE_OFFSET, "(dd)",
                       &self->offset_mmhg[MYAKU_SYSTOLIC], &self->offset_mmhg[MYAKU_DIASTOLIC]);
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Stage *self = data;

  if (self->cutter && packet->kind == MYAKU_PACKET_CONTROL) {
    myaku_pulse_cutter_flush(self->cutter);
    self->gain_changed_s = packet->time_s;
  }
}

static void
follow(gpointer data, const MyakuStretch *stretch)
{
  Stage *self = data;

  if (self->cutter && stretch->signal == MYAKU_SIGNAL_PULSE)
    myaku_pulse_cutter_push(self->cutter, stretch->index, stretch->values, stretch->count);
}

static void
finish(gpointer data)
{
  Stage *self = data;

  self->is_clip = myaku_analyzer_get_time_s(self->analyzer) <= CLIP_S;
  if (self->is_clip)
    add_sums(&self->older, &self->unsteady);
  if (self->cutter)
    myaku_pulse_cutter_flush(self->cutter);
}

static void
average_beats(const Stage *self, MyakuScope scope, double time_s, MyakuShapeDetail *detail)
{
  gboolean whole = scope == MYAKU_SCOPE_WHOLE;
  Sums sums = whole ? self->older : (Sums){0};

  for (guint i = 0; i < N_BLOCKS; i++)
    if (whole || self->blocks[i].block > (gint64)(time_s / BLOCK_S) - N_BLOCKS)
      add_sums(&sums, &self->blocks[i]);
  if (sums.n_beats == 0)
    return;
  detail->n_beats = sums.n_beats;
  for (guint i = 0; i < MYAKU_N_FEATURES; i++)
    detail->features.of[i] = sums.features.of[i] / sums.n_beats;
  detail->wave.length = (guint)(sums.length / sums.n_beats);
  memcpy(detail->wave.of, sums.waves, sizeof sums.waves);
  myaku_pulse_wave_scale(&detail->wave);
  detail->peaks = myaku_pulse_wave_find_peaks(&detail->wave);
}

static MyakuPhrase
get_fault(const Stage *self, MyakuScope scope, const MyakuResults *results,
          const MyakuShapeDetail *detail)
{
  const MyakuBeatDetail *beats = myaku_results_get_detail(results, &myaku_beat_stage);
  MyakuCondition condition = beats->of[MYAKU_SIGNAL_PULSE].condition;
  /* In a long noise, a few waves look like beats by chance. */
  gboolean all_noise = !self->is_clip && condition == MYAKU_CONDITION_NOISE &&
                       !results->measures.of[MYAKU_MEASURE_PULSE_RATE].has_value;

  if (!self->cutter)
    return MYAKU_PHRASE(N_("The pulse is sampled too slowly to show its shape"));
  if (scope == MYAKU_SCOPE_NOW ? condition != MYAKU_CONDITION_GOOD : all_noise)
    return myaku_condition_get_reason(condition, MYAKU_SIGNAL_PULSE);
  if (detail->n_beats == 0)
    return MYAKU_PHRASE(N_("Needs a whole, clean pulse beat"));
  return (MyakuPhrase){0};
}

static MyakuMeasure
estimate(const Stage *self, MyakuTarget target, const MyakuFeatures *features)
{
  const MyakuShapeModel *model = myaku_shape_model_choose(self->own_model, target, &self->person);
  const MyakuValidated *fit = myaku_shape_model_get_fit(model, target, &self->person);
  gboolean offset = self->has_offset && target != MYAKU_TARGET_AGE;

  if (!fit)
    return myaku_measure_reason(MYAKU_PHRASE(N_("The pulse shape model has no such estimate")));
  if (self->person.has_age && self->person.age_years + AGE_MARGIN_YEARS < model->youngest_years)
    return myaku_measure_reason(
        MYAKU_PHRASE(N_("The pulse shape model knows nobody under {1}"), model->youngest_years));

  MyakuMeasure measure =
      myaku_measure_value(myaku_estimator_apply(&fit->estimator, features, &self->person) +
                          (offset ? self->offset_mmhg[target] : 0));

  measure.uncertainty = fit->errors.sd;
  measure.note = myaku_method_get_note(fit->estimator.method, offset);
  return measure;
}

static void
describe_estimates(const Stage *self, MyakuResults *results, MyakuShapeDetail *detail)
{
  MyakuMeasure *systolic = &results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC];
  MyakuMeasure *diastolic = &results->measures.of[MYAKU_MEASURE_SHAPE_DIASTOLIC];
  MyakuMeasure *age = &results->measures.of[MYAKU_MEASURE_VASCULAR_AGE];
  MyakuPhrase objection =
      myaku_regularity_get_objection(self->analyzer, myaku_regularity_get_rhythm(results));

  detail->regular = !objection.text;
  if (objection.text) {
    *systolic = *diastolic = *age = myaku_measure_reason(objection);
    return;
  }
  *age = estimate(self, MYAKU_TARGET_AGE, &detail->features);
  *systolic = estimate(self, MYAKU_TARGET_SYSTOLIC, &detail->features);
  *diastolic = estimate(self, MYAKU_TARGET_DIASTOLIC, &detail->features);
  if (systolic->has_value && diastolic->has_value &&
      !myaku_reading_check(systolic->value, diastolic->value, NULL))
    *systolic = *diastolic =
        myaku_measure_reason(MYAKU_PHRASE(N_("The pulse shape gives no plausible pressure")));
}

static MyakuMeasure
describe_ageing_index(const MyakuPeaks *peaks)
{
  double index;

  if (!myaku_peaks_get_ageing_index(peaks, &index))
    return myaku_measure_reason(MYAKU_PHRASE(N_("The a to e waves cannot all be made out")));

  MyakuMeasure measure = myaku_measure_value(index);

  if (peaks->merged)
    measure.note = MYAKU_PHRASE(N_("An inflection stands in for the c and d waves"));
  return measure;
}

static MyakuMeasure
describe_class(const Stage *self, const MyakuFeatures *features)
{
  static const char *const letters[MYAKU_N_CLASSES] = {"A", "B", "C", "D", "E", "F"};
  const MyakuShapeModel *model = self->own_model && self->own_model->class_feature >= 0
                                     ? self->own_model
                                     : myaku_shape_model_get_shipped();

  if (model->class_feature < 0)
    return (MyakuMeasure){0};
  return myaku_measure_grade(
      letters[myaku_class_from_crossings(features->of[model->class_feature])]);
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail_data)
{
  static const MyakuMeasureId ids[] = {MYAKU_MEASURE_SHAPE_SYSTOLIC, MYAKU_MEASURE_SHAPE_DIASTOLIC,
                                       MYAKU_MEASURE_VASCULAR_AGE, MYAKU_MEASURE_AGEING_INDEX,
                                       MYAKU_MEASURE_PULSE_CLASS};
  const Stage *self = data;
  MyakuShapeDetail *detail = detail_data;
  MyakuMeasure *measures = results->measures.of;

  average_beats(self, scope, results->time_s, detail);

  MyakuPhrase fault = get_fault(self, scope, results, detail);

  if (fault.text) {
    detail->n_beats = 0;
    for (gsize i = 0; i < G_N_ELEMENTS(ids); i++)
      measures[ids[i]] = myaku_measure_reason(fault);
    return;
  }
  describe_estimates(self, results, detail);
  measures[MYAKU_MEASURE_AGEING_INDEX] = describe_ageing_index(&detail->peaks);
  measures[MYAKU_MEASURE_PULSE_CLASS] = describe_class(self, &detail->features);
}

const MyakuStage myaku_shape_stage = {
    .detail_size = sizeof(MyakuShapeDetail),
    .create = create,
    .destroy = destroy,
    .configure = configure,
    .receive = receive,
    .follow = follow,
    .finish = finish,
    .describe = describe,
};
