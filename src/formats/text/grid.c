#include "formats/text/grid.h"

#include <glib/gi18n-lib.h>

#include "formats/dates.h"
#include "formats/labels.h"
#include "formats/open.h"
#include "formats/text/cells.h"
#include "formats/text/dialect.h"
#include "formats/text/numbers.h"

#define MAX_HEAD_LINES 8192
#define MAX_TITLE_LINES 500
#define BODY_LINES 120
/* So many rows of data in a row show that the titles have ended. */
#define CONVINCING_ROWS 3
/* A lone row with fewer numbers is more likely a table cut short. */
#define MIN_UNROLLED_CELLS 8
#define MAX_NAME_BYTES 48

static gboolean
is_blank(const char *line)
{
  return !line[strspn(line, " \t,;|\"`")];
}

/* The lines at the start of the file. The last is kept unfinished only if it is very long. */
static GPtrArray *
read_head(MyakuLines *lines)
{
  GPtrArray *head = g_ptr_array_new_with_free_func(g_free);
  gboolean is_whole;
  const char *at = myaku_lines_peek(lines, &is_whole);

  while (*at && head->len < MAX_HEAD_LINES) {
    const char *end = strchrnul(at, '\n');

    if (*end || is_whole || end - at > (MYAKU_LINE_MAX_KILOBYTES << 10) / 2)
      g_ptr_array_add(head, g_strndup(at, end - at));
    at = *end ? end + 1 : end;
  }
  myaku_lines_rewind(lines);
  return head;
}

static gboolean
has_numbers(const char *line)
{
  return *line != '#' && strpbrk(line, "0123456789");
}

/* A run of lines from the later part of the head, which titles do not reach. */
static GPtrArray *
choose_body(const GPtrArray *head)
{
  GPtrArray *body = g_ptr_array_new();

  for (guint i = head->len; i-- > 0 && body->len < BODY_LINES;)
    if (has_numbers(head->pdata[i]) && (i > 0 || body->len == 0))
      g_ptr_array_insert(body, 0, head->pdata[i]);
  return body;
}

/* The line of words directly above the first line that begins with a number. */
static const char *
find_line_above(const GPtrArray *head)
{
  for (guint i = 0; i < head->len; i++) {
    const char *line = head->pdata[i];

    if (g_ascii_isdigit(line[strspn(line, " -\"")]))
      return i > 0 && !is_blank(head->pdata[i - 1]) ? head->pdata[i - 1] : NULL;
  }
  return NULL;
}

static gboolean
choose_separator(MyakuGrid *self, const GPtrArray *head, GError **error)
{
  g_autoptr(GPtrArray) body = choose_body(head);
  const char *above = find_line_above(head);

  self->separator = myaku_dialect_find_separator(body, above);
  if (self->separator == ',' && myaku_dialect_splits_numbers(body, above))
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                           _("Commas stand both between the numbers and within them. Save the "
                             "file with semicolons or with decimal points"));
  return TRUE;
}

static gboolean
unwrap_rows(MyakuLines *lines, const GPtrArray *head)
{
  g_autoptr(GPtrArray) body = choose_body(head);

  if (!myaku_dialect_wraps_rows(body))
    return FALSE;
  myaku_lines_drop_quotes(lines);
  return TRUE;
}

/* Finds a file whose last line is its only row of numbers. */
static gboolean
unroll_lone_row(MyakuLines *lines, const GPtrArray *head)
{
  guint last = head->len;

  while (last > 0 && is_blank(head->pdata[last - 1]))
    last--;
  if (last-- == 0 || !has_numbers(head->pdata[last]))
    return FALSE;

  g_autofree char *start = g_strndup(head->pdata[last], 1024);
  g_autoptr(GPtrArray) body = g_ptr_array_new();

  g_ptr_array_add(body, start);

  char separator = myaku_dialect_find_separator(body, NULL);
  guint n_cells = myaku_cells_count(head->pdata[last], separator);

  for (guint i = 0; i < last; i++)
    if (myaku_cells_count(head->pdata[i], separator) * 2 > n_cells)
      return FALSE;
  if (n_cells < MIN_UNROLLED_CELLS)
    return FALSE;
  myaku_lines_unroll(lines, last, separator);
  return TRUE;
}

static void
add_columns(MyakuGrid *self, guint count)
{
  self->columns = g_renew(MyakuColumn, self->columns, MAX(count, self->n_columns));
  for (; self->n_columns < count; self->n_columns++)
    self->columns[self->n_columns] = (MyakuColumn){
        .name = g_strdup(""),
        .unit = g_strdup(""),
        .decimal_mark = '.',
        .first_text = g_strdup(""),
    };
}

static void
describe_column(MyakuColumn *column, const GPtrArray *rows, guint index)
{
  guint counts[MYAKU_N_CELL_KINDS] = {0};

  for (guint i = 0; i < rows->len; i++) {
    const GPtrArray *row = rows->pdata[i];
    const char *text = index < row->len ? row->pdata[index] : "";
    MyakuCellKind kind = myaku_cell_get_kind(text);

    counts[kind] += kind != MYAKU_CELL_EMPTY;
  }
  for (MyakuCellKind kind = 0; kind < MYAKU_N_CELL_KINDS; kind++)
    if (counts[kind] > 0 && counts[kind] >= counts[column->kind])
      column->kind = kind;
}

static GPtrArray *
split_line(const MyakuGrid *self, const char *line)
{
  g_auto(GStrv) cells = myaku_cells_split(line, self->separator);
  GPtrArray *row = g_ptr_array_new_with_free_func(g_free);

  for (char **cell = cells; *cell; cell++)
    g_ptr_array_add(row, g_strdup(*cell));
  return row;
}

static gboolean
describe_columns(MyakuGrid *self, const GPtrArray *head, GError **error)
{
  g_autoptr(GPtrArray) body = choose_body(head);
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
  guint n_uneven = 0;

  for (guint i = 0; i < body->len; i++) {
    GPtrArray *row = split_line(self, body->pdata[i]);

    g_ptr_array_add(rows, row);
    if (row->len > MYAKU_FILE_MAX_CHANNELS)
      return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                             _("The file has more than the limit of %d channels"),
                             MYAKU_FILE_MAX_CHANNELS);
    n_uneven += row->len != self->n_columns;
    add_columns(self, row->len);
  }
  self->ragged = n_uneven * 4 > rows->len;
  for (guint i = 0; i < self->n_columns; i++)
    describe_column(&self->columns[i], rows, i);
  return TRUE;
}

/* How a line's cells agree with the columns that hold values. */
static void
compare_line(const MyakuGrid *self, const char *line, guint *n_fitting, guint *n_clashing)
{
  g_auto(GStrv) cells = myaku_cells_split(line, self->separator);

  *n_fitting = 0;
  *n_clashing = 0;
  for (guint i = 0; i < self->n_columns && cells[i]; i++) {
    MyakuCellKind kind = myaku_cell_get_kind(cells[i]);

    if (self->columns[i].kind >= MYAKU_CELL_NUMBER && kind != MYAKU_CELL_EMPTY)
      ++*(kind == self->columns[i].kind ? n_fitting : n_clashing);
  }
}

static guint
find_first_line(const MyakuGrid *self, const GPtrArray *head)
{
  guint first = head->len;
  guint n_rows = 0;

  for (guint i = 0; i < head->len && n_rows < CONVINCING_ROWS; i++) {
    guint n_fitting;
    guint n_clashing;

    compare_line(self, head->pdata[i], &n_fitting, &n_clashing);
    if (n_fitting > n_clashing) {
      first = n_rows++ == 0 ? i : first;
    } else if (n_clashing > 0 && i + 1 < head->len) {
      first = head->len;
      n_rows = 0;
    }
  }
  /* pandas numbers the columns that have no name. */
  if (first == 0 && head->len > 1 && g_str_has_prefix(head->pdata[0], ",0") &&
      strchr(",", ((const char *)head->pdata[0])[2]))
    return 1;
  return first;
}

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
  g_autoptr(GPtrArray) cells = split_line(self, line + strspn(line, "#% "));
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
  add_columns(self, names->len);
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

    if (is_blank(line) || *line == '#' ||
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
  g_autoptr(GPtrArray) cells = split_line(self, line);

  if (is_garbled(cells))
    return TRUE;
  compare_line(self, line, &n_fitting, &n_clashing);
  /* A unit may pass for a number: "0.008 sec". */
  return n_fitting > 0 && n_fitting >= n_clashing && !holds_units(cells);
}

/* R begins each row with its quoted number, and puts no name above that. */
static gboolean
begins_with_row_name(const MyakuGrid *self, const char *line)
{
  return *line == '"' && !strchr(myaku_cell_find_end(line, self->separator), '"');
}

static void
read_header(MyakuGrid *self, const GPtrArray *head)
{
  g_autoptr(GPtrArray) lower = NULL;
  g_autoptr(GPtrArray) upper = NULL;
  guint line = self->first_line;

  while (line > 0 &&
         (is_blank(head->pdata[line - 1]) || is_damaged_row(self, head->pdata[line - 1])))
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

static void
read_first_row(MyakuGrid *self, const char *line)
{
  g_auto(GStrv) cells = myaku_cells_split(line, self->separator);

  for (guint i = 0; i < self->n_columns && cells[i]; i++) {
    MyakuColumn *column = &self->columns[i];

    g_free(column->first_text);
    column->first_text = g_strdup(cells[i]);
    if (column->kind == MYAKU_CELL_LABELLED) {
      g_free(column->name);
      column->name = g_strstrip(g_strndup(cells[i], strcspn(cells[i], MYAKU_CELL_LABEL_ENDS)));
    }
  }
}

static void
find_decimal_marks(MyakuGrid *self)
{
  g_autofree MyakuMarkVote *votes = g_new0(MyakuMarkVote, self->n_columns);
  MyakuMarkVote whole_table = {0};

  for (guint line = 0; line < self->preview->len; line += 1 + line / 32) {
    g_auto(GStrv) cells = myaku_cells_split(self->preview->pdata[line], self->separator);

    for (guint i = 0; i < self->n_columns && cells[i]; i++) {
      const char *labelled = myaku_cell_skip_label(cells[i]);

      myaku_mark_vote_add(&votes[i], labelled ? labelled : cells[i]);
    }
  }
  for (guint i = 0; i < self->n_columns; i++) {
    whole_table.decimal[0] += votes[i].decimal[0];
    whole_table.decimal[1] += votes[i].decimal[1];
  }
  for (guint i = 0; i < self->n_columns; i++)
    self->columns[i].decimal_mark = myaku_mark_vote_decide(&votes[i], &whole_table);
}

/* A line past the limit is the better reason, if there is one. */
static void
refuse(MyakuLines *lines, guint n_lines, GError **error)
{
  for (guint i = 0; i <= n_lines && myaku_lines_next(lines); i++)
    continue;
  if (myaku_lines_finish(lines, error))
    myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                    _("The file is not a recording: it holds no rows of numbers"));
}

MyakuGrid *
myaku_grid_new(MyakuLines *lines, GError **error)
{
  g_autoptr(MyakuGrid) self = g_new0(MyakuGrid, 1);
  g_autoptr(GPtrArray) head = read_head(lines);

  self->titles = g_ptr_array_new_with_free_func(g_free);
  self->preview = g_ptr_array_new_with_free_func(g_free);
  if (unroll_lone_row(lines, head) || unwrap_rows(lines, head)) {
    g_ptr_array_unref(head);
    head = read_head(lines);
  }
  if (!myaku_lines_finish(lines, error) || !choose_separator(self, head, error) ||
      !describe_columns(self, head, error))
    return NULL;
  self->first_line = find_first_line(self, head);
  if (self->first_line >= MIN(head->len, MAX_TITLE_LINES)) {
    refuse(lines, head->len, error);
    return NULL;
  }
  read_header(self, head);
  read_first_row(self, head->pdata[self->first_line]);
  for (guint i = 0; i < head->len; i++)
    g_ptr_array_add(i < self->first_line ? self->titles : self->preview,
                    g_steal_pointer(&head->pdata[i]));
  find_decimal_marks(self);
  return g_steal_pointer(&self);
}

void
myaku_grid_free(MyakuGrid *self)
{
  for (guint i = 0; i < self->n_columns; i++) {
    g_free(self->columns[i].name);
    g_free(self->columns[i].unit);
    g_free(self->columns[i].first_text);
  }
  g_free(self->columns);
  g_ptr_array_unref(self->titles);
  g_ptr_array_unref(self->preview);
  g_free(self);
}
