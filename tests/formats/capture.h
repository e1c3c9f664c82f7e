/* All that a source gives, in a form that is easy to compare. */
#pragma once

#include "formats/open.h"
#include "support/support.h"

typedef struct {
  MyakuSource *source;
  const MyakuSetup *setup;
  GPtrArray *channels; /* for each, a GArray of physical values by index, with NAN in gaps */
  GPtrArray *others;   /* the packets that are not samples */
  char *warnings;
  double until_s;
} Capture;

/* Reads in uneven steps, and asserts that nothing comes early, late or twice. */
Capture *capture_source(MyakuSource *source);
Capture *capture_file(const char *path, const MyakuOpenOptions *options);
void capture_free(Capture *self);

double capture_value(const Capture *self, guint channel, guint index);
guint capture_count(const Capture *self, guint channel);
const MyakuPacket *capture_other(const Capture *self, guint index);

void assert_refused(const char *path, const MyakuOpenOptions *options, int code, const char *words);
void assert_has(const char *text, const char *words);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Capture, capture_free)
