/* The demo's clinic: plainly fictitious patients, whose past visits are runs of the simulator. */
#pragma once

#include <gio/gio.h>

#include "store/store.h"

/* Quick. Returns the key of the patient to measure first, or 0. */
gint64 myaku_demo_add_patients(MyakuStore *store, GError **error);
/* The simulator's address for that patient's visit of today. */
const char *myaku_demo_get_address(void);
/* Takes a second or two, on any thread. */
gboolean myaku_demo_add_visits(MyakuStore *store, GCancellable *cancellable, GError **error);
