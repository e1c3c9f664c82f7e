#pragma once

#include <gio/gio.h>

/* Loads every style.css, and follows the choice of light or dark while the settings live. */
void myaku_style_set_up(GSettings *settings);
