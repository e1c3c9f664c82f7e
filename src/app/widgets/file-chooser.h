/* The system's file chooser. The callback comes only if a file was chosen and the window is still
 * there. When saving, the user has by then agreed to replace a file that exists. */
#pragma once

#include "app/workspace.h"

typedef void (*MyakuFileChosenFunc)(MyakuWorkspace *workspace, const char *path, gpointer data);

typedef struct {
  const char *title;
  const char *save_as;   /* the name to suggest; NULL opens a file instead */
  GtkFileFilter *filter; /* taken over; may be NULL. "All Files" is offered beside it. */
  GtkWindow *parent;     /* NULL for the workspace's window */

  MyakuFileChosenFunc chosen;
  gpointer data;
  GDestroyNotify free_data; /* may be NULL */
} MyakuFileRequest;

void myaku_choose_file(MyakuWorkspace *workspace, const MyakuFileRequest *request);
