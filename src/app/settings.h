#pragma once

#include <gio/gio.h>

/* The window's preferences. Their schema is found beside the program, under any prefix. */
GSettings *myaku_settings_new(void);
