/* A first look at a file, with which the user can answer what it leaves open. */
#pragma once

#include "formats/open.h"

typedef struct {
  char *first_lines; /* of a text file, as written; otherwise NULL */
  GError *problem;   /* why it cannot be measured as it is; NULL if it can */
  MyakuQuestion question;

  /* NULL and empty unless the file opens at all. */
  MyakuSetup *setup;
  double duration_s;
  gint64 start_unix_s;
  char *warnings;
  int channel;    /* the one shown; -1 for beat intervals */
  GArray *times;  /* doubles: its first seconds */
  GArray *values; /* with NAN at gaps */
} MyakuFilePreview;

MyakuFilePreview *myaku_file_preview_new(const char *path, const MyakuOpenOptions *options);
void myaku_file_preview_free(MyakuFilePreview *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuFilePreview, myaku_file_preview_free)
