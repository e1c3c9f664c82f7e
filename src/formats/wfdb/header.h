#pragma once

#include <glib.h>

typedef struct {
  char *file_name;
  guint format;
  guint per_frame; /* samples in each frame */
  gint64 skew;     /* frames by which the stored signal lags */
  gint64 byte_offset;
  double gain; /* steps per unit */
  double baseline;
  char *unit;
  guint bits; /* 0 when not stated */
  gint32 zero;
  gint32 first_value;
  gboolean has_checksum;
  guint16 checksum;
  char *name;
} MyakuWfdbSignal;

/* A stretch of a record that is a record of its own; "~" names a gap. */
typedef struct {
  char *name;
  gint64 n_frames;
} MyakuWfdbSegment;

typedef struct {
  double rate_hz;  /* of frames; 0 when not stated */
  gint64 n_frames; /* 0 when not stated */
  gint64 start_unix_s;
  GArray *signals; /* a record has either these or segments */
  GArray *segments;
} MyakuWfdbHeader;

MyakuWfdbHeader *myaku_wfdb_header_read(const char *path, GError **error);
void myaku_wfdb_header_free(MyakuWfdbHeader *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuWfdbHeader, myaku_wfdb_header_free)
