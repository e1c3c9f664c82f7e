/* SQLite checks its structure but not what rows hold, so samples and beats carry a checksum. */
#pragma once

#include <glib.h>

#define MYAKU_CHECKSUM_SIZE 4

/* Appends the checksum, and turns the array into bytes. */
GBytes *myaku_checksum_seal(GByteArray *content);
/* Whether the data ends with the checksum of all before it. */
gboolean myaku_checksum_matches(const guint8 *data, gsize size);
