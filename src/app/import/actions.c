/* PLACEHOLDER */
#include "app/import/actions.h"

void
myaku_import_add_actions(MyakuWorkspace *workspace)
{
}

void
myaku_import_open_file(MyakuWorkspace *workspace, GFile *file)
{
  g_autofree char *address = g_strconcat("file:", g_file_peek_path(file), NULL);

  myaku_workspace_start(workspace, address);
}
