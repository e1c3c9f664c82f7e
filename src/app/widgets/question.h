/* Message dialogs, made alike everywhere. Their words are plain text, never markup. */
#pragma once

#include <adwaita.h>

/* Has the response "cancel", which Escape and Enter choose. Add the others, connect to "response"
 * and present it. */
AdwMessageDialog *myaku_question_new(GtkWindow *parent, const char *heading, const char *format,
                                     ...) G_GNUC_PRINTF(3, 4);
void myaku_question_add(AdwMessageDialog *self, const char *response, const char *label,
                        AdwResponseAppearance appearance);
/* Adds a line of text to fill in, and the response that Enter then gives. */
void myaku_question_add_entry(AdwMessageDialog *self, const char *name, const char *text,
                              const char *response, const char *label);
const char *myaku_question_get_text(AdwMessageDialog *self);

/* Returns the dialog, which is on screen. */
GtkWindow *myaku_show_error(GtkWindow *parent, const char *heading, const GError *error);
