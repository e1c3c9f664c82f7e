#include "formats/sheet-dates.h"

#include "formats/labels.h"

#define DIGITS "0123456789"
/* Each join goes through all rows. */
#define MAX_COLUMNS 100

typedef enum {
  ERA,
  YEAR,
  MONTH,
  DAY,
  HALF_OF_DAY,
  HOUR,
  MINUTE,
  SECOND,
  N_PARTS
} Part;

/* Japanese words are found inside others, as 年 is in 年齢, and so must be the whole label. */
static const struct {
  const char *words;
  const char *labels;
} part_names[N_PARTS] = {
    [ERA] = {"", "era|元号|年号|和暦"},
    [YEAR] = {"year|yyyy|jahr|geburtsjahr", "年|生年|測定年"},
    [MONTH] = {"month|monat|geburtsmonat", "mm|月|生月|測定月"},
    [DAY] = {"day|dd|tag|geburtstag", "日|生日|測定日"},
    [HALF_OF_DAY] = {"am pm|ampm", "午前 午後"},
    [HOUR] = {"", "hour|hh|stunde|時"},
    [MINUTE] = {"", "minute|minutes|min|mm|分"},
    [SECOND] = {"", "second|seconds|sec|ss|sekunde|sek|秒"},
};

/* Parts from `first` to `last` that stand side by side, in any order. */
typedef struct {
  Part first;
  Part last;
  int columns[N_PARTS]; /* -1 for a part that is absent */
} Group;

/* Returns the number of the group's columns. */
static int
gather(Group *group, const MyakuSheet *sheet, guint header, int from)
{
  for (Part part = 0; part < N_PARTS; part++)
    group->columns[part] = -1;
  for (int column = from;; column++) {
    g_autofree char *label = myaku_label_fold(myaku_sheet_get_text(sheet, header, column));
    Part part = group->first;

    while (part <= group->last && !myaku_label_has(label, part_names[part].words) &&
           !myaku_label_is(label, part_names[part].labels))
      part++;
    if (part > group->last || group->columns[part] >= 0)
      return column - from;
    group->columns[part] = column;
  }
}

/* Without what may follow its number: "3月", or the "3.0" of a column with empty cells. */
static char *
read_part(const MyakuSheet *sheet, guint row, int column)
{
  char *text = g_utf8_normalize(myaku_sheet_get_text(sheet, row, column), -1, G_NORMALIZE_NFKC);
  g_auto(GStrv) endings = g_strsplit("年|月|日|時|分|秒|.0|.", "|", 0);

  for (char **ending = endings; *ending; ending++)
    if (g_str_has_suffix(text, *ending))
      text[strlen(text) - strlen(*ending)] = '\0';
  return text;
}

/* In a form that can be read in only one order. */
static char *
write_date(char *const *parts)
{
  if (!*parts[MONTH] && !*parts[DAY] && !strpbrk(parts[YEAR], DIGITS))
    return g_strdup(parts[YEAR]);
  if (parts[MONTH][strspn(parts[MONTH], DIGITS)])
    return g_strjoin(" ", parts[DAY], parts[MONTH], parts[YEAR], NULL);
  if (strspn(parts[YEAR], DIGITS) == 4)
    return g_strjoin("-", parts[YEAR], parts[MONTH], parts[DAY], NULL);
  return g_strdup_printf("%s%s年%s月%s日", parts[ERA], parts[YEAR], parts[MONTH], parts[DAY]);
}

static char *
write_time(char *const *parts)
{
  if (!*parts[HOUR] && !*parts[MINUTE])
    return g_strdup(parts[HALF_OF_DAY]);

  GString *text = g_string_new(parts[HOUR]);

  /* A lone column of hours may hold whole times. */
  for (Part part = MINUTE; part <= SECOND && !strchr(parts[HOUR], ':'); part++)
    g_string_append_printf(text, ":%s%s", &"00"[MIN(strlen(parts[part]), 2)], parts[part]);
  if (g_ascii_isalpha(*parts[HALF_OF_DAY]))
    g_string_append_printf(text, " %s", parts[HALF_OF_DAY]);
  else
    g_string_prepend(text, parts[HALF_OF_DAY]);
  return g_string_free(text, FALSE);
}

/* A name that is merged over the columns, such as "Born", stands above the first of them. */
static char *
write_name(const Group *group, const MyakuSheet *sheet, guint header, int from)
{
  if (group->last != DAY)
    return g_strdup(MYAKU_JOINED_TIME_WORDS);

  gboolean has_upper = header > 0 && myaku_sheet_count_cells(sheet, header - 1) > 1;
  GString *name = g_string_new(has_upper ? myaku_sheet_get_text(sheet, header - 1, from) : "");

  for (Part part = YEAR; part <= DAY; part++)
    g_string_append_printf(name, "%s%s", name->len ? "/" : "",
                           myaku_sheet_get_text(sheet, header, group->columns[part]));
  return g_string_free(name, FALSE);
}

static char *
write_value(const Group *group, const MyakuSheet *sheet, guint row)
{
  g_auto(GStrv) parts = g_new0(char *, N_PARTS + 1);

  for (Part part = 0; part < N_PARTS; part++)
    parts[part] = read_part(sheet, row, group->columns[part]);
  return group->last == DAY ? write_date(parts) : write_time(parts);
}

static gboolean
join(Group *group, MyakuSheet *sheet, guint header, int from)
{
  int count = gather(group, sheet, header, from);
  const int *columns = group->columns;

  if (group->last == DAY ? columns[YEAR] < 0 || columns[MONTH] < 0 || columns[DAY] < 0
                         : columns[HOUR] < 0)
    return FALSE;
  for (guint row = header; row < myaku_sheet_count_rows(sheet); row++) {
    g_autofree char *text =
        row == header ? write_name(group, sheet, header, from) : write_value(group, sheet, row);

    for (int i = 0; i < count; i++)
      myaku_sheet_set_text(sheet, row, from + i, i == 0 ? text : "");
  }
  return TRUE;
}

void
myaku_sheet_join_dates(MyakuSheet *sheet)
{
  guint n_rows = MIN(myaku_sheet_count_rows(sheet), MYAKU_SHEET_MAX_TITLE_ROWS);
  guint n_joined = 0;

  for (guint row = 0; row < n_rows && n_joined == 0; row++)
    for (int column = 0; (guint)column < MIN(myaku_sheet_count_cells(sheet, row), MAX_COLUMNS);
         column++)
      n_joined += join(&(Group){ERA, DAY}, sheet, row, column) ||
                  join(&(Group){HALF_OF_DAY, SECOND}, sheet, row, column);
}
