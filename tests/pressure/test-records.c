/* The figures of docs/pressure.md, on real recordings. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "analysis/pressure/arrival-stage.h"
#include "analysis/pressure/learning/model-file.h"
#include "analysis/pressure/learning/training.h"
#include "analysis/pressure/pulse-cutter.h"
#include "dsp/statistics.h"
#include "formats/open.h"
#include "monitor/pressure/clips.h"
#include "pressure/helpers.h"
#include "support/support.h"

#define RUN_BEATS 5
#define N_WIDTHS 8

typedef struct {
  guint channel;
  MyakuChannel form;
  GArray *values;
} Trace;

static MyakuSource *
open_record(const char *path)
{
  g_autoptr(GError) error = NULL;
  MyakuSource *source = myaku_open_file(path, NULL, &error);

  g_assert_no_error(error);
  return source;
}

static GPtrArray *
list_records(const char *folder, const char *suffix)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
  const char *name;

  while ((name = g_dir_read_name(dir)))
    if (g_str_has_suffix(name, suffix))
      g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
  return paths;
}

static void
keep_samples(const MyakuPacket *packet, gpointer user_data)
{
  Trace *trace = user_data;
  const MyakuSamples *samples = &packet->samples;

  if (packet->kind != MYAKU_PACKET_SAMPLES || samples->channel != trace->channel)
    return;
  g_array_set_size(trace->values, samples->index + samples->count);
  for (gsize i = 0; i < samples->count; i++)
    g_array_index(trace->values, double, samples->index + i) =
        myaku_channel_physical(&trace->form, samples->values[i]);
}

/* The caller frees the values. Gaps are 0. */
static Trace
read_trace(const char *path, MyakuRole role)
{
  g_autoptr(MyakuSource) source = open_record(path);
  const MyakuSetup *setup = myaku_source_get_setup(source);
  int channel = myaku_setup_find_role(setup, role);

  g_assert_cmpint(channel, >=, 0);

  Trace trace = {channel, setup->channels[channel], g_array_new(FALSE, TRUE, sizeof(double))};

  g_assert_true(myaku_source_read(source, INFINITY, &(MyakuSink){keep_samples, &trace}, NULL));
  return trace;
}

/* The medians of the highest and of the lowest value in each two seconds. FALSE for a flush. */
static gboolean
read_arterial(const Trace *line, double from_s, double to_s, double *mmhg)
{
  gsize length = (gsize)(2 * line->form.rate_hz);
  double extremes[MYAKU_N_PRESSURES][16];
  gsize count = 0;

  for (gsize at = (gsize)(from_s * line->form.rate_hz);
       at + length <= MIN(line->values->len, (gsize)(to_s * line->form.rate_hz) + 1);
       at += length, count++)
    gsl_stats_minmax(&extremes[MYAKU_DIASTOLIC][count], &extremes[MYAKU_SYSTOLIC][count],
                     &g_array_index(line->values, double, at), 1, length);
  for (MyakuPressureKind kind = 0; count > 0 && kind < MYAKU_N_PRESSURES; kind++)
    mmhg[kind] = myaku_median(extremes[kind], count);
  return count > 0 && myaku_reading_check(mmhg[MYAKU_SYSTOLIC], mmhg[MYAKU_DIASTOLIC], NULL);
}

typedef struct {
  guint n_records;
  MyakuArrivalCheck errors;
  /* Of the changes from the calibration, for the slope: arrival in ms, and pressure. */
  double squares;
  double products[MYAKU_N_PRESSURES];
} Comparison;

/* Takes a reading every 20 s of the first minute, from `first_s` on. */
static guint
take_readings(MyakuAnalyzer *analyzer, MyakuSource *source, const Trace *line, guint first_s,
              MyakuArrivalPoint *points)
{
  guint count = 0;

  for (guint time_s = first_s; time_s <= 60; time_s += 20) {
    g_autoptr(MyakuResults) results = myaku_test_read_until(analyzer, source, time_s);
    const MyakuArrivalDetail *arrival = myaku_results_get_detail(results, &myaku_arrival_stage);
    MyakuArrivalFit fit;

    points[count] = (MyakuArrivalPoint){.taken_unix_s = time_s,
                                        .arrival_s = arrival->pairing.arrival_s,
                                        .rate_bpm = arrival->pairing.rate_bpm};
    if (arrival->unpairable.text || !read_arterial(line, time_s - 20, time_s, points[count].mmhg))
      continue;
    g_assert_true(myaku_arrival_fit_points(&fit, points, ++count, NULL));
    myaku_test_calibrate(analyzer, &fit);
  }
  return count;
}

static void
compare_record(const char *path, const Trace *line, guint first_s, Comparison *comparison)
{
  g_autoptr(MyakuSource) source = open_record(path);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_test_analyzer_new(source, NULL);
  MyakuArrivalPoint points[3];
  guint count = take_readings(analyzer, source, line, first_s, points);

  comparison->n_records += count > 0;
  for (guint time_s = 70; count > 0 && time_s <= 300; time_s += 10) {
    const MyakuArrivalPoint *last = &points[count - 1];
    double truth[MYAKU_N_PRESSURES];
    MyakuPressurePoint point;

    g_assert_true(myaku_analyzer_read(analyzer, source, time_s, NULL, NULL));
    if (!myaku_arrival_get_point(analyzer, &point) ||
        !read_arterial(line, time_s - 10, time_s, truth))
      continue;

    double change_ms = 1000 * (point.arrival_s - last->arrival_s);

    comparison->squares += change_ms * change_ms;
    for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
      myaku_errors_add(&comparison->errors.estimate[kind], point.estimate.mmhg[kind], truth[kind]);
      myaku_errors_add(&comparison->errors.repeat[kind], last->mmhg[kind], truth[kind]);
      comparison->products[kind] -= change_ms * (truth[kind] - last->mmhg[kind]);
    }
  }
}

static void
test_arterial_line(void)
{
  g_autofree char *folder = myaku_test_data_path("cinc2015");

  if (!folder)
    return;

  g_autoptr(GPtrArray) paths = list_records(folder, ".hea");
  Comparison comparisons[2] = {0};

  for (guint i = 0; i < paths->len; i++) {
    Trace line = read_trace(paths->pdata[i], MYAKU_ROLE_ARTERIAL_PRESSURE);

    compare_record(paths->pdata[i], &line, 60, &comparisons[0]);
    compare_record(paths->pdata[i], &line, 20, &comparisons[1]);
    g_array_unref(line.values);
  }
  for (guint i = 0; i < 2; i++) {
    for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
      const MyakuArrivalCheck *errors = &comparisons[i].errors;

      g_test_message("%s, %s: %u of %u records, %u estimates, MAE %.2f, repeating %.2f, slope %.2f",
                     i == 0 ? "One reading" : "Three readings",
                     myaku_target_to_name((MyakuTarget)kind), comparisons[i].n_records, paths->len,
                     errors->estimate[kind].count, errors->estimate[kind].mae,
                     errors->repeat[kind].mae,
                     comparisons[i].products[kind] / comparisons[i].squares);
      g_assert_cmpuint(comparisons[i].n_records, >=, paths->len / 2);
      g_assert_cmpfloat(errors->estimate[kind].mae, <=, errors->repeat[kind].mae + 0.3);
    }
  }
}

/* Each of the four widths of both waves, and then the five peaks, over runs of five beats. */
typedef struct {
  double run[N_WIDTHS + MYAKU_N_PEAKS][RUN_BEATS];
  guint run_length;
  double next_upstroke_s;
  guint n_beats;
  guint n_found[N_WIDTHS + MYAKU_N_PEAKS];
  GArray *variations[N_WIDTHS + MYAKU_N_PEAKS];
} Stability;

static const guint stable_levels[] = {0, 6, 9, 12};

static void
end_run(Stability *self)
{
  for (guint i = 0; i < G_N_ELEMENTS(self->run); i++) {
    double variation =
        fabs(gsl_stats_sd(self->run[i], 1, RUN_BEATS) / gsl_stats_mean(self->run[i], 1, RUN_BEATS));

    if (isfinite(variation))
      g_array_append_val(self->variations[i], variation);
  }
  self->run_length = 0;
}

static void
measure_stability(const MyakuPulseWave *wave, double upstroke_s, gpointer user_data)
{
  Stability *self = user_data;
  MyakuPeaks peaks = myaku_pulse_wave_find_peaks(wave);
  double values[N_WIDTHS + MYAKU_N_PEAKS];

  for (guint i = 0; i < N_WIDTHS; i++)
    values[i] = myaku_contour_measure(wave->of[MYAKU_WAVE_VELOCITY + i / 4], wave->length,
                                      myaku_level_get_height(stable_levels[i % 4]))
                    .width;
  memcpy(values + N_WIDTHS, peaks.height, sizeof peaks.height);
  if (peaks.merged)
    values[N_WIDTHS + MYAKU_PEAK_C] = values[N_WIDTHS + MYAKU_PEAK_D] = 0;
  if (fabs(upstroke_s - self->next_upstroke_s) > 0.05)
    self->run_length = 0;
  self->next_upstroke_s = upstroke_s + (double)wave->length / MYAKU_WAVE_RATE_HZ;
  self->n_beats++;
  for (guint i = 0; i < G_N_ELEMENTS(values); i++) {
    self->n_found[i] += values[i] != 0;
    self->run[i][self->run_length] = values[i] != 0 ? values[i] : NAN;
  }
  if (++self->run_length == RUN_BEATS)
    end_run(self);
}

static void
test_stability(void)
{
  static const char *const names[] = {"velocity -0.3",
                                      "velocity 0.3",
                                      "velocity 0.6",
                                      "velocity 0.9",
                                      "acceleration -0.3",
                                      "acceleration 0.3",
                                      "acceleration 0.6",
                                      "acceleration 0.9",
                                      "a/a",
                                      "b/a",
                                      "c/a",
                                      "d/a",
                                      "e/a"};
  g_autofree char *folder = myaku_test_data_path("bidmc");

  if (!folder)
    return;

  g_autoptr(GPtrArray) paths = list_records(folder, "_Signals.csv");
  Stability stability = {0};

  for (guint i = 0; i < G_N_ELEMENTS(names); i++)
    stability.variations[i] = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint i = 0; i < paths->len; i++) {
    Trace pulse = read_trace(paths->pdata[i], MYAKU_ROLE_PPG);
    g_autoptr(GArray) values = pulse.values;
    g_autoptr(MyakuPulseCutter) cutter =
        myaku_pulse_cutter_new(pulse.form.rate_hz, measure_stability, &stability);

    myaku_pulse_cutter_push(cutter, 0, (double *)values->data, values->len);
  }
  g_test_message("%u clean beats", stability.n_beats);
  for (guint i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autoptr(GArray) variations = stability.variations[i];
    double found = 100.0 * stability.n_found[i] / stability.n_beats;
    double median = myaku_median((double *)variations->data, variations->len);

    g_test_message("%s: found in %.1f%%, median CV %.3f", names[i], found, median);
    if (i < N_WIDTHS) {
      /* Some pulses never fall as fast as 0.3 of their rise. */
      g_assert_cmpfloat(found, >, i == 0 ? 95 : 99.9);
      g_assert_cmpfloat(median, <, 0.1);
    }
  }
}

static MyakuShapeModel *
train(const GArray *examples, guint methods)
{
  MyakuShapeModel *model = myaku_shape_model_new("", NULL);
  MyakuTrial trials[MYAKU_N_TARGETS];

  g_assert_true(
      myaku_train(model, examples, &(MyakuTrainingPlan){.methods = methods}, trials, NULL, NULL));
  return model;
}

static double
apply(const MyakuShapeModel *model, MyakuTarget target, const MyakuExample *example)
{
  return myaku_estimator_apply(
      &myaku_shape_model_get_fit(model, target, &example->person)->estimator, &example->features,
      &example->person);
}

/* It fails when the features have changed: train the shipped model again. */
static void
test_shipped_model(void)
{
  g_autofree char *folder = myaku_test_data_path("ppg-bp");
  MyakuClipLosses losses;

  if (!folder)
    return;

  g_autoptr(GArray) examples =
      myaku_clips_read(folder, &(MyakuClipOptions){.rate_hz = 1000}, &losses, NULL, NULL);
  g_autoptr(MyakuShapeModel) model = train(examples, 0);

  g_assert_cmpfloat(losses.n_unclean, <, 0.02 * (examples->len + losses.n_unclean));
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    for (MyakuGiven given = 0; given < MYAKU_N_GIVENS; given++)
      g_assert_true(!model->fits[target][given] ||
                    myaku_validated_beats_baselines(model->fits[target][given]));
    for (guint i = 0; i < examples->len; i++) {
      const MyakuExample *example = &g_array_index(examples, MyakuExample, i);

      g_assert_cmpfloat_with_epsilon(apply(myaku_shape_model_get_shipped(), target, example),
                                     apply(model, target, example), 0.05);
    }
  }
  g_assert_cmpfloat(model->fits[MYAKU_TARGET_SYSTOLIC][MYAKU_GIVEN_SHAPE_AND_PERSON]->errors.mae, <,
                    13.4);
  g_assert_cmpfloat(model->fits[MYAKU_TARGET_DIASTOLIC][MYAKU_GIVEN_SHAPE_AND_PERSON]->errors.mae,
                    <, 8.4);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/cinc2015/arterial-line", test_arterial_line);
  g_test_add_func("/bidmc/stability", test_stability);
  g_test_add_func("/ppg-bp/shipped-model", test_shipped_model);
  return g_test_run();
}
