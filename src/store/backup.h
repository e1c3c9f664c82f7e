/* Backups are ordinary databases in one file. All of these can take long. */
#pragma once

#include "core/source.h"
#include "store/store.h"

typedef struct {
  guint n_patients;
  guint n_recordings;
  gint64 last_change_unix_s; /* 0 when nothing was ever done */
} MyakuBackupSummary;

/* Copies the database as it is at one moment, while recording goes on, and verifies the copy.
 * The file appears whole or not at all. Without `replace`, one that exists is MYAKU_ERROR_EXISTS.
 */
gboolean myaku_store_back_up(MyakuStore *self, const char *path, gboolean replace,
                             MyakuBackupSummary *summary, const MyakuProgress *progress,
                             GError **error);

/* Checks the format, the structure, the references, and that no value changed since the backup. */
gboolean myaku_backup_verify(const char *path, MyakuBackupSummary *summary,
                             const MyakuProgress *progress, GError **error);

/* Verifies a backup and makes it the database at `database_path`, which may be open, damaged or
 * missing, but not recording. What was there is kept beside it, at `kept_path` (else NULL). */
gboolean myaku_backup_restore(const char *path, const char *database_path, char **kept_path,
                              const MyakuProgress *progress, GError **error);
