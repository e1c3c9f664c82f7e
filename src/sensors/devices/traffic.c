#include "sensors/devices/traffic.h"

#include "sensors/devices/capture.h"

/* Each counts what its entries take in memory. */
#define OPENING_SIZE (32 * 1024)
#define LATEST_SIZE (1024 * 1024)
#define DUMP_WIDTH 24

typedef struct {
  GList link;
  const char *uuid; /* static */
  gboolean is_sent;
  gsize size;
  guint8 bytes[];
} Entry;

typedef struct {
  GQueue entries;
  gsize size;
} Log;

struct _MyakuTraffic {
  GMutex lock;
  char *address;
  MyakuTrafficSummary summary;
  Log opening;
  Log latest;
  gboolean has_hole;
};

static void
push_entry(Log *log, Entry *entry)
{
  entry->link = (GList){.data = entry};
  g_queue_push_tail_link(&log->entries, &entry->link);
  log->size += sizeof *entry + entry->size;
}

static void
trim(Log *log, gsize size)
{
  while (log->size > size) {
    Entry *entry = g_queue_pop_head_link(&log->entries)->data;

    log->size -= sizeof *entry + entry->size;
    g_free(entry);
  }
}

MyakuTraffic *
myaku_traffic_new(const char *address)
{
  MyakuTraffic *self = g_new0(MyakuTraffic, 1);

  g_mutex_init(&self->lock);
  self->address = g_strdup(address);
  self->summary.battery_percent = -1;
  return self;
}

void
myaku_traffic_free(MyakuTraffic *self)
{
  trim(&self->opening, 0);
  trim(&self->latest, 0);
  g_mutex_clear(&self->lock);
  g_free(self->address);
  g_free(self);
}

/* Once a frame was understood, the opening is worth keeping; until then, the new one may be. */
void
myaku_traffic_add_link(MyakuTraffic *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  self->summary.n_links++;
  if (self->summary.counts.frames == 0 && self->latest.size > 0) {
    trim(&self->opening, 0);
    trim(&self->latest, 0);
    self->has_hole = FALSE;
  }
}

void
myaku_traffic_add(MyakuTraffic *self, const MyakuChunk *chunk, gboolean is_sent)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
  Entry *entry = g_malloc(sizeof *entry + chunk->size);

  entry->uuid = chunk->uuid;
  entry->is_sent = is_sent;
  entry->size = chunk->size;
  memcpy(entry->bytes, chunk->bytes, chunk->size);
  push_entry(self->opening.size < OPENING_SIZE ? &self->opening : &self->latest, entry);
  self->has_hole |= self->latest.size > LATEST_SIZE;
  trim(&self->latest, LATEST_SIZE);
}

void
myaku_traffic_set_counts(MyakuTraffic *self, const MyakuCounts *counts)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  self->summary.counts = *counts;
}

void
myaku_traffic_set_battery(MyakuTraffic *self, int percent)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  self->summary.battery_percent = percent;
}

MyakuTrafficSummary
myaku_traffic_summarise(MyakuTraffic *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);

  return self->summary;
}

static char *
dump_line(const Entry *entry, gsize from)
{
  GString *line = g_string_new(from > 0 ? "  " : entry->is_sent ? "> " : "< ");
  gsize to = MIN(from + DUMP_WIDTH, entry->size);

  for (gsize i = from; i < from + DUMP_WIDTH; i++) {
    if (i < to)
      g_string_append_printf(line, "%02X ", entry->bytes[i]);
    else
      g_string_append(line, "   ");
  }
  g_string_append_c(line, ' ');
  for (gsize i = from; i < to; i++)
    g_string_append_c(line, g_ascii_isprint(entry->bytes[i]) ? (char)entry->bytes[i] : '.');
  return g_string_free(line, FALSE);
}

/* Adds lines at the front, from the newest back. */
static void
dump_log(const Log *log, GPtrArray *lines, guint n_lines)
{
  for (const GList *link = log->entries.tail; link && lines->len < n_lines; link = link->prev) {
    const Entry *entry = link->data;

    for (gsize row = (entry->size + DUMP_WIDTH - 1) / DUMP_WIDTH;
         row-- > 0 && lines->len < n_lines;)
      g_ptr_array_insert(lines, 0, dump_line(entry, row * DUMP_WIDTH));
  }
}

char *
myaku_traffic_dump(MyakuTraffic *self, guint n_lines)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
  g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);

  dump_log(&self->latest, lines, n_lines);
  dump_log(&self->opening, lines, n_lines);
  g_ptr_array_add(lines, NULL);
  return g_strjoinv("\n", (char **)lines->pdata);
}

static void
capture_log(const Log *log, GString *text)
{
  for (const GList *link = log->entries.head; link; link = link->next) {
    const Entry *entry = link->data;

    myaku_capture_add(text, &(MyakuChunk){entry->bytes, entry->size, entry->uuid}, entry->is_sent);
  }
}

char *
myaku_traffic_to_capture(MyakuTraffic *self)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->lock);
  GString *text = myaku_capture_begin(self->address);

  capture_log(&self->opening, text);
  if (self->has_hole)
    g_string_append(text, "# some traffic is left out here\n");
  capture_log(&self->latest, text);
  return g_string_free(text, FALSE);
}
