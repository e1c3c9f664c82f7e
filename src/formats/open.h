/* Opens recordings: WFDB, EDF, BDF and text. The content decides the kind, not the file's name. */
#pragma once

#include "core/source.h"

/* The limits that docs/formats.md states. */
#define MYAKU_FILE_MAX_CHANNELS 512
#define MYAKU_FILE_MAX_RATE_HZ 100000
#define MYAKU_FILE_MAX_DAYS 31
#define MYAKU_FILE_MAX_DURATION_S (MYAKU_FILE_MAX_DAYS * 86400.0)

/* What the user could say of a file that does not open as it is. */
typedef enum {
  MYAKU_QUESTION_NONE,
  MYAKU_QUESTION_RATE,
  MYAKU_QUESTION_SIGNAL,

} MyakuQuestion;

/* What the user knows and the file does not say. All zeros, or NULL, is nothing. */
typedef struct {
  double rate_hz;
  MyakuRole unlabelled_role; /* of a signal that has no name, or of `channel` */
  const char *channel;       /* the name of the channel to use */
  double interval_unit_ms;   /* the file lists beat intervals: 1 in ms, 1000 in seconds */
  const char *encoding;      /* of text, as iconv names it */
  gboolean any_content;      /* a file with no heart signal opens all the same */
  MyakuQuestion *question;   /* where to say what was ambiguous */
  const MyakuProgress *progress;
} MyakuOpenOptions;

/* Opens a recording of any supported kind. Text is read through once, which can take seconds.
 * Where an option would help, the second line of the error says which, for the command line. */
MyakuSource *myaku_open_file(const char *path, const MyakuOpenOptions *options, GError **error);

/* When an opened file says that its recording began; 0 if it does not say. */
gint64 myaku_file_get_start_unix_s(MyakuSource *source);
/* The number of the channel with this name, or -1. An exact match wins over one in another case. */
int myaku_file_find_channel(const MyakuSetup *setup, const char *name);
gboolean myaku_file_has_heart_signal(const MyakuSetup *setup);
