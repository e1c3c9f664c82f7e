/* Opens a file off the GTK thread, and replays or imports it. */
#pragma once

#include "app/workspace.h"
#include "formats/open.h"

/* Asks first if the file leaves something open, and previews a diary or a patient list instead. */
void myaku_file_job_open(MyakuWorkspace *workspace, const char *path);

/* These two take the user's answers, and ask only whose the file is. */
void myaku_file_job_replay(MyakuWorkspace *workspace, const char *path,
                           const MyakuOpenOptions *options);
void myaku_file_job_import(MyakuWorkspace *workspace, const char *path,
                           const MyakuOpenOptions *options, gint64 start_unix_s);

/* Shows the text in a notice, cut short if the file made it long; hides the notice if it is empty.
 */
void myaku_file_notice_show(GtkWidget *notice, GtkLabel *label, const char *text);
/* Cuts an error's advice on command-line options off. */
void myaku_file_error_shorten(GError *error);
