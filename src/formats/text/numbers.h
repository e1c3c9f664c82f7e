/* Numbers as programs and people write them, whatever the locale. */
#pragma once

#include <glib.h>

#define MYAKU_NUMBER_MAX_DIGITS 19

typedef struct {
  double value;
  int decimals; /* to which it was written */
} MyakuNumber;

/* Takes a whole cell. Beyond plain numbers it knows marks between thousands, full-width digits,
 * other minus signs, accountants' negatives and a unit after the number. */
gboolean myaku_number_parse(const char *text, char decimal_mark, MyakuNumber *number);
/* Whether a cell says that there is no value: empty, "NaN", "n/a", "#DIV/0!" and the like. */
gboolean myaku_number_is_missing(const char *text);

/* The seconds since midnight of the time in a cell, such as "2022-04-25T11:39:36.029". */
gboolean myaku_number_parse_clock(const char *cell, const char *end, double *time_s);

/* Finds a column's decimal mark from its cells. Begins as all zeros. */
typedef struct {
  guint decimal[2];   /* cells in which the point, or the comma, must be the decimal mark */
  guint undecided[2]; /* cells such as "1.234" */
  guint n_small;      /* whole numbers below 100 */
  guint n_hundreds;
} MyakuMarkVote;

void myaku_mark_vote_add(MyakuMarkVote *self, const char *text);
/* The votes of the whole `table`, which may be NULL, settle what the column leaves open. */
char myaku_mark_vote_decide(const MyakuMarkVote *self, const MyakuMarkVote *table);

/* The rest of myaku_number_scan(), for exponents and long numbers. */
const char *myaku_number_scan_slowly(const char *start, char decimal_mark, MyakuNumber *number);

/* The fast path for a plain number. Returns where it ends, or NULL. */
static inline const char *
myaku_number_scan(const char *start, char decimal_mark, MyakuNumber *number)
{
  static const double powers[MYAKU_NUMBER_MAX_DIGITS + 1] = {
      1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,
      1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
  };
  gboolean negative = *start == '-';
  const char *first = start + negative;
  const char *at = first;
  guint64 digits = 0;
  guint digit;

  for (; (digit = (guchar)*at - '0') < 10; at++)
    digits = digits * 10 + digit;

  gsize n_whole = at - first;
  gsize n_decimals = 0;

  if (*at == decimal_mark) {
    for (first = ++at; (digit = (guchar)*at - '0') < 10; at++)
      digits = digits * 10 + digit;
    n_decimals = at - first;
  }
  if (G_UNLIKELY(n_whole + n_decimals - 1 >= MYAKU_NUMBER_MAX_DIGITS || *at == 'e' || *at == 'E'))
    return myaku_number_scan_slowly(start, decimal_mark, number);
  number->value = (double)digits / powers[n_decimals] * (1 - 2 * negative);
  number->decimals = (int)n_decimals;
  return at;
}
