/* The slow end of a visit, done on a thread: close the recording, keep what was learnt, and store
 * the results. After a failure it may be done again. */
#pragma once

#include <gio/gio.h>

#include "analysis/results.h"
#include "core/person.h"
#include "store/recorder.h"

/* All that it points to must last, unchanged, until the callback. */
typedef struct {
  MyakuStore *store;
  MyakuRecorder *recorder;
  gint64 patient_key;
  MyakuPerson typed_person; /* counts if there is no patient */
  const char *sensor;
  GHashTable *learnt; /* of GVariants by key, for this patient on this sensor */
} MyakuClosing;

void myaku_close_async(gpointer source_object, const MyakuClosing *closing,
                       GAsyncReadyCallback callback);
MyakuResults *myaku_close_finish(GAsyncResult *result, GError **error);
