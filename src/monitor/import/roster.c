/* Patient lists, as practice software and spreadsheets save them. */
#include <glib/gi18n-lib.h>

#include "formats/bytes.h"
#include "formats/labels.h"
#include "formats/sheet-dates.h"
#include "formats/text/numbers.h"
#include "monitor/import/batch.h"
#include "store/patients.h"

#define CM_PER_INCH 2.54
#define INCHES_PER_FOOT 12
#define KG_PER_POUND 0.45359237
/* A height below this is in metres. */
#define MAX_HEIGHT_M 3
#define FEET_AND_INCHES "^(\\d) ?(?:['’′]|ft) ?(\\d*(?:\\.\\d+)?) ?(?:[\"”″]|''|in)?$"
#define ROUNDED_NUMBER "^\\d[.,]\\d+E\\+\\d+$"

enum {
  ID,
  BORN,
  GIVEN,
  MIDDLE,
  FAMILY,
  NAME,
  SEX,
  RACE,
  SKIN_TYPE,
  HEIGHT,
  WEIGHT,
  PACEMAKER,
  NOTES,
  /* These words mean the column only where they are its whole label. */
  BARE_NUMBER,
  BARE_GIVEN,
  BARE_NAME,
  BARE_DATE,
  N_COLUMNS,
};

static const char *const column_words[N_COLUMNS] = {
    [ID] = ("id|patient id|patientid|pid|mrn|patient no|patient number|chart no|patientennummer|"
            "patienten nr|patientennr|pat nr|患者番号|患者no|患者 no|患者コード|"
            "カルテ番号|カルテno|カルテ no|診察券番号|診察券no|診察券 no"),
    [BORN] =
        ("born|dob|date of birth|birth date|birthdate|birthday|geburtsdatum|geburtstag|geboren|"
         "geb|生年月日|誕生日|birth month|birth year month|geburtsmonat|geburtsjahr monat|生年 月|生月"),
    [GIVEN] = "first name|firstname|given name|forename|vorname",
    [MIDDLE] = "middle name|middlename|middle initial|zweiter vorname|ミドルネーム",
    [FAMILY] = "last name|lastname|family name|surname|nachname|familienname|姓|名字|苗字",
    [NAME] = "name|full name|patient name|patientenname|氏名|名前|患者名|患者氏名",
    [SEX] = "sex|gender|geschlecht|性別",
    [RACE] = "race|ethnicity|ethnie|人種",
    [SKIN_TYPE] = "skin type|fitzpatrick|hauttyp|スキンタイプ",
    [HEIGHT] = "height|grösse|körpergrösse|身長",
    [WEIGHT] = "weight|gewicht|körpergewicht|体重",
    [PACEMAKER] = "pacemaker|schrittmacher|herzschrittmacher|ペースメーカ",
    [NOTES] =
        "note|notes|comment|comments|remarks|memo|notiz|notizen|bemerkung|bemerkungen|メモ|備考",
    [BARE_NUMBER] = "no|nr|number|nummer|code|番号",
    [BARE_GIVEN] = "名",
    [BARE_NAME] = "patient|patientin|患者",
    [BARE_DATE] = MYAKU_JOINED_DATE_WORDS,
};

/* In the order of their enums. */
static const char *const sex_words[] = {
    "u|unknown|unbekannt|不明|9",
    "m|male|man|männlich|maennlich|mann|herr|男|男性|1",
    "f|w|female|woman|weiblich|frau|女|女性|2",
    "o|d|x|other|divers|diverse|その他",
};
static const char *const race_words[] = {
    "unknown|unbekannt|不明",
    "white|caucasian|weiss|白人",
    "asian|japanese|asiatisch|アジア人|アジア系|日本人",
    "black|african american|black or african american|schwarz|黒人",
    "other|andere|その他",
};
static const char *const answer_words[] = {"no|n|false|0|nein|なし|無|いいえ",
                                           "yes|y|x|true|1|ja|j|あり|有|はい"};
static const char *const skin_type_words[] = {"0", "1|i", "2|ii", "3|iii", "4|iv", "5|v", "6|vi"};

typedef struct {
  MyakuBatch *batch;
  MyakuSheet *sheet;
  guint header;
  int columns[N_COLUMNS];
  GHashTable *seen; /* the index of the row that first had each id, and each name and birth date */
  GRegex *feet_and_inches;
} Reader;

static void
fall_back(const MyakuSheet *sheet, guint header, int *columns, int wanted, int bare)
{
  g_autofree char *label = myaku_label_fold(myaku_sheet_get_text(sheet, header, columns[bare]));

  if (columns[wanted] < 0 && myaku_label_is(label, column_words[bare]))
    columns[wanted] = columns[bare];
}

static gboolean
find_columns(const MyakuSheet *sheet, guint *header, int *columns)
{
  if (!myaku_sheet_find_header(sheet, column_words, N_COLUMNS, 0, header, columns))
    return FALSE;
  fall_back(sheet, *header, columns, ID, BARE_NUMBER);
  fall_back(sheet, *header, columns, GIVEN, BARE_GIVEN);
  fall_back(sheet, *header, columns, NAME, BARE_NAME);
  fall_back(sheet, *header, columns, BORN, BARE_DATE);
  /* Beside "Vorname", "Name" is the family name. */
  if (columns[FAMILY] < 0 || (columns[GIVEN] < 0 && columns[NAME] >= 0))
    columns[FAMILY] = columns[NAME];
  return columns[FAMILY] >= 0 && (columns[ID] >= 0 || columns[BORN] >= 0 || columns[SEX] >= 0);
}

static gboolean
recognizes(const MyakuSheet *sheet)
{
  guint header;
  int columns[N_COLUMNS];

  return find_columns(sheet, &header, columns);
}

static const char *
get_text(const Reader *self, guint row, int column)
{
  return myaku_sheet_get_text(self->sheet, row, self->columns[column]);
}

static char *
read_name(const Reader *self, guint row)
{
  const char *middle = get_text(self, row, MIDDLE);
  g_autofree char *given = g_strjoin(*middle ? " " : "", get_text(self, row, GIVEN), middle, NULL);
  const char *family = get_text(self, row, FAMILY);
  gboolean family_first = g_unichar_iswide(g_utf8_get_char(family));
  char *name = g_strjoin(" ", family_first ? family : given, family_first ? given : family, NULL);

  return g_strstrip(g_strdelimit(name, "\n", ' '));
}

static void
refuse_cell(const Reader *self, guint row, int column, MyakuBatchRow *result)
{
  myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, _("“%s” in the column “%s” is not understood"),
                       get_text(self, row, column), get_text(self, self->header, column));
}

/* The index of the words that the cell holds; 0 for an empty cell, and -1 for any other. */
static int
find_choice(const char *text, const char *const *words, gsize count)
{
  g_autofree char *folded = myaku_label_fold(text);

  for (gsize i = 0; i < count; i++)
    if (myaku_label_is(folded, words[i]))
      return (int)i;
  return myaku_number_is_missing(text) ? 0 : -1;
}

static guint
read_choice(const Reader *self, guint row, int column, const char *const *words, gsize count,
            MyakuBatchRow *result)
{
  int choice = find_choice(get_text(self, row, column), words, count);

  if (choice < 0)
    refuse_cell(self, row, column, result);
  return MAX(choice, 0);
}

static double
read_size(const Reader *self, guint row, int column, const char *other_unit, double other_factor,
          MyakuBatchRow *result)
{
  int at = self->columns[column];
  double value = 0;

  if (!myaku_number_is_missing(get_text(self, row, column)) &&
      !myaku_sheet_get_number(self->sheet, row, at, &value))
    refuse_cell(self, row, column, result);

  g_autofree char *heading = myaku_label_fold(get_text(self, self->header, column));
  g_autofree char *cell = myaku_label_fold(get_text(self, row, column));
  gboolean is_other =
      (myaku_label_has(heading, other_unit) && !myaku_label_has(heading, "cm|kg|m")) ||
      myaku_label_has(cell, other_unit);

  return is_other ? value * other_factor : value;
}

static double
read_height_cm(const Reader *self, guint row, MyakuBatchRow *result)
{
  g_auto(GStrv) parts = g_regex_split(self->feet_and_inches, get_text(self, row, HEIGHT), 0);

  if (g_strv_length(parts) > 2)
    return (g_ascii_strtod(parts[1], NULL) * INCHES_PER_FOOT + g_ascii_strtod(parts[2], NULL)) *
           CM_PER_INCH;

  double height = read_size(self, row, HEIGHT, "in|inch|inches", CM_PER_INCH, result);

  return height < MAX_HEIGHT_M ? height * 100 : height;
}

static void
read_born(const Reader *self, guint row, MyakuBatchRow *result)
{
  MyakuPatient *patient = result->item;
  MyakuDate date;

  if (result->state != MYAKU_ROW_EMPTY && !myaku_number_is_missing(get_text(self, row, BORN)) &&
      myaku_batch_read_date(self->batch, self->sheet, row, self->columns[BORN], -1, result,
                            &date)) {
    g_date_set_dmy(&patient->born, date.day, date.month, date.year);
    result->cells[2] = myaku_date_describe(&date);
  } else {
    result->cells[2] = g_strdup(get_text(self, row, BORN));
  }
}

static void
read_fields(const Reader *self, guint row, MyakuBatchRow *result)
{
  MyakuPatient *patient = result->item;
  int race = find_choice(get_text(self, row, RACE), race_words, G_N_ELEMENTS(race_words));

  read_born(self, row, result);
  patient->sex = read_choice(self, row, SEX, sex_words, G_N_ELEMENTS(sex_words), result);
  patient->race = race < 0 ? MYAKU_RACE_OTHER : race;
  patient->skin_type =
      read_choice(self, row, SKIN_TYPE, skin_type_words, G_N_ELEMENTS(skin_type_words), result);
  patient->has_pacemaker =
      read_choice(self, row, PACEMAKER, answer_words, G_N_ELEMENTS(answer_words), result);
  patient->height_cm = read_height_cm(self, row, result);
  patient->weight_kg = read_size(self, row, WEIGHT, "lb|lbs|pounds", KG_PER_POUND, result);
  result->cells[3] =
      g_strdup(patient->sex ? myaku_sex_get_label(patient->sex) : get_text(self, row, SEX));

  for (MyakuPatientField field = 0; field < MYAKU_N_PATIENT_FIELDS; field++) {
    g_autoptr(GError) error = NULL;
    gboolean is_ours_to_give = field == MYAKU_PATIENT_FIELD_ID && self->columns[ID] < 0;

    if (!is_ours_to_give && !myaku_patient_check_field(patient, field, &error))
      myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, "%s", error->message);
  }
}

static gboolean
have_same_name(const MyakuPatient *a, const MyakuPatient *b)
{
  g_autofree char *first = myaku_label_fold(a->name);
  g_autofree char *second = myaku_label_fold(b->name);

  return g_str_equal(first, second);
}

/* A birth date that only one of them has is no difference. */
static gboolean
could_be_same(const MyakuPatient *a, const MyakuPatient *b)
{
  return have_same_name(a, b) && (!g_date_valid(&a->born) || !g_date_valid(&b->born) ||
                                  g_date_compare(&a->born, &b->born) == 0);
}

/* With ids of their own, namesakes are one person only if both are known to share a birth date. */
static gboolean
is_same(const MyakuPatient *patient, const MyakuPatient *other)
{
  return could_be_same(patient, other) &&
         (!*patient->id || (g_date_valid(&patient->born) && g_date_valid(&other->born)));
}

/* The earlier row with this key; if there is none, the row to come is noted under it. */
static const MyakuBatchRow *
find_earlier(Reader *self, char *key)
{
  gpointer index;

  if (!g_hash_table_lookup_extended(self->seen, key, NULL, &index)) {
    g_hash_table_insert(self->seen, key, GUINT_TO_POINTER(self->batch->rows->len));
    return NULL;
  }
  g_free(key);
  return &g_array_index(self->batch->rows, MyakuBatchRow, GPOINTER_TO_UINT(index));
}

static void
compare_with_file(Reader *self, MyakuBatchRow *result)
{
  const MyakuPatient *patient = result->item;
  g_autofree char *id = g_utf8_normalize(patient->id, -1, G_NORMALIZE_NFKC);
  g_autofree char *name = myaku_label_fold(patient->name);
  const MyakuBatchRow *by_id = *id ? find_earlier(self, g_utf8_casefold(id, -1)) : NULL;
  const MyakuBatchRow *by_name = find_earlier(self, g_strjoin("\n", name, result->cells[2], NULL));

  if (by_id && !could_be_same(patient, by_id->item))
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, _("The id %s is someone else’s in line %u"),
                         patient->id, by_id->line);
  else if (by_id || (by_name && is_same(patient, by_name->item)))
    myaku_batch_row_mark(result, MYAKU_ROW_DUPLICATE, _("It repeats line %u"),
                         by_id ? by_id->line : by_name->line);
}

static gboolean
compare_with_clinic(const Reader *self, MyakuBatchRow *result, GError **error)
{
  const MyakuPatient *patient = result->item;
  g_autoptr(MyakuPatient) holder =
      *patient->id ? myaku_store_find_patient(self->batch->store, patient->id, NULL) : NULL;
  g_autoptr(GPtrArray) alike = myaku_store_find_duplicates(self->batch->store, patient, error);

  if (holder && could_be_same(patient, holder))
    myaku_batch_row_mark(result, MYAKU_ROW_DUPLICATE, _("Already registered as %s"), holder->id);
  else if (holder)
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY,
                         _("The id %s belongs to %s, whose name or birth date differs"), holder->id,
                         holder->name);
  for (guint i = 0; alike && i < alike->len; i++) {
    const MyakuPatient *other = alike->pdata[i];

    if (is_same(patient, other))
      myaku_batch_row_mark(result, MYAKU_ROW_DUPLICATE, _("Already registered as %s"), other->id);
    else if (!result->remark)
      result->remark = g_strdup_printf(_("Resembles %s (%s)"), other->name, other->id);
  }
  return alike != NULL;
}

static gboolean
is_patient_row(const Reader *self, guint row, const char *name)
{
  const char *first = myaku_sheet_get_text(self->sheet, row, 0);

  if (myaku_label_names_total(first) ||
      g_str_equal(get_text(self, row, FAMILY), get_text(self, self->header, FAMILY)))
    return FALSE;
  /* Such as a row of units. */
  return !myaku_number_is_missing(name) || g_unichar_isalpha(g_utf8_get_char(name)) ||
         !myaku_number_is_missing(get_text(self, row, ID));
}

/* Both give a patient who looks right and is not. */
static void
check_for_damage(const Reader *self, guint row, MyakuBatchRow *result)
{
  const char *id = get_text(self, row, ID);
  guint n_named = myaku_sheet_count_cells(self->sheet, self->header);

  for (guint i = 0; i < N_COLUMNS; i++)
    n_named = MAX(n_named, (guint)(self->columns[i] + 1));
  if (strstr(id, "E+") && g_regex_match_simple(ROUNDED_NUMBER, id, 0, 0))
    myaku_batch_row_mark(result, MYAKU_ROW_FAULTY,
                         _("A spreadsheet has rounded the id to “%s”. Format its column as text"),
                         id);
  else if (myaku_sheet_count_cells(self->sheet, row) > n_named && !result->remark)
    result->remark = g_strdup_printf(
        _("“%s” is in no named column and is left out. Check that the row has not shifted"),
        myaku_sheet_get_text(self->sheet, row, (int)myaku_sheet_count_cells(self->sheet, row) - 1));
}

static gboolean
read_row(Reader *self, guint row, GError **error)
{
  g_autofree char *name = read_name(self, row);
  MyakuPatient fields = {.id = (char *)get_text(self, row, ID),
                         .name = name,
                         .notes = (char *)get_text(self, row, NOTES)};
  MyakuBatchRow result = {
      .line = myaku_sheet_get_line(self->sheet, row),
      .cells = {g_strdup(fields.id), g_strdup(name)},
      .item = myaku_patient_copy(&fields),
  };

  if (!is_patient_row(self, row, name))
    myaku_batch_row_mark(&result, MYAKU_ROW_EMPTY, _("It names nobody"));
  read_fields(self, row, &result);
  check_for_damage(self, row, &result);
  if (result.state == MYAKU_ROW_NEW)
    compare_with_file(self, &result);

  gboolean compared = result.state != MYAKU_ROW_NEW || compare_with_clinic(self, &result, error);

  myaku_batch_add_row(self->batch, &result);
  return compared;
}

static gboolean
read_roster(MyakuBatch *batch, MyakuSheet *sheet, GError **error)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GRegex) feet_and_inches = g_regex_new(FEET_AND_INCHES, 0, 0, NULL);
  Reader self = {.batch = batch, .sheet = sheet, .seen = seen, .feet_and_inches = feet_and_inches};

  if (!find_columns(sheet, &self.header, self.columns))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("The file is not a patient list: no row names a column for the name "
                             "and one for the id, birth date or sex"));
  if (!batch->date_order)
    batch->date_order = myaku_sheet_find_date_order(sheet, self.header + 1, self.columns[BORN]);
  for (guint row = self.header + 1; row < myaku_sheet_count_rows(sheet); row++)
    if (!read_row(&self, row, error))
      return FALSE;
  return TRUE;
}

static gboolean
add_patient(MyakuStore *store, MyakuPatient patient, GError **error)
{
  g_autofree char *id =
      *patient.id ? g_strdup(patient.id) : myaku_store_suggest_patient_id(store, error);

  patient.id = id;
  return id && myaku_store_add_patient(store, &patient, error);
}

static gboolean
save(MyakuStore *store, const GPtrArray *items, guint *n_added, const MyakuProgress *progress,
     GError **error)
{
  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(store, error);

  for (guint i = 0; transaction && i < items->len; i++)
    if (!myaku_progress_update(progress, (double)i / items->len, error) ||
        !add_patient(store, *(const MyakuPatient *)items->pdata[i], error))
      return FALSE;
  *n_added = items->len;
  return transaction && myaku_transaction_commit(transaction, error);
}

const MyakuBatchKind myaku_patient_roster = {
    .headings = {N_("ID"), N_("Name"), N_("Born"), N_("Sex")},
    .recognizes = recognizes,
    .read = read_roster,
    .save = save,
    .free_item = (GDestroyNotify)myaku_patient_free,
};
