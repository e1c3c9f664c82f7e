#include "dsp/statistics.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

double
myaku_median(const double *values, gsize count)
{
  g_autofree double *copy = g_memdup2(values, count * sizeof *values);

  return gsl_stats_median(copy, 1, count);
}

double
myaku_quantile(const double *values, gsize count, double fraction)
{
  g_autofree double *copy = g_memdup2(values, count * sizeof *values);

  gsl_sort(copy, 1, count);
  return gsl_stats_quantile_from_sorted_data(copy, 1, count, fraction);
}
