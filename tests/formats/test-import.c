/* Recordings, cuff diaries and patient lists on their way into the clinic. */
#include <math.h>

#include "formats/capture.h"
#include "monitor/import/batch.h"
#include "monitor/import/recording.h"
#include "store/cuff.h"
#include "store/patients.h"
#include "store/replay.h"

typedef struct {
  MyakuStore *store;
  gint64 patient_key;
} Clinic;

static void
set_up(Clinic *self, gconstpointer data)
{
  MyakuPatient patient = {.id = (char *)"T1", .name = (char *)"Test Person"};

  self->store = myaku_store_open_temporary(NULL);
  self->patient_key = myaku_store_add_patient(self->store, &patient, NULL);
}

static void
tear_down(Clinic *self, gconstpointer data)
{
  g_object_unref(self->store);
}

static MyakuBatch *
read_batch(Clinic *self, const char *text, const char *encoding, MyakuDateOrder order,
           GError **error)
{
  gsize size;
  g_autofree char *bytes =
      g_convert(text, -1, encoding ? encoding : "UTF-8", "UTF-8", NULL, &size, NULL);
  g_autofree char *path = myaku_test_write_file("table.csv", bytes, (gssize)size);
  const MyakuBatchKind *kind = myaku_batch_identify(path);

  g_test_message("%s", text);
  g_assert_nonnull(kind);
  return myaku_batch_read(kind, self->store, path,
                          &(MyakuBatchOptions){self->patient_key, NULL, order}, error);
}

/* A letter for each row's state. */
static void
assert_states(const MyakuBatch *batch, const char *expected)
{
  g_autoptr(GString) states = g_string_new(NULL);

  for (guint i = 0; i < batch->rows->len; i++)
    g_string_append_c(states,
                      *myaku_row_state_to_name(g_array_index(batch->rows, MyakuBatchRow, i).state));
  g_assert_cmpstr(states->str, ==, expected);
}

static gconstpointer
get_only_new_item(const MyakuBatch *batch)
{
  const MyakuBatchRow *row = (const MyakuBatchRow *)batch->rows->data;

  g_assert_cmpuint(batch->counts[MYAKU_ROW_NEW], ==, 1);
  g_assert_cmpuint(batch->counts[MYAKU_ROW_FAULTY], ==, 0);
  while (row->state != MYAKU_ROW_NEW)
    row++;
  return row->item;
}

static guint
count_cuffs(Clinic *self)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(self->store, self->patient_key, NULL);

  return entries->len;
}

static void
test_diary_forms(Clinic *self, gconstpointer data)
{
  static const char *const forms[][2] = {
      {"\"Measurement Date\",\"Timezone\",\"SYS(mmHg)\",\"DIA(mmHg)\",\"Pulse(bpm)\"\n\"2024/11/21 20:40\",\"Asia/Tokyo\",128,82,70\n"},
      {"Date,Time,Systolic (mmHg),Diastolic (mmHg),Pulse (bpm),Irregular heartbeat detected\nNov 21 2024,11:40,128,82,70,\n"},
      {"Date,\"Heart rate\",Systolic,Diastolic,Comments\n2024-11-20 09:00:00,61,,,\n2024-11-21 11:40:00,70,128,82,\"two\nlines\"\n"},
      {"Blutdruck-Tagebuch\r\n\r\nDatum;Uhrzeit;Sys;Dia;Puls;\r\n;;mmHg;mmHg;1/min\r\n21.11.24;11:40;128,0;82,0;70;\r\nMittelwert;;128;82;70\r\n",
       "CP1252"},
      {"測定日,時刻,最高血圧,最低血圧,脈拍\n令和6年11月21日,午前11時40分,１２８,８２,７０\n",
       "CP932"},
      {"Time\tBlood pressure\tPulse\n11/21/2024 11:40 AM\t128/82 mmHg\t70\n", "UTF-16"},
      {"sep=;\ndate;time;sys;dia;pulse\n45617;0,486111111;128;82;70"},
      {"\"Date,\"\"SYS\"\",DIA,Pulse\"\n\"2024-11-21 11:40,\"\"128\"\",82,70\"\n"},
      {"Datum;Zeit;Oberer Wert;Unterer Wert;Puls\n21.11.2024;07:00;;;\n;11:40;128;82;70\n"},
      {"日時,朝,,,夜,,\n,上,下,脈,上,下,脈\n2024/11/21 11:40,,,,128,82,70\n"},
      {"Year,Month,Day,Hour,Minute,SYS,DIA,Pulse\n2024,11,21,11,40,128,82,70\n"},
      {"Month,Day,Year,Hour,Min,AM/PM,SYS,DIA,HR\nNov,21,24,11,40,AM,128,82,70\n"},
      {"Tag;Monat;Jahr;Stunde;Minute;Sys;Dia;Puls\n21;11;24;11;40;128;82;70\n"},
      {"年,月,日,曜日,時,分,最高,最低,脈拍\n2024年,11月,２１,木,11,40,128,82,70\n", "CP932"},
      {"Year,Month,Day,Time,SYS,DIA,Pulse\n2024.0,11.0,21.0,11:40,128,82,70\n"},
      {"Date,Hour,Minute,SYS,DIA,Pulse\n2024-11-21,11,40,128,82,70\n"},
      {"timestamp,sys (kPa),dia (kPa),hr\n1732189200,17.07,10.93,70\n"},
      {"date,sys am,dia am,pulse am,sys pm,dia pm,pulse pm,mean sys,mean dia\n2024-11-21 11:40,,,,128,82,70,128,80\n"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autoptr(MyakuBatch) batch = read_batch(self, forms[i][0], forms[i][1], 0, NULL);
    const MyakuCuffReading *reading = &((const MyakuCuffEntry *)get_only_new_item(batch))->reading;

    g_assert_cmpfloat(round(reading->systolic_mmhg), ==, 128);
    g_assert_cmpfloat(round(reading->diastolic_mmhg), ==, 82);
    g_assert_cmpfloat(reading->pulse_bpm, ==, 70);
    g_assert_cmpint(reading->taken_unix_s, ==, 1732189200);
  }
}

static void
test_diary_is_all_or_nothing(Clinic *self, gconstpointer data)
{
  static const char diary[] = "date,sys,dia\n2024-11-21 08:00,128,82\n2024-11-21 08:00,128,82\n"
                              "2024-11-22 08:00,82,128\n2024-11-31 08:00,120,80\n"
                              "2024-11-23 08:00,120,\n2199-01-01 08:00,120,80\n2024-11-24,121,81\n";
  g_autoptr(MyakuBatch) batch = read_batch(self, diary, NULL, 0, NULL);
  g_autoptr(GError) error = NULL;
  guint n_added;

  assert_states(batch, "ndffffn");
  g_assert_false(myaku_batch_commit(batch, FALSE, &n_added, NULL, &error));
  assert_has(error->message, "Line 4");
  g_assert_cmpuint(count_cuffs(self), ==, 0);
  g_assert_true(myaku_batch_commit(batch, TRUE, &n_added, NULL, NULL));
  g_assert_cmpuint(count_cuffs(self), ==, 2);

  g_autoptr(MyakuBatch) again = read_batch(self, diary, NULL, 0, NULL);

  assert_states(again, "ddffffd");
}

static void
test_diary_without_times(Clinic *self, gconstpointer data)
{
  g_autoptr(MyakuBatch) down = read_batch(
      self,
      "date,time,sys,dia,note\n2024-11-21,Morning,128,82,tea\n,Evening,128,82\n,Evening,128,82\n",
      NULL, 0, NULL);
  g_autoptr(MyakuBatch) across = read_batch(
      self, "date,sys am,dia am,sys pm,dia pm\n2024-11-21,128,82,128,82\n", NULL, 0, NULL);

  assert_states(down, "nnd");
  g_assert_cmpstr(g_array_index(down->rows, MyakuBatchRow, 0).cells[3], ==, "Morning: tea");
  assert_states(across, "nn");
}

static void
test_diary_doubts(Clinic *self, gconstpointer data)
{
  static const char diary[] = "date,sys,dia\n03/04/2024,128,82\n";
  g_autofree char *longer = g_strconcat(diary, "03/14/2024,120,80\n", NULL);
  g_autoptr(MyakuBatch) open = read_batch(self, diary, NULL, 0, NULL);
  g_autoptr(MyakuBatch) told = read_batch(self, diary, NULL, MYAKU_DATE_ORDER_DMY, NULL);
  g_autoptr(MyakuBatch) shown = read_batch(self, longer, NULL, 0, NULL);
  g_autoptr(GError) error = NULL;
  guint n_added;

  g_assert_false(myaku_batch_commit(open, TRUE, &n_added, NULL, &error));
  assert_has(error->message, "--date-order");
  g_clear_error(&error);
  assert_has(g_array_index(told->rows, MyakuBatchRow, 0).cells[0], "3 Apr");
  assert_has(g_array_index(shown->rows, MyakuBatchRow, 0).cells[0], "4 Mar");
  g_assert_null(read_batch(self, "date,sys,dia,user\n2024-01-01,120,80,1\n2024-01-01,150,90,2\n",
                           NULL, 0, &error));
  assert_has(error->message, "mixes");
}

static void
test_roster_forms(Clinic *self, gconstpointer data)
{
  static const char *const forms[][3] = {
      {"Patient ID,Name,DOB,Sex,Height (m)\n=\"007\",\"Doe, Jane \"\"J\"\"\",3/14/1961,F,1.65\n",
       NULL, "Doe, Jane \"J\""},
      {"Nr.;Name;Vorname;Geburtsdatum;Geschlecht;Größe\n007;Müller;Änne;14.03.1961;w;165,0\n",
       "CP1252", "Änne Müller"},
      {"患者ID,姓,名,生年月日,性別,身長(cm)\n007,山田,花子,S36.3.14,女,165\n", "CP932",
       "山田 花子"},
      {"カルテNo,氏名,生年月日,性別,身長\n007,見本 花子,1961/3/14,2,165\n", NULL, "見本 花子"},
      {"MRN,Last name,First name,Middle name,DOB,Sex,Height\n007,Doe,Jane,Q,3/14/1961,F,165\n",
       NULL, "Jane Q Doe"},
      {"id,name,born,sex,height\n007,O’Test,22354,Female.,165 cm\nTotal,1\n", "CP1252", "O’Test"},
      {"id\tfull name\tborn\tgender\theight\n007\t Ju\u0308rgen\u00A0Test \t19610314\t２\t165\n",
       "UTF-16", "Jürgen Test"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autoptr(MyakuBatch) batch = read_batch(self, forms[i][0], forms[i][1], 0, NULL);
    const MyakuPatient *patient = get_only_new_item(batch);
    g_autofree char *born = myaku_patient_format_born(patient);

    g_assert_cmpstr(patient->id, ==, "007");
    g_assert_cmpstr(patient->name, ==, forms[i][2]);
    g_assert_cmpstr(born, ==, "1961-03-14");
    g_assert_cmpint(patient->sex, ==, MYAKU_SEX_FEMALE);
    g_assert_cmpfloat_with_epsilon(patient->height_cm, 165, 1e-9);
  }
}

static void
test_roster_damage(Clinic *self, gconstpointer data)
{
  g_autoptr(MyakuBatch) batch = read_batch(
      self, "id,height,name\nA,5'5\",Doe, Jane\n1.23457E+11,,Roe\nB,6 ft,Poe\n", NULL, 0, NULL);
  const MyakuBatchRow *rows = (const MyakuBatchRow *)batch->rows->data;

  assert_states(batch, "nfn");
  assert_has(rows[0].remark, "“Jane”");
  g_assert_cmpfloat_with_epsilon(((MyakuPatient *)rows[0].item)->height_cm, 165.1, 1e-9);
  g_assert_cmpfloat_with_epsilon(((MyakuPatient *)rows[2].item)->height_cm, 182.88, 1e-9);
}

static guint
count_patients(Clinic *self)
{
  g_autoptr(GArray) keys = myaku_store_search_patients(self->store, NULL, MYAKU_PATIENTS_ALL, NULL);

  return keys->len;
}

static void
test_roster_duplicates(Clinic *self, gconstpointer data)
{
  g_autoptr(MyakuBatch) batch = read_batch(
      self,
      "id,name,born\nt1,TEST PERSON,\nA,One,1961-03-04\na,One,1961-03-04\nB,One,1961-03-04\n"
      "C,One,1970-01-01\nC,Two,\nD,,\nE,Three,2999-01-01\n",
      NULL, 0, NULL);
  g_autoptr(MyakuBatch) clash = read_batch(self, "id,name\nT1,Another Person\n", NULL, 0, NULL);
  guint n_added;

  assert_states(batch, "dnddnfff");
  assert_states(clash, "f");
  g_assert_true(myaku_batch_commit(batch, TRUE, &n_added, NULL, NULL));
  g_assert_cmpuint(count_patients(self), ==, 3);

  g_autoptr(MyakuBatch) no_ids =
      read_batch(self, "name,born\nOne,1961-03-04\nFour,\nFive,\n", NULL, 0, NULL);

  assert_states(no_ids, "dnn");
  g_assert_true(myaku_batch_commit(no_ids, FALSE, &n_added, NULL, NULL));
  g_assert_cmpuint(count_patients(self), ==, 5);
}

static void
test_roster_is_all_or_nothing(Clinic *self, gconstpointer data)
{
  g_autoptr(MyakuBatch) batch = read_batch(self, "id,name\nA,One\nB,Two\n", NULL, 0, NULL);
  g_autoptr(GError) error = NULL;
  guint n_added;

  /* Someone takes an id between the preview and the import. */
  myaku_store_add_patient(self->store, &(MyakuPatient){.id = (char *)"B", .name = (char *)"Other"},
                          NULL);
  g_assert_false(myaku_batch_commit(batch, FALSE, &n_added, NULL, &error));
  g_assert_cmpuint(count_patients(self), ==, 2);
  g_clear_error(&error);
  g_assert_null(read_batch(self, "id,name\nC,监蝉菲焚\n", "GBK", 0, &error));
  assert_has(error->message, "--encoding");
}

static void
test_recording(Clinic *self, gconstpointer data)
{
  g_autofree char *path = myaku_test_data_path("user-files/apple_watch_ecg_sinus.csv");

  if (!path)
    return;

  g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, NULL);
  gint64 id = myaku_import_recording(self->store, source, path, self->patient_key, 0, NULL, NULL);
  g_autoptr(MyakuRecording) recording = myaku_store_get_recording(self->store, id, NULL);
  g_autoptr(MyakuSource) replay = myaku_store_open_source(self->store, id, 0, NULL);
  g_autoptr(Capture) stored = capture_source(replay);
  g_autoptr(Capture) read = capture_file(path, NULL);

  g_assert_cmpint(recording->state, ==, MYAKU_RECORDING_COMPLETE);
  g_assert_cmpint(recording->origin, ==, MYAKU_ORIGIN_FILE);
  g_assert_cmpint(recording->started_unix_s, ==, 1577851200);
  g_assert_nonnull(recording->results_version);
  for (guint i = 0; i < capture_count(read, 0); i++)
    g_assert_cmpfloat(capture_value(stored, 0, i), ==, capture_value(read, 0, i));
}

typedef struct {
  GCancellable *cancellable;
  double from;
} Trigger;

static void
cancel_when_due(double fraction, gpointer user_data)
{
  const Trigger *trigger = user_data;

  if (fraction >= trigger->from)
    g_cancellable_cancel(trigger->cancellable);
}

/* Once while the samples are stored, and once while they are analysed. */
static void
test_cancelled_recording(Clinic *self, gconstpointer data)
{
  g_autofree char *path = myaku_test_data_path("user-files/a103l.hea");

  for (int i = 0; path && i < 2; i++) {
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    MyakuProgress progress = {cancellable, cancel_when_due, &(Trigger){cancellable, i ? 0.6 : 0.2}};
    g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, NULL);
    g_autoptr(GError) error = NULL;

    g_assert_cmpint(
        myaku_import_recording(self->store, source, path, self->patient_key, 0, &progress, &error),
        ==, 0);
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);

    g_autoptr(GPtrArray) left = myaku_store_list_recordings(self->store, MYAKU_ANY_PATIENT, NULL);

    g_assert_cmpuint(left->len, ==, 0);
  }
}

static void
test_birth_date_in_parts(Clinic *self, gconstpointer data)
{
  static const char *const forms[] = {
      "id,name,Year,Month,Day\nA,Test,1961,3,4\n",
      "id,name,Birth month,Birth day,Birth year\nA,Test,3,4,61\n",
      "id,name,Day of birth,Month of birth,Year of birth\nA,Test,4,March,1961\n",
      "Name;Geburtstag;Geburtsmonat;Geburtsjahr\nTest;4;3;1961\n",
      "氏名,年齢,元号,生年,月,日\n試験,63,昭和,36,3,4\n",
      "氏名,初診,,,生年月日,,\n,年,月,日,年,月,日\n試験,2020,1,2,1961,3,4\n",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(forms); i++) {
    g_autoptr(MyakuBatch) batch = read_batch(self, forms[i], NULL, 0, NULL);
    g_autofree char *born = myaku_patient_format_born(get_only_new_item(batch));

    g_assert_cmpstr(born, ==, "1961-03-04");
  }

  g_autoptr(MyakuBatch) partial = read_batch(
      self, "name,year,month,day\nA,1961,3,\nB,,3,4\nC,1961,,\nD,1961,13,4\nE,,,\nF,61,,4\n", NULL,
      0, NULL);

  assert_states(partial, "ffffnf");
}

static void
test_cut_off_end(Clinic *self, gconstpointer data)
{
  static const struct {
    const char *text;
    const char *states;
    gboolean remarks;
  } cases[] = {
      {"name,born\nA,1950-01-02\nB,1961-03-1", "nf", TRUE},
      {"name,born\nA,1/22/1950\nB,3/14/19", "nf", TRUE},
      {"sys,dia,date\n120,80,2024-11-20 08:00\n128,82,2024-11-21", "nf", TRUE},
      {"date,sys,dia,pulse\n2024-11-20,120,80,101\n2024-11-21,128,82,98", "nn", TRUE},
      {"id,name,sex\n1,Test,f\n2,Oth", "nn", TRUE},
      {"name,born\nA,1950-01-02\nB,1961-03-1\n", "nn"},
      {"name,born\nA,1950-01-02\nB,1961-03-14", "nn"},
      {"name,born\nA,1950-1-2\nB,1950-1-22\nC,1961-3-1", "nnn"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MyakuBatch) batch = read_batch(self, cases[i].text, NULL, 0, NULL);
    const char *remark = g_array_index(batch->rows, MyakuBatchRow, batch->rows->len - 1).remark;

    assert_states(batch, cases[i].states);
    g_assert_cmpint(remark && strstr(remark, "cut off"), ==, cases[i].remarks);
  }
}

static void
add(const char *name, void (*test)(Clinic *self, gconstpointer data))
{
  g_test_add(name, Clinic, NULL, set_up, test, tear_down);
}

int
main(int argc, char **argv)
{
  g_setenv("TZ", "UTC", TRUE);
  myaku_test_init(&argc, &argv);
  add("/import/diary/forms", test_diary_forms);
  add("/import/diary/all-or-nothing", test_diary_is_all_or_nothing);
  add("/import/diary/without-times", test_diary_without_times);
  add("/import/diary/doubts", test_diary_doubts);
  add("/import/roster/forms", test_roster_forms);
  add("/import/roster/birth-date-in-parts", test_birth_date_in_parts);
  add("/import/cut-off-end", test_cut_off_end);
  add("/import/roster/damage", test_roster_damage);
  add("/import/roster/duplicates", test_roster_duplicates);
  add("/import/roster/all-or-nothing", test_roster_is_all_or_nothing);
  add("/import/recording/whole", test_recording);
  add("/import/recording/cancelled", test_cancelled_recording);
  return g_test_run();
}
