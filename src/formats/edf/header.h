#pragma once

#include "formats/bytes.h"

typedef struct {
  char *label;
  char *transducer;
  char *unit;
  gboolean is_annotations;
  gboolean has_scale;
  double scale;
  double baseline;
  gsize n_samples; /* in each record */
  gsize position;  /* of its bytes in a record */
} MyakuEdfSignal;

typedef struct {
  guint sample_bytes;
  gboolean discontinuous;
  gboolean simulated;
  gint64 start_unix_s; /* 0 when not known */
  gint64 data_offset;
  gsize record_bytes;
  double record_s;
  gint64 n_stated_records; /* -1 in a file that was never closed */
  gint64 n_held_records;   /* by the size of the file */
  gint64 n_records;        /* that the file holds */
  MyakuEdfSignal *signals;
  guint n_signals;
} MyakuEdfHeader;

MyakuEdfHeader *myaku_edf_header_read(const MyakuBytes *bytes, GError **error);
void myaku_edf_header_free(MyakuEdfHeader *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuEdfHeader, myaku_edf_header_free)
