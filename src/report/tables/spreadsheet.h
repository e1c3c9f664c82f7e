/* Rows of typed cells, written as CSV or as an Excel workbook. The first row is the headings. */
#pragma once

#include "core/whole-file.h"

typedef struct _MyakuSpreadsheet MyakuSpreadsheet;

MyakuSpreadsheet *myaku_spreadsheet_new_csv(MyakuWholeFile *file);
MyakuSpreadsheet *myaku_spreadsheet_new_workbook(MyakuWholeFile *file, GError **error);
void myaku_spreadsheet_free(MyakuSpreadsheet *self);

/* NULL and NAN give empty cells. Text is never a formula. */
void myaku_spreadsheet_add_text(MyakuSpreadsheet *self, const char *text);
void myaku_spreadsheet_add_number(MyakuSpreadsheet *self, double value, guint decimals);
void myaku_spreadsheet_add_time(MyakuSpreadsheet *self, GDateTime *time);
gboolean myaku_spreadsheet_end_row(MyakuSpreadsheet *self, GError **error);
gboolean myaku_spreadsheet_finish(MyakuSpreadsheet *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuSpreadsheet, myaku_spreadsheet_free)
