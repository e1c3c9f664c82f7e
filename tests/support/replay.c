/* Runs a fuzz target on each file of a folder, as an ordinary test. */
#include "support/fuzz.h"
#include "support/support.h"

static void
test_case(gconstpointer path)
{
  g_autofree char *contents = NULL;
  gsize size;

  g_assert_true(g_file_get_contents(path, &contents, &size, NULL));

  /* Without the closing NUL, so that a sanitizer sees any read past the end. */
  g_autofree uint8_t *exact = g_memdup2(contents, MAX(size, 1));

  g_assert_cmpint(LLVMFuzzerTestOneInput(exact, size), ==, 0);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_assert_cmpint(argc, ==, 2);

  g_autoptr(GDir) folder = g_dir_open(argv[1], 0, NULL);
  guint n_cases = 0;

  g_assert_nonnull(folder);
  for (const char *name; (name = g_dir_read_name(folder)); n_cases++) {
    g_autofree char *test = g_strconcat("/case/", name, NULL);

    g_test_add_data_func_full(test, g_build_filename(argv[1], name, NULL), test_case, g_free);
  }
  g_assert_cmpuint(n_cases, >, 0);
  return g_test_run();
}
