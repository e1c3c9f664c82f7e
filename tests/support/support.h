/* What most tests need. */
#pragma once

#include <json-glib/json-glib.h>

/* The path of a real recording under the shared data folder. Where that folder is absent the test
 * is marked as skipped and NULL is returned: the test must then return. */
char *myaku_test_data_path(const char *relative);
/* The path of a file under tests/ in the source tree. */
char *myaku_test_source_path(const char *relative);
/* A path in a folder of this test's own, which is removed afterwards. */
char *myaku_test_scratch_path(const char *name);
/* The same, with the file written. A length of -1 is a string's. */
char *myaku_test_write_file(const char *name, const void *contents, gssize length);

/* g_test_init(), with a home apart from the user's. Call it before anything else. */
void myaku_test_init(int *argc, char ***argv);

typedef struct {
  int status;
  char *out;
  char *err;
} MyakuTestRun;

const char *myaku_test_cli_path(void);
/* Runs myaku-cli with these arguments, in this test's own home. */
MyakuTestRun *myaku_test_run_cli(const char *first, ...) G_GNUC_NULL_TERMINATED;
void myaku_test_run_free(MyakuTestRun *run);
/* Asserts that the run succeeded, and parses what it printed. */
JsonNode *myaku_test_run_json(const MyakuTestRun *run);

/* Runs an outside program, asserts that it succeeds, and returns what it printed. */
char *myaku_test_run_tool(const char *const *argv);
char *myaku_test_read_file(const char *path);

#define myaku_assert_contains(text, part) myaku_test_check_contains(text, part, TRUE, G_STRLOC)
#define myaku_assert_lacks(text, part) myaku_test_check_contains(text, part, FALSE, G_STRLOC)
void myaku_test_check_contains(const char *text, const char *part, gboolean wanted,
                               const char *place);

/* The CPU time that this process has used, and its resident memory: for benchmarks. */
double myaku_test_cpu_s(void);
double myaku_test_memory_mb(void);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuTestRun, myaku_test_run_free)
