#include "report/tables/spreadsheet.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <locale.h>
#include <math.h>
#include <xlsxwriter.h>

#include "core/error.h"
#include "report/tables/csv.h"

#define COLUMN_WIDTH 18

struct _MyakuSpreadsheet {
  MyakuWholeFile *file;
  MyakuCsv *csv; /* or else the rest */

  lxw_workbook *workbook;
  lxw_worksheet *worksheet;
  lxw_format *heading_format;
  lxw_format *time_format;
  locale_t neutral; /* the library prints numbers in the thread's locale */
  lxw_row_t row;
  lxw_col_t column;
  lxw_col_t n_columns;
};

MyakuSpreadsheet *
myaku_spreadsheet_new_csv(MyakuWholeFile *file)
{
  MyakuSpreadsheet *self = g_new0(MyakuSpreadsheet, 1);

  self->csv = myaku_csv_new(file, TRUE);
  return self;
}

MyakuSpreadsheet *
myaku_spreadsheet_new_workbook(MyakuWholeFile *file, GError **error)
{
  const char *path = myaku_whole_file_get_draft_path(file);
  /* Its working files hold patients' data, so they stay where the user chose to put that. */
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(MyakuSpreadsheet) self = g_new0(MyakuSpreadsheet, 1);

  self->file = file;
  self->neutral = newlocale(LC_ALL_MASK, "C", NULL);
  self->workbook =
      workbook_new_opt(path, &(lxw_workbook_options){.constant_memory = TRUE, .tmpdir = folder});
  self->worksheet = self->workbook ? workbook_add_worksheet(self->workbook, "Results") : NULL;
  if (!self->worksheet) {
    myaku_whole_file_fail(file, errno, error);
    return NULL;
  }
  self->heading_format = workbook_add_format(self->workbook);
  format_set_bold(self->heading_format);
  self->time_format = workbook_add_format(self->workbook);
  format_set_num_format(self->time_format, "yyyy-mm-dd hh:mm");
  worksheet_freeze_panes(self->worksheet, 1, 0);
  return g_steal_pointer(&self);
}

/* The library frees a workbook only by writing it. */
static lxw_error
close_workbook(MyakuSpreadsheet *self)
{
  locale_t before = uselocale(self->neutral);
  lxw_error result = workbook_close(g_steal_pointer(&self->workbook));

  uselocale(before);
  return result;
}

void
myaku_spreadsheet_free(MyakuSpreadsheet *self)
{
  g_clear_pointer(&self->csv, myaku_csv_free);
  if (self->workbook)
    close_workbook(self);
  g_clear_pointer(&self->neutral, freelocale);
  g_free(self);
}

void
myaku_spreadsheet_add_text(MyakuSpreadsheet *self, const char *text)
{
  if (self->csv) {
    myaku_csv_add_text(self->csv, text ? text : "");
    return;
  }

  /* The first cell of a row writes out the row before. */
  locale_t before = uselocale(self->neutral);

  worksheet_write_string(self->worksheet, self->row, self->column++, text,
                         self->row == 0 ? self->heading_format : NULL);
  uselocale(before);
}

static void
write_number(MyakuSpreadsheet *self, double value, lxw_format *format)
{
  locale_t before = uselocale(self->neutral);

  if (!isnan(value))
    worksheet_write_number(self->worksheet, self->row, self->column, value, format);
  self->column++;
  uselocale(before);
}

void
myaku_spreadsheet_add_number(MyakuSpreadsheet *self, double value, guint decimals)
{
  if (self->csv)
    myaku_csv_add_number(self->csv, value, decimals);
  else
    write_number(self, rint(value * pow(10, decimals)) / pow(10, decimals), NULL);
}

void
myaku_spreadsheet_add_time(MyakuSpreadsheet *self, GDateTime *time)
{
  /* A workbook counts local days from the end of 1899. */
  const double days_before_1970 = 25569;
  gint64 local_us = g_date_time_to_unix(time) * G_USEC_PER_SEC + g_date_time_get_utc_offset(time);
  g_autofree char *text = g_date_time_format(time, "%Y-%m-%d %H:%M:%S");

  if (self->csv)
    myaku_csv_add_text(self->csv, text);
  else
    write_number(self, days_before_1970 + (double)local_us / G_TIME_SPAN_DAY, self->time_format);
}

gboolean
myaku_spreadsheet_end_row(MyakuSpreadsheet *self, GError **error)
{
  if (self->csv)
    return myaku_csv_end_row(self->csv, error);
  self->n_columns = self->column;
  self->column = 0;
  if (++self->row < LXW_ROW_MAX)
    return TRUE;
  g_set_error_literal(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                      _("There are more rows than a workbook holds. Use CSV."));
  return FALSE;
}

gboolean
myaku_spreadsheet_finish(MyakuSpreadsheet *self, GError **error)
{
  if (self->csv)
    return myaku_csv_finish(self->csv, error);
  worksheet_set_column(self->worksheet, 0, self->n_columns - 1, COLUMN_WIDTH, NULL);
  worksheet_autofilter(self->worksheet, 0, 0, self->row - 1, self->n_columns - 1);
  errno = 0;
  /* The library misses a full disk under its own working files. */
  return (close_workbook(self) == LXW_NO_ERROR && errno != ENOSPC) ||
         myaku_whole_file_fail(self->file, errno, error);
}
