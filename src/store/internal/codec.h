/* Lossless packing of 32-bit samples, by polynomial prediction and Rice codes as in FLAC.
 *
 * Bits fill each byte from its low end. The first 8 give the layout:
 *
 *   1  a series of the samples
 *   2  32 bits for the number of distinct values, a series of those in rising order, and a series
 * of each sample's rank among them. A converter's counts that were scaled and rounded, as text
 *      files hold them, are smooth only as ranks.
 *
 * Zeros up to a whole byte follow, and a checksum (checksum.h). A series is:
 *
 *   32 bits  the first sample, which also stands for all before it
 *   for each frame of 64 further samples (the last may be shorter):
 *     2 bits   the predictor's order: how many times the samples are differenced, less one
 *     5 bits   the Rice parameter k; 31 means that every difference is 0, and no more follows
 *     for each difference, modulo 2^32 and zigzagged (0, -1, 1, -2, ...) into u:
 *       u >> k zeros, a one, and the low k bits of u; or 24 zeros and all 32 bits of u
 */
#pragma once

#include <glib.h>

/* `count` is at least 1, and the caller keeps it. */
GBytes *myaku_codec_encode(const gint32 *values, gsize count);
/* FALSE if the data is damaged, or too short or too long for `count` samples. */
gboolean myaku_codec_decode(const guint8 *data, gsize size, gint32 *values, gsize count);
