/* Tells a running recording from one whose program died. A recorder locks the byte of its id in a
 * file beside the database, and the kernel drops the lock however the program ends. */
#pragma once

#include <glib.h>

#define MYAKU_RUNNING_SUFFIX "-running"

/* Returns a descriptor to close when the recording ends, or -1. */
int myaku_running_claim(const char *database_path, gint64 recording_id);
/* An id of 0 asks whether any recording runs. */
gboolean myaku_running_is_claimed(const char *database_path, gint64 recording_id);
