#include "core/install.h"

#include <langinfo.h>
#include <libintl.h>
#include <locale.h>

/* Where the root of a build tree lies, seen from its tests and from its programs. */
static const char *const build_roots[] = {"..", "../.."};

char *
myaku_install_find_folder(const char *in_share, const char *in_build)
{
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
  g_autofree char *folder = g_path_get_dirname(program ? program : ".");

  for (gsize i = 0; i < G_N_ELEMENTS(build_roots); i++) {
    g_autofree char *marker = g_build_filename(folder, build_roots[i], "meson-info", NULL);
    g_autofree char *built = g_build_filename(folder, build_roots[i], in_build, NULL);

    if (!g_str_has_suffix(folder, "/bin") && g_file_test(marker, G_FILE_TEST_IS_DIR))
      return g_steal_pointer(&built);
  }
  return g_build_filename(folder, "..", "share", in_share, NULL);
}

void
myaku_install_set_up_locale(void)
{
  g_autofree char *translations = myaku_install_find_folder("locale", "po");

  (void)setlocale(LC_ALL, "");
  /* Scripts often run with no locale at all; names must still pass in and out whole. */
  if (g_str_equal(nl_langinfo(CODESET), "ANSI_X3.4-1968"))
    (void)setlocale(LC_CTYPE, "C.UTF-8");
  bindtextdomain(GETTEXT_PACKAGE, translations);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
  textdomain(GETTEXT_PACKAGE);
}
