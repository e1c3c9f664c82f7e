#pragma once

/* The resource of a file under ui/ that is listed in meson's `app_ui`. */
#define MYAKU_UI(path) "/io/github/myaku/Myaku/ui/" path
