/* Dates for people to read, in their language. Data files and JSON use ISO 8601 instead. */
#pragma once

#include <glib.h>

/* The local date and time, to the minute; a dash for 0. */
char *myaku_format_moment(gint64 unix_s);
/* The same without the time. */
char *myaku_format_day(gint64 unix_s);
/* A day of no time zone, such as a birth date, spelled out; NULL if it is not valid. */
char *myaku_format_date(const GDate *date);
