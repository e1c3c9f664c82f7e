#include "analysis/optics/p-table.h"

#include <glib/gi18n-lib.h>
#include <gsl/gsl_multifit.h>
#include <math.h>

#include "core/error.h"

#define GENERIC_INTERCEPT 110.0
#define GENERIC_SLOPE (-25.0)
/* A table counts a little beyond its ends: about one point of SpO2. */
#define MARGIN_P 0.04

/* No oximeter is specified below this. */
#define MIN_READING_PERCENT 50
#define MIN_READINGS 3
/* An oximeter is good to about 2 points, so only a wide range can show a slope or a bend. */
#define SLOPE_FROM_SPAN 8.0
#define BEND_FROM_SPAN 20.0
#define BEND_FROM_READINGS 6
#define MAX_TERMS 3
#define MAX_FIT_ERROR 3.0
#define N_FITTED_POINTS 11

static const MyakuPPoint *
point_at(const GArray *points, guint index)
{
  return &g_array_index(points, MyakuPPoint, index);
}

GArray *
myaku_p_points_new(void)
{
  return g_array_new(FALSE, FALSE, sizeof(MyakuPPoint));
}

GVariant *
myaku_p_points_to_variant(const GArray *points)
{
  return g_variant_new_fixed_array(G_VARIANT_TYPE("(dd)"), points->data, points->len,
                                   sizeof(MyakuPPoint));
}

GArray *
myaku_p_points_from_settings(GVariant *settings, const char *key)
{
  g_autoptr(GVariant) value = g_variant_lookup_value(settings, key, G_VARIANT_TYPE("a(dd)"));
  gsize count = 0;
  gconstpointer data = value ? g_variant_get_fixed_array(value, &count, sizeof(MyakuPPoint)) : NULL;

  return g_array_append_vals(myaku_p_points_new(), data, count);
}

static gboolean
refuse(GError **error, const char *message)
{
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, message);
  return FALSE;
}

static gboolean
check_point(const MyakuPPoint *self, int lowest_percent, GError **error)
{
  if (!(self->spo2_percent >= lowest_percent && self->spo2_percent <= 100))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("An SpO₂ of %g cannot be used: it must be from %d to 100"), self->spo2_percent,
                lowest_percent);
  else if (!(self->p >= 0 && self->p <= 2 * MYAKU_MAX_P))
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("A ratio p of %g is impossible: it is about 0.5 in a healthy person"), self->p);
  else
    return TRUE;
  return FALSE;
}

gboolean
myaku_p_reading_check(const MyakuPPoint *self, GError **error)
{
  return check_point(self, MIN_READING_PERCENT, error);
}

static int
compare_points(gconstpointer a, gconstpointer b)
{
  const MyakuPPoint *one = a;
  const MyakuPPoint *other = b;

  return (one->p > other->p) - (one->p < other->p);
}

gboolean
myaku_p_table_check(GArray *points, GError **error)
{
  if (points->len < 2 || points->len > MYAKU_MAX_P_POINTS) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("A p table needs from 2 to %d rows, each with a ratio p and an SpO₂"),
                MYAKU_MAX_P_POINTS);
    return FALSE;
  }
  for (guint i = 0; i < points->len; i++)
    if (!check_point(point_at(points, i), 0, error))
      return FALSE;
  g_array_sort(points, compare_points);
  for (guint i = 1; i < points->len; i++) {
    const MyakuPPoint *point = point_at(points, i);

    if (point->p == point[-1].p || point->spo2_percent > point[-1].spo2_percent) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                  _("SpO₂ must fall as p rises, but at p = %g it does not"), point->p);
      return FALSE;
    }
  }
  if (point_at(points, 0)->spo2_percent == point_at(points, points->len - 1)->spo2_percent)
    return refuse(error, _("The table gives the same SpO₂ for every p"));
  if (point_at(points, 0)->spo2_percent < MIN_READING_PERCENT)
    return refuse(error, _("The table never reaches an SpO₂ of 50: give SpO₂ in per cent"));
  return TRUE;
}

GArray *
myaku_p_table_from_settings(GVariant *settings, const char *key)
{
  GArray *table = myaku_p_points_from_settings(settings, key);

  return myaku_p_table_check(table, NULL) ? table : g_array_set_size(table, 0);
}

static double
generic_at(double p)
{
  return GENERIC_INTERCEPT + GENERIC_SLOPE * p;
}

double
myaku_p_table_look_up(const GArray *table, double p)
{
  double spo2 = generic_at(p);
  guint after = 0;

  while (after < table->len && point_at(table, after)->p < p)
    after++;
  if (after > 0 && after < table->len) {
    const MyakuPPoint *low = point_at(table, after - 1);

    spo2 = low->spo2_percent +
           (low[1].spo2_percent - low->spo2_percent) * (p - low->p) / (low[1].p - low->p);
  } else if (table->len > 0) {
    const MyakuPPoint *end = point_at(table, MIN(after, table->len - 1));

    spo2 = end->spo2_percent + GENERIC_SLOPE * (p - end->p);
  }
  return CLAMP(spo2, 0, 100);
}

gboolean
myaku_p_table_covers(const GArray *table, double p)
{
  return table->len > 0 &&
         (p >= point_at(table, 0)->p - MARGIN_P || point_at(table, 0)->spo2_percent == 100) &&
         p <= point_at(table, table->len - 1)->p + MARGIN_P;
}

double
myaku_p_table_get_error(const GArray *table, const GArray *readings)
{
  double sum = 0;

  for (guint i = 0; i < readings->len; i++) {
    const MyakuPPoint *reading = point_at(readings, i);

    sum += pow(myaku_p_table_look_up(table, reading->p) - reading->spo2_percent, 2);
  }
  return sqrt(sum / readings->len);
}

/* Fits a polynomial in p to what the generic line leaves unexplained. */
static void
fit_departure(const GArray *readings, guint n_terms, double *terms)
{
  gsl_multifit_linear_workspace *work = gsl_multifit_linear_alloc(readings->len, n_terms);
  gsl_matrix *powers = gsl_matrix_alloc(readings->len, n_terms);
  gsl_matrix *covariance = gsl_matrix_alloc(n_terms, n_terms);
  gsl_vector *departures = gsl_vector_alloc(readings->len);
  gsl_vector_view solution = gsl_vector_view_array(terms, n_terms);
  double residual;

  for (guint i = 0; i < readings->len; i++) {
    const MyakuPPoint *reading = point_at(readings, i);

    gsl_vector_set(departures, i, reading->spo2_percent - generic_at(reading->p));
    for (guint j = 0; j < n_terms; j++)
      gsl_matrix_set(powers, i, j, pow(reading->p, j));
  }
  gsl_multifit_linear(powers, departures, &solution.vector, covariance, &residual, work);
  gsl_vector_free(departures);
  gsl_matrix_free(covariance);
  gsl_matrix_free(powers);
  gsl_multifit_linear_free(work);
}

static GArray *
fit_table(const GArray *readings, guint n_terms, double low_p, double high_p)
{
  g_autoptr(GArray) table = myaku_p_points_new();
  double terms[MAX_TERMS] = {0};

  fit_departure(readings, n_terms, terms);
  for (guint i = 0; i < N_FITTED_POINTS; i++) {
    double p = low_p + (high_p - low_p) * i / (N_FITTED_POINTS - 1);
    double spo2 = generic_at(p) + terms[0] + p * (terms[1] + p * terms[2]);

    g_array_append_vals(table, &(MyakuPPoint){p, CLAMP(spo2, 0, 100)}, 1);
  }
  return myaku_p_table_check(table, NULL) ? g_steal_pointer(&table) : NULL;
}

GArray *
myaku_p_table_fit(const GArray *readings, GError **error)
{
  MyakuPPoint low = {INFINITY, INFINITY};
  MyakuPPoint high = {0, 0};
  g_autoptr(GArray) table = NULL;

  if (readings->len < MIN_READINGS) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("A fit needs at least %d reference readings, and has %u"), MIN_READINGS,
                readings->len);
    return NULL;
  }
  for (const MyakuPPoint *at = point_at(readings, 0); at < point_at(readings, readings->len);
       at++) {
    if (!myaku_p_reading_check(at, error))
      return NULL;
    low = (MyakuPPoint){MIN(low.p, at->p), MIN(low.spo2_percent, at->spo2_percent)};
    high = (MyakuPPoint){MAX(high.p, at->p), MAX(high.spo2_percent, at->spo2_percent)};
  }

  double span = high.spo2_percent - low.spo2_percent;
  double from_p = MAX(low.p - MARGIN_P, 0);

  if (span >= BEND_FROM_SPAN && readings->len >= BEND_FROM_READINGS)
    table = fit_table(readings, MAX_TERMS, from_p, high.p + MARGIN_P);
  if (!table)
    table = fit_table(readings, span >= SLOPE_FROM_SPAN ? 2 : 1, from_p, high.p + MARGIN_P);
  if (!table)
    refuse(error,
           _("SpO₂ does not fall as p rises in these readings. Are red and infrared swapped?"));
  else if (myaku_p_table_get_error(table, readings) > MAX_FIT_ERROR)
    refuse(error, _("The reference readings disagree too much with each other to give a table"));
  else
    return g_steal_pointer(&table);
  return NULL;
}
