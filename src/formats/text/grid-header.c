/* Finds the names and units above a grid's data, and tells them from titles and damaged rows. */
#include "formats/dates.h"
#include "formats/labels.h"
#include "formats/open.h"
#include "formats/text/cells.h"
#include "formats/text/dialect.h"
#include "formats/text/grid-private.h"
#include "formats/text/numbers.h"

#define MAX_NAME_BYTES 48

/* The columns up to the last that holds values. */
static guint
count_needed_names(const MyakuGrid *self)
{
  guint count = self->n_columns;

  while (count > 0 && self->columns[count - 1].kind < MYAKU_CELL_NUMBER)
    count--;
  return count;
}

/* The cells of a line that could name the columns, or NULL. */
static GPtrArray *
split_header(const MyakuGrid *self, const char *line)
{
  g_autoptr(GPtrArray) cells = myaku_grid_split_line(self, line + strspn(line, "#% "));
  guint n_needed = count_needed_names(self);

  /* Between blanks, a unit in brackets is a cell of its own. */
  for (guint i = cells->len; self->separator == ' ' && i-- > 1;) {
    g_autofree char *joined = g_strjoin(" ", cells->pdata[i - 1], cells->pdata[i], NULL);

    if (strchr("[(", *(const char *)cells->pdata[i])) {
      g_ptr_array_remove_range(cells, i - 1, 2);
      g_ptr_array_insert(cells, (int)i - 1, g_steal_pointer(&joined));
    }
  }
  if (cells->len == 0 || cells->len * 2 <= n_needed || cells->len > MYAKU_FILE_MAX_CHANNELS)
    return NULL;

  const char *first = cells->pdata[0];
  g_autofree char *folded = myaku_label_fold(first);

  if (myaku_label_is(folded, "unit|einheit|単位|endofheader") || g_str_has_prefix(line, "sep=") ||
      (*line == '#' && cells->len != n_needed) ||
      (n_needed == 1 &&
       (strlen(first) > MAX_NAME_BYTES || strpbrk(self->separator ? first : line, ":=,;\t"))))
    return NULL;
  return g_steal_pointer(&cells);
}

static gboolean
holds_units(const GPtrArray *cells)
{
  guint n_units = 0;
  guint n_others = 0;

  for (guint i = 0; i < cells->len; i++) {
    const char *cell = cells->pdata[i];

    if (*cell && (strchr("[(", *cell) || myaku_label_is_unit(cell)))
      n_units++;
    else if (myaku_label_get_role(cell) != MYAKU_ROLE_OTHER)
      return FALSE;
    else
      n_others += !myaku_number_is_missing(cell);
  }
  return n_units >= n_others;
}

static void
name_columns(MyakuGrid *self, const GPtrArray *names, const GPtrArray *units)
{
  self->lacks_names = names->len < count_needed_names(self);
  myaku_grid_add_columns(self, names->len);
  for (guint i = 0; i < names->len; i++) {
    MyakuColumn *column = &self->columns[i];

    g_free(column->name);
    g_free(column->unit);
    myaku_label_split(names->pdata[i], &column->name, &column->unit);
    if (units && i < units->len && !*column->unit && !myaku_number_is_missing(units->pdata[i])) {
      g_free(column->unit);
      column->unit = g_strstrip(g_strdelimit(g_strdup(units->pdata[i]), "[]()", ' '));
    }
  }
}

/* Such as "8l2" or "0.0?4,5x1", which no one would call a column. */
static gboolean
is_garbled(const GPtrArray *cells)
{
  for (guint i = 0; i < cells->len; i++) {
    const char *cell = cells->pdata[i];
    MyakuDate readings[MYAKU_DATE_MAX_READINGS];
    gsize n_digits = 0;

    for (const char *at = cell; *at; at++)
      n_digits += g_ascii_isdigit(*at);
    if (!g_ascii_isdigit(cell[*cell == '-']) || n_digits * 2 <= strlen(cell) ||
        myaku_cell_get_kind(cell) != MYAKU_CELL_TEXT || myaku_date_list_readings(cell, readings))
      return FALSE;
  }
  return cells->len > 0;
}

static gboolean
names_a_signal(const GPtrArray *cells)
{
  for (guint i = 0; cells && i < cells->len; i++) {
    g_autofree char *folded = myaku_label_fold(cells->pdata[i]);

    if (myaku_label_get_role(cells->pdata[i]) != MYAKU_ROLE_OTHER ||
        myaku_label_names_intervals(folded))
      return TRUE;
  }
  return FALSE;
}

/* Such as "error" between "ECG" and the first number. */
static gboolean
is_row_of_words(const GPtrArray *cells, const GPtrArray *above)
{
  if (!cells || !names_a_signal(above) || names_a_signal(cells) || holds_units(cells))
    return FALSE;
  for (guint i = 0; i < cells->len; i++)
    if (myaku_label_is_generic(cells->pdata[i]) && !myaku_number_is_missing(cells->pdata[i]) &&
        g_unichar_isalpha(g_utf8_get_char_validated(cells->pdata[i], -1)))
      return FALSE;
  return cells->len <= above->len;
}

/* Without names above it, a line that begins with a word is more likely a title. */
static void
find_strays(MyakuGrid *self, const GPtrArray *head, guint from, gboolean follows_names)
{
  for (guint i = from; i < self->first_line; i++) {
    const char *line = head->pdata[i];

    if (myaku_grid_line_is_blank(line) || *line == '#' ||
        !(follows_names || self->n_strays || g_ascii_isdigit(line[strspn(line, " -\"")])))
      continue;
    if (self->n_strays++ == 0)
      self->first_stray = i;
  }
}

static gboolean
is_damaged_row(const MyakuGrid *self, const char *line)
{
  guint n_fitting;
  guint n_clashing;
  g_autoptr(GPtrArray) cells = myaku_grid_split_line(self, line);

  if (is_garbled(cells))
    return TRUE;
  myaku_grid_compare_line(self, line, &n_fitting, &n_clashing);
  /* A unit may pass for a number: "0.008 sec". */
  return n_fitting > 0 && n_fitting >= n_clashing && !holds_units(cells);
}

/* R begins each row with its quoted number, and puts no name above that. */
static gboolean
begins_with_row_name(const MyakuGrid *self, const char *line)
{
  return *line == '"' && !strchr(myaku_cell_find_end(line, self->separator), '"');
}

void
myaku_grid_read_header(MyakuGrid *self, const GPtrArray *head)
{
  g_autoptr(GPtrArray) lower = NULL;
  g_autoptr(GPtrArray) upper = NULL;
  guint line = self->first_line;

  while (line > 0 && (myaku_grid_line_is_blank(head->pdata[line - 1]) ||
                      is_damaged_row(self, head->pdata[line - 1])))
    line--;
  lower = line > 0 ? split_header(self, head->pdata[line - 1]) : NULL;
  upper = line > 1 ? split_header(self, head->pdata[line - 2]) : NULL;
  if (is_row_of_words(lower, upper)) {
    g_ptr_array_unref(lower);
    lower = g_steal_pointer(&upper);
    line--;
  }
  find_strays(self, head, line, names_a_signal(lower) || names_a_signal(upper));
  if (lower && lower->len + 1 == self->n_columns &&
      begins_with_row_name(self, head->pdata[self->first_line]))
    g_ptr_array_insert(lower, 0, g_strdup(""));
  if (lower && upper && holds_units(lower))
    name_columns(self, upper, lower);
  else if (lower)
    name_columns(self, lower, NULL);
}
