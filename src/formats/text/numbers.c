#include "formats/text/numbers.h"

#include <math.h>
#include <string.h>

#include "formats/labels.h"

#define MAX_LENGTH 63
#define MAX_EXPONENT 300
#define MAX_UNIT_BYTES 12
#define GROUP_DIGITS 3
#define DIGITS "0123456789"

static gboolean
is_digit(char character)
{
  return character >= '0' && character <= '9';
}

static const char *
scan_exponent(const char *at, int *exponent)
{
  if (*at != 'e' && *at != 'E')
    return at;

  const char *digits = at + 1 + (at[1] == '-' || at[1] == '+');
  int written = 0;

  if (!is_digit(*digits))
    return at;
  for (; is_digit(*digits); digits++)
    written = MIN(written * 10 + *digits - '0', 2 * MAX_EXPONENT);
  *exponent += at[1] == '-' ? -written : written;
  return digits;
}

static double
power_of_ten(int exponent)
{
  double power = 1;
  double square = 10;

  for (; exponent > 0; exponent >>= 1) {
    power *= exponent & 1 ? square : 1;
    square *= square;
  }
  return power;
}

const char *
myaku_number_scan_slowly(const char *start, char decimal_mark, MyakuNumber *number)
{
  const char *at = start + (*start == '-' || *start == '+');
  gboolean in_fraction = FALSE;
  gboolean has_digits = FALSE;
  guint64 digits = 0;
  int exponent = 0;

  for (; is_digit(*at) || (*at == decimal_mark && !in_fraction); at++) {
    gboolean has_room = digits < G_MAXINT64 / 10;

    if (*at == decimal_mark) {
      in_fraction = TRUE;
      continue;
    }
    digits = has_room ? digits * 10 + (*at - '0') : digits;
    exponent += !has_room - in_fraction;
    has_digits = TRUE;
  }
  at = scan_exponent(at, &exponent);
  if (!has_digits || ABS(exponent) > MAX_EXPONENT)
    return NULL;

  double size = exponent < 0 ? (double)digits / power_of_ten(-exponent)
                             : (double)digits * power_of_ten(exponent);

  *number = (MyakuNumber){*start == '-' ? -size : size, MAX(-exponent, 0)};
  return isfinite(size) ? at : NULL;
}

/* With ASCII digits, signs and spaces. */
static char *
make_plain(const char *text)
{
  if (g_str_is_ascii(text))
    return g_strstrip(g_strdup(text));

  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
  GString *plain = g_string_new(normal);

  g_string_replace(plain, "−", "-", 0);
  g_string_replace(plain, "–", "-", 0);
  g_string_replace(plain, "’", "'", 0);
  return g_strstrip(g_string_free(plain, FALSE));
}

static void
remove_group_marks(char *text, char decimal_mark)
{
  char *at = text + strspn(text, "+-(");
  gsize n_leading = strspn(at, DIGITS);

  if (n_leading == 0 || n_leading > GROUP_DIGITS || *at == '0')
    return;
  for (at += n_leading;
       *at && *at != decimal_mark && strchr(",.' ", *at) && strspn(at + 1, DIGITS) == GROUP_DIGITS;
       at += GROUP_DIGITS)
    memmove(at, at + 1, strlen(at));
}

static gboolean
is_unit(const char *text)
{
  text += strspn(text, " ");
  return !*text || (strlen(text) <= MAX_UNIT_BYTES && !strpbrk(text, DIGITS " ") &&
                    !strchr(".,:;-+<>?", *text));
}

gboolean
myaku_number_parse(const char *text, char decimal_mark, MyakuNumber *number)
{
  if (strlen(text) > MAX_LENGTH || g_ascii_isalpha(*text))
    return FALSE;

  g_autofree char *plain = make_plain(text);
  gboolean bracketed = *plain == '(';

  remove_group_marks(plain, decimal_mark);

  const char *end = myaku_number_scan(plain + bracketed, decimal_mark, number);

  if (!end)
    return FALSE;
  if (*end != (bracketed ? ')' : '-'))
    return !bracketed && is_unit(end);
  number->value = -number->value;
  return end[1] == '\0';
}

gboolean
myaku_number_is_missing(const char *text)
{
  if (*text == '#')
    return g_ascii_isupper(text[1]) && strpbrk(text, "!?/") && !strchr(text, ' ');

  g_autofree char *folded = myaku_label_fold(text);

  return !*folded || myaku_label_is(folded, "nan|na|n a|null|none|nil|inf|infinity|k a|なし");
}

gboolean
myaku_number_parse_clock(const char *cell, const char *end, double *time_s)
{
  const char *at = memchr(cell, ':', end - cell);
  double total = 0;
  guint n_fields = 0;

  if (!at || at == cell || !is_digit(at[-1]))
    return FALSE;
  while (at > cell && is_digit(at[-1]))
    at--;
  do {
    double field = 0;

    for (at += n_fields > 0; at < end && is_digit(*at); at++)
      field = field * 10 + (*at - '0');
    total = total * 60 + field;
  } while (++n_fields < 3 && at + 1 < end && *at == ':' && is_digit(at[1]));
  if (n_fields < 2)
    return FALSE;

  gboolean has_fraction = at + 1 < end && strchr(".,:", *at) && is_digit(at[1]);
  double place = 1;

  for (at++; has_fraction && at < end && is_digit(*at); at++)
    total += (*at - '0') * (place *= 0.1);
  /* "11:39" is hours and minutes, "11:39.5" minutes and seconds. */
  *time_s = n_fields == 2 && !has_fraction ? total * 60 : total;
  return isfinite(total);
}

void
myaku_mark_vote_add(MyakuMarkVote *self, const char *text)
{
  MyakuNumber by_point;
  MyakuNumber by_comma;
  gboolean point_fits = myaku_number_parse(text, '.', &by_point);
  gboolean comma_fits = myaku_number_parse(text, ',', &by_comma);

  if (point_fits != comma_fits)
    self->decimal[comma_fits]++;
  else if (point_fits && by_point.value != by_comma.value)
    self->undecided[fabs(by_comma.value) < fabs(by_point.value)]++;
  else if (point_fits && fabs(by_point.value) < 100)
    self->n_small++;
  else if (point_fits && fabs(by_point.value) < 1000)
    self->n_hundreds++;
}

char
myaku_mark_vote_decide(const MyakuMarkVote *self, const MyakuMarkVote *table)
{
  gboolean comma_seen = self->undecided[1] > self->undecided[0];

  if (self->decimal[0] != self->decimal[1])
    return self->decimal[1] > self->decimal[0] ? ',' : '.';
  /* Beside "998", "1,014" is a thousand and fourteen. */
  if (self->undecided[0] != self->undecided[1] && self->n_hundreds > self->n_small)
    return comma_seen ? '.' : ',';
  if (table && table->decimal[0] != table->decimal[1])
    return table->decimal[1] > table->decimal[0] ? ',' : '.';
  return comma_seen ? ',' : '.';
}
