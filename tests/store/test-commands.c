/* myaku-cli patient, recordings, audit, backup and restore. */
#include "store/cuff.h"
#include "support/support.h"

#define NAME "O'Neil \"<b>\" 山田"

#define run_json(...) take_json(myaku_test_run_cli(__VA_ARGS__, "--json", NULL))
#define assert_status(status, words, ...)                                                          \
  take_status(myaku_test_run_cli(__VA_ARGS__, NULL), status, words)

static JsonNode *
take_json(MyakuTestRun *run)
{
  JsonNode *root = myaku_test_run_json(run);

  myaku_test_run_free(run);
  return root;
}

static void
take_status(MyakuTestRun *run, int status, const char *words)
{
  if (run->status != status || (!strstr(run->err, words) && !strstr(run->out, words)))
    g_error("Wanted status %d and “%s”; got %d and: %s%s", status, words, run->status, run->out,
            run->err);
  myaku_test_run_free(run);
}

static guint
take_length(JsonNode *list)
{
  guint length = json_array_get_length(json_node_get_array(list));

  json_node_unref(list);
  return length;
}

static JsonObject *
get_first(JsonNode *list)
{
  return json_array_get_object_element(json_node_get_array(list), 0);
}

static void
test_patient(void)
{
  assert_status(0, NAME, "patient", "add", "--id", "P1", "--name", NAME, "--sex", "female",
                "--born", "昭和36年3月4日", "--race", "asian", "--height", "161,5");
  assert_status(0, "duplicate", "patient", "add", "--id", "P2", "--name", NAME);
  assert_status(0, "Yes", "patient", "edit", "p1", "--pacemaker", "--race", "");
  assert_status(0, "Archived", "patient", "archive", "P2");

  g_autoptr(JsonNode) list = run_json("patient", "list");

  g_assert_cmpuint(json_array_get_length(json_node_get_array(list)), ==, 1);
  g_assert_cmpstr(json_object_get_string_member(get_first(list), "name"), ==, NAME);
  g_assert_cmpstr(json_object_get_string_member(get_first(list), "born"), ==, "1961-03-04");
  g_assert_cmpfloat(json_object_get_double_member(get_first(list), "height_cm"), ==, 161.5);
  g_assert_true(json_object_get_null_member(get_first(list), "race"));
  g_assert_cmpuint(take_length(run_json("patient", "find", "ONEIL", "山")), ==, 2);
  assert_status(2, "--yes", "patient", "erase", "P1");
  assert_status(0, "erased", "patient", "erase", "P1", "--yes");
  assert_status(1, "P1", "patient", "show", "P1");
  assert_status(0, "Former patient #1", "audit", "--last", "1");
}

static void
test_bad_patient(void)
{
  assert_status(0, "One", "patient", "add", "--id", "P1", "--name", "One");
  assert_status(1, "already used", "patient", "add", "--id", "P1", "--name", "Two");
  assert_status(1, "empty", "patient", "add", "--id", "P2", "--name", " ");
  assert_status(1, "future", "patient", "add", "--id", "P2", "--name", "x", "--born", "2099-01-13");
  assert_status(1, "02-30", "patient", "add", "--id", "P2", "--name", "x", "--born", "1980-02-30");
  assert_status(1, "April", "patient", "add", "--id", "P2", "--name", "x", "--born", "03/04/1980");
  assert_status(2, "--sex", "patient", "add", "--id", "P2", "--name", "x", "--sex", "robot");
  assert_status(2, "--name", "patient", "add", "--id", "P2");
  g_assert_cmpuint(take_length(run_json("patient", "list")), ==, 1);
}

static void
test_recordings(void)
{
  assert_status(0, "One", "patient", "add", "--id", "show", "--name", "One");
  assert_status(0, "Two", "patient", "add", "--id", "P2", "--name", "Two");
  assert_status(0, "Recording 1", "record", "--sensor", "sim:rest", "--patient", "show",
                "--seconds", "12", "--fast");

  g_autoptr(JsonNode) list = run_json("recordings", "--patient", "show");

  g_assert_cmpstr(json_object_get_string_member(get_first(list), "patient"), ==, "show");
  g_assert_cmpfloat(json_object_get_double_member(get_first(list), "duration_s"), ==, 12);
  g_assert_true(json_object_get_boolean_member(get_first(list), "complete"));
  assert_status(0, "Simulated", "recordings");
  assert_status(0, NAME, "recordings", "note", "1", NAME);
  assert_status(0, "Heart rate", "recordings", "move", "1", "--patient", "P2");
  g_assert_cmpuint(take_length(run_json("recordings", "--patient", "show")), ==, 0);
  assert_status(1, "nobody", "recordings", "--patient", "nobody");
  assert_status(1, "no recording 7", "recordings", "show", "7");
  assert_status(0, "erased", "recordings", "erase", "1", "--yes");
  g_assert_cmpuint(take_length(run_json("recordings")), ==, 0);
}

static void
test_waiting_cuff_readings(void)
{
  g_autofree char *path = myaku_test_scratch_path("clinic.db");
  g_autoptr(MyakuStore) store = myaku_store_open(path, NULL);

  g_assert_true(myaku_store_add_to_inbox(store, "cuff-C0:01", &(MyakuCuffReading){141, 91}, NULL));
  g_assert_true(myaku_store_add_to_inbox(store, "cuff-C0:01", &(MyakuCuffReading){122, 81}, NULL));
  assert_status(0, "One", "patient", "add", "--id", "P1", "--name", "One", "--db", path);
  assert_status(0, "blood-pressure cuff (C0:01)", "cuff", "waiting", "--db", path);
  assert_status(2, "--patient", "cuff", "confirm", "1", "--db", path);
  assert_status(0, "141/91", "cuff", "confirm", "1", "--patient", "P1", "--db", path);
  assert_status(1, "No reading waits", "cuff", "discard", "1", "--db", path);
  g_assert_cmpuint(take_length(run_json("cuff", "discard", "2", "--db", path)), ==, 0);
  g_assert_cmpuint(take_length(run_json("cuff", "list", "--patient", "P1", "--db", path)), ==, 1);
}

static void
test_backup_and_restore(void)
{
  g_autofree char *path = myaku_test_scratch_path("backup.db");
  g_autofree char *text = myaku_test_write_file("text.db", "Not a database", -1);

  assert_status(1, "no database", "backup", path);
  assert_status(0, "One", "patient", "add", "--id", "P1", "--name", "One");
  assert_status(0, "Verified", "backup", path);
  assert_status(1, "--force", "backup", path);
  assert_status(0, "Verified", "backup", path, "--force");
  assert_status(0, "Two", "patient", "add", "--id", "P2", "--name", "Two");
  assert_status(1, "not a database", "backup", "--check", text);
  assert_status(1, "not a database", "restore", text);
  g_assert_cmpuint(take_length(run_json("patient", "list")), ==, 2);
  assert_status(0, "before-restore", "restore", path);
  g_assert_cmpuint(take_length(run_json("patient", "list")), ==, 1);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/commands/patient", test_patient);
  g_test_add_func("/commands/bad-patient", test_bad_patient);
  g_test_add_func("/commands/recordings", test_recordings);
  g_test_add_func("/commands/waiting-cuff-readings", test_waiting_cuff_readings);
  g_test_add_func("/commands/backup-and-restore", test_backup_and_restore);
  return g_test_run();
}
