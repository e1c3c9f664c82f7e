/* The lines of the Myaku sensor protocol, which docs/protocol.md defines. */
#pragma once

#include "sensors/drivers/framing.h"

#define MYAKU_MAX_FIELDS (MYAKU_MAX_LINE_LENGTH / 2 + 1)

/* It points into the text that it was read from. */
typedef struct {
  const char *fields[MYAKU_MAX_FIELDS]; /* the first is the word that says what the line is */
  guint n_fields;
  const char *options[MYAKU_MAX_FIELDS]; /* the key=value fields */
  guint n_options;
} MyakuLine;

/* Adds the CRC and the end of the line. */
char *myaku_line_seal(const char *text);
void myaku_line_send(MyakuDecoder *decoder, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Checks the CRC, counts the line as a frame or an error, and splits it in place. A good line is
 * found behind junk too. */
gboolean myaku_line_read(MyakuLine *self, MyakuDecoder *decoder, char *text, gsize length);

gboolean myaku_line_is(const MyakuLine *self, const char *word);
/* All three fail where the field is absent or no such number. */
gboolean myaku_line_get_integer(const MyakuLine *self, guint field, gint64 *value);
gboolean myaku_line_get_number(const MyakuLine *self, guint field, double *value);
gboolean myaku_line_get_option(const MyakuLine *self, const char *key, double *value);
/* The samples of a D line, into room for MYAKU_MAX_FIELDS. Returns how many; 0 if any is bad. */
gsize myaku_line_get_samples(const MyakuLine *self, gint64 *index, gint32 *values);
/* The MYAKU_STATE_* of a STATE line; NULL for one that is unknown or out of range. */
const char *myaku_line_get_state(const MyakuLine *self, double *value);
