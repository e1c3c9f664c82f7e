#include "report/tables/results-table.h"

#include <math.h>

#include "report/subject.h"
#include "report/tables/csv.h"
#include "report/tables/spreadsheet.h"
#include "store/audit.h"
#include "store/cuff.h"
#include "store/findings.h"

typedef struct {
  MyakuStore *store;
  const MyakuResultsTableOptions *options;
  MyakuSpreadsheet *sheet;
  GHashTable *numbers; /* for anonymous patients, by id */
} Table;

static gboolean
write_headings(Table *self, GError **error)
{
  static const char *const before[] = {"patient",
                                       "name",
                                       "age [years]",
                                       "sex",
                                       "time",
                                       "recording",
                                       "origin",
                                       "duration [s]",
                                       "cuff_systolic [mmHg]",
                                       "cuff_diastolic [mmHg]"};
  static const char *const after[] = {"remarks", "notes", "version"};

  for (gsize i = 0; i < G_N_ELEMENTS(before); i++)
    myaku_spreadsheet_add_text(self->sheet, before[i]);
  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    g_autofree char *heading =
        myaku_csv_make_heading(myaku_measure_id_to_key(id), NULL, myaku_measure_id_get_unit(id));

    myaku_spreadsheet_add_text(self->sheet, heading);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(after); i++)
    myaku_spreadsheet_add_text(self->sheet, after[i]);
  return myaku_spreadsheet_end_row(self->sheet, error);
}

static void
add_patient(Table *self, const MyakuSubject *subject, const char *patient_id)
{
  const MyakuPerson *person = &subject->person;

  if (patient_id && subject->anonymous) {
    if (!g_hash_table_contains(self->numbers, patient_id))
      g_hash_table_insert(self->numbers, g_strdup(patient_id),
                          GUINT_TO_POINTER(g_hash_table_size(self->numbers) + 1));
    myaku_spreadsheet_add_number(
        self->sheet, GPOINTER_TO_UINT(g_hash_table_lookup(self->numbers, patient_id)), 0);
  } else {
    myaku_spreadsheet_add_text(self->sheet, patient_id);
  }
  myaku_spreadsheet_add_text(self->sheet, subject->patient ? subject->patient->name : NULL);
  myaku_spreadsheet_add_number(self->sheet, person->has_age ? (double)person->age_years : NAN, 0);
  myaku_spreadsheet_add_text(self->sheet, myaku_sex_to_name(person->sex));
}

static void
add_last_cuff_reading(Table *self, const GPtrArray *cuffs)
{
  MyakuCuffReading last = {NAN, NAN};

  for (guint i = 0; i < cuffs->len; i++) {
    const MyakuCuffEntry *entry = g_ptr_array_index(cuffs, i);

    if (!entry->excluded)
      last = entry->reading;
  }
  myaku_spreadsheet_add_number(self->sheet, last.systolic_mmhg, 0);
  myaku_spreadsheet_add_number(self->sheet, last.diastolic_mmhg, 0);
}

/* A cell holds only the value; what must be read with it goes into one cell of remarks. */
static void
add_measures(Table *self, const MyakuMeasures *measures)
{
  g_autoptr(GString) remarks = g_string_new(NULL);

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    const MyakuMeasure *measure = &measures->of[id];
    g_autofree char *note = myaku_phrase_to_english(&measure->note);

    if (measure->grade)
      myaku_spreadsheet_add_text(self->sheet, measure->grade);
    else
      myaku_spreadsheet_add_number(self->sheet, measure->has_value ? measure->value : NAN,
                                   myaku_measure_id_get_decimals(id));
    if (measure->has_value && *note)
      g_string_append_printf(remarks, "%s%s: %s", remarks->len ? " | " : "",
                             myaku_measure_id_to_key(id), note);
  }
  myaku_spreadsheet_add_text(self->sheet, remarks->str);
}

static gboolean
write_row(Table *self, const MyakuRecording *listed, GError **error)
{
  const MyakuProgress *progress = self->options->progress;
  MyakuProgress quiet = {progress ? progress->cancellable : NULL};
  g_autoptr(MyakuSubject) subject = NULL;
  g_autoptr(GPtrArray) cuffs = NULL;
  MyakuMeasures measures;

  if ((myaku_review_is_due(listed) &&
       !myaku_review_update(self->store, listed->id, &quiet, error)) ||
      !(subject = myaku_subject_load(self->store, listed->id, self->options->anonymous, error)) ||
      !(cuffs = myaku_store_list_recording_cuffs(self->store, listed->id, error)) ||
      !myaku_store_get_results(self->store, listed->id, &measures, error))
    return FALSE;

  const char *tag = myaku_origin_get_tag(listed->origin);

  add_patient(self, subject, listed->patient_id);
  myaku_spreadsheet_add_time(self->sheet, subject->started);
  myaku_spreadsheet_add_number(self->sheet, subject->anonymous ? NAN : (double)listed->id, 0);
  myaku_spreadsheet_add_text(self->sheet, tag ? tag : "live");
  myaku_spreadsheet_add_number(self->sheet, listed->duration_s, 0);
  add_last_cuff_reading(self, cuffs);
  add_measures(self, &measures);
  myaku_spreadsheet_add_text(self->sheet, subject->recording->notes);
  myaku_spreadsheet_add_text(self->sheet, subject->recording->results_version);
  return myaku_spreadsheet_end_row(self->sheet, error);
}

static gboolean
is_wanted(const MyakuResultsTableOptions *options, const MyakuRecording *recording)
{
  GDate day = {0};

  g_date_set_time_t(&day, (time_t)recording->started_unix_s);
  return (!g_date_valid(&options->from) || g_date_compare(&day, &options->from) >= 0) &&
         (!g_date_valid(&options->to) || g_date_compare(&day, &options->to) <= 0);
}

static gboolean
write_table(Table *self, GError **error)
{
  const MyakuResultsTableOptions *options = self->options;
  g_autoptr(GPtrArray) recordings =
      myaku_store_list_recordings(self->store, options->patient_key, error);

  if (!recordings || !write_headings(self, error))
    return FALSE;
  for (guint i = 0; i < recordings->len; i++) {
    const MyakuRecording *recording = g_ptr_array_index(recordings, i);

    if ((is_wanted(options, recording) && !write_row(self, recording, error)) ||
        !myaku_progress_update(options->progress, (i + 1.0) / recordings->len, error))
      return FALSE;
  }
  return myaku_spreadsheet_finish(self->sheet, error);
}

gboolean
myaku_export_results_table(MyakuStore *store, const char *path,
                           const MyakuResultsTableOptions *options, GError **error)
{
  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, options->replace, error);

  if (!file)
    return FALSE;

  g_autoptr(MyakuSpreadsheet) sheet = options->workbook
                                          ? myaku_spreadsheet_new_workbook(file, error)
                                          : myaku_spreadsheet_new_csv(file);
  g_autoptr(GHashTable) numbers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  return sheet && write_table(&(Table){store, options, sheet, numbers}, error) &&
         myaku_store_audit_export(store, MAX(0, options->patient_key), 0, "results",
                                  !options->anonymous, error) &&
         myaku_whole_file_commit(file, error);
}
