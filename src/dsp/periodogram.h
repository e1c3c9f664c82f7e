#pragma once

#include <glib.h>

/* The one-sided power density of evenly spaced values, less their straight-line trend and under a
 * Hann window, in their unit squared for each Hz.
 *
 * `values` holds `count` of them, at least 2, and has room for `size`, a power of two. It is
 * overwritten: entry k, below size / 2, becomes the density at k · rate_hz / size. */
void myaku_periodogram(double *values, gsize count, gsize size, double rate_hz);
