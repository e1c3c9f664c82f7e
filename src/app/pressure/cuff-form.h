/* The fields of a cuff reading.
 *
 *   changed ()    something was typed
 *   submitted ()  Enter or the button was pressed
 */
#pragma once

#include "app/workspace.h"
#include "store/cuff.h"

#define MYAKU_TYPE_CUFF_FORM (myaku_cuff_form_get_type())
G_DECLARE_FINAL_TYPE(MyakuCuffForm, myaku_cuff_form, MYAKU, CUFF_FORM, GtkBox)

void myaku_cuff_form_show_button(MyakuCuffForm *self);
void myaku_cuff_form_focus(MyakuCuffForm *self);

/* Sets what the fields say in the entry; an empty time leaves its time as it is. What cannot be
 * read stays in its field, with the reason beneath it. */
gboolean myaku_cuff_form_read(MyakuCuffForm *self, MyakuCuffEntry *entry);
/* Empties the reading and its time, but keeps what holds for the next one. */
void myaku_cuff_form_clear_reading(MyakuCuffForm *self);
void myaku_cuff_form_clear(MyakuCuffForm *self);
/* Until the next change. The style is "error", "warning" or "success". */
void myaku_cuff_form_set_message(MyakuCuffForm *self, const char *style, const char *message);

/* Opens a dialog on a copy of the entry, and stores it if the clinician agrees: see
 * myaku_cuff_store(). */
void myaku_cuff_form_ask(MyakuWorkspace *workspace, const char *heading,
                         const MyakuCuffEntry *entry, gint64 inbox_key);
