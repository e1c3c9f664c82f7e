/* Patients, settings, cuff readings and the audit trail. */
#include "store/audit.h"
#include "store/clinic.h"
#include "store/cuff.h"
#include "store/findings.h"
#include "store/settings.h"

static char *
search(MyakuStore *store, const char *text, MyakuPatientFilter filter)
{
  g_autoptr(GArray) keys = myaku_store_search_patients(store, text, filter, NULL);
  GString *ids = g_string_new(NULL);

  for (guint i = 0; i < keys->len; i++) {
    g_autoptr(MyakuPatient) patient =
        myaku_store_get_patient(store, g_array_index(keys, gint64, i), NULL);

    g_string_append_printf(ids, "%s%s", i ? " " : "", patient->id);
  }
  return g_string_free(ids, FALSE);
}

static void
test_round_trip(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  const char *name = "Robert'); DROP TABLE patients;-- <b>\"&amp;";
  g_autofree char *padded = g_strconcat("　", name, " ", NULL);
  MyakuPatient given = {
      0,     (char *)" Ａ-1", padded, clinic_date(19600229), MYAKU_SEX_FEMALE, MYAKU_RACE_ASIAN, 4,
      161.5, 52.25,           TRUE,   (char *)"one\ntwo"};
  g_autoptr(MyakuPatient) stored = NULL;

  assert_succeeds(myaku_store_add_patient(store, &given, &error));
  assert_succeeds(stored = myaku_store_find_patient(store, "a-1", &error));
  g_assert_cmpstr(stored->id, ==, "Ａ-1");
  g_assert_cmpstr(stored->name, ==, name);
  g_assert_cmpint(g_date_compare(&stored->born, &given.born), ==, 0);
  g_assert_true(stored->sex == given.sex && stored->race == given.race && stored->skin_type == 4);
  g_assert_true(stored->height_cm == 161.5 && stored->weight_kg == 52.25 && stored->has_pacemaker);
  g_assert_cmpstr(stored->notes, ==, "one\ntwo");
  assert_fails(myaku_store_find_patient(store, "a1", &error), MYAKU_ERROR_NOT_FOUND, "a1");
}

static void
test_bad_fields(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  char *id = (char *)"new";
  char *name = (char *)"Name";
  const struct {
    MyakuPatient patient;
    const char *words;
  } cases[] = {
      {{.id = id, .name = (char *)" 　\t"}, "name is empty"},
      {{.id = NULL, .name = name}, "id is empty"},
      {{.id = id, .name = (char *)"a\nb"}, "line breaks"},
      {{.id = id, .name = (char *)"caf\xe9"}, "UTF-8"},
      {{.id = id, .name = name, .born = clinic_date(29990101)}, "future"},
      {{.id = id, .name = name, .born = clinic_date(18500101)}, "130 years"},
      {{.id = id, .name = name, .height_cm = 1.72}, "height"},
      {{.id = id, .name = name, .weight_kg = 72000}, "weight"},
      {{.id = id, .name = name, .skin_type = 7}, "skin type"},
  };
  MyakuPatient twin = {.id = (char *)"ｐ１", .name = name};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    assert_fails(myaku_store_add_patient(store, &cases[i].patient, &error), MYAKU_ERROR_INVALID,
                 cases[i].words);
  clinic_add_patient(store, "P1", "First", 0);
  assert_fails(myaku_store_add_patient(store, &twin, &error), MYAKU_ERROR_EXISTS, "already used");
  twin.key = clinic_add_patient(store, "P2", "Second", 0);
  assert_fails(myaku_store_update_patient(store, &twin, &error), MYAKU_ERROR_EXISTS, "ｐ１");
  g_assert_cmpuint(clinic_count_patients(store), ==, 2);
}

static void
test_sizes(void)
{
  double value = 0;

  assert_succeeds(myaku_patient_parse_size("１７２，５ CM", "cm", &value, &error));
  g_assert_cmpfloat(value, ==, 172.5);
  assert_succeeds(myaku_patient_parse_size(" ", "cm", &value, &error));
  g_assert_cmpfloat(value, ==, 0);
  assert_fails(myaku_patient_parse_size("160 lb", "kg", &value, &error), MYAKU_ERROR_INVALID, "kg");
  assert_fails(myaku_patient_parse_size("-3", "kg", &value, &error), MYAKU_ERROR_INVALID, "-3");
}

static guint
age_on(guint born, int year, int month, int day)
{
  g_autoptr(GDateTime) noon = g_date_time_new_local(year, month, day, 12, 0, 0);

  return myaku_patient_get_person(&(MyakuPatient){.born = clinic_date(born)},
                                  g_date_time_to_unix(noon))
      .age_years;
}

static void
test_age(void)
{
  g_assert_cmpuint(age_on(19600615, 2020, 6, 14), ==, 59);
  g_assert_cmpuint(age_on(19600615, 2020, 6, 15), ==, 60);
  g_assert_cmpuint(age_on(19600229, 2021, 2, 28), ==, 60);
  g_assert_cmpuint(age_on(19600229, 2021, 3, 1), ==, 61);
  g_assert_false(
      myaku_patient_get_person(&(MyakuPatient){.born = clinic_date(19800101)}, 0).has_age);
}

static void
assert_suggested(MyakuStore *store, const char *wanted)
{
  g_autofree char *id = myaku_store_suggest_patient_id(store, NULL);

  g_assert_cmpstr(id, ==, wanted);
}

static void
test_suggested_id(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");

  assert_suggested(store, "P-0001");
  clinic_add_patient(store, "K24/0100", "A", 0);
  clinic_add_patient(store, "K24/0099", "B", 0);
  clinic_add_patient(store, "visitor", "C", 0);
  assert_suggested(store, "K24/0101");
}

static void
add_and_erase(MyakuStore *store, const char *id)
{
  assert_succeeds(myaku_store_erase_patient(store, clinic_add_patient(store, id, "A", 0), &error));
}

static void
test_erased_id_is_not_suggested(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");

  add_and_erase(store, "P-0001");
  assert_suggested(store, "P-0002");

  gint64 key = clinic_add_patient(store, "tanaka07", "B", 0);

  add_and_erase(store, "tanaka10");
  add_and_erase(store, "tanaka08");
  assert_suggested(store, "tanaka11");
  assert_succeeds(myaku_store_erase_patient(store, key, &error));

  /* Neither a name nor a number that is someone's own stays behind. */
  clinic_add_patient(store, "19500101", "C", 0);
  add_and_erase(store, "19610304");

  g_autoptr(GVariant) settings = myaku_store_get_settings(store, 0, NULL, NULL);
  g_autofree char *kept = g_variant_print(settings, FALSE);

  g_assert_cmpstr(kept, ==, "{'next-id:P-': <uint64 2>}");
}

static void
test_search(void)
{
  static const char *const cases[][2] = {
      {"jose", "1"},        {"MUÑOZ josé", "1"}, {"ｊｏｓｅ", "1"},
      {"soren", "2"},       {"strasse", "2"},    {"obrien", "K-3"},
      {"o’brien", "K-3"},   {"k3", "K-3"},       {"山田太郎", "4"},
      {"太郎　山田", "4"},  {"田", "4"},         {"さとう", "5"},
      {"サトウ ハナ", "5"}, {"иванов", "6"},     {"1970-03-04", "1"},
      {"nobody", ""},       {"%", ""},           {"an", "AN 1"},
  };
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");

  clinic_add_patient(store, "1", "José Muñoz Sanz", 19700304);
  clinic_add_patient(store, "2", "Søren Straße", 0);
  clinic_add_patient(store, "K-3", "O'Brien, Pat", 0);
  clinic_add_patient(store, "4", "山田 太郎", 0);
  clinic_add_patient(store, "5", "ｻﾄｳ ﾊﾅｺ", 0);
  clinic_add_patient(store, "6", "ИВАНОВ", 0);

  gint64 last = clinic_add_patient(store, "AN", "Zed", 0);

  assert_succeeds(myaku_store_archive_patient(store, last, TRUE, &error));
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *found = search(store, cases[i][0], MYAKU_PATIENTS_ALL);

    g_assert_cmpstr(found, ==, cases[i][1]);
  }

  g_autofree char *current = search(store, " ", MYAKU_PATIENTS_CURRENT);
  g_autofree char *archived = search(store, NULL, MYAKU_PATIENTS_ARCHIVED);

  g_assert_cmpstr(current, ==, "1 K-3 2 6 5 4");
  g_assert_cmpstr(archived, ==, "AN");
}

static void
assert_current(MyakuStore *store, const char *ids)
{
  g_autofree char *found = search(store, NULL, MYAKU_PATIENTS_CURRENT);

  g_assert_cmpstr(found, ==, ids);
}

static void
test_search_follows_changes(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  g_autoptr(MyakuStore) other = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "Mid", 0);
  g_autoptr(MyakuPatient) patient = myaku_store_get_patient(store, key, NULL);

  assert_current(store, "1");
  clinic_add_patient(store, "2", "Zed", 0);
  clinic_add_patient(store, "3", "Ash", 0);
  assert_current(store, "3 1 2");

  g_free(patient->name);
  patient->name = g_strdup("Aaron");
  assert_succeeds(myaku_store_update_patient(store, patient, &error));
  assert_current(store, "1 3 2");
  assert_succeeds(myaku_store_archive_patient(store, key, TRUE, &error));
  assert_current(store, "3 2");

  clinic_add_patient(other, "4", "Bo", 0);
  clinic_add_patient(store, "5", "Cy", 0);
  assert_current(store, "3 4 5 2");

  MyakuTransaction *undone = myaku_store_begin(store, NULL);

  clinic_add_patient(store, "6", "Di", 0);
  assert_current(store, "3 4 5 6 2");
  myaku_transaction_free(undone);
  clinic_add_patient(store, "7", "Zoe", 0);
  assert_current(store, "3 4 5 2 7");
}

static void
test_duplicates(void)
{
  static const struct {
    const char *name;
    guint born;
    guint count;
  } cases[] = {
      {"MÜLLER, Anna", 19700304, 1},
      {"Anna Müller", 0, 1},
      {"Anna Müller", 19700403, 1},
      {"Anna Müller", 19710304, 1},
      {"Anna Mueller", 19700304, 1},
      {"Anna Lena Müller", 19700304, 1},
      {"Anna Müller", 19851120, 0},
      {"Jonas Müller", 19700304, 0},
      {"", 19700304, 0},
  };
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");

  clinic_add_patient(store, "1", "Anna Müller", 19700304);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    MyakuPatient patient = {.name = (char *)cases[i].name, .born = clinic_date(cases[i].born)};
    g_autoptr(GPtrArray) found = myaku_store_find_duplicates(store, &patient, NULL);

    g_assert_cmpuint(found->len, ==, cases[i].count);
  }
}

static void
test_transaction(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  MyakuPatient twin = {.id = (char *)"1", .name = (char *)"Twin"};

  for (guint keeps = 0; keeps < 2; keeps++) {
    MyakuTransaction *transaction = myaku_store_begin(store, NULL);

    clinic_add_patient(store, "1", "One", 0);
    assert_fails(myaku_store_add_patient(store, &twin, &error), MYAKU_ERROR_EXISTS, "1");
    clinic_add_patient(store, "2", "Two", 0);
    g_assert_cmpuint(clinic_count_patients(store), ==, 2);
    if (keeps)
      assert_succeeds(myaku_transaction_commit(transaction, &error));
    myaku_transaction_free(transaction);
    g_assert_cmpuint(clinic_count_patients(store), ==, 2 * keeps);
  }
}

static gpointer
add_many(gpointer store)
{
  for (guint i = 0; i < 20; i++) {
    g_autofree char *id = g_uuid_string_random();

    clinic_add_patient(store, id, "Threaded", 0);
    g_assert_cmpuint(clinic_count_patients(store), >, i);
  }
  return NULL;
}

static void
test_threads(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  GThread *threads[3];

  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    threads[i] = g_thread_new("adder", add_many, store);
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    g_thread_join(threads[i]);
  g_assert_cmpuint(clinic_count_patients(store), ==, 60);
}

static void
note_changes(guint *seen, guint changes)
{
  *seen |= changes;
}

static void
test_change_by_another_program(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  guint seen = 0;

  g_signal_connect_swapped(store, "changed", G_CALLBACK(note_changes), &seen);
  g_assert_cmpuint(clinic_count_patients(store), ==, 0);

  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("patient", "add", "--id", "1", "--name", "One",
                                                   "--db", myaku_store_get_path(store), NULL);

  g_assert_cmpint(run->status, ==, 0);
  while (!seen)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpuint(seen, ==, MYAKU_CHANGED_PATIENTS | MYAKU_CHANGED_AUDIT);
  g_assert_cmpuint(clinic_count_patients(store), ==, 1);
}

static gint32
get_merged(MyakuStore *store, gint64 patient_key, const char *sensor)
{
  g_autoptr(GVariant) settings = myaku_store_merge_settings(store, patient_key, sensor, NULL);
  gint32 value = 0;

  g_variant_lookup(settings, "k", "i", &value);
  return value;
}

static void
test_settings(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  const struct {
    gint64 patient_key;
    const char *sensor;
  } scopes[] = {{0, NULL}, {0, "s"}, {key, NULL}, {key, "s"}};

  for (int i = 0; i < 4; i++) {
    assert_succeeds(myaku_store_set_setting(store, scopes[i].patient_key, scopes[i].sensor, "k",
                                            g_variant_new_int32(i + 1), &error));
    g_assert_cmpint(get_merged(store, key, "s"), ==, i + 1);
  }
  g_assert_cmpint(get_merged(store, 0, "other"), ==, 1);
  g_assert_cmpint(get_merged(store, key + 1, "s"), ==, 2);
  assert_succeeds(
      myaku_store_remember_setting(store, key, "s", "k", g_variant_new_int32(9), &error));
  g_assert_cmpint(get_merged(store, key, "s"), ==, 9);
  assert_succeeds(myaku_store_set_setting(store, key, "s", "k", NULL, &error));
  g_assert_cmpint(get_merged(store, key, "s"), ==, 3);

  g_auto(GStrv) sensors = myaku_store_list_sensors(store, NULL);

  g_assert_cmpstrv(sensors, ((const char *[]){"s", NULL}));
}

static MyakuCuffEntry
entry_of(gint64 patient_key, double systolic_mmhg, gint64 taken_unix_s)
{
  return (MyakuCuffEntry){.patient_key = patient_key,
                          .reading = {systolic_mmhg, 80, .taken_unix_s = taken_unix_s}};
}

static void
test_cuff_import(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  MyakuCuffEntry diary[] = {entry_of(key, 120, 6000), entry_of(key, 120, 6000),
                            entry_of(key, 130, 7000), entry_of(key, 70, 8000)};
  MyakuCuffEntry typed = entry_of(key, 120, 6042);
  guint n_added = 0;

  assert_succeeds(myaku_store_add_cuff(store, &typed, &error));
  assert_fails(myaku_store_import_cuffs(store, diary, 4, NULL, &error), MYAKU_ERROR_INVALID,
               "systolic");
  assert_succeeds(myaku_store_import_cuffs(store, diary, 3, &n_added, &error));
  g_assert_cmpuint(n_added, ==, 2);
  assert_succeeds(myaku_store_import_cuffs(store, diary, 3, &n_added, &error));
  g_assert_cmpuint(n_added, ==, 0);

  g_autoptr(GPtrArray) stored = myaku_store_list_cuffs(store, key, NULL);

  g_assert_cmpuint(stored->len, ==, 3);
}

static void
test_cuff_follows_recording(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 0);
  MyakuCuffEntry entry = {
      .reading = {128, 82}, .recording_id = clinic_record(store, 0, 2), .at_s = 1};

  assert_succeeds(entry.key = myaku_store_add_cuff(store, &entry, &error));
  assert_succeeds(
      myaku_store_set_cuff_pairing(store, entry.key, g_variant_new_parsed("{'t': <0.3>}"), &error));
  assert_succeeds(myaku_store_move_recording(store, entry.recording_id, key, &error));
  assert_fails(myaku_store_update_cuff(store, &entry, &error), MYAKU_ERROR_INVALID, "this patient");

  g_autoptr(MyakuCuffEntry) moved = myaku_store_get_cuff(store, entry.key, NULL);

  g_assert_cmpint(moved->patient_key, ==, key);
  g_assert_true(moved->origin == MYAKU_ORIGIN_SIMULATED && moved->pairing);
  moved->excluded = TRUE;
  assert_succeeds(myaku_store_update_cuff(store, moved, &error));
  assert_succeeds(myaku_store_erase_recording(store, entry.recording_id, &error));

  g_autoptr(MyakuCuffEntry) left = myaku_store_get_cuff(store, entry.key, NULL);

  g_assert_true(left->excluded && !left->recording_id && !left->pairing && !left->sensor);
}

static void
test_inbox(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  MyakuCuffReading dated = {128, 82, .taken_unix_s = 1700000000, .has_user = TRUE, .user = 2};
  MyakuCuffReading undated = {140, 90};

  for (guint i = 0; i < 2; i++) {
    assert_succeeds(myaku_store_add_to_inbox(store, "cuff", &dated, &error));
    assert_succeeds(myaku_store_add_to_inbox(store, "cuff", &undated, &error));
  }

  g_autoptr(GArray) waiting = myaku_store_list_inbox(store, NULL);
  const MyakuInboxReading *first = &g_array_index(waiting, MyakuInboxReading, 0);

  g_assert_cmpuint(waiting->len, ==, 3);
  g_assert_true(first->reading.systolic_mmhg == 128 && first->reading.user == 2);
  assert_succeeds(myaku_store_remove_from_inbox(store, first->key, &error));
  assert_fails(myaku_store_remove_from_inbox(store, first->key, &error), MYAKU_ERROR_NOT_FOUND, "");
  assert_succeeds(myaku_store_add_to_inbox(store, "cuff", &dated, &error));

  g_autoptr(GArray) left = myaku_store_list_inbox(store, NULL);

  g_assert_cmpuint(left->len, ==, 2);
}

static void
test_edit_withdraws_grades(void)
{
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  gint64 key = clinic_add_patient(store, "1", "One", 19700304);
  gint64 id = clinic_record(store, key, 1);
  g_autoptr(MyakuPatient) patient = myaku_store_get_patient(store, key, NULL);
  MyakuMeasures measures = {.of[MYAKU_MEASURE_HEART_RATE] = myaku_measure_value(70),
                            .of[MYAKU_MEASURE_DIABETES_RISK] = myaku_measure_grade("low")};

  assert_succeeds(myaku_store_set_results(store, id, &measures, &error));
  for (guint changes_age = 0; changes_age < 2; changes_age++) {
    patient->weight_kg = 70;
    patient->born = clinic_date(changes_age ? 19500304 : 19700304);
    assert_succeeds(myaku_store_update_patient(store, patient, &error));
    assert_succeeds(myaku_store_get_results(store, id, &measures, &error));

    g_autoptr(MyakuRecording) recording = myaku_store_get_recording(store, id, NULL);

    g_assert_cmpint(recording->results_outdated, ==, changes_age);
    g_assert_cmpint(measures.of[MYAKU_MEASURE_DIABETES_RISK].has_value, ==, !changes_age);
    g_assert_cmpfloat(measures.of[MYAKU_MEASURE_HEART_RATE].value, ==, 70);
  }
}

static void
test_audit(void)
{
  static const char *const wanted[] = {"patient-erased ", "exported pdf",
                                       "patient-edited name, sex", "patient-registered "};
  static const char *const forbidden[] = {
      "DELETE FROM audit", "UPDATE audit SET user = 'x'",
      "REPLACE INTO audit VALUES (1, 0, 'x', 'x', NULL, NULL, '')"};
  g_autoptr(MyakuStore) store = clinic_open("clinic.db");
  MyakuPatient edited = {clinic_add_patient(store, "1", "One", 0), (char *)"1", (char *)"Uno",
                         .sex = MYAKU_SEX_MALE};
  sqlite3 *other = clinic_connect(myaku_store_get_path(store));

  assert_succeeds(myaku_store_update_patient(store, &edited, &error));
  assert_succeeds(myaku_store_update_patient(store, &edited, &error));
  assert_succeeds(myaku_store_audit_export(store, edited.key, 0, "pdf", TRUE, &error));
  assert_succeeds(myaku_store_erase_patient(store, edited.key, &error));
  g_assert_cmpint(clinic_add_patient(store, "1", "Next", 0), !=, edited.key);
  for (gsize i = 0; i < G_N_ELEMENTS(forbidden); i++)
    g_assert_cmpint(sqlite3_exec(other, forbidden[i], NULL, NULL, NULL), ==, SQLITE_CONSTRAINT);
  sqlite3_close(other);

  g_autoptr(GPtrArray) entries = myaku_store_list_audit(store, edited.key, 0, NULL);

  g_assert_cmpuint(entries->len, ==, G_N_ELEMENTS(wanted));
  for (guint i = 0; i < entries->len; i++) {
    const MyakuAuditEntry *entry = g_ptr_array_index(entries, i);
    g_autofree char *told = g_strjoin(" ", entry->action, entry->detail, NULL);

    g_assert_cmpstr(told, ==, wanted[i]);
    g_assert_cmpstr(entry->user, ==, g_get_user_name());
    g_assert_null(entry->patient_id);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/patients/round-trip", test_round_trip);
  g_test_add_func("/patients/bad-fields", test_bad_fields);
  g_test_add_func("/patients/sizes", test_sizes);
  g_test_add_func("/patients/age", test_age);
  g_test_add_func("/patients/suggested-id", test_suggested_id);
  g_test_add_func("/patients/erased-id-is-not-suggested", test_erased_id_is_not_suggested);
  g_test_add_func("/patients/search", test_search);
  g_test_add_func("/patients/search-follows-changes", test_search_follows_changes);
  g_test_add_func("/patients/duplicates", test_duplicates);
  g_test_add_func("/patients/edit-withdraws-grades", test_edit_withdraws_grades);
  g_test_add_func("/store/transaction", test_transaction);
  g_test_add_func("/store/threads", test_threads);
  g_test_add_func("/store/change-by-another-program", test_change_by_another_program);
  g_test_add_func("/store/settings", test_settings);
  g_test_add_func("/store/audit", test_audit);
  g_test_add_func("/cuff/import", test_cuff_import);
  g_test_add_func("/cuff/follows-recording", test_cuff_follows_recording);
  g_test_add_func("/cuff/inbox", test_inbox);
  return g_test_run();
}
