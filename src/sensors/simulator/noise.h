/* Random numbers as pure functions of a stream and a position in it, so that a simulation does not
 * depend on the order or the size of its reads. */
#pragma once

#include <glib.h>
#include <math.h>

/* SplitMix64's mixing step. */
static inline guint64
myaku_noise_bits(guint64 stream, gint64 position)
{
  guint64 bits = stream + (guint64)position * 0x9E3779B97F4A7C15U;

  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31);
}

/* One of a seed's independent streams. */
static inline guint64
myaku_noise_stream(double seed, const char *name)
{
  return myaku_noise_bits(g_str_hash(name), (gint64)seed);
}

/* From 0 to 1. */
static inline double
myaku_noise_uniform(guint64 stream, gint64 position)
{
  return (double)(myaku_noise_bits(stream, position) >> 11) * 0x1p-53;
}

/* Mean 0 and deviation 1: the sum of four uniform numbers, which is normal enough. */
static inline double
myaku_noise_normal(guint64 stream, gint64 position)
{
  guint64 bits = myaku_noise_bits(stream, position);
  guint64 sum = (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);

  return ((double)sum * 0x1p-16 - 2) * sqrt(3);
}

/* A smooth curve through a normal number at each whole position, which is not negative. */
static inline double
myaku_noise_smooth(guint64 stream, double position)
{
  gint64 whole = (gint64)position;
  double part = position - (double)whole;
  double before = myaku_noise_normal(stream, whole);

  return before + (myaku_noise_normal(stream, whole + 1) - before) * part * part * (3 - 2 * part);
}
