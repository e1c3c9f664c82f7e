/* Long work at the terminal: a percentage on standard error if that is one, and Ctrl+C to cancel
 * cleanly. */
#pragma once

#include "core/source.h"

typedef struct _MyakuCliProgress MyakuCliProgress;

MyakuCliProgress *myaku_cli_progress_new(void);
const MyakuProgress *myaku_cli_progress_get(MyakuCliProgress *self);
void myaku_cli_progress_free(MyakuCliProgress *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCliProgress, myaku_cli_progress_free)
