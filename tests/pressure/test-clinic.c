/* Cuff readings, calibration and models in the clinic's database, mostly by the command line. */
#include <math.h>

#include "monitor/pressure/calibration.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/models.h"
#include "monitor/pressure/pairing.h"
#include "pressure/helpers.h"
#include "sensors/simulator/simulator.h"
#include "store/findings.h"
#include "store/patients.h"
#include "store/recorder.h"
#include "support/support.h"

#define SENSOR "Bench"

#define run_json(...) take_json(myaku_test_run_cli(__VA_ARGS__, "--json", NULL))
#define assert_refused(words, ...) take_refusal(myaku_test_run_cli(__VA_ARGS__, NULL), words)

static JsonNode *
take_json(MyakuTestRun *finished)
{
  g_autoptr(MyakuTestRun) run = finished;

  return myaku_test_run_json(run);
}

static void
take_refusal(MyakuTestRun *finished, const char *words)
{
  g_autoptr(MyakuTestRun) run = finished;

  g_assert_cmpint(run->status, ==, 1);
  g_assert_nonnull(strstr(run->err, words));
}

static void
assert_use(JsonNode *printed, const char *use)
{
  g_autoptr(JsonNode) reading = printed;

  g_assert_cmpstr(json_object_get_string_member(json_node_get_object(reading), "use"), ==, use);
}

static gint64
add_patient(MyakuStore *store, guint number)
{
  g_autofree char *id = g_strdup_printf("P%u", number);

  return myaku_store_add_patient(store, &(MyakuPatient){.id = id, .name = id}, NULL);
}

/* Stores the simulator's samples as if they came from a sensor of that origin. */
static gint64
record(MyakuStore *store, gint64 patient_key, const char *scenario, MyakuOrigin origin,
       guint duration_s)
{
  g_autoptr(MyakuSource) source = myaku_test_simulate(scenario);
  const MyakuSetup *simulated = myaku_source_get_setup(source);
  g_autoptr(MyakuSetup) setup = myaku_setup_new(SENSOR, origin);

  for (guint i = 0; i < simulated->n_channels; i++)
    myaku_setup_add_channel(setup, &simulated->channels[i]);

  g_autoptr(MyakuRecorder) recorder =
      myaku_recorder_new(store, setup, &(MyakuRecorderOptions){.patient_key = patient_key});
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (guint time_s = 1; time_s <= duration_s; time_s++)
    g_assert_true(myaku_source_read(source, time_s, &sink, NULL));
  g_assert_true(myaku_recorder_finish(recorder, duration_s, NULL));
  return myaku_recorder_get_id(recorder);
}

static JsonNode *
add_reading(const char *text, guint at_s)
{
  g_autofree char *at = g_strdup_printf("%u", at_s);

  return run_json("cuff", "add", "--patient", "P1", text, "--recording", "1", "--at", at);
}

static void
test_swing(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);
  g_autoptr(MyakuSource) truth = myaku_test_simulate("pressure-swing");
  MyakuErrors errors = {0};
  double worst_mmhg = 0;
  double previous_s = 0;

  record(store, add_patient(store, 1), "pressure-swing", MYAKU_ORIGIN_SIMULATED, 400);
  for (guint at_s = 40; at_s <= 200; at_s += 40) {
    MyakuVitals vitals = myaku_simulator_get_vitals(MYAKU_SIMULATOR(truth), at_s);
    g_autofree char *text = myaku_reading_format(vitals.systolic_mmhg, vitals.diastolic_mmhg);

    assert_use(add_reading(text, at_s), "calibration");
  }

  g_autoptr(JsonNode) printed = run_json("pressure", "--recording", "1");
  JsonArray *track = json_node_get_array(printed);

  for (guint i = 0; i < json_array_get_length(track); i++) {
    JsonObject *point = json_array_get_object_element(track, i);
    double time_s = json_object_get_double_member(point, "time_s");
    double systolic = json_object_get_double_member(point, "systolic");
    MyakuVitals vitals = myaku_simulator_get_vitals(MYAKU_SIMULATOR(truth), time_s);

    g_assert_cmpfloat(time_s - previous_s, <=, 10);
    g_assert_cmpfloat_with_epsilon(json_object_get_double_member(point, "diastolic"),
                                   vitals.diastolic_mmhg, 4);
    myaku_errors_add(&errors, systolic, vitals.systolic_mmhg);
    worst_mmhg = fmax(worst_mmhg, fabs(systolic - vitals.systolic_mmhg));
    previous_s = time_s;
  }
  g_test_message("Systolic over the swing: MAE %.2f, worst %.2f mmHg", errors.mae, worst_mmhg);
  g_assert_cmpfloat(previous_s, >, 390);
  g_assert_cmpfloat(worst_mmhg, <, 4);
}

static double
get_first_estimate(void)
{
  g_autoptr(JsonNode) printed = run_json("pressure", "--recording", "1");
  JsonArray *track = json_node_get_array(printed);

  return json_array_get_length(track) > 0
             ? json_object_get_double_member(json_array_get_object_element(track, 0), "systolic")
             : 0;
}

static void
test_correct_and_exclude(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);

  record(store, add_patient(store, 1), "finger-off,from=30,until=70", MYAKU_ORIGIN_SIMULATED, 80);
  assert_refused("comes first", "cuff", "add", "--patient", "P1", "82/128");
  assert_refused("outside the recording", "cuff", "add", "--patient", "P1", "128/82", "--recording",
                 "1", "--at", "500");
  assert_use(add_reading("180/100", 50), "poor_signal");
  assert_use(run_json("cuff", "add", "--patient", "P1", "24/13", "kPa"), "unpaired");
  g_assert_cmpfloat(get_first_estimate(), ==, 0);

  assert_use(add_reading("128/82", 15), "calibration");
  g_assert_cmpfloat_with_epsilon(get_first_estimate(), 128, 1);
  assert_use(run_json("cuff", "edit", "3", "138/82", "--arm", "left"), "calibration");
  g_assert_cmpfloat_with_epsilon(get_first_estimate(), 138, 1);
  assert_use(run_json("cuff", "exclude", "3"), "excluded");
  g_assert_cmpfloat(get_first_estimate(), ==, 0);

  g_autoptr(JsonNode) list = run_json("cuff", "list", "--patient", "P1");

  g_assert_cmpuint(json_array_get_length(json_node_get_array(list)), ==, 3);
}

static MyakuCuffEntry *
log_reading(MyakuStore *store, gint64 patient_key, gint64 recording_id, double systolic)
{
  MyakuCuffEntry entry = {.patient_key = patient_key,
                          .reading = {systolic, 0.6 * systolic},
                          .recording_id = recording_id};
  MyakuCuffEntry *stored = myaku_cuff_log_add(store, &entry, NULL);

  g_assert_nonnull(stored);
  return stored;
}

static void
test_shape_offset_and_due(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open_temporary(NULL);
  gint64 key = add_patient(store, 1);
  g_autoptr(MyakuCuffEntry) early = log_reading(store, key, 0, 150);
  gint64 id = record(store, key, "rest,ecg=no", MYAKU_ORIGIN_LIVE, 40);
  MyakuMeasures measures;

  g_assert_cmpint(myaku_cuff_get_use(early), ==, MYAKU_USE_UNPAIRED);
  g_assert_true(myaku_cuff_log_catch_up(store, key, NULL));
  g_assert_true(myaku_store_get_results(store, id, &measures, NULL));
  g_assert_cmpfloat_with_epsilon(measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC].value, 150, 3);
  g_assert_nonnull(strstr(measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC].note.text, "cuff offset"));

  g_autoptr(MyakuCalibration) own =
      myaku_calibration_load(store, key, SENSOR, MYAKU_ORIGIN_LIVE, NULL);
  g_autoptr(MyakuCalibration) other =
      myaku_calibration_load(store, key, "Other", MYAKU_ORIGIN_LIVE, NULL);
  gint64 taken_unix_s = early->reading.taken_unix_s;

  g_assert_null(myaku_calibration_get_due(own, taken_unix_s + 3600, NULL).text);
  g_assert_nonnull(
      strstr(myaku_calibration_get_due(own, taken_unix_s + 90000, NULL).text, "a day"));
  g_assert_nonnull(
      strstr(myaku_calibration_get_due(other, taken_unix_s, NULL).text, "no calibration"));
}

/* 0 if there is none. */
static double
get_visit_systolic(const char *id)
{
  g_autoptr(JsonNode) shown = run_json("recordings", "show", id);
  JsonObject *measures = json_object_get_object_member(json_node_get_object(shown), "measures");
  JsonObject *systolic = json_object_get_object_member(measures, "estimated_systolic");

  return json_object_get_null_member(systolic, "value")
             ? 0
             : json_object_get_double_member(systolic, "value");
}

static void
test_later_visits(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);
  gint64 key = add_patient(store, 1);

  add_patient(store, 2);
  for (int i = 0; i < 3; i++)
    record(store, key, "rest", MYAKU_ORIGIN_LIVE, 40);
  assert_use(add_reading("182/82", 30), "calibration");
  g_assert_cmpfloat_with_epsilon(get_visit_systolic("2"), 182, 1);

  json_node_unref(run_json("cuff", "edit", "1", "128/82"));
  g_assert_cmpfloat_with_epsilon(get_visit_systolic("2"), 128, 1);
  json_node_unref(run_json("cuff", "exclude", "1"));
  g_assert_cmpfloat(get_visit_systolic("2"), ==, 0);
  json_node_unref(run_json("cuff", "include", "1"));

  myaku_cuff_entry_free(log_reading(store, key, 3, 160));
  g_assert_cmpfloat(get_visit_systolic("3"), >, 140);
  g_assert_cmpfloat_with_epsilon(get_visit_systolic("2"), 128, 1);
  g_assert_cmpfloat(get_first_estimate(), >, 140); /* by today's calibration */

  json_node_unref(run_json("recordings", "move", "1", "--patient", "P2"));
  g_assert_cmpfloat(get_visit_systolic("2"), ==, 0);
  json_node_unref(run_json("recordings", "move", "1", "--patient", "P1"));
  g_assert_cmpfloat_with_epsilon(get_visit_systolic("2"), 128, 1);
  g_assert_true(myaku_store_erase_recording(store, 1, NULL));
  g_assert_cmpfloat(get_visit_systolic("2"), ==, 0);
}

static void
add_people(MyakuStore *store, guint first, guint count, MyakuOrigin origin)
{
  for (guint i = first; i < first + count; i++) {
    guint arrival_ms = 240 + 10 * (i % 12);
    g_autofree char *scenario = g_strdup_printf("rest,seed=%u,arrival=0.%u", i, arrival_ms);
    gint64 key = add_patient(store, i);

    myaku_cuff_entry_free(log_reading(store, key, record(store, key, scenario, origin, 21),
                                      30000.0 / arrival_ms + 25));
  }
}

static void
test_clinic_models(void)
{
  g_autoptr(MyakuStore) store = myaku_store_open(NULL, NULL);

  add_people(store, 10, 1, MYAKU_ORIGIN_SIMULATED);
  add_people(store, 11, 1, MYAKU_ORIGIN_FILE);
  assert_refused("files do not count", "train", "--clinic");
  add_people(store, 1, 9, MYAKU_ORIGIN_LIVE);
  assert_refused("from 9", "train", "--clinic");
  assert_refused("from 9", "train", "--arrival", SENSOR);
  add_people(store, 12, 2, MYAKU_ORIGIN_LIVE);
  json_node_unref(run_json("train", "--clinic", "--method", "pls", "--name", "Ours", "--use"));
  json_node_unref(run_json("train", "--arrival", SENSOR, "--use"));

  g_autoptr(JsonNode) model = run_json("model", "show");
  g_autoptr(MyakuCalibration) newcomer =
      myaku_calibration_load(store, add_patient(store, 99), SENSOR, MYAKU_ORIGIN_LIVE, NULL);
  g_autoptr(MyakuCalibration) simulated =
      myaku_calibration_load(store, 1, SENSOR, MYAKU_ORIGIN_LIVE, NULL);

  g_assert_cmpint(json_object_get_int_member(json_node_get_object(model), "people"), ==, 11);
  g_assert_true(newcomer->has_fit);
  g_assert_cmpfloat_with_epsilon(newcomer->fit.lines[MYAKU_SYSTOLIC].alpha_mmhg_s, 30, 2);
  g_assert_cmpuint(simulated->entries->len, ==, 1);
  g_assert_cmpuint(simulated->fit.n_readings, ==, 0);
  g_assert_null(simulated->last);
}

static void
test_model_files(void)
{
  g_autoptr(MyakuTestRun) shipped = myaku_test_run_cli("model", "show", "--json", NULL);
  g_autofree char *whole = myaku_test_write_file("whole.json", shipped->out, -1);
  g_autofree char *cut = myaku_test_write_file("cut.json", shipped->out, 2000);

  json_node_unref(run_json("model", "use", whole));
  assert_refused("cut.json", "model", "use", cut);
  assert_refused("absent.json", "model", "use", "absent.json");
}

static void
test_bad_folders(void)
{
  g_autofree char *clip = myaku_test_write_file("7_1.txt", "", 0);
  g_autofree char *folder = g_path_get_dirname(clip);

  assert_refused("no table of people", "train", folder);
  g_free(myaku_test_write_file("people.csv", "id,SBP,DBP\n7,1280,82\n", -1));
  assert_refused("Line 2", "train", folder);
  g_free(myaku_test_write_file("people.csv", "id,SBP,DBP\n7,82,128\n", -1));
  assert_refused("Line 2", "train", folder);
  g_free(myaku_test_write_file("people.csv", "id,SBP,DBP\n7,128,82\n7,130,80\n", -1));
  assert_refused("repeats the id", "train", folder);
  g_free(myaku_test_write_file("people.csv", "id,SBP,DBP\n7,128,82\n", -1));
  assert_refused("7_1.txt", "train", folder);
  g_free(myaku_test_write_file("people.csv", "id,SBP,DBP\n8,128,82\n", -1));
  assert_refused("No clip belongs", "train", folder);
  g_free(myaku_test_write_file("008_1.txt", "510\n530\n580\n560\n540\n520\n505\n512\n", -1));
  assert_refused("No clip has a whole", "train", folder, "--rate", "100");
}

static void
test_folders_by_visit(void)
{
  g_autofree char *table =
      myaku_test_write_file("people.csv", "id,SBP,DBP\n1,128,82\n7,130,80\n", -1);
  g_autofree char *folder = g_path_get_dirname(table);
  g_autofree char *visit = g_build_filename(folder, "1", NULL);

  g_assert_no_errno(g_mkdir_with_parents(visit, 0700));
  g_free(myaku_test_write_file("1/7_1.txt", "510\n530\n580\n560\n540\n520\n505\n512\n", -1));
  assert_refused("its folder after another", "train", folder, "--rate", "100");
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/clinic/swing", test_swing);
  g_test_add_func("/clinic/correct-and-exclude", test_correct_and_exclude);
  g_test_add_func("/clinic/shape-offset-and-due", test_shape_offset_and_due);
  g_test_add_func("/clinic/later-visits", test_later_visits);
  g_test_add_func("/clinic/models", test_clinic_models);
  g_test_add_func("/clinic/model-files", test_model_files);
  g_test_add_func("/clinic/bad-folders", test_bad_folders);
  g_test_add_func("/clinic/folders-by-visit", test_folders_by_visit);
  return g_test_run();
}
