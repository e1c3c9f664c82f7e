#pragma once

#include <glib.h>

/* These leave their input as it is. `count` is at least 1. Means and deviations are GSL's. */
double myaku_median(const double *values, gsize count);
/* The value below which the share `fraction` lies, interpolated. */
double myaku_quantile(const double *values, gsize count, double fraction);
