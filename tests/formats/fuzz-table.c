/* Any bytes as a cuff diary and as a patient list. */
#include "formats/scratch-folder.h"
#include "monitor/import/batch.h"
#include "support/fuzz.h"

static void
read_as(const MyakuBatchKind *kind, MyakuStore *store, const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuBatch) batch =
      myaku_batch_read(kind, store, path, &(MyakuBatchOptions){0}, &error);

  g_assert_true(batch ? !error : g_utf8_validate(error->message, -1, NULL));
  for (guint i = 0; batch && i < batch->rows->len; i++) {
    const MyakuBatchRow *row = &g_array_index(batch->rows, MyakuBatchRow, i);

    g_assert_true(row->state == MYAKU_ROW_NEW || row->remark);
    for (guint k = 0; k < MYAKU_BATCH_N_CELLS; k++)
      g_assert_true(g_utf8_validate(row->cells[k], -1, NULL));
  }
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_auto(ScratchFolder) folder = {0};
  g_autofree char *path = scratch_folder_write(&folder, "table.csv", data, size);
  const MyakuBatchKind *kind = myaku_batch_identify(path);
  g_autoptr(MyakuStore) store = kind ? myaku_store_open_temporary(NULL) : NULL;

  if (kind)
    read_as(kind, store, path);
  return 0;
}
