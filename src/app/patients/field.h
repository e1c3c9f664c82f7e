/* An entry with its title above, and a line below for a hint or for what is wrong with it. */
#pragma once

#include <gtk/gtk.h>

#define MYAKU_TYPE_FIELD (myaku_field_get_type())
G_DECLARE_FINAL_TYPE(MyakuField, myaku_field, MYAKU, FIELD, GtkBox)

GtkEditable *myaku_field_get_entry(MyakuField *self);
/* Plain text. Each replaces the other. */
void myaku_field_show_hint(MyakuField *self, const char *hint);
void myaku_field_show_error(MyakuField *self, const char *message);
gboolean myaku_field_shows_error(MyakuField *self);
