/* A stored recording as a source of the packets that were recorded. */
#pragma once

#include "core/source.h"
#include "store/store.h"

/* Its setup has the recording's own origin. Of a running recording it gives what was saved so far.
 *
 * With `from_s` above 0, earlier samples, intervals, readings and events are left out. Earlier
 * controls, states and commands still come, as they stay in force; times do not shift. */
MyakuSource *myaku_store_open_source(MyakuStore *self, gint64 recording_id, double from_s,
                                     GError **error);
