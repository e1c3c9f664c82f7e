/* One stored measurement as its lines come in. A transfer that lost lines can be repeated into the
 * same download, which then fills its holes. */
#pragma once

#include "sensors/drivers/myaku-description.h"

typedef struct _MyakuDownload MyakuDownload;

/* The description must outlive it. Fails if the measurement is too large to hold. */
MyakuDownload *myaku_download_new(const MyakuDescription *description, const MyakuMemory *memory,
                                  GError **error);
void myaku_download_free(MyakuDownload *self);

/* Takes D, VALUE and STATE lines, and ignores others. */
void myaku_download_take(MyakuDownload *self, const MyakuLine *line);
/* How many different samples it holds, and how many a measurement without gaps would have. */
gint64 myaku_download_count(const MyakuDownload *self);
double myaku_download_expect(const MyakuDownload *self);
/* Ends a transfer, with the number of samples that the sensor says it sent. */
void myaku_download_set_total(MyakuDownload *self, gint64 total);
gint64 myaku_download_count_missing(const MyakuDownload *self);

/* Sends what lies from one time up to another, and returns whether there is more. */
gboolean myaku_download_send(const MyakuDownload *self, double from_s, double until_s,
                             const MyakuSink *sink);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuDownload, myaku_download_free)
