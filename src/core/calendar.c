#include "core/calendar.h"

#include <glib/gi18n-lib.h>

/* Translators: a date, in the codes of g_date_time_format(). */
/* xgettext:no-c-format */
static const char *const day_format = N_("%-d %b %Y");
/* Translators: a date with the month’s whole name, in the codes of g_date_time_format(). */
/* xgettext:no-c-format */
static const char *const date_format = N_("%-d %B %Y");
/* Translators: a date and time, in the codes of g_date_time_format(). */
/* xgettext:no-c-format */
static const char *const moment_format = N_("%-d %b %Y, %H:%M");

static char *
format_local(gint64 unix_s, const char *format)
{
  g_autoptr(GDateTime) time = unix_s ? g_date_time_new_from_unix_local(unix_s) : NULL;

  return time ? g_date_time_format(time, _(format)) : g_strdup("—");
}

char *
myaku_format_moment(gint64 unix_s)
{
  return format_local(unix_s, moment_format);
}

char *
myaku_format_day(gint64 unix_s)
{
  return format_local(unix_s, day_format);
}

char *
myaku_format_date(const GDate *date)
{
  if (!g_date_valid(date))
    return NULL;

  g_autoptr(GDateTime) day = g_date_time_new_utc(g_date_get_year(date), g_date_get_month(date),
                                                 g_date_get_day(date), 0, 0, 0);

  return g_date_time_format(day, _(date_format));
}
