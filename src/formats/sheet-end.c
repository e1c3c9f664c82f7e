#include "formats/sheet-end.h"

#define DIGITS "0123456789"
#define MAX_COMPARED_ROWS 1000

/* How far a cell gets: "1961-03-1" has three runs of digits, of which the last is one long. */
typedef struct {
  guint n_runs;
  gsize last_length;
} Reach;

static Reach
find_reach(const char *text)
{
  Reach reach = {0};

  for (; (text = strpbrk(text, DIGITS)); text += reach.last_length)
    reach = (Reach){reach.n_runs + 1, strspn(text, DIGITS)};
  return reach;
}

static gboolean
stops_short(Reach own, Reach other)
{
  return own.n_runs < other.n_runs ||
         (own.n_runs == other.n_runs && own.last_length < other.last_length);
}

static gboolean
is_date_or_time(const char *text)
{
  MyakuDate readings[MYAKU_DATE_MAX_READINGS];

  return (g_ascii_isdigit(*text) && strchr(text, ':')) || myaku_date_list_readings(text, readings);
}

static MyakuSheetEnd
judge_last_cell(const MyakuSheet *sheet, guint last)
{
  int column = (int)myaku_sheet_count_written_cells(sheet, last) - 1;
  const char *cell = myaku_sheet_get_text(sheet, last, column);
  const char *model = NULL;
  Reach own = find_reach(cell);

  for (guint row = last; own.n_runs > 0 && row-- > 0 && last - row <= MAX_COMPARED_ROWS;) {
    const char *text = myaku_sheet_get_text(sheet, row, column);
    Reach other = find_reach(text);

    /* An empty cell, or a name such as "Pulse (1/min)". */
    if (other.n_runs == 0 || g_ascii_isdigit(*text) != g_ascii_isdigit(*cell))
      continue;
    if (!stops_short(own, other))
      return MYAKU_SHEET_END_WHOLE;
    model = model ? model : text;
  }
  if (!model)
    return MYAKU_SHEET_END_WHOLE;
  return is_date_or_time(model) ? MYAKU_SHEET_END_CUT : MYAKU_SHEET_END_DOUBTFUL;
}

static gboolean
lacks_cells(const MyakuSheet *sheet, guint last)
{
  guint own = myaku_sheet_count_written_cells(sheet, last);
  guint n_longer = 0;

  /* Rows of a single cell are titles. */
  for (guint row = last; row-- > 0 && myaku_sheet_count_written_cells(sheet, row) > 1; n_longer++)
    if (myaku_sheet_count_written_cells(sheet, row) <= own)
      return FALSE;
  return n_longer > 1;
}

MyakuSheetEnd
myaku_sheet_judge_end(const MyakuSheet *sheet)
{
  if (!myaku_sheet_is_unended(sheet))
    return MYAKU_SHEET_END_WHOLE;

  guint last = myaku_sheet_count_rows(sheet) - 1;
  MyakuSheetEnd end = judge_last_cell(sheet, last);

  return end == MYAKU_SHEET_END_WHOLE && lacks_cells(sheet, last) ? MYAKU_SHEET_END_DOUBTFUL : end;
}
