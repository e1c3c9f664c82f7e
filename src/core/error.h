#pragma once

#include <glib.h>

#define MYAKU_ERROR (myaku_error_quark())

/* Every message names the cause in words that a clinician can act on. */
typedef enum {
  MYAKU_ERROR_FAILED,
  MYAKU_ERROR_INVALID,     /* a value that was typed or given is not acceptable */
  MYAKU_ERROR_NOT_FOUND,   /* no such patient, recording, channel or scenario */
  MYAKU_ERROR_EXISTS,      /* an id or a file name is taken */
  MYAKU_ERROR_DAMAGED,     /* ours, but cut off or corrupt */
  MYAKU_ERROR_UNSUPPORTED, /* foreign, newer than this version, or past a stated limit */
  MYAKU_ERROR_AMBIGUOUS,   /* readable in more than one way: the user must choose */
  MYAKU_ERROR_BUSY,        /* held by another program; worth trying again */
  MYAKU_ERROR_NO_SPACE,
} MyakuError;

GQuark myaku_error_quark(void);
/* Sets MYAKU_ERROR_INVALID, and returns FALSE. */
gboolean myaku_refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
