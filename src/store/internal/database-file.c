#include "store/internal/database-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <glib/gstdio.h>
#include <signal.h>

#include "store/internal/running.h"
#include "store/internal/schema.h"
#include "store/internal/sql.h"

#define OWNER_ONLY_FILE 0600
#define OWNER_ONLY_FOLDER 0700

/* From SQLite's description of its file format. */
#define HEADER_MAGIC "SQLite format 3"
#define HEADER_SIZE 100
#define APPLICATION_ID_OFFSET 68

/* Up to this size every page is checked at each opening, in some tens of milliseconds. */
#define MAX_FULLY_CHECKED_BYTES (G_GINT64_CONSTANT(32) << 20)

#define PAGES_PER_STEP 1024

static gboolean
set_write_error(GError **error, const char *path)
{
  int cause = errno;
  gboolean is_full = cause == ENOSPC || cause == EDQUOT;
  g_autofree char *name = g_filename_display_name(path);

  g_set_error(error, MYAKU_ERROR, is_full ? MYAKU_ERROR_NO_SPACE : MYAKU_ERROR_FAILED,
              _("Cannot write “%s”: %s"), name, g_strerror(cause));
  return FALSE;
}

/* -1 if there is no such file. */
static gint64
get_size(const char *path)
{
  GStatBuf status;

  return g_stat(path, &status) == 0 ? status.st_size : -1;
}

/* Through SQLite, since closing a descriptor of our own would drop the process's locks on the file.
 * No statement runs, so no journal is made or played back. */
static gboolean
read_header(const char *path, const char *name, guint8 *header, GError **error)
{
  g_autofree char *absolute = g_canonicalize_filename(path, NULL);
  sqlite3 *db = NULL;
  sqlite3_file *file = NULL;
  int code = sqlite3_open_v2(absolute, &db, SQLITE_OPEN_READONLY, NULL);

  if (code == SQLITE_OK)
    code = sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  if (code == SQLITE_OK)
    code = file->pMethods->xRead(file, header, HEADER_SIZE, 0);

  gboolean was_read = code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ;
  int cause = sqlite3_system_errno(db) ? sqlite3_system_errno(db) : errno;

  if (!was_read)
    g_set_error(error, MYAKU_ERROR, cause == ENOENT ? MYAKU_ERROR_NOT_FOUND : MYAKU_ERROR_FAILED,
                _("Cannot read “%s”: %s"), name, g_strerror(cause));
  sqlite3_close(db);
  return was_read;
}

static gboolean
check_header(const char *path, const char *name, GError **error)
{
  guint8 header[HEADER_SIZE] = {0};
  guint32 application_id = 0;

  if (!read_header(path, name, header, error))
    return FALSE;
  if (memcmp(header, HEADER_MAGIC, sizeof HEADER_MAGIC) != 0) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED,
                _("“%s” is not a database, or its beginning is damaged"), name);
    return FALSE;
  }
  memcpy(&application_id, header + APPLICATION_ID_OFFSET, sizeof application_id);
  if (GUINT32_FROM_BE(application_id) != MYAKU_APPLICATION_ID) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("“%s” is not a Myaku database: it belongs to another program"), name);
    return FALSE;
  }
  return TRUE;
}

static void
check_pages(MyakuTransaction *sql, const char *path)
{
  g_autoptr(MyakuQuery) verdict = myaku_sql_query(sql, get_size(path) <= MAX_FULLY_CHECKED_BYTES
                                                           ? "PRAGMA quick_check(1)"
                                                           : "PRAGMA quick_check(clinic)");

  if (myaku_query_next(verdict) && g_strcmp0(myaku_query_text(verdict, 0), "ok") != 0)
    myaku_sql_fail_as_damaged(sql);
}

MyakuPool *
myaku_database_open_untouched(const char *path)
{
  g_autofree char *log = g_strconcat(path, "-wal", NULL);

  /* Closing removes the empty log that reading makes, but must not move a full one into the file.
   */
  return myaku_pool_new(path, get_size(log) > 0 ? MYAKU_POOL_NO_CHECKPOINT : 0);
}

gboolean
myaku_database_inspect(const char *path, guint *format, GError **error)
{
  g_autofree char *name = g_filename_display_name(path);

  if (!check_header(path, name, error))
    return FALSE;

  g_autoptr(MyakuPool) pool = myaku_database_open_untouched(path);
  g_autoptr(MyakuTransaction) sql = myaku_sql_begin_reading(pool);

  *format = (guint)myaku_sql_get_int(sql, "PRAGMA user_version");
  if (*format > myaku_schema_get_format())
    myaku_sql_fail(sql, MYAKU_ERROR_UNSUPPORTED,
                   _("“%s” was written by a newer version of Myaku: it has format %u, and this "
                     "version reads up to format %u"),
                   name, *format, myaku_schema_get_format());
  check_pages(sql, path);
  return myaku_transaction_commit(sql, error);
}

/* SQLite gives its journals the permissions of the file. */
static gboolean
make_empty_file(const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(path);

  if (g_mkdir_with_parents(folder, OWNER_ONLY_FOLDER) != 0)
    return set_write_error(error, folder);

  int fd = g_open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, OWNER_ONLY_FILE);

  if (fd >= 0)
    return g_close(fd, error);
  if (errno != EEXIST || g_chmod(path, OWNER_ONLY_FILE) != 0)
    return set_write_error(error, path);
  return TRUE;
}

gboolean
myaku_database_prepare(const char *path, GError **error)
{
  guint format = 0;

  /* A limit on the size of files must fail a write, as a full disk does, not end the program. */
  (void)signal(SIGXFSZ, SIG_IGN);
  if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
    g_autofree char *name = g_filename_display_name(path);

    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("“%s” is a folder or a device, not a database"), name);
    return FALSE;
  }
  if (get_size(path) > 0 ? !myaku_database_inspect(path, &format, error)
                         : !make_empty_file(path, error))
    return FALSE;
  return format == myaku_schema_get_format() ||
         myaku_schema_migrate(path, myaku_schema_get_steps(), error);
}

static gboolean
check_not_recording(MyakuPool *pool, GError **error)
{
  if (!myaku_running_is_claimed(myaku_pool_get_path(pool), 0))
    return TRUE;
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_BUSY,
              _("The database cannot be replaced while a recording is running. Stop it first."));
  return FALSE;
}

static gboolean
copy_pages(sqlite3 *from, sqlite3 *to, MyakuPool *target, const MyakuProgress *progress,
           GError **error)
{
  sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
  /* A step of no pages takes the lock, after which no recording can start. */
  int code = backup ? sqlite3_backup_step(backup, 0) : sqlite3_errcode(to);
  gboolean goes_on = check_not_recording(target, error);

  while (code == SQLITE_OK && goes_on) {
    double share_left = (double)sqlite3_backup_remaining(backup) / sqlite3_backup_pagecount(backup);

    goes_on = myaku_progress_update(progress, 1 - share_left, error);
    if (goes_on)
      code = sqlite3_backup_step(backup, PAGES_PER_STEP);
  }
  if (goes_on && code != SQLITE_DONE)
    goes_on = myaku_pool_set_error(target, to, code, error);
  sqlite3_backup_finish(backup);
  return goes_on;
}

gboolean
myaku_database_copy(MyakuPool *source, MyakuPool *target, const MyakuProgress *progress,
                    GError **error)
{
  g_autoptr(MyakuTransaction) moment = myaku_sql_begin_reading(source);

  /* A transaction sees the moment of its first read. */
  myaku_sql_run(moment, "PRAGMA user_version");
  if (!myaku_sql_check(moment, error))
    return FALSE;

  MyakuConnection *to = myaku_pool_borrow(target, error);

  if (!to)
    return FALSE;

  gboolean copied = copy_pages(myaku_sql_get_handle(moment), to->db, target, progress, error);

  myaku_pool_give_back(target, to);
  return copied;
}

gboolean
myaku_database_copy_to_draft(MyakuPool *source, MyakuWholeFile *draft,
                             const MyakuProgress *progress, GError **error)
{
  g_autoptr(MyakuPool) target = myaku_pool_new(myaku_whole_file_get_draft_path(draft), 0);

  return myaku_database_copy(source, target, progress, error) &&
         myaku_pool_execute(target, "PRAGMA user_version; PRAGMA journal_mode = DELETE", error);
}

gboolean
myaku_database_move_aside(const char *path, const char *new_path, GError **error)
{
  static const char *const suffixes[] = {"", "-wal", "-shm", "-journal"};

  for (gsize i = 0; i < G_N_ELEMENTS(suffixes); i++) {
    g_autofree char *from = g_strconcat(path, suffixes[i], NULL);
    g_autofree char *to = g_strconcat(new_path, suffixes[i], NULL);

    if (g_rename(from, to) != 0 && errno != ENOENT)
      return set_write_error(error, to);
  }
  return TRUE;
}
