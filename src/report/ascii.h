#pragma once

#include <glib.h>

/* The text in printable ASCII, with accents dropped; empty if it is of another script. */
char *myaku_to_ascii(const char *text);
