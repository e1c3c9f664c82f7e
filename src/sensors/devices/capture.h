/* A capture is text: the bytes of one read or notification on each line, in hex. "#" begins a
 * comment. Ours add the address, what the host sent, and each notification's UUID as comments. */
#pragma once

#include "sensors/drivers/decoder.h"

GString *myaku_capture_begin(const char *address);
void myaku_capture_add(GString *text, const MyakuChunk *chunk, gboolean is_sent);

typedef struct _MyakuCapture MyakuCapture;

MyakuCapture *myaku_capture_open(const char *path, GError **error);
void myaku_capture_free(MyakuCapture *self);
/* The driver that a capture of ours names; else NULL. */
const MyakuDriver *myaku_capture_get_driver(MyakuCapture *self);
/* Those of the address that the capture names, if it is for this driver; else NULL. */
GHashTable *myaku_capture_get_options(MyakuCapture *self, const MyakuDriver *driver);
/* Gives all the bytes to the decoder, and finishes it. Fails at a line that is not hex. */
gboolean myaku_capture_decode(MyakuCapture *self, MyakuDecoder *decoder, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCapture, myaku_capture_free)
