/* How samples lie in the database.
 *
 * A block is a run of one channel's samples without a gap, packed by codec.h. Large blocks pack
 * well but take minutes to fill, so the samples of the unfinished one are saved meanwhile as small
 * pieces, which the block then replaces. Beside each block is its outline: the lowest and the
 * highest sample of every step of 256 indices. */
#pragma once

#include "core/packet.h"
#include "store/internal/sql.h"

#define MYAKU_MAX_BLOCK_LENGTH 16384
#define MYAKU_OUTLINE_STEP 256

typedef struct {
  gint64 index; /* of the first sample that the step holds */
  gint32 low;
  gint32 high;
} MyakuOutlineStep;

void myaku_blocks_add_piece(MyakuTransaction *sql, gint64 recording_id, const MyakuSamples *piece);
/* Also removes the channel's pieces. */
void myaku_blocks_add(MyakuTransaction *sql, gint64 recording_id, const MyakuSamples *block);

/* The index after a channel's last sample. */
gint64 myaku_blocks_get_end(MyakuTransaction *sql, gint64 recording_id, guint channel);
/* Reads the first block or piece that ends after `index` into a buffer for the longest block.
 * Its count is 0 if there is none. */
MyakuSamples myaku_blocks_read(MyakuTransaction *sql, gint64 recording_id, guint channel,
                               gint64 index, gint32 *buffer);
/* A channel's MyakuOutlineSteps in order. A step that spans a gap or two blocks comes twice. */
GArray *myaku_blocks_read_outline(MyakuTransaction *sql, gint64 recording_id, guint channel);
