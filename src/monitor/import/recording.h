#pragma once

#include "core/source.h"
#include "store/store.h"

/* Stores an opened file as a recording of the patient (or of nobody, for 0) with its results, and
 * returns its id. After a failure or a cancellation it returns 0 and has stored nothing.
 * A start of 0 stands for the one that the file states, else for now. */
gint64 myaku_import_recording(MyakuStore *store, MyakuSource *source, const char *path,
                              gint64 patient_key, gint64 start_unix_s,
                              const MyakuProgress *progress, GError **error);
