#include "formats/text/dialect.h"

#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "formats/text/cells.h"
#include "formats/text/numbers.h"

#define DIGITS "0123456789"
/* A signal follows its last sample closely; the decimals of a number do not. */
#define MIN_SIGNAL_CORRELATION 0.8

const char *
myaku_cell_skip_label(const char *text)
{
  gsize length = strspn(text, G_CSET_A_2_Z G_CSET_a_2_z DIGITS "_ ");

  if (!g_ascii_isalpha(*text) || !text[length] || !strchr(MYAKU_CELL_LABEL_ENDS, text[length]))
    return NULL;
  return myaku_cell_skip_blanks(text + length + 1, '\0');
}

static gboolean
is_number(const char *text)
{
  MyakuNumber number;

  return myaku_number_parse(text, '.', &number) || myaku_number_parse(text, ',', &number);
}

MyakuCellKind
myaku_cell_get_kind(const char *text)
{
  const char *labelled = myaku_cell_skip_label(text);
  double time_s;

  if (is_number(text))
    return MYAKU_CELL_NUMBER;
  if (labelled && is_number(labelled))
    return MYAKU_CELL_LABELLED;
  if (g_ascii_isdigit(text[*text == '[']) &&
      myaku_number_parse_clock(text, text + strlen(text), &time_s))
    return MYAKU_CELL_CLOCK;
  return myaku_number_is_missing(text) ? MYAKU_CELL_EMPTY : MYAKU_CELL_TEXT;
}

/* The share of cells that hold values; 0 if the separator does not split most lines. */
static double
score_separator(const GPtrArray *body, char separator)
{
  guint n_split = 0;
  guint n_cells = 0;
  guint n_values = 0;

  for (guint i = 0; i < body->len; i++)
    n_split += myaku_cells_count(body->pdata[i], separator) > 1;
  if (n_split * 10 < body->len * (separator == ' ' ? 9 : 6))
    return 0;
  for (guint i = 0; i < body->len; i++) {
    g_auto(GStrv) cells = myaku_cells_split(body->pdata[i], separator);

    for (char **cell = cells; *cell; cell++) {
      MyakuCellKind kind = myaku_cell_get_kind(*cell);

      n_cells += kind != MYAKU_CELL_EMPTY;
      n_values += kind >= MYAKU_CELL_NUMBER;
    }
  }
  return n_cells > 0 ? (double)n_values / n_cells : 0;
}

/* Whether lines such as "27,648" hold one number each. */
static gboolean
comma_is_within_numbers(const GPtrArray *body, const char *above)
{
  g_autofree double *wholes = g_new(double, body->len);
  g_autofree double *parts = g_new(double, body->len);
  guint count = 0;
  guint n_others = 0;
  guint n_padded = 0;
  guint n_rising = 0;

  for (guint i = 0; i < body->len; i++) {
    const char *line = body->pdata[i];
    const char *comma = strchr(line, ',');

    if (!is_number(line) || (comma && (!g_ascii_isdigit(comma[1]) || strchr(comma + 1, ',')))) {
      n_others++;
    } else if (comma) {
      n_padded += comma[1] == '0' && g_ascii_isdigit(comma[2]);
      wholes[count] = g_ascii_strtod(line, NULL);
      parts[count] = g_ascii_strtod(comma + 1, NULL);
      n_rising += count > 0 && wholes[count] > wholes[count - 1];
      count++;
    }
  }
  if (n_others * 10 > body->len || count == 0)
    return FALSE;
  if (n_padded > 0 || (count + n_others) * 10 < body->len * 9)
    return TRUE;
  if (above && *above != '#')
    return !strchr(above, ',');
  if (gsl_stats_max(wholes, 1, count) <= 1)
    return TRUE;
  return n_rising + 1 < count &&
         !(gsl_stats_lag1_autocorrelation(parts, 1, count) > MIN_SIGNAL_CORRELATION);
}

gboolean
myaku_dialect_wraps_rows(const GPtrArray *body)
{
  guint n_wrapped = 0;

  for (guint i = 0; i < body->len; i++) {
    const char *line = body->pdata[i];
    g_autofree char *cell = myaku_cell_dup(line, line + strlen(line));

    n_wrapped += myaku_cells_are_wrapped(line) && !strchr(cell, '"') &&
                 myaku_cell_get_kind(cell) == MYAKU_CELL_TEXT;
  }
  return n_wrapped * 2 > body->len;
}

/* Nobody pads a whole number with zeros, as in "0,008,0,725". */
gboolean
myaku_dialect_splits_numbers(const GPtrArray *body, const char *above)
{
  guint n_names = above ? myaku_cells_count(above, ',') : 0;

  for (guint i = 0; n_names > 1 && i < body->len; i++) {
    const char *line = body->pdata[i];

    if (line[strspn(line, DIGITS ",-")] || myaku_cells_count(line, ',') <= n_names)
      continue;
    for (const char *at = line; (at = strstr(at, ",0")); at++)
      if (g_ascii_isdigit(at[2]))
        return TRUE;
  }
  return FALSE;
}

char
myaku_dialect_find_separator(const GPtrArray *body, const char *above)
{
  for (const char *separator = MYAKU_CELL_SEPARATORS; *separator != ','; separator++)
    if (score_separator(body, *separator) > 0)
      return *separator;

  double by_comma = score_separator(body, ',');
  double by_blanks = score_separator(body, ' ');

  if (by_comma > 0 && comma_is_within_numbers(body, above))
    return '\0';
  if (by_comma > 0 && by_comma >= by_blanks)
    return ',';
  return by_blanks > 0 ? ' ' : '\0';
}
