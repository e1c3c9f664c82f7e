/* Restoring a backup when the database is too damaged for a window to open, and the parts that
 * this shares with the usual way. */
#pragma once

#include <adwaita.h>

GtkFileFilter *myaku_restoring_new_filter(void);
/* Tells where the previous database was kept, if anywhere. Returns the dialog, which is on screen.
 */
GtkWindow *myaku_restoring_show_done(GtkWindow *parent, const char *kept_path);

/* Tells of the damage and offers to restore a backup, keeping the application alive meanwhile.
 * The path is NULL for the default. `restored` is called once the database can be opened. */
void
myaku_restoring_offer(GtkApplication *application, const char *database_path, const GError *damage,
                      void (*restored)(GtkApplication *application, const char *database_path));
