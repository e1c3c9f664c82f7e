/* How samples are packed into bytes, by the numbers that WFDB gives the formats. */
#pragma once

#include <glib.h>

typedef struct {
  guint format;
  guint bits;          /* the lowest value of this width marks a missing sample */
  guint group_samples; /* so many samples fill */
  guint group_bytes;   /* so many bytes */
  gboolean differences;
  void (*unpack)(const guint8 *bytes, gsize n_groups, gint32 *samples);
} MyakuPacking;

/* NULL for a format that is not supported. */
const MyakuPacking *myaku_packing_find(guint format);
