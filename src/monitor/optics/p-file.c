#include "monitor/optics/p-file.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "formats/sheet.h"

enum {
  P,
  SPO2,
  N_COLUMNS
};

static const char *const column_names[N_COLUMNS] = {
    "p|r|ratio|verhältnis|比",
    "spo2|sao2|saturation|sättigung|酸素飽和度",
};

static gboolean
read_point(MyakuSheet *sheet, guint row, const int *columns, MyakuPPoint *point)
{
  return myaku_sheet_get_number(sheet, row, columns[P], &point->p) &&
         myaku_sheet_get_number(sheet, row, columns[SPO2], &point->spo2_percent);
}

/* Without a header that names them, SpO2 is the larger of two columns. */
static gboolean
find_columns(MyakuSheet *sheet, guint *first_row, int *columns)
{
  MyakuPPoint point;

  if (myaku_sheet_find_header(sheet, column_names, N_COLUMNS, N_COLUMNS, first_row, columns)) {
    ++*first_row;
    return TRUE;
  }
  for (guint row = 0; row < myaku_sheet_count_rows(sheet); row++) {
    if (read_point(sheet, row, (int[]){0, 1}, &point)) {
      *first_row = row;
      columns[P] = point.p > point.spo2_percent;
      columns[SPO2] = !columns[P];
      return *myaku_sheet_get_text(sheet, row, N_COLUMNS) == '\0';
    }
  }
  return FALSE;
}

GArray *
myaku_p_file_read(const char *path, GError **error)
{
  g_autoptr(MyakuSheet) sheet = myaku_sheet_read(path, NULL, error);
  g_autoptr(GArray) points = myaku_p_points_new();
  g_autofree char *name = g_filename_display_basename(path);
  int columns[N_COLUMNS];
  guint row;

  if (!sheet)
    return NULL;
  if (!find_columns(sheet, &row, columns) || row >= myaku_sheet_count_rows(sheet)) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("%s has no rows of a ratio and an SpO₂. Name their columns “p” and “SpO2”."),
                name);
    return NULL;
  }
  for (; row < myaku_sheet_count_rows(sheet); row++) {
    MyakuPPoint point;

    if (!read_point(sheet, row, columns, &point)) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                  _("%s: line %u does not hold two numbers, p and SpO₂"), name,
                  myaku_sheet_get_line(sheet, row));
      return NULL;
    }
    g_array_append_val(points, point);
  }
  return g_steal_pointer(&points);
}
