/* Finds the program's own files from where the program is, so that any prefix works. */
#pragma once

#include <glib.h>

/* The path of an installed folder under share/, such as "locale"; in a build tree, of the folder
 * `in_build` under the tree's root. */
char *myaku_install_find_folder(const char *in_share, const char *in_build);

/* Takes the user's locale and finds the translations. Call it first in main(). */
void myaku_install_set_up_locale(void);
