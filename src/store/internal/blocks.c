#include "store/internal/blocks.h"

#include "store/internal/codec.h"

/* A block need not begin at a step's edge. */
#define MAX_STEPS (MYAKU_MAX_BLOCK_LENGTH / MYAKU_OUTLINE_STEP + 1)

#define INSERT_INTO(table) "INSERT INTO " table " VALUES (?, ?, ?, ?, ?)"
#define SELECT_FROM(table)                                                                         \
  "SELECT end_index, count, data FROM " table                                                      \
  " WHERE recording = ? AND channel = ? AND end_index > ? ORDER BY end_index"

static gint64
end_of(const MyakuSamples *samples)
{
  return samples->index + (gint64)samples->count;
}

static gint64
next_step(gint64 index)
{
  return (index / MYAKU_OUTLINE_STEP + 1) * MYAKU_OUTLINE_STEP;
}

static void
append_outline(GArray *steps, const MyakuSamples *samples)
{
  for (gint64 index = samples->index; index < end_of(samples); index = next_step(index)) {
    const gint32 *values = samples->values + (index - samples->index);
    gint64 count = MIN(next_step(index), end_of(samples)) - index;
    MyakuOutlineStep step = {index, values[0], values[0]};

    for (gint64 i = 1; i < count; i++) {
      step.low = MIN(step.low, values[i]);
      step.high = MAX(step.high, values[i]);
    }
    g_array_append_val(steps, step);
  }
}

static void
insert(MyakuTransaction *sql, const char *statement, gint64 recording_id,
       const MyakuSamples *samples, const gint32 *values, gsize count)
{
  if (!myaku_sql_is_ok(sql))
    return;

  g_autoptr(GBytes) data = myaku_codec_encode(values, count);

  myaku_sql_run(sql, statement, SQL_INT(recording_id), SQL_INT(samples->channel),
                SQL_INT(end_of(samples)), SQL_INT(samples->count), SQL_BYTES(data));
}

void
myaku_blocks_add_piece(MyakuTransaction *sql, gint64 recording_id, const MyakuSamples *piece)
{
  insert(sql, INSERT_INTO("pieces"), recording_id, piece, piece->values, piece->count);
}

void
myaku_blocks_add(MyakuTransaction *sql, gint64 recording_id, const MyakuSamples *block)
{
  g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(MyakuOutlineStep));
  gint32 lows_then_highs[2 * MAX_STEPS] = {0};

  append_outline(steps, block);
  for (guint i = 0; i < steps->len; i++) {
    lows_then_highs[i] = g_array_index(steps, MyakuOutlineStep, i).low;
    lows_then_highs[steps->len + i] = g_array_index(steps, MyakuOutlineStep, i).high;
  }
  myaku_sql_run(sql, "DELETE FROM pieces WHERE recording = ? AND channel = ?",
                SQL_INT(recording_id), SQL_INT(block->channel));
  insert(sql, INSERT_INTO("blocks"), recording_id, block, block->values, block->count);
  insert(sql, INSERT_INTO("outlines"), recording_id, block, lows_then_highs, 2 * steps->len);
}

gint64
myaku_blocks_get_end(MyakuTransaction *sql, gint64 recording_id, guint channel)
{
  return myaku_sql_get_int(
      sql,
      "SELECT ifnull((SELECT max(end_index) FROM pieces WHERE recording = ?1 AND channel = ?2),"
      "              (SELECT max(end_index) FROM blocks WHERE recording = ?1 AND channel = ?2))",
      SQL_INT(recording_id), SQL_INT(channel));
}

/* Steps to the next row of SELECT_FROM(), and tells which samples it is about. */
static gboolean
next_span(MyakuTransaction *sql, MyakuQuery *rows, MyakuSamples *span)
{
  if (!myaku_query_next(rows))
    return FALSE;

  gint64 end = myaku_query_int(rows, 0);
  gint64 count = myaku_query_int(rows, 1);

  if (count < 1 || count > MYAKU_MAX_BLOCK_LENGTH || count > end || end > G_MAXINT64 / 2) {
    myaku_sql_fail_as_damaged(sql);
    return FALSE;
  }
  span->index = end - count;
  span->count = (gsize)count;
  return TRUE;
}

static gboolean
decode(MyakuTransaction *sql, MyakuQuery *row, gint32 *values, gsize count)
{
  gsize size = 0;
  const guint8 *data = myaku_query_bytes(row, 2, &size);

  if (myaku_codec_decode(data, size, values, count))
    return TRUE;
  myaku_sql_fail_as_damaged(sql);
  return FALSE;
}

MyakuSamples
myaku_blocks_read(MyakuTransaction *sql, gint64 recording_id, guint channel, gint64 index,
                  gint32 *buffer)
{
  static const char *const statements[] = {SELECT_FROM("blocks"), SELECT_FROM("pieces")};
  MyakuSamples samples = {.channel = channel, .values = buffer};

  for (gsize i = 0; i < G_N_ELEMENTS(statements); i++) {
    g_autoptr(MyakuQuery) rows = myaku_sql_query(sql, statements[i], SQL_INT(recording_id),
                                                 SQL_INT(channel), SQL_INT(index));

    if (next_span(sql, rows, &samples) && decode(sql, rows, buffer, samples.count))
      return samples;
  }
  samples.count = 0;
  return samples;
}

static void
append_stored_outline(MyakuTransaction *sql, MyakuQuery *row, const MyakuSamples *span,
                      GArray *steps)
{
  gsize count = (end_of(span) - 1) / MYAKU_OUTLINE_STEP - span->index / MYAKU_OUTLINE_STEP + 1;
  gint32 lows_then_highs[2 * MAX_STEPS];
  gint64 index = span->index;

  if (!decode(sql, row, lows_then_highs, 2 * count))
    return;
  for (gsize i = 0; i < count; i++, index = next_step(index)) {
    MyakuOutlineStep step = {index, lows_then_highs[i], lows_then_highs[count + i]};

    g_array_append_val(steps, step);
  }
}

GArray *
myaku_blocks_read_outline(MyakuTransaction *sql, gint64 recording_id, guint channel)
{
  GArray *steps = g_array_new(FALSE, FALSE, sizeof(MyakuOutlineStep));
  g_autofree gint32 *buffer = g_new(gint32, MYAKU_MAX_BLOCK_LENGTH);
  MyakuSamples span = {.values = buffer};
  g_autoptr(MyakuQuery) outlines = myaku_sql_query(
      sql, SELECT_FROM("outlines"), SQL_INT(recording_id), SQL_INT(channel), SQL_INT(0));
  g_autoptr(MyakuQuery) pieces = myaku_sql_query(sql, SELECT_FROM("pieces"), SQL_INT(recording_id),
                                                 SQL_INT(channel), SQL_INT(0));

  while (next_span(sql, outlines, &span))
    append_stored_outline(sql, outlines, &span, steps);
  while (next_span(sql, pieces, &span) && decode(sql, pieces, buffer, span.count))
    append_outline(steps, &span);
  return steps;
}
