#include "monitor/import/batch.h"

#include <glib/gi18n-lib.h>

#include "formats/bytes.h"
#include "formats/sheet-dates.h"

static const struct {
  const char *name;
  const char *label;
} states[MYAKU_N_ROW_STATES] = {
    [MYAKU_ROW_NEW] = {"new", N_("New")},
    [MYAKU_ROW_DUPLICATE] = {"duplicate", N_("Duplicate")},
    [MYAKU_ROW_EMPTY] = {"empty", N_("Left out")},
    [MYAKU_ROW_FAULTY] = {"faulty", N_("Faulty")},
};

const char *
myaku_row_state_to_name(MyakuRowState state)
{
  return states[state].name;
}

const char *
myaku_row_state_get_label(MyakuRowState state)
{
  return _(states[state].label);
}

const MyakuBatchKind *
myaku_batch_identify(const char *path)
{
  g_autoptr(MyakuSheet) head = myaku_sheet_read_head(path);

  if (!head)
    return NULL;
  myaku_sheet_join_dates(head);
  if (myaku_cuff_diary.recognizes(head))
    return &myaku_cuff_diary;
  return myaku_patient_roster.recognizes(head) ? &myaku_patient_roster : NULL;
}

MyakuBatch *
myaku_batch_read(const MyakuBatchKind *kind, MyakuStore *store, const char *path,
                 const MyakuBatchOptions *options, GError **error)
{
  g_autoptr(MyakuSheet) sheet = myaku_sheet_read(path, options->encoding, error);

  if (!sheet)
    return NULL;

  g_autoptr(MyakuBatch) self = g_new0(MyakuBatch, 1);

  self->kind = kind;
  self->store = g_object_ref(store);
  self->path = g_strdup(path);
  self->patient_key = options->patient_key;
  self->date_order = options->date_order;
  self->rows = g_array_new(FALSE, FALSE, sizeof(MyakuBatchRow));
  self->end = myaku_sheet_judge_end(sheet);
  if (self->end != MYAKU_SHEET_END_WHOLE)
    self->last_line = myaku_sheet_get_line(sheet, myaku_sheet_count_rows(sheet) - 1);
  myaku_sheet_join_dates(sheet);
  if (kind->read(self, sheet, error) &&
      (self->rows->len > self->counts[MYAKU_ROW_EMPTY] ||
       myaku_file_fail(error, MYAKU_ERROR_INVALID, _("The table has no rows to import"))))
    return g_steal_pointer(&self);
  myaku_file_name_in_error(error, path);
  return NULL;
}

void
myaku_batch_free(MyakuBatch *self)
{
  for (guint i = 0; i < self->rows->len; i++) {
    MyakuBatchRow *row = &g_array_index(self->rows, MyakuBatchRow, i);

    for (guint k = 0; k < MYAKU_BATCH_N_CELLS; k++)
      g_free(row->cells[k]);
    g_free(row->remark);
    g_clear_pointer(&row->item, self->kind->free_item);
  }
  g_array_unref(self->rows);
  g_object_unref(self->store);
  g_free(self->path);
  g_free(self);
}

static gboolean
refuse(const MyakuBatch *self, const MyakuBatchRow *row, GError **error)
{
  guint n_faulty = self->counts[MYAKU_ROW_FAULTY];

  if (self->needs_date_order)
    myaku_file_fail(error, MYAKU_ERROR_AMBIGUOUS,
                    _("Line %u: %s. Nothing was imported.\nGive --date-order dmy, mdy or ymd"),
                    row->line, row->remark);
  else
    myaku_file_fail(error, MYAKU_ERROR_INVALID,
                    ngettext("Line %u: %s. Nothing was imported.\nCorrect %u faulty row, or leave "
                             "it out with --skip-faulty",
                             "Line %u: %s. Nothing was imported.\nCorrect %u faulty rows, or leave "
                             "them out with --skip-faulty",
                             n_faulty),
                    row->line, row->remark, n_faulty);
  myaku_file_name_in_error(error, self->path);
  return FALSE;
}

gboolean
myaku_batch_commit(MyakuBatch *self, gboolean skip_faulty, guint *n_added,
                   const MyakuProgress *progress, GError **error)
{
  g_autoptr(GPtrArray) items = g_ptr_array_new();

  for (guint i = 0; i < self->rows->len; i++) {
    const MyakuBatchRow *row = &g_array_index(self->rows, MyakuBatchRow, i);

    if (row->state == MYAKU_ROW_FAULTY && (!skip_faulty || self->needs_date_order))
      return refuse(self, row, error);
    if (row->state == MYAKU_ROW_NEW)
      g_ptr_array_add(items, row->item);
  }
  return self->kind->save(self->store, items, n_added, progress, error);
}

static void
doubt_last_row(const MyakuBatch *self, MyakuBatchRow *row)
{
  if (self->end == MYAKU_SHEET_END_CUT)
    myaku_batch_row_mark(row, MYAKU_ROW_FAULTY,
                         _("The file seems cut off in this row’s date or time. If it is whole, end "
                           "it with a line break"));
  else if (row->state == MYAKU_ROW_NEW && !row->remark)
    row->remark = g_strdup(_("The file may be cut off in this row. Check its last value"));
}

void
myaku_batch_add_row(MyakuBatch *self, MyakuBatchRow *row)
{
  if (row->line == self->last_line)
    doubt_last_row(self, row);
  g_array_append_vals(self->rows, row, 1);
  self->counts[row->state]++;
}

void
myaku_batch_row_mark(MyakuBatchRow *row, MyakuRowState state, const char *format, ...)
{
  va_list arguments;

  if (row->state != MYAKU_ROW_NEW)
    return;
  row->state = state;
  g_free(row->remark);
  va_start(arguments, format);
  row->remark = g_strdup_vprintf(format, arguments);
  va_end(arguments);
}

gboolean
myaku_batch_read_date(MyakuBatch *self, MyakuSheet *sheet, guint row, int column, int time_column,
                      MyakuBatchRow *result, MyakuDate *date)
{
  g_autoptr(GError) error = NULL;

  if (myaku_sheet_get_date(sheet, row, column, time_column, self->date_order, date, &error))
    return TRUE;
  self->needs_date_order |= error->code == MYAKU_ERROR_AMBIGUOUS;
  myaku_batch_row_mark(result, MYAKU_ROW_FAULTY, "%s", error->message);
  return FALSE;
}
