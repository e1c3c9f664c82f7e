#include "monitor/pressure/reading-time.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "formats/dates.h"

static char *
format_local(gint64 unix_s, const char *format)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(unix_s);

  return time ? g_date_time_format(time, format) : g_strdup("");
}

gboolean
myaku_reading_time_parse(const char *text, gint64 *unix_s, GError **error)
{
  g_autofree char *day =
      format_local(*unix_s != 0 ? *unix_s : g_get_real_time() / G_USEC_PER_SEC, "%F");
  g_autofree char *on_that_day = g_strjoin(" ", day, text, NULL);
  g_autoptr(GError) failure = NULL;
  MyakuDate readings[MYAKU_DATE_MAX_READINGS];
  MyakuDate date;

  if (myaku_date_parse(myaku_date_list_readings(text, readings) > 0 ? text : on_that_day,
                       MYAKU_DATE_ORDER_UNKNOWN, &date, &failure) &&
      date.has_time) {
    *unix_s = myaku_date_to_unix_s(&date);
    return TRUE;
  }
  if (g_error_matches(failure, MYAKU_ERROR, MYAKU_ERROR_AMBIGUOUS))
    g_propagate_error(error, g_steal_pointer(&failure));
  else
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("A time is written as 14:05, or as 2026-03-04 14:05"));
  return FALSE;
}

char *
myaku_reading_time_format(gint64 unix_s)
{
  return format_local(unix_s, "%F %R");
}

char *
myaku_describe_age(gint64 age_s)
{
  guint minutes = (guint)(MAX(age_s, 0) / 60);
  guint hours = minutes / 60;
  guint days = hours / 24;

  if (minutes == 0)
    return g_strdup(_("Just now"));
  if (hours < 2)
    return g_strdup_printf(ngettext("%u minute ago", "%u minutes ago", minutes), minutes);
  if (days < 2)
    return g_strdup_printf(ngettext("%u hour ago", "%u hours ago", hours), hours);
  return g_strdup_printf(ngettext("%u day ago", "%u days ago", days), days);
}
