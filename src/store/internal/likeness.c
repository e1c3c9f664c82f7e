#include "store/internal/likeness.h"

#include <stdlib.h>

#include "store/internal/fold.h"

/* One wrong letter is allowed in a short name and two in a longer one: a swap counts as two. */
#define MIN_LENGTH_FOR_TWO_SLIPS 8

static int
compare_words(const void *a, const void *b)
{
  return strcmp(*(char *const *)a, *(char *const *)b);
}

char *
myaku_likeness_fold_name(const char *name)
{
  g_autofree char *folded = myaku_fold_name(name);
  g_auto(GStrv) words = g_strsplit(folded, " ", -1);

  qsort(words, g_strv_length(words), sizeof *words, compare_words);
  return g_strjoinv(" ", words);
}

static gboolean
holds_words_of(const char *name, const char *shorter)
{
  g_auto(GStrv) words = g_strsplit(name, " ", -1);
  g_auto(GStrv) wanted = g_strsplit(shorter, " ", -1);

  for (char **word = wanted; *word; word++)
    if (!g_strv_contains((const char *const *)words, *word))
      return FALSE;
  return *wanted != NULL;
}

/* By Levenshtein's distance. */
static gboolean
is_slip_of(const char *name, const char *other)
{
  glong n_a = 0;
  glong n_b = 0;
  g_autofree gunichar *a = g_utf8_to_ucs4_fast(name, -1, &n_a);
  g_autofree gunichar *b = g_utf8_to_ucs4_fast(other, -1, &n_b);
  g_autofree glong *row = g_new0(glong, n_b + 1);

  for (glong j = 0; j <= n_b; j++)
    row[j] = j;
  for (glong i = 1; i <= n_a; i++) {
    glong diagonal = row[0]++;

    for (glong j = 1; j <= n_b; j++) {
      glong replaced = diagonal + (a[i - 1] != b[j - 1]);
      glong skipped = MIN(row[j], row[j - 1]) + 1;

      diagonal = row[j];
      row[j] = MIN(replaced, skipped);
    }
  }
  return row[n_b] <= (MIN(n_a, n_b) >= MIN_LENGTH_FOR_TWO_SLIPS ? 2 : 1);
}

static gboolean
are_dates_close(const GDate *a, const GDate *b)
{
  gboolean same_year = g_date_get_year(a) == g_date_get_year(b);
  gboolean same_month = g_date_get_month(a) == g_date_get_month(b);
  gboolean same_day = g_date_get_day(a) == g_date_get_day(b);
  gboolean swapped =
      g_date_get_day(a) == g_date_get_month(b) && g_date_get_month(a) == g_date_get_day(b);

  return same_year + same_month + same_day >= 2 || (same_year && swapped);
}

gboolean
myaku_likeness_is_close(const MyakuPatient *a, const MyakuPatient *b)
{
  g_autofree char *sorted_a = myaku_likeness_fold_name(a->name);
  g_autofree char *sorted_b = myaku_likeness_fold_name(b->name);
  g_autofree char *name_a = myaku_fold_name(a->name);
  g_autofree char *name_b = myaku_fold_name(b->name);
  gboolean both_dated = g_date_valid(&a->born) && g_date_valid(&b->born);

  if (g_str_equal(sorted_a, sorted_b))
    return !both_dated || are_dates_close(&a->born, &b->born);
  return both_dated && g_date_compare(&a->born, &b->born) == 0 &&
         (is_slip_of(name_a, name_b) || is_slip_of(sorted_a, sorted_b) ||
          holds_words_of(name_a, name_b) || holds_words_of(name_b, name_a));
}
