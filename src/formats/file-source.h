/* What all readers share. A reader decodes its file block by block, as suits the format; this
 * source holds the samples back and hands them out by time. */
#pragma once

#include "formats/open.h"

#define MYAKU_TYPE_FILE_SOURCE (myaku_file_source_get_type())
G_DECLARE_FINAL_TYPE(MyakuFileSource, myaku_file_source, MYAKU, FILE_SOURCE, MyakuSource)

typedef struct {
  /* Pushes the next block, and sets the time before which all has been pushed: at the end of the
   * file, infinity. */
  gboolean (*decode)(gpointer state, MyakuFileSource *source, double *horizon_s, GError **error);
  GDestroyNotify free;
} MyakuFileDecoder;

MyakuFileSource *myaku_file_source_new(const char *path);

/* While a reader opens its file, it fills in these. */
MyakuSetup *myaku_file_source_get_draft(MyakuFileSource *self);
void myaku_file_source_set_decoder(MyakuFileSource *self, const MyakuFileDecoder *decoder,
                                   gpointer state);
void myaku_file_source_set_start(MyakuFileSource *self, gint64 unix_s);
void myaku_file_source_add_note(MyakuFileSource *self, double time_s, const char *text);
void myaku_file_source_add_interval(MyakuFileSource *self, double end_s, double interval_ms,
                                    gboolean doubtful);
/* Ends the opening. The source lasts as long as its longest channel or its intervals. */
gboolean myaku_file_source_seal(MyakuFileSource *self, GError **error);

void myaku_file_source_push(MyakuFileSource *self, guint channel, gint64 index,
                            const gint32 *values, gsize count);

/* Fails past the limits of rate and duration. The channel may be NULL. */
gboolean myaku_file_check_limits(const MyakuChannel *channel, double duration_s, GError **error);
/* Sets MYAKU_ERROR_AMBIGUOUS, says which question it is, and returns FALSE. */
gboolean myaku_file_ask(const MyakuOpenOptions *options, MyakuQuestion question,
                        const char *message, GError **error);
