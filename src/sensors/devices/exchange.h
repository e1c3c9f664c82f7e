/* A link used for a short errand, by code that may block: each call waits for its answer. */
#pragma once

#include "sensors/links/link.h"

typedef struct _MyakuExchange MyakuExchange;

typedef void (*MyakuChunkFunc)(const MyakuChunk *chunk, gpointer user_data);

/* Takes the link and opens it. What arrives goes to `received`, during this call and wait(). */
MyakuExchange *myaku_exchange_open(MyakuLink *link, MyakuChunkFunc received, gpointer user_data,
                                   GCancellable *cancellable, GError **error);
void myaku_exchange_close(MyakuExchange *self);

MyakuLink *myaku_exchange_get_link(MyakuExchange *self);
/* Returns after this long. Fails as soon as the link is lost or the work is cancelled. */
gboolean myaku_exchange_wait(MyakuExchange *self, guint duration_ms, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuExchange, myaku_exchange_close)
