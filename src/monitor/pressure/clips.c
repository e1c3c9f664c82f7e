#include "monitor/pressure/clips.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/analyzer.h"
#include "analysis/pressure/shape-stage.h"
#include "core/error.h"
#include "formats/labels.h"
#include "formats/open.h"
#include "formats/sheet.h"
#include "formats/text/numbers.h"

#define USUAL_TABLE "subjects.csv"

enum {
  COLUMN_ID,
  COLUMN_SYSTOLIC,
  COLUMN_DIASTOLIC,
  COLUMN_AGE,
  COLUMN_SEX,
  N_COLUMNS,
};

static const char *const column_words[N_COLUMNS] = {
    "id|subject|person|patient",  MYAKU_SYSTOLIC_WORDS, MYAKU_DIASTOLIC_WORDS, "age|alter|年齢",
    "sex|gender|geschlecht|性別",
};

/* What a true value may be, by target. */
static const MyakuRange plausible[MYAKU_N_TARGETS] = {
    {40, 300}, {15, 200}, {0, MYAKU_MAX_AGE_YEARS}};

static int
compare_paths(gconstpointer a, gconstpointer b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* Adds the paths in a folder, sorted, so that training is the same on every file system. */
static gboolean
add_folder(GPtrArray *paths, const char *folder, GError **error)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, error);
  g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func(g_free);
  const char *name;

  if (!dir)
    return FALSE;
  while ((name = g_dir_read_name(dir)))
    if (name[0] != '.')
      g_ptr_array_add(found, g_build_filename(folder, name, NULL));
  g_ptr_array_sort(found, compare_paths);
  g_ptr_array_extend_and_steal(paths, g_steal_pointer(&found));
  return TRUE;
}

static const char *
find_table(const GPtrArray *top, const char *folder, GError **error)
{
  const char *table = NULL;
  guint count = 0;

  for (guint i = 0; i < top->len; i++) {
    const char *path = top->pdata[i];

    if (g_str_has_suffix(path, G_DIR_SEPARATOR_S USUAL_TABLE))
      return path;
    if (g_str_has_suffix(path, ".csv") || g_str_has_suffix(path, ".tsv")) {
      table = path;
      count++;
    }
  }
  if (count == 1)
    return table;

  g_autofree char *name = g_filename_display_name(folder);

  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
              _("“%s” has no table of people named “%s”"), name, USUAL_TABLE);
  return NULL;
}

static MyakuSex
read_sex(const char *text)
{
  g_autofree char *folded = myaku_label_fold(text);

  if (myaku_label_is(folded, "m|male|man|männlich|男|男性"))
    return MYAKU_SEX_MALE;
  return myaku_label_is(folded, "f|w|female|woman|weiblich|女|女性") ? MYAKU_SEX_FEMALE
                                                                     : MYAKU_SEX_UNKNOWN;
}

/* The pressures' ranges overlap, so columns that changed places would pass on those alone. */
static gboolean
is_possible(const MyakuExample *person, MyakuTarget target)
{
  double truth = person->truth[target];
  double systolic = person->truth[MYAKU_TARGET_SYSTOLIC];

  return myaku_range_hold(&plausible[target], truth) == truth &&
         (target != MYAKU_TARGET_DIASTOLIC || systolic == 0 || truth < systolic);
}

static gboolean
read_person(MyakuSheet *sheet, guint row, const int *columns, MyakuExample *person, GError **error)
{
  for (MyakuTarget target = 0; target < MYAKU_N_TARGETS; target++) {
    int column = columns[COLUMN_SYSTOLIC + target];
    const char *text = myaku_sheet_get_text(sheet, row, column);
    double *truth = &person->truth[target];

    if (myaku_number_is_missing(text))
      continue;
    if (!myaku_sheet_get_number(sheet, row, column, truth) || !is_possible(person, target)) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                  _("Line %u of the table of people: “%s” is not a possible value for “%s”"),
                  myaku_sheet_get_line(sheet, row), text, myaku_target_get_label(target));
      return FALSE;
    }
  }
  person->subject = row;
  person->person.has_age = person->truth[MYAKU_TARGET_AGE] > 0;
  person->person.age_years = (guint)person->truth[MYAKU_TARGET_AGE];
  person->person.sex = read_sex(myaku_sheet_get_text(sheet, row, columns[COLUMN_SEX]));
  return TRUE;
}

/* MyakuExamples without features, by id. */
static GHashTable *
read_people(const char *path, GError **error)
{
  g_autoptr(MyakuSheet) sheet = myaku_sheet_read(path, NULL, error);
  g_autoptr(GHashTable) people = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  int columns[N_COLUMNS];
  guint header;

  if (!sheet)
    return NULL;
  if (!myaku_sheet_find_header(sheet, column_words, N_COLUMNS, 1, &header, columns)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("The table of people has no column named “id” or “subject”"));
    return NULL;
  }
  for (guint row = header + 1; row < myaku_sheet_count_rows(sheet); row++) {
    const char *id = myaku_sheet_get_text(sheet, row, columns[COLUMN_ID]);
    MyakuExample *person = g_new0(MyakuExample, 1);

    if (!g_hash_table_insert(people, g_strdup(id), person)) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                  _("Line %u of the table of people repeats the id “%s”"),
                  myaku_sheet_get_line(sheet, row), id);
      return NULL;
    }
    if (!read_person(sheet, row, columns, person, error))
      return NULL;
  }
  return g_steal_pointer(&people);
}

/* Only the header of a WFDB record is opened. */
static gboolean
is_part_of_record(const char *path)
{
  const char *dot = strrchr(path, '.');
  g_autofree char *header = dot ? g_strdup_printf("%.*s.hea", (int)(dot - path), path) : NULL;

  return header && !g_str_equal(header, path) && g_file_test(header, G_FILE_TEST_EXISTS);
}

/* A spreadsheet drops the zeros in front of an id that file names keep. */
static const MyakuExample *
find_person(GHashTable *people, const char *id)
{
  while (!g_hash_table_contains(people, id) && id[0] == '0' && g_ascii_isdigit(id[1]))
    id++;
  return g_hash_table_lookup(people, id);
}

/* The longest id wins, as ids may hold these marks too. */
static const MyakuExample *
find_by_name(GHashTable *people, const char *path)
{
  g_autofree char *name = g_path_get_basename(path);
  const MyakuExample *owner = NULL;

  for (gsize end = strlen(name); !owner && end > 0; end--) {
    if (name[end] != '\0' && !strchr("._-", name[end]))
      continue;
    name[end] = '\0';
    owner = find_person(people, name);
  }
  return owner;
}

static const MyakuExample *
find_owner(GHashTable *people, const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *folder_name = g_path_get_basename(folder);
  const MyakuExample *owner = find_person(people, folder_name);

  if (!owner)
    owner = find_by_name(people, path);
  return owner && !is_part_of_record(path) ? owner : NULL;
}

/* Folders that are numbered by visit would give everyone's clips to the people with those ids. */
static gboolean
check_owner(GHashTable *people, const char *path, const MyakuExample *owner, GError **error)
{
  g_autofree char *name = g_path_get_basename(path);
  /* A bare number in a person's folder only counts the clips. */
  const MyakuExample *named = strchr(name, '_') ? find_by_name(people, path) : NULL;

  if (!named || named == owner)
    return TRUE;

  g_autofree char *shown = g_filename_display_name(path);

  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("“%s” is named after one person, and its folder after another"), shown);
  return FALSE;
}

static gboolean
is_duplicate(const GArray *examples, const MyakuFeatures *features)
{
  for (guint i = 0; i < examples->len; i++) {
    const double *other = g_array_index(examples, MyakuExample, i).features.of;
    guint n_equal = 0;

    while (n_equal < MYAKU_N_FEATURES && other[n_equal] == features->of[n_equal])
      n_equal++;
    if (n_equal == MYAKU_N_FEATURES)
      return TRUE;
  }
  return FALSE;
}

/* The clip takes the same path as when it is analysed, so the model meets what it learnt from. */
static gboolean
add_clip(GArray *examples, const char *path, MyakuExample example, double rate_hz,
         MyakuClipLosses *losses, GError **error)
{
  MyakuOpenOptions open = {.rate_hz = rate_hz, .unlabelled_role = MYAKU_ROLE_PPG};
  g_autoptr(MyakuSource) source = myaku_open_file(path, &open, error);

  if (!source)
    return FALSE;

  MyakuSetup *setup = myaku_source_get_setup(source);
  g_autoptr(MyakuAnalyzer) analyzer = myaku_analyzer_new(setup, NULL);

  if (!myaku_analyzer_read(analyzer, source, INFINITY, NULL, error))
    return FALSE;

  g_autoptr(MyakuResults) results = myaku_analyzer_describe(analyzer, MYAKU_SCOPE_WHOLE);
  const MyakuShapeDetail *shape = myaku_results_get_detail(results, &myaku_shape_stage);

  if (setup->origin == MYAKU_ORIGIN_SIMULATED) {
    losses->n_simulated++;
  } else if (!shape || shape->n_beats == 0) {
    losses->n_unclean++;
  } else if (is_duplicate(examples, &shape->features)) {
    losses->n_duplicates++;
  } else {
    example.features = shape->features;
    g_array_append_val(examples, example);
  }
  return TRUE;
}

/* Replaces each folder in the list by what it holds. Links are not followed, as they may loop. */
static gboolean
descend(GPtrArray *paths, GError **error)
{
  for (guint i = 0; i < paths->len;) {
    if (!g_file_test(paths->pdata[i], G_FILE_TEST_IS_DIR)) {
      i++;
      continue;
    }

    g_autofree char *folder = g_ptr_array_steal_index(paths, i);

    if (!g_file_test(folder, G_FILE_TEST_IS_SYMLINK) && !add_folder(paths, folder, error))
      return FALSE;
  }
  return TRUE;
}

static void
explain_no_examples(const MyakuClipLosses *losses, GError **error)
{
  if (losses->n_unclean > 0)
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("No clip has a whole, clean pulse beat. Check the sampling rate"));
  else
    g_set_error(
        error, MYAKU_ERROR, MYAKU_ERROR_NOT_FOUND,
        _("No clip belongs to anyone in the table of people. A clip’s name must begin with the person’s id, as in “12_1.txt”, or its folder must be named by the id"));
}

GArray *
myaku_clips_read(const char *folder, const MyakuClipOptions *options, MyakuClipLosses *losses,
                 const MyakuProgress *progress, GError **error)
{
  g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GArray) examples = g_array_new(FALSE, FALSE, sizeof(MyakuExample));

  *losses = (MyakuClipLosses){0};
  if (!add_folder(paths, folder, error))
    return NULL;

  const char *table = options->table_path ? options->table_path : find_table(paths, folder, error);
  g_autoptr(GHashTable) people = table ? read_people(table, error) : NULL;

  if (!people || !descend(paths, error))
    return NULL;
  for (guint i = 0; i < paths->len; i++) {
    const MyakuExample *owner = find_owner(people, paths->pdata[i]);

    if (!myaku_progress_update(progress, (double)i / paths->len, error) ||
        (owner && !check_owner(people, paths->pdata[i], owner, error)) ||
        (owner && !add_clip(examples, paths->pdata[i], *owner, options->rate_hz, losses, error)))
      return NULL;
  }
  if (examples->len == 0 && losses->n_simulated == 0) {
    explain_no_examples(losses, error);
    return NULL;
  }
  return g_steal_pointer(&examples);
}
