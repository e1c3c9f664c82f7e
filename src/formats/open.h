#pragma once

#include "core/source.h"

/* What the user knows and the file does not say. All zeros, or NULL, is nothing. */
typedef struct {
  double rate_hz;
  MyakuRole unlabelled_role; /* of a signal that has no name */
} MyakuOpenOptions;

/* Opens a recording of any supported kind. */
MyakuSource *myaku_open_file(const char *path, const MyakuOpenOptions *options, GError **error);
