/* Cuff diaries, as the apps of cuffs export them and as people keep them. */
#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/pressure/reading.h"
#include "core/calendar.h"
#include "formats/bytes.h"
#include "formats/labels.h"
#include "formats/sheet-dates.h"
#include "formats/text/numbers.h"
#include "monitor/import/batch.h"
#include "store/cuff.h"

#define MMHG_PER_KPA 7.50062
/* The widest that cuffs show. */
#define MIN_PULSE 20
#define MAX_PULSE 250
/* The diary may have been kept in another time zone. */
#define MAX_AHEAD_S (24 * 3600)

enum {
  SYSTOLIC,
  DIASTOLIC,
  ZONE,
  DATE,
  TIME,
  IRREGULAR,
  PULSE,
  PRESSURES,
  NOTE,
  USER,
  N_COLUMNS
};

static const char *const column_words[N_COLUMNS] = {
    [SYSTOLIC] = MYAKU_SYSTOLIC_WORDS "|oberer|上",
    [DIASTOLIC] = MYAKU_DIASTOLIC_WORDS "|unterer|下",
    [ZONE] = "timezone|time zone|zeitzone|タイムゾーン",
    [DATE] =
        "date|datetime|day|datum|messdatum|tag|日付|日時|測定日|年月日|" MYAKU_JOINED_DATE_WORDS,
    [TIME] =
        "time|timestamp|taken|measured|zeit|uhrzeit|zeitpunkt|messzeit|tageszeit|時刻|時間|" MYAKU_JOINED_TIME_WORDS,
    [IRREGULAR] = "irregular|arrhythmia|unregelmässiger|unregelmässig|不規則",
    [PULSE] = "pulse|puls|pul|bpm|hr|heart rate|herzfrequenz|脈|心拍",
    [PRESSURES] = "bp|blood pressure|pressure|rr|blutdruck|血圧",
    [NOTE] = "note|notes|comment|comments|rem|remark|remarks|memo|notiz|notizen|bemerkung|"
             "kommentar|メモ|備考",
    [USER] = "user|benutzer|ユーザー",
};

/* The columns of one reading. A row may have several, as for morning and evening. */
typedef struct {
  int columns[N_COLUMNS];
  double mmhg_per_unit;
} Form;

typedef struct {
  MyakuBatch *batch;
  MyakuSheet *sheet;
  guint header;
  GHashTable *stored; /* what identifies each of the patient's readings */
  GHashTable *seen;   /* the same for the file's, with their lines */
} Reader;

static gboolean
find_form(const MyakuSheet *sheet, guint *header, Form *form)
{
  int *columns = form->columns;

  if (!myaku_sheet_find_header(sheet, column_words, N_COLUMNS, 0, header, columns))
    return FALSE;
  if (columns[DATE] < 0) {
    columns[DATE] = columns[TIME];
    columns[TIME] = -1;
  }
  /* "Sys/Dia" or "Blood pressure" heads cells such as "128/82". */
  if (columns[SYSTOLIC] < 0 && columns[DIASTOLIC] < 0)
    columns[SYSTOLIC] = columns[PRESSURES];
  if (columns[SYSTOLIC] < 0 || columns[DATE] < 0)
    return FALSE;

  int first = columns[SYSTOLIC];
  gboolean has_slash = FALSE;

  for (guint row = *header; row < myaku_sheet_count_rows(sheet) && !has_slash; row++)
    has_slash = strpbrk(myaku_sheet_get_text(sheet, row, first), "/") ||
                strstr(myaku_sheet_get_text(sheet, row, first), "／");
  form->mmhg_per_unit =
      myaku_sheet_find_column(sheet, *header, first, "kpa") == first ? MMHG_PER_KPA : 1;
  return columns[DIASTOLIC] >= 0 || has_slash;
}

static gboolean
recognizes(const MyakuSheet *sheet)
{
  guint header;
  Form form;

  return find_form(sheet, &header, &form);
}

static gboolean
move_to_next_reading(const Reader *self, Form *form)
{
  static const int repeated[] = {SYSTOLIC, DIASTOLIC, PULSE, IRREGULAR, TIME};
  int *columns = form->columns;

  for (gsize i = 0; i < G_N_ELEMENTS(repeated); i++) {
    int *column = &columns[repeated[i]];
    int next = *column < 0 ? -1
                           : myaku_sheet_find_column(self->sheet, self->header, *column + 1,
                                                     column_words[repeated[i]]);

    *column = repeated[i] == TIME && (next < 0 || next == columns[ZONE]) ? *column : next;
  }
  return columns[SYSTOLIC] >= 0 && columns[DIASTOLIC] >= 0 &&
         myaku_sheet_find_column(self->sheet, self->header, columns[SYSTOLIC],
                                 "mean|average|avg|target|mittel|mittelwert|ziel|平均|目標") !=
             columns[SYSTOLIC];
}

static const char *
get_text(const Reader *self, const Form *form, guint row, int column)
{
  return myaku_sheet_get_text(self->sheet, row, form->columns[column]);
}

static gboolean
parse_pressures(const Reader *self, const Form *form, guint row, MyakuCuffReading *reading)
{
  if (form->columns[DIASTOLIC] >= 0)
    return myaku_sheet_get_number(self->sheet, row, form->columns[SYSTOLIC],
                                  &reading->systolic_mmhg) &&
           myaku_sheet_get_number(self->sheet, row, form->columns[DIASTOLIC],
                                  &reading->diastolic_mmhg);

  g_autofree char *plain =
      g_utf8_normalize(get_text(self, form, row, SYSTOLIC), -1, G_NORMALIZE_NFKC);
  g_auto(GStrv) parts = g_strsplit(g_strdelimit(plain, ",", '.'), "/", 0);
  MyakuNumber systolic;
  MyakuNumber diastolic;

  if (g_strv_length(parts) != 2 || !myaku_number_parse(parts[0], '.', &systolic) ||
      !myaku_number_parse(parts[1], '.', &diastolic))
    return FALSE;
  reading->systolic_mmhg = systolic.value;
  reading->diastolic_mmhg = diastolic.value;
  return TRUE;
}

static void
read_pressures(const Reader *self, const Form *form, guint row, MyakuBatchRow *result)
{
  MyakuCuffReading *reading = &((MyakuCuffEntry *)result->item)->reading;
  const char *systolic = get_text(self, form, row, SYSTOLIC);
  const char *diastolic = get_text(self, form, row, DIASTOLIC);
  g_autofree char *written = g_strjoin(*diastolic ? "/" : "", systolic, diastolic, NULL);
  g_autoptr(GError) error = NULL;

  if (myaku_number_is_missing(systolic) && myaku_number_is_missing(diastolic))
    myaku_batch_row_mark(result, MYAKU_ROW_EMPTY, _("It has no pressure"));
  else if (!parse_pressures(self, form, row, reading))
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, _("“%s” is not a pair of pressures"), written);
  reading->systolic_mmhg *= form->mmhg_per_unit;
  reading->diastolic_mmhg *= form->mmhg_per_unit;
  if (!myaku_reading_check(reading->systolic_mmhg, reading->diastolic_mmhg, &error))
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, "%s", error->message);
  result->cells[1] = result->state == MYAKU_ROW_NEW
                         ? myaku_reading_format(reading->systolic_mmhg, reading->diastolic_mmhg)
                         : g_steal_pointer(&written);
}

static gint64
to_unix_s(const MyakuDate *date, const char *zone_name)
{
  /* A name that is a path would be opened as one. */
  gboolean is_name = g_ascii_isalpha(*zone_name) && !strchr(zone_name, '.');
  g_autoptr(GTimeZone) zone =
      is_name && !date->has_zone ? g_time_zone_new_identifier(zone_name) : NULL;
  g_autoptr(GDateTime) time = zone ? g_date_time_new(zone, date->year, date->month, date->day,
                                                     date->hour, date->minute, date->second)
                                   : NULL;

  return time ? g_date_time_to_unix(time) : myaku_date_to_unix_s(date);
}

static void
read_time(const Reader *self, const Form *form, guint row, MyakuBatchRow *result)
{
  MyakuCuffReading *reading = &((MyakuCuffEntry *)result->item)->reading;
  MyakuDate date;

  if (result->state == MYAKU_ROW_EMPTY ||
      !myaku_batch_read_date(self->batch, self->sheet, row, form->columns[DATE],
                             form->columns[TIME], result, &date)) {
    result->cells[0] = g_strdup(get_text(self, form, row, DATE));
    return;
  }
  reading->taken_unix_s = to_unix_s(&date, get_text(self, form, row, ZONE));
  result->cells[0] = myaku_format_moment(reading->taken_unix_s);
  if (reading->taken_unix_s <= 0 ||
      reading->taken_unix_s > g_get_real_time() / G_USEC_PER_SEC + MAX_AHEAD_S)
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, _("“%s” lies in the future or before 1970"),
                         get_text(self, form, row, DATE));
}

/* "Morning" is no time that could be stored, and so is kept as a note. */
static char *
read_note(const Reader *self, const Form *form, guint row)
{
  const char *time = get_text(self, form, row, TIME);
  const char *note = get_text(self, form, row, NOTE);
  gboolean has_note = !myaku_number_is_missing(note);

  if (myaku_label_names_part_of_day(time))
    return g_strjoin(": ", time, has_note ? note : NULL, NULL);
  return has_note ? g_strdup(note) : NULL;
}

static void
read_extras(const Reader *self, const Form *form, guint row, MyakuBatchRow *result)
{
  MyakuCuffEntry *entry = result->item;
  const char *pulse = get_text(self, form, row, PULSE);
  g_autofree char *irregular = myaku_label_fold(get_text(self, form, row, IRREGULAR));
  double pulse_bpm = NAN;

  myaku_sheet_get_number(self->sheet, row, form->columns[PULSE], &pulse_bpm);
  if (pulse_bpm >= MIN_PULSE && pulse_bpm <= MAX_PULSE)
    entry->reading.pulse_bpm = pulse_bpm;
  else if (pulse_bpm != 0 && !myaku_number_is_missing(pulse) && !result->remark)
    result->remark = g_strdup_printf(_("The pulse “%s” is left out"), pulse);
  entry->reading.irregular_pulse =
      myaku_label_is(irregular, "1|x|yes|true|detected|ja|erkannt|あり|有|検出");
  entry->note = read_note(self, form, row);
  result->cells[2] =
      entry->reading.pulse_bpm > 0 ? g_strdup_printf("%.0f", pulse_bpm) : g_strdup("");
  result->cells[3] = g_strdup(entry->note ? entry->note : "");
}

/* The store's rule: the same pressures in the same minute. */
static char *
identify(const MyakuCuffReading *reading, gint64 step_s)
{
  return g_strdup_printf("%ld %.1f %.1f", (long)(reading->taken_unix_s / step_s),
                         reading->systolic_mmhg, reading->diastolic_mmhg);
}

/* A morning and an evening with the same pressures are two readings, though neither has a time. */
static void
check_for_duplicate(Reader *self, const Form *form, guint row, MyakuBatchRow *result)
{
  const char *time = get_text(self, form, row, TIME);
  const MyakuCuffReading *reading = &((MyakuCuffEntry *)result->item)->reading;
  g_autofree char *by_minute = identify(reading, 60);
  g_autofree char *by_second = identify(reading, 1);
  g_autofree char *in_file = g_strdup_printf("%s %d %s", by_second, form->columns[SYSTOLIC],
                                             myaku_label_names_part_of_day(time) ? time : "");
  guint earlier = GPOINTER_TO_UINT(g_hash_table_lookup(self->seen, in_file));

  if (earlier)
    myaku_batch_row_mark(result, MYAKU_ROW_DUPLICATE, _("It repeats line %u"), earlier);
  else if (g_hash_table_contains(self->stored, by_minute))
    myaku_batch_row_mark(result, MYAKU_ROW_DUPLICATE, _("The patient already has it"));
  else if (result->state == MYAKU_ROW_NEW)
    g_hash_table_insert(self->seen, g_steal_pointer(&in_file), GUINT_TO_POINTER(result->line));
}

static void
read_row(Reader *self, const Form *form, guint row)
{
  MyakuCuffEntry entry = {.patient_key = self->batch->patient_key, .source = MYAKU_CUFF_IMPORTED};
  MyakuBatchRow result = {.line = myaku_sheet_get_line(self->sheet, row),
                          .item = myaku_cuff_entry_copy(&entry)};
  g_autofree char *day = myaku_label_fold(get_text(self, form, row, DATE));
  g_autofree char *systolic = myaku_label_fold(get_text(self, form, row, SYSTOLIC));

  if (myaku_label_names_total(myaku_sheet_get_text(self->sheet, row, 0)) ||
      myaku_label_names_total(day) ||
      (!strpbrk(day, "0123456789") && !strpbrk(systolic, "0123456789")))
    myaku_batch_row_mark(&result, MYAKU_ROW_EMPTY, _("It is not a reading"));
  read_pressures(self, form, row, &result);
  read_time(self, form, row, &result);
  read_extras(self, form, row, &result);
  check_for_duplicate(self, form, row, &result);
  myaku_batch_add_row(self->batch, &result);
}

static gboolean
check_one_user(const Reader *self, const Form *form, GError **error)
{
  const char *first = "";

  for (guint row = self->header + 1; row < myaku_sheet_count_rows(self->sheet); row++) {
    const char *user = get_text(self, form, row, USER);

    if (*first && *user && !g_str_equal(first, user))
      return myaku_file_fail(error, MYAKU_ERROR_INVALID,
                             _("The diary mixes the readings of the users “%s” and “%s”. "
                               "Export one person’s readings alone"),
                             first, user);
    first = *user ? user : first;
  }
  return TRUE;
}

static gboolean
read_diary(MyakuBatch *batch, MyakuSheet *sheet, GError **error)
{
  g_autoptr(GHashTable) stored = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(batch->store, batch->patient_key, error);
  Reader self = {batch, sheet, 0, stored, seen};
  Form form;

  if (!entries)
    return FALSE;
  if (!find_form(sheet, &self.header, &form))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file is not a cuff diary: no row names the columns for the date "
                             "and the systolic and diastolic pressures"));
  if (!check_one_user(&self, &form, error))
    return FALSE;
  for (guint i = 0; i < entries->len; i++)
    g_hash_table_add(stored, identify(&((MyakuCuffEntry *)entries->pdata[i])->reading, 60));
  if (!batch->date_order)
    batch->date_order = myaku_sheet_find_date_order(sheet, self.header + 1, form.columns[DATE]);
  do {
    for (guint row = self.header + 1; row < myaku_sheet_count_rows(sheet); row++)
      read_row(&self, &form, row);
  } while (move_to_next_reading(&self, &form));
  return TRUE;
}

static gboolean
save(MyakuStore *store, const GPtrArray *items, guint *n_added, const MyakuProgress *progress,
     GError **error)
{
  g_autofree MyakuCuffEntry *entries = g_new(MyakuCuffEntry, items->len);

  for (guint i = 0; i < items->len; i++)
    entries[i] = *(const MyakuCuffEntry *)items->pdata[i];
  return myaku_progress_update(progress, 0, error) &&
         myaku_store_import_cuffs(store, entries, items->len, n_added, error);
}

const MyakuBatchKind myaku_cuff_diary = {
    .headings = {N_("Time"), N_("Pressure"), N_("Pulse rate"), N_("Note")},
    .recognizes = recognizes,
    .read = read_diary,
    .save = save,
    .free_item = (GDestroyNotify)myaku_cuff_entry_free,
};
