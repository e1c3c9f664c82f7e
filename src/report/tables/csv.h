/* Writes CSV that reads the same in every locale: commas, a decimal point, UTF-8, CR LF. */
#pragma once

#include "core/whole-file.h"

typedef struct _MyakuCsv MyakuCsv;

/* Spreadsheets need the byte-order mark to read anything but ASCII. */
MyakuCsv *myaku_csv_new(MyakuWholeFile *file, gboolean with_byte_order_mark);
void myaku_csv_free(MyakuCsv *self);

/* Text that a spreadsheet would run as a formula gets an apostrophe in front. */
void myaku_csv_add_text(MyakuCsv *self, const char *text);
/* At most nine decimals. NAN gives an empty cell. */
void myaku_csv_add_number(MyakuCsv *self, double value, guint decimals);
gboolean myaku_csv_end_row(MyakuCsv *self, GError **error);
gboolean myaku_csv_finish(MyakuCsv *self, GError **error);

/* "name (tag) [unit]"; the last two may be NULL or empty. */
char *myaku_csv_make_heading(const char *name, const char *tag, const char *unit);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCsv, myaku_csv_free)
