/* Dates and times as people type them in English, Japanese and German: "1961-03-04", "19610304",
 * "4.3.1961", "3/4/61 8:05 PM", "4 Mär. 1961", "March 4th, 1961", "昭和36年3月4日 午後8時5分",
 * "S36.3.4". A year of two digits is the latest that does not lie in the future. */
#pragma once

#include <glib.h>

#define MYAKU_DATE_MAX_READINGS 3

typedef enum {
  MYAKU_DATE_ORDER_UNKNOWN,
  MYAKU_DATE_ORDER_DMY,
  MYAKU_DATE_ORDER_MDY,
  MYAKU_DATE_ORDER_YMD,
} MyakuDateOrder;

typedef struct {
  int year;
  int month;
  int day;
  gboolean has_time;
  int hour;
  int minute;
  int second;
  gboolean has_zone;
  int zone_s;           /* east of UTC */
  MyakuDateOrder order; /* that this reading assumes; unknown if the text itself settles it */
} MyakuDate;

/* Every way to read the text, and how many there are: none for what is not a date. Two readings
 * may give the same day, as those of "3/3/1961" do. */
guint myaku_date_list_readings(const char *text, MyakuDate readings[MYAKU_DATE_MAX_READINGS]);
/* The one date that the text means; `order` settles "03/04/1961". Fails with MYAKU_ERROR_INVALID,
 * or with MYAKU_ERROR_AMBIGUOUS and a message that spells out the candidates. */
gboolean myaku_date_parse(const char *text, MyakuDateOrder order, MyakuDate *date, GError **error);
/* The same for a day alone, in no assumed order. */
gboolean myaku_date_parse_day(const char *text, GDate *day, GError **error);

/* A date without a zone is in local time; one without a time is at midnight. */
gint64 myaku_date_to_unix_s(const MyakuDate *self);
/* The day in the user's language, with the month's name. */
char *myaku_date_describe(const MyakuDate *self);

/* "dmy", "mdy" or "ymd". */
gboolean myaku_date_order_from_name(const char *name, MyakuDateOrder *order);
