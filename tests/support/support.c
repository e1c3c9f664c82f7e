#include "support/support.h"

#include <ftw.h>
#include <glib/gstdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "support/paths.h"

#define HOME_PREFIX "myaku-test-"
#define MAX_OPEN_FOLDERS 16

char *
myaku_test_data_path(const char *relative)
{
  if (g_file_test(TEST_DATA_DIR, G_FILE_TEST_IS_DIR))
    return g_build_filename(TEST_DATA_DIR, relative, NULL);
  g_test_skip("The real recordings are not in ../shared/data");
  return NULL;
}

char *
myaku_test_source_path(const char *relative)
{
  return g_build_filename(TEST_SOURCE_DIR, relative, NULL);
}

static int
remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
  return g_remove(path);
}

/* Without myaku_test_init() these would be the user's own folders. */
static void
remove_folder(const char *path)
{
  g_assert_nonnull(strstr(path, "/" HOME_PREFIX));
  nftw(path, remove_entry, MAX_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void
remove_test_files(gpointer unused)
{
  remove_folder(g_get_user_cache_dir());
  remove_folder(g_get_user_data_dir());
}

static void
remove_home(void)
{
  remove_folder(g_get_home_dir());
}

char *
myaku_test_scratch_path(const char *name)
{
  g_test_queue_destroy(remove_test_files, NULL);
  g_assert_cmpint(g_mkdir_with_parents(g_get_user_cache_dir(), 0700), ==, 0);
  return g_build_filename(g_get_user_cache_dir(), name, NULL);
}

char *
myaku_test_write_file(const char *name, const void *contents, gssize length)
{
  g_autoptr(GError) error = NULL;
  char *path = myaku_test_scratch_path(name);

  g_file_set_contents_full(path, contents, length, G_FILE_SET_CONTENTS_CONSISTENT, 0600, &error);
  g_assert_no_error(error);
  return path;
}

/* G_TEST_OPTION_ISOLATE_DIRS would do this, but leaks where LeakSanitizer cannot tell it from us.
 */
void
myaku_test_init(int *argc, char ***argv)
{
  static const char *const overrides[] = {"XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME",
                                          "XDG_STATE_HOME"};
  g_autofree char *home = g_dir_make_tmp(HOME_PREFIX "XXXXXX", NULL);

  g_setenv("HOME", home, TRUE);
  for (gsize i = 0; i < G_N_ELEMENTS(overrides); i++)
    g_unsetenv(overrides[i]);
  /* GLib remembers the first home that it was asked for, and that must not be the user's. */
  g_assert_cmpstr(g_get_home_dir(), ==, home);
  g_assert_true(g_str_has_prefix(g_get_user_cache_dir(), home));
  g_assert_true(g_str_has_prefix(g_get_user_data_dir(), home));
  g_assert_cmpint(atexit(remove_home), ==, 0);
  g_test_init(argc, argv, NULL);
}

const char *
myaku_test_cli_path(void)
{
  return TEST_CLI_PATH;
}

MyakuTestRun *
myaku_test_run_cli(const char *first, ...)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autoptr(GError) error = NULL;
  MyakuTestRun *run = g_new0(MyakuTestRun, 1);
  va_list arguments;

  g_strv_builder_add(builder, TEST_CLI_PATH);
  va_start(arguments, first);
  for (const char *word = first; word; word = va_arg(arguments, const char *))
    g_strv_builder_add(builder, word);
  va_end(arguments);

  g_auto(GStrv) argv = g_strv_builder_end(builder);

  g_test_queue_destroy(remove_test_files, NULL);
  g_spawn_sync(NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &run->out, &run->err, &run->status,
               &error);
  g_assert_no_error(error);
  if (!WIFEXITED(run->status))
    g_error("myaku-cli crashed: %s", run->err);
  run->status = WEXITSTATUS(run->status);
  return run;
}

void
myaku_test_run_free(MyakuTestRun *run)
{
  g_free(run->out);
  g_free(run->err);
  g_free(run);
}

JsonNode *
myaku_test_run_json(const MyakuTestRun *run)
{
  g_autoptr(GError) error = NULL;

  if (run->status != 0)
    g_error("myaku-cli failed with status %d: %s", run->status, run->err);

  JsonNode *root = json_from_string(run->out, &error);

  g_assert_no_error(error);
  return root;
}

char *
myaku_test_run_tool(const char *const *argv)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *complaints = NULL;
  char *output;
  int status;

  g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &output, &complaints,
               &status, &error);
  g_assert_no_error(error);
  if (status != 0)
    g_error("%s failed: %s%s", argv[0], output, complaints);
  return output;
}

char *
myaku_test_read_file(const char *path)
{
  g_autoptr(GError) error = NULL;
  char *contents;

  g_file_get_contents(path, &contents, NULL, &error);
  g_assert_no_error(error);
  return contents;
}

void
myaku_test_check_contains(const char *text, const char *part, gboolean wanted, const char *place)
{
  if ((strstr(text, part) != NULL) != wanted)
    g_error("%s: “%s” is %s:\n%s", place, part, wanted ? "missing from" : "in", text);
}

double
myaku_test_cpu_s(void)
{
  return (double)clock() / CLOCKS_PER_SEC;
}

double
myaku_test_memory_mb(void)
{
  g_autofree char *statm = NULL;

  g_assert_true(g_file_get_contents("/proc/self/statm", &statm, NULL, NULL));

  /* The second field is the resident size in pages. */
  return g_ascii_strtod(strchr(statm, ' '), NULL) * (double)sysconf(_SC_PAGESIZE) / 1e6;
}
