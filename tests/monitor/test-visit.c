#include <math.h>

#include "monitor/demo.h"
#include "monitor/review.h"
#include "sensors/address.h"
#include "store/cuff.h"
#include "store/findings.h"
#include "store/settings.h"
#include "support/clinic.h"
#include "support/support.h"

static MyakuMeasure
stored(MyakuStore *store, gint64 recording_id, MyakuMeasureId id)
{
  MyakuMeasures measures;

  g_assert_true(myaku_store_get_results(store, recording_id, &measures, NULL));
  return measures.of[id];
}

static void
follow_second(MyakuMonitor *monitor, MyakuResults *results, MyakuResults **last)
{
  g_assert_cmpfloat(results->time_s, ==, *last ? (*last)->time_s + 1 : 1);
  g_clear_pointer(last, myaku_results_unref);
  *last = myaku_results_ref(results);
}

static void
test_live_and_stored_agree(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 patient = myaku_test_add_patient(store, "T-1", "Test Patient");
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, "sim:rest", patient, 120);
  g_autoptr(MyakuResults) last = NULL;

  g_signal_connect(myaku_visit_get_monitor(visit), "second", G_CALLBACK(follow_second), &last);
  myaku_visit_start(visit);
  myaku_test_visit_await(visit);

  gint64 id = myaku_visit_get_recording_id(visit);
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, id, NULL);
  g_autoptr(GVariant) learnt = myaku_store_get_settings(store, patient, recording->sensor, NULL);

  g_assert_cmpfloat(last->time_s, ==, 120);
  g_assert_cmpint(recording->state, ==, MYAKU_RECORDING_COMPLETE);
  g_assert_cmpfloat_with_epsilon(recording->duration_s, 120, 0.01);
  g_assert_true(last->measures.of[MYAKU_MEASURE_CVRR].has_value);
  g_assert_cmpfloat(stored(store, id, MYAKU_MEASURE_CVRR).value, ==,
                    last->measures.of[MYAKU_MEASURE_CVRR].value);
  g_assert_cmpuint(g_variant_n_children(learnt), >, 0);
}

static void
test_traces_and_marks(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, "sim:rest,rate=60", 0, INFINITY);
  MyakuMonitor *monitor = myaku_visit_get_monitor(visit);
  double values[2];

  myaku_visit_start(visit);
  while (myaku_monitor_get_time_s(monitor) < 90)
    g_main_context_iteration(NULL, TRUE);
  myaku_monitor_mark(monitor, 42, "Coughs");
  myaku_visit_stop(visit);
  myaku_test_visit_await(visit);

  g_autoptr(GArray) marks =
      myaku_store_list_events(store, myaku_visit_get_recording_id(visit), MYAKU_EVENT_MARK, NULL);
  g_autoptr(GArray) beats =
      myaku_monitor_copy_beats(monitor, MYAKU_SIGNAL_ECG, myaku_monitor_get_time_s(monitor) - 60);

  g_assert_cmpuint(marks->len, ==, 1);
  g_assert_cmpstr(g_array_index(marks, MyakuEvent, 0).text, ==, "Coughs");
  g_assert_cmpfloat_with_epsilon((double)beats->len, 60, 3);
  myaku_monitor_read_signal(monitor, MYAKU_SIGNAL_ECG,
                            myaku_monitor_get_signal_end(monitor, MYAKU_SIGNAL_ECG) - 1, values, 2);
  g_assert_true(isfinite(values[0]) && isnan(values[1]));
  myaku_monitor_read_signal(monitor, MYAKU_SIGNAL_ECG, 0, values, 1);
  g_assert_true(isnan(values[0]));
}

static void
test_typed_age_is_kept(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, "sim:low-variability", 0, 100);

  myaku_visit_start(visit);
  myaku_test_visit_await(visit);

  gint64 id = myaku_visit_get_recording_id(visit);
  MyakuMonitor *monitor = myaku_visit_get_monitor(visit);

  g_assert_false(stored(store, id, MYAKU_MEASURE_DIABETES_RISK).has_value);
  myaku_visit_set_person(visit, &(MyakuPerson){.has_age = TRUE, .age_years = 50});
  while (!myaku_monitor_get_results(monitor)->measures.of[MYAKU_MEASURE_DIABETES_RISK].has_value)
    g_main_context_iteration(NULL, TRUE);
  g_assert_true(myaku_review_update(store, id, NULL, NULL));
  g_assert_cmpstr(stored(store, id, MYAKU_MEASURE_DIABETES_RISK).grade, ==, "high");
}

static void
test_change_of_patient_takes_everything(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 wrong = myaku_test_add_patient(store, "T-1", "Wrong Patient");
  gint64 right = myaku_test_add_patient(store, "T-2", "Right Patient");
  g_autoptr(MyakuVisit) visit = myaku_test_visit_new(store, "sim:rest", wrong, INFINITY);

  myaku_visit_start(visit);
  while (myaku_monitor_get_time_s(myaku_visit_get_monitor(visit)) < 60)
    g_main_context_iteration(NULL, TRUE);
  g_assert_true(myaku_visit_set_patient(visit, right, NULL));
  myaku_visit_stop(visit);
  myaku_test_visit_await(visit);

  g_autoptr(MyakuRecording) recording =
      myaku_store_get_recording(store, myaku_visit_get_recording_id(visit), NULL);
  g_autoptr(GVariant) learnt = myaku_store_get_settings(store, wrong, recording->sensor, NULL);

  g_assert_cmpint(recording->patient_key, ==, right);
  g_assert_false(myaku_review_is_due(recording));
  g_assert_cmpuint(g_variant_n_children(learnt), ==, 0);
}

static void
test_noise_is_left_out(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id =
      myaku_test_record(store, "sim:rest,rate=60,from=60,until=600,ramp=1,rate-change=40", 0, 120);
  g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(MyakuNoiseSpan));
  double before_bpm = stored(store, id, MYAKU_MEASURE_HEART_RATE).value;

  g_array_append_vals(spans, &(MyakuNoiseSpan){58, 120}, 1);
  g_assert_true(myaku_store_set_noise(store, id, MYAKU_SIGNAL_ECG, spans, NULL));
  g_assert_true(myaku_review_update(store, id, NULL, NULL));
  g_assert_cmpfloat(before_bpm, >, 70);
  g_assert_cmpfloat_with_epsilon(stored(store, id, MYAKU_MEASURE_HEART_RATE).value, 60, 2);

  g_assert_true(myaku_store_set_noise(store, id, MYAKU_SIGNAL_ECG, NULL, NULL));
  g_assert_true(myaku_review_update(store, id, NULL, NULL));
  g_assert_cmpfloat(stored(store, id, MYAKU_MEASURE_HEART_RATE).value, ==, before_bpm);
}

static void
test_demo(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(GError) error = NULL;
  gint64 first = myaku_demo_add_patients(store, NULL);

  myaku_demo_add_visits(store, NULL, &error);
  g_assert_no_error(error);

  g_autoptr(GArray) trend = myaku_store_get_trend(store, first, MYAKU_MEASURE_CVRR, NULL);
  gint64 today = myaku_test_record(store, myaku_demo_get_address(), first, 60);

  g_assert_cmpuint(trend->len, >=, 3);
  for (guint i = 0; i < trend->len; i++)
    g_assert_cmpint(g_array_index(trend, MyakuTrendPoint, i).origin, ==, MYAKU_ORIGIN_SIMULATED);
  g_assert_true(stored(store, today, MYAKU_MEASURE_ESTIMATED_SYSTOLIC).has_value);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/visit/live-and-stored-agree", test_live_and_stored_agree);
  g_test_add_func("/visit/traces-and-marks", test_traces_and_marks);
  g_test_add_func("/visit/typed-age-is-kept", test_typed_age_is_kept);
  g_test_add_func("/visit/change-of-patient", test_change_of_patient_takes_everything);
  g_test_add_func("/visit/noise-is-left-out", test_noise_is_left_out);
  g_test_add_func("/visit/demo", test_demo);
  return g_test_run();
}
