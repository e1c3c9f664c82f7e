/* A sensor's calibration: SpO2 against the ratio p = (ΔR / R) / (ΔIR / IR). */
#pragma once

#include <glib.h>

/* No blood gives a ratio outside these. */
#define MYAKU_MIN_P 0.1
#define MYAKU_MAX_P 3.5
#define MYAKU_MAX_P_POINTS 512

typedef struct {
  double p;
  double spo2_percent;
} MyakuPPoint;

/* Lists of points are GArrays of MyakuPPoint, and a(dd) in settings. A table is such a list in
 * order of p. */
GArray *myaku_p_points_new(void);
GVariant *myaku_p_points_to_variant(const GArray *points);
/* The list under this key of the settings (a{sv}); empty if there is none. */
GArray *myaku_p_points_from_settings(GVariant *settings, const char *key);
/* Whether a reference oximeter could have given this point. */
gboolean myaku_p_reading_check(const MyakuPPoint *self, GError **error);

/* Sorts the points, and checks that they make a table. */
gboolean myaku_p_table_check(GArray *points, GError **error);
/* As for a list, but also empty if the points make no table. */
GArray *myaku_p_table_from_settings(GVariant *settings, const char *key);
/* A new table from readings of a reference oximeter. It covers their range and no more. */
GArray *myaku_p_table_fit(const GArray *readings, GError **error);

/* An empty table stands for the generic line 110 - 25 p. Any other goes on beyond its ends with the
 * generic slope. */
double myaku_p_table_look_up(const GArray *table, double p);
gboolean myaku_p_table_covers(const GArray *table, double p);
/* The root mean square of the table's errors at these readings, of which there is at least one. */
double myaku_p_table_get_error(const GArray *table, const GArray *readings);
