/* What a recorder has yet to save. Writing and forgetting are apart, so that a transaction that
 * fails loses nothing. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "store/store.h"

typedef struct _MyakuBacklog MyakuBacklog;

MyakuBacklog *myaku_backlog_new(MyakuSetup *setup);
void myaku_backlog_free(MyakuBacklog *self);

/* Takes the packet over. Like analysis, it drops samples that go back in time. */
void myaku_backlog_take(MyakuBacklog *self, MyakuPacket *packet);
gboolean myaku_backlog_is_empty(const MyakuBacklog *self);
/* Roughly the memory that its unsaved part takes. */
gsize myaku_backlog_get_size(const MyakuBacklog *self);
/* The end of all that it was ever given. */
double myaku_backlog_get_duration_s(const MyakuBacklog *self);

/* With `is_last`, unfinished blocks are closed. Once that is committed, forget with the same. */
void myaku_backlog_write(MyakuBacklog *self, MyakuTransaction *sql, gint64 recording_id,
                         gboolean is_last);
void myaku_backlog_forget_written(MyakuBacklog *self, gboolean is_last);
