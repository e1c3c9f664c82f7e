/* WFDB annotation files, in the MIT format. */
#pragma once

#include <glib.h>

typedef struct {
  gint64 sample;
  guint code;
  char *note; /* such as "(AFIB" where a rhythm begins; NULL for none */
} MyakuWfdbAnnotation;

/* An array of MyakuWfdbAnnotation. A file that is cut off gives what it holds. */
GArray *myaku_wfdb_read_annotations(const char *path, GError **error);

gboolean myaku_wfdb_code_is_beat(guint code);
/* Whether the sinus node set the beat off, however it was conducted. */
gboolean myaku_wfdb_code_is_sinus_beat(guint code);
