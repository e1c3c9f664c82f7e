#include "formats/text/grid.h"

#include <glib/gi18n-lib.h>

#include "formats/open.h"
#include "formats/text/cells.h"
#include "formats/text/dialect.h"
#include "formats/text/grid-private.h"
#include "formats/text/numbers.h"

#define MAX_HEAD_LINES 8192
#define MAX_TITLE_LINES 500
#define BODY_LINES 120
/* So many rows of data in a row show that the titles have ended. */
#define CONVINCING_ROWS 3
/* A lone row with fewer numbers is more likely a table cut short. */
#define MIN_UNROLLED_CELLS 8

gboolean
myaku_grid_line_is_blank(const char *line)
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
      return i > 0 && !myaku_grid_line_is_blank(head->pdata[i - 1]) ? head->pdata[i - 1] : NULL;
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

  while (last > 0 && myaku_grid_line_is_blank(head->pdata[last - 1]))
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

void
myaku_grid_add_columns(MyakuGrid *self, guint count)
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

GPtrArray *
myaku_grid_split_line(const MyakuGrid *self, const char *line)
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
    GPtrArray *row = myaku_grid_split_line(self, body->pdata[i]);

    g_ptr_array_add(rows, row);
    if (row->len > MYAKU_FILE_MAX_CHANNELS)
      return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED,
                             _("The file has more than the limit of %d channels"),
                             MYAKU_FILE_MAX_CHANNELS);
    n_uneven += row->len != self->n_columns;
    myaku_grid_add_columns(self, row->len);
  }
  self->ragged = n_uneven * 4 > rows->len;
  for (guint i = 0; i < self->n_columns; i++)
    describe_column(&self->columns[i], rows, i);
  return TRUE;
}

void
myaku_grid_compare_line(const MyakuGrid *self, const char *line, guint *n_fitting,
                        guint *n_clashing)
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

    myaku_grid_compare_line(self, head->pdata[i], &n_fitting, &n_clashing);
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
  myaku_grid_read_header(self, head);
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
