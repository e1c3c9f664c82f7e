#pragma once

#include <json-glib/json-glib.h>

/* JSON-GLib prints 17 digits, so that 72.4 comes out as 72.400000000000006. This does not. */
char *myaku_json_to_text(JsonNode *node, gboolean pretty);
