/* When a cuff reading was taken, as it is typed and shown. */
#pragma once

#include <glib.h>

/* Takes a date with a time, or a time alone. That lies on the local day of `unix_s`, or today if
 * that is 0. */
gboolean myaku_reading_time_parse(const char *text, gint64 *unix_s, GError **error);
/* In local time, to the minute, in a form that reads back in every locale. */
char *myaku_reading_time_format(gint64 unix_s);

/* Translated: "12 minutes ago". */
char *myaku_describe_age(gint64 age_s);
