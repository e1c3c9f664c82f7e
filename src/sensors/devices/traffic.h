/* A device's latest raw bytes and its error counts. The device writes it; any thread may read it.
 */
#pragma once

#include "sensors/drivers/decoder.h"

typedef struct _MyakuTraffic MyakuTraffic;

typedef struct {
  MyakuCounts counts;
  guint n_links;       /* how often the link was opened */
  int battery_percent; /* -1 when not known */
} MyakuTrafficSummary;

MyakuTraffic *myaku_traffic_new(const char *address);
void myaku_traffic_free(MyakuTraffic *self);

void myaku_traffic_add_link(MyakuTraffic *self);
void myaku_traffic_add(MyakuTraffic *self, const MyakuChunk *chunk, gboolean is_sent);
void myaku_traffic_set_counts(MyakuTraffic *self, const MyakuCounts *counts);
void myaku_traffic_set_battery(MyakuTraffic *self, int percent);

MyakuTrafficSummary myaku_traffic_summarise(MyakuTraffic *self);
/* For people: the last reads and writes, as hex beside text, in at most this many lines. */
char *myaku_traffic_dump(MyakuTraffic *self, guint n_lines);
/* What sensors/devices/capture.h reads: the opening, which may describe the rest, and the latest.
 */
char *myaku_traffic_to_capture(MyakuTraffic *self);
