/* The rows of a cuff diary or a patient list, each judged against the file and the clinic. A batch
 * can be shown as a preview; nothing is stored until it is committed, and then all or nothing. */
#pragma once

#include "core/source.h"
#include "formats/sheet-end.h"
#include "store/store.h"

#define MYAKU_BATCH_N_CELLS 4

typedef enum {
  MYAKU_ROW_NEW,
  MYAKU_ROW_DUPLICATE, /* of an earlier row, or of what the clinic has */
  MYAKU_ROW_EMPTY,     /* it holds nothing to import, such as a pulse without a pressure */
  MYAKU_ROW_FAULTY,
  MYAKU_N_ROW_STATES,
} MyakuRowState;

typedef struct {
  guint line;
  MyakuRowState state;
  char *cells[MYAKU_BATCH_N_CELLS]; /* as understood, or as written if that failed */
  char *remark;                     /* why it is not new, or what to know of it; may be NULL */
  gpointer item;                    /* what would be stored */
} MyakuBatchRow;

typedef struct {
  gint64 patient_key; /* whose diary it is */
  const char *encoding;
  MyakuDateOrder date_order;
} MyakuBatchOptions;

typedef struct _MyakuBatch MyakuBatch;

typedef struct {
  const char *headings[MYAKU_BATCH_N_CELLS]; /* marked with N_() */
  gboolean (*recognizes)(const MyakuSheet *sheet);
  gboolean (*read)(MyakuBatch *batch, MyakuSheet *sheet, GError **error);
  gboolean (*save)(MyakuStore *store, const GPtrArray *items, guint *n_added,
                   const MyakuProgress *progress, GError **error);
  GDestroyNotify free_item;
} MyakuBatchKind;

struct _MyakuBatch {
  const MyakuBatchKind *kind;
  MyakuStore *store;
  char *path;
  gint64 patient_key;
  MyakuDateOrder date_order;
  gboolean needs_date_order; /* rows are faulty because their dates can be read in two ways */
  MyakuSheetEnd end;
  guint last_line; /* 0 if the end is whole */
  GArray *rows;
  guint counts[MYAKU_N_ROW_STATES];
};

extern const MyakuBatchKind myaku_cuff_diary;
extern const MyakuBatchKind myaku_patient_roster;

/* Which of the two a file's header shows it to be; NULL for anything else. */
const MyakuBatchKind *myaku_batch_identify(const char *path);

MyakuBatch *myaku_batch_read(const MyakuBatchKind *kind, MyakuStore *store, const char *path,
                             const MyakuBatchOptions *options, GError **error);
void myaku_batch_free(MyakuBatch *self);

/* Stores the new rows. Unless `skip_faulty`, a faulty row stops it, and the error names the line.
 */
gboolean myaku_batch_commit(MyakuBatch *self, gboolean skip_faulty, guint *n_added,
                            const MyakuProgress *progress, GError **error);

/* "new", "duplicate", "empty" or "faulty", for JSON; and the translated word. */
const char *myaku_row_state_to_name(MyakuRowState state);
const char *myaku_row_state_get_label(MyakuRowState state);

/* For the kinds. The batch takes over all that an added row points to. */
void myaku_batch_add_row(MyakuBatch *self, MyakuBatchRow *row);
/* Gives a row that is still new another state. The first reason found is the one that stays. */
void myaku_batch_row_mark(MyakuBatchRow *row, MyakuRowState state, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Marks the row as faulty if its date cannot be read. */
gboolean myaku_batch_read_date(MyakuBatch *self, MyakuSheet *sheet, guint row, int column,
                               int time_column, MyakuBatchRow *result, MyakuDate *date);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuBatch, myaku_batch_free)
