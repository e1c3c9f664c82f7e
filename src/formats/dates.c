#include "formats/dates.h"

#include <glib/gi18n-lib.h>

#include "core/calendar.h"
#include "formats/bytes.h"
#include "formats/labels.h"

#define FIRST_YEAR 1850
#define LAST_YEAR 2200
#define MAX_DIGITS 14 /* 20241121114000 */
#define SEPARATORS " \t,./-'"
#define FILLERS                                                                                    \
  "t|at|um|am|uhr|h|of|the|den|st|nd|rd|th|mon|monday|tue|tues|tuesday|wed|wednesday|thu|thur|"    \
  "thurs|thursday|fri|friday|sat|saturday|sun|sunday|mo|montag|di|dienstag|mi|mittwoch|do|"        \
  "donnerstag|fr|freitag|sa|samstag|so|sonntag"

typedef struct {
  int value;
  int n_digits;
} Number;

/* What has been read so far. */
typedef struct {
  const char *at;
  Number parts[3]; /* the date's numbers, as they come */
  guint n_parts;
  int named_month;
  int era_start;
  gboolean year_first;
  gboolean dotted;
  int half_day; /* 1 before noon, 2 after */
  MyakuDate date;
} Scanner;

static const char *const month_names[] = {
    "jan|january|januar|jän|jänner",
    "feb|febr|february|februar",
    "mar|march|mär|märz|mrz|maerz",
    "apr|april",
    "may|mai",
    "jun|june|juni",
    "jul|july|juli",
    "aug|august",
    "sep|sept|september",
    "oct|october|okt|oktober",
    "nov|november",
    "dec|december|dez|dezember",
};

static const struct {
  const char *name;
  const char *short_name;
  char letter;
  int first_year;
} eras[] = {
    {"明治", "明", 'm', 1868}, {"大正", "大", 't', 1912}, {"昭和", "昭", 's', 1926},
    {"平成", "平", 'h', 1989}, {"令和", "令", 'r', 2019},
};

static const struct {
  const char *names;
  int hours;
} zones[] = {{"z|utc|gmt", 0}, {"cet|mez", 1}, {"cest|mesz", 2}, {"jst", 9}};

static gboolean
accept_text(Scanner *self, const char *text)
{
  if (!g_str_has_prefix(self->at, text))
    return FALSE;
  self->at += strlen(text);
  return TRUE;
}

static Number
take_digits(Scanner *self, int max_digits)
{
  Number number = {0};

  for (; number.n_digits < max_digits && g_ascii_isdigit(*self->at); number.n_digits++)
    number.value = number.value * 10 + g_ascii_digit_value(*self->at++);
  return number;
}

static void
scan_era(Scanner *self)
{
  accept_text(self, "西暦");
  for (gsize i = 0; i < G_N_ELEMENTS(eras) && !self->era_start; i++) {
    const char *start = self->at;

    if (*start == eras[i].letter && (g_ascii_isdigit(start[1]) || start[1] == '.'))
      self->at++;
    else if (!accept_text(self, eras[i].name))
      accept_text(self, eras[i].short_name);
    if (self->at != start)
      self->era_start = eras[i].first_year;
  }
  if (self->era_start && accept_text(self, "元年"))
    self->parts[self->n_parts++] = (Number){1, 1};
}

static gboolean
scan_zone_offset(Scanner *self)
{
  int sign = *self->at++ == '-' ? -1 : 1;
  int hours = take_digits(self, 2).value;

  accept_text(self, ":");
  self->date.has_zone = TRUE;
  self->date.zone_s = sign * (hours * 3600 + take_digits(self, 2).value * 60);
  return hours <= 14;
}

/* "20:35:10.250", "20.35", "20時35分" or "203510". */
static gboolean
scan_time(Scanner *self)
{
  MyakuDate *date = &self->date;

  if (date->has_time)
    return FALSE;
  date->has_time = TRUE;
  date->hour = take_digits(self, 2).value;
  (void)(accept_text(self, ":") || accept_text(self, ".") || accept_text(self, "時"));
  if (*self->at == '-')
    return FALSE;
  date->minute = take_digits(self, 2).value;
  (void)(accept_text(self, ":") || accept_text(self, ".") || accept_text(self, "分"));
  date->second = take_digits(self, 2).value;
  if (accept_text(self, ".") || accept_text(self, ","))
    self->at += strspn(self->at, "0123456789");
  accept_text(self, "秒");
  return TRUE;
}

static gboolean
scan_number(Scanner *self)
{
  gsize length = strspn(self->at, "0123456789");
  const char *after = self->at + length;

  if (*after == ':' || g_str_has_prefix(after, "時") ||
      self->n_parts + (self->named_month != 0) >= 3)
    return scan_time(self);
  if (self->n_parts == 0 && !self->named_month && length >= 8 && length <= MAX_DIGITS) {
    self->parts[self->n_parts++] = take_digits(self, 4);
    self->parts[self->n_parts++] = take_digits(self, 2);
    self->parts[self->n_parts++] = take_digits(self, 2);
    return length % 2 == 0;
  }
  self->parts[self->n_parts++] = take_digits(self, 4);
  self->dotted |= self->n_parts == 1 && *after == '.';
  if (accept_text(self, "年"))
    self->year_first = TRUE;
  else if (!accept_text(self, "月"))
    accept_text(self, "日");
  return length <= 4;
}

static gboolean
take_word(Scanner *self, const char *word)
{
  for (gsize i = 0; i < G_N_ELEMENTS(month_names) && !self->named_month; i++) {
    if (myaku_label_is(word, month_names[i])) {
      self->named_month = (int)i + 1;
      return TRUE;
    }
  }
  for (gsize i = 0; i < G_N_ELEMENTS(zones); i++) {
    if (myaku_label_is(word, zones[i].names)) {
      self->date.has_zone = TRUE;
      self->date.zone_s = zones[i].hours * 3600;
      return TRUE;
    }
  }
  if (myaku_label_is(word, "pm|p|nachm|午後"))
    self->half_day = 2;
  else if (myaku_label_is(word, "a|vorm|午前") || (self->date.has_time && g_str_equal(word, "am")))
    self->half_day = 1;
  else
    return myaku_label_is(word, FILLERS) || (self->half_day && g_str_equal(word, "m")) ||
           myaku_label_has(word, "曜|生");
  return TRUE;
}

static gboolean
scan_word(Scanner *self)
{
  const char *start = self->at;

  while (g_unichar_isalpha(g_utf8_get_char(self->at)))
    self->at = g_utf8_next_char(self->at);

  g_autofree char *word = g_strndup(start, self->at - start);

  return *word && take_word(self, word);
}

static gboolean
scan(Scanner *self)
{
  gboolean valid = TRUE;

  scan_era(self);
  while (valid && *self->at) {
    gboolean is_sign = *self->at == '+' || *self->at == '-';

    if (is_sign && self->date.has_time && self->n_parts >= 2 && g_ascii_isdigit(self->at[1]))
      valid = scan_zone_offset(self);
    else if (strchr(SEPARATORS, *self->at))
      self->at++;
    else if (*self->at == '(' && strchr(self->at, ')')) /* a day of the week */
      self->at = strchr(self->at, ')') + 1;
    else
      valid = g_ascii_isdigit(*self->at) ? scan_number(self) : scan_word(self);
  }
  if (self->half_day && self->date.hour <= 12)
    self->date.hour = self->date.hour % 12 + (self->half_day - 1) * 12;
  return valid && self->n_parts + (self->named_month != 0) == 3 && self->date.hour < 24 &&
         self->date.minute < 60 && self->date.second < 60;
}

static int
complete_year(const Scanner *self, Number year)
{
  if (self->era_start)
    return year.value > 0 && year.n_digits <= 2 ? self->era_start + year.value - 1 : 0;
  if (year.n_digits != 2)
    return year.value;

  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  int this_year = g_date_time_get_year(now);

  return this_year - (this_year - year.value) % 100;
}

static guint
add_reading(const Scanner *self, MyakuDateOrder order, Number year, int month, int day,
            MyakuDate *reading)
{
  MyakuDate date = self->date;

  date.year = complete_year(self, year);
  date.month = month;
  date.day = day;
  date.order = order;
  if (date.year < FIRST_YEAR || date.year > LAST_YEAR || month > 12 || day > 31 ||
      !g_date_valid_dmy(day, month, date.year))
    return 0;
  *reading = date;
  return 1;
}

static guint
list_readings(const Scanner *self, MyakuDate *readings)
{
  const MyakuDateOrder settled = MYAKU_DATE_ORDER_UNKNOWN;
  const Number *parts = self->parts;
  gboolean year_first = self->year_first || self->era_start || parts[0].n_digits == 4;
  guint count = 0;

  if (self->named_month)
    return add_reading(self, settled, parts[!year_first], self->named_month,
                       parts[year_first].value, readings);
  if (year_first)
    return add_reading(self, settled, parts[0], parts[1].value, parts[2].value, readings);
  count += add_reading(self, self->dotted ? settled : MYAKU_DATE_ORDER_DMY, parts[2],
                       parts[1].value, parts[0].value, readings);
  if (self->dotted)
    return count;
  count += add_reading(self, MYAKU_DATE_ORDER_MDY, parts[2], parts[0].value, parts[1].value,
                       readings + count);
  return count + add_reading(self, MYAKU_DATE_ORDER_YMD, parts[0], parts[1].value, parts[2].value,
                             readings + count);
}

guint
myaku_date_list_readings(const char *text, MyakuDate readings[MYAKU_DATE_MAX_READINGS])
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
  g_autofree char *lower = g_utf8_strdown(g_strstrip(normal), -1);
  Scanner scanner = {.at = lower};

  return scan(&scanner) ? list_readings(&scanner, readings) : 0;
}

static gboolean
is_same_day(const MyakuDate *a, const MyakuDate *b)
{
  return a->year == b->year && a->month == b->month && a->day == b->day;
}

gboolean
myaku_date_parse(const char *text, MyakuDateOrder order, MyakuDate *date, GError **error)
{
  MyakuDate readings[MYAKU_DATE_MAX_READINGS];
  guint count = myaku_date_list_readings(text, readings);
  const MyakuDate *first = NULL;

  for (const MyakuDate *reading = readings; reading < readings + count; reading++) {
    if (order && reading->order && reading->order != order)
      continue;
    if (first && !is_same_day(first, reading)) {
      g_autofree char *one = myaku_date_describe(first);
      g_autofree char *other = myaku_date_describe(reading);

      return myaku_file_fail(error, MYAKU_ERROR_AMBIGUOUS, _("“%s” could mean %s or %s"), text, one,
                             other);
    }
    first = reading;
  }
  if (!first)
    return myaku_file_fail(error, MYAKU_ERROR_INVALID, _("“%s” is not a valid date"), text);
  *date = *first;
  return TRUE;
}

gboolean
myaku_date_parse_day(const char *text, GDate *day, GError **error)
{
  MyakuDate date = {0};

  if (!myaku_date_parse(text, MYAKU_DATE_ORDER_UNKNOWN, &date, error))
    return FALSE;
  g_date_clear(day, 1);
  g_date_set_dmy(day, date.day, date.month, date.year);
  return TRUE;
}

gint64
myaku_date_to_unix_s(const MyakuDate *self)
{
  g_autoptr(GTimeZone) zone =
      self->has_zone ? g_time_zone_new_offset(self->zone_s) : g_time_zone_new_local();
  g_autoptr(GDateTime) time = g_date_time_new(zone, self->year, self->month, self->day, self->hour,
                                              self->minute, self->second);

  return g_date_time_to_unix(time);
}

char *
myaku_date_describe(const MyakuDate *self)
{
  GDate day = {0};

  g_date_set_dmy(&day, self->day, self->month, self->year);
  return myaku_format_date(&day);
}

gboolean
myaku_date_order_from_name(const char *name, MyakuDateOrder *order)
{
  static const char *const names[] = {"dmy", "mdy", "ymd"};

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    if (g_ascii_strcasecmp(name, names[i]) == 0) {
      *order = MYAKU_DATE_ORDER_DMY + i;
      return TRUE;
    }
  }
  return FALSE;
}
