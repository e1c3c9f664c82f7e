#include "core/error.h"
#include "formats/dates.h"
#include "support/support.h"

static void
test_forms(void)
{
  static const char *const cases[][2] = {
      {"1961-03-04", "1961-03-04 00:00"},
      {"19610304", "1961-03-04 00:00"},
      {"１９６１／３／４", "1961-03-04 00:00"},
      {"4.3.1961", "1961-03-04 00:00"},
      {"04.03.99 20.35 Uhr", "1999-03-04 20:35"},
      {"Sa, 4. März 1961 um 8:05", "1961-03-04 08:05"},
      {"05 Okt. 2020 20:35", "2020-10-05 20:35"},
      {"March 4th, 1961 at 12:05 a.m.", "1961-03-04 00:05"},
      {"Jan 12 2025 8:05 PM", "2025-01-12 20:05"},
      {"4-Mar-99", "1999-03-04 00:00"},
      {"3/14/1961 12:30 PM", "1961-03-14 12:30"},
      {"14/3/1961", "1961-03-14 00:00"},
      {"3/3/1961", "1961-03-03 00:00"},
      {"2024年11月21日(木) 午後8時5分", "2024-11-21 20:05"},
      {"昭和36年3月4日生", "1961-03-04 00:00"},
      {"令和元年5月1日", "2019-05-01 00:00"},
      {"H1.1.8", "1989-01-08 00:00"},
      {"20241121T114000", "2024-11-21 11:40"},
      {"2024-02-29", "2024-02-29 00:00"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    MyakuDate date;

    myaku_date_parse(cases[i][0], MYAKU_DATE_ORDER_UNKNOWN, &date, &error);
    g_assert_no_error(error);

    g_autofree char *read = g_strdup_printf("%d-%02d-%02d %02d:%02d", date.year, date.month,
                                            date.day, date.hour, date.minute);

    g_assert_cmpstr(read, ==, cases[i][1]);
  }
}

static void
test_zones(void)
{
  static const char *const same[] = {
      "2020-09-10T21:15:54.000+02:00", "2020-09-10 19:15:54Z",  "2020-09-11 03:15:54 +0800",
      "2020-09-10 14:15:54-05",        "2020/9/11 4:15:54 JST", "11 Sep 2020 00:45:54 GMT+5:30",
  };

  for (gsize i = 0; i < G_N_ELEMENTS(same); i++) {
    MyakuDate date;

    g_assert_true(myaku_date_parse(same[i], MYAKU_DATE_ORDER_UNKNOWN, &date, NULL));
    g_assert_cmpint(myaku_date_to_unix_s(&date), ==, 1599765354);
  }
}

static void
test_ambiguity(void)
{
  g_autoptr(GError) error = NULL;
  MyakuDate date;

  g_assert_false(myaku_date_parse("03/04/1961", MYAKU_DATE_ORDER_UNKNOWN, &date, &error));
  g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_AMBIGUOUS);
  g_assert_nonnull(strstr(error->message, "3 April 1961 or 4 March 1961"));
  g_assert_true(myaku_date_parse("03/04/1961", MYAKU_DATE_ORDER_MDY, &date, NULL));
  g_assert_cmpint(date.month, ==, 3);
  g_assert_false(myaku_date_parse("14/04/1961", MYAKU_DATE_ORDER_MDY, &date, NULL));
}

static void
test_not_dates(void)
{
  static const char *const cases[] = {
      "",           "1961",          "1961-03",          "2023-02-29",
      "1961-13-01", "4.3.196",       "1961-03-04 25:00", "1961-03-04-05-06-07-08",
      "soon",       "4 Smarch 1961", "196103045",        "\xFF"};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    MyakuDate date;

    g_test_message("%zu", i);
    g_assert_false(myaku_date_parse(cases[i], MYAKU_DATE_ORDER_UNKNOWN, &date, &error));
    g_assert_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID);
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/dates/forms", test_forms);
  g_test_add_func("/dates/zones", test_zones);
  g_test_add_func("/dates/ambiguity", test_ambiguity);
  g_test_add_func("/dates/not-dates", test_not_dates);
  return g_test_run();
}
