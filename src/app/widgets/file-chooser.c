#include "app/widgets/file-chooser.h"

#include <glib/gi18n-lib.h>

typedef struct {
  MyakuFileRequest request;
  MyakuWorkspace *workspace;
} Asking;

static void
remember_folder(MyakuWorkspace *workspace, GFile *file)
{
  g_autoptr(GFile) folder = g_file_get_parent(file);
  g_autofree char *uri = folder ? g_file_get_uri(folder) : g_strdup("");

  g_settings_set_string(myaku_workspace_get_settings(workspace), "last-folder", uri);
}

/* It may have been on a drive that is gone. */
static void
return_to_folder(MyakuWorkspace *workspace, GtkFileChooser *chooser)
{
  g_autofree char *uri =
      g_settings_get_string(myaku_workspace_get_settings(workspace), "last-folder");
  g_autoptr(GFile) folder = g_file_new_for_uri(uri);

  if (g_file_is_native(folder) && g_file_query_exists(folder, NULL))
    gtk_file_chooser_set_current_folder(chooser, folder, NULL);
}

static void
hand_over(const Asking *asking, GtkFileChooser *chooser)
{
  g_autoptr(GFile) file = gtk_file_chooser_get_file(chooser);
  g_autofree char *path = file ? g_file_get_path(file) : NULL;
  g_autoptr(GError) error = NULL;

  if (path) {
    remember_folder(asking->workspace, file);
    asking->request.chosen(asking->workspace, path, asking->request.data);
    return;
  }
  g_set_error(&error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
              _("Choose a place on this computer, or on a drive that is mounted on it."));
  myaku_workspace_show_error(asking->workspace, _("Cannot Use This Location"), error);
}

static void
on_response(GtkFileChooserNative *chooser, int response, gpointer user_data)
{
  g_autofree Asking *asking = user_data;

  if (response == GTK_RESPONSE_ACCEPT && myaku_workspace_get_window(asking->workspace))
    hand_over(asking, GTK_FILE_CHOOSER(chooser));
  if (asking->request.free_data)
    asking->request.free_data(asking->request.data);
  g_object_unref(asking->workspace);
  g_object_unref(chooser);
}

static void
add_filters(GtkFileChooser *chooser, GtkFileFilter *filter)
{
  g_autoptr(GtkFileFilter) all = gtk_file_filter_new();

  gtk_file_filter_set_name(all, _("All Files"));
  gtk_file_filter_add_pattern(all, "*");
  gtk_file_chooser_add_filter(chooser, filter);
  gtk_file_chooser_add_filter(chooser, all);
  g_object_unref(filter);
}

void
myaku_choose_file(MyakuWorkspace *workspace, const MyakuFileRequest *request)
{
  GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
      request->title, request->parent ? request->parent : myaku_workspace_get_window(workspace),
      request->save_as ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
  Asking asking = {*request, g_object_ref(workspace)};

  return_to_folder(workspace, GTK_FILE_CHOOSER(chooser));
  if (request->save_as)
    gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), request->save_as);
  if (request->filter)
    add_filters(GTK_FILE_CHOOSER(chooser), request->filter);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
  g_signal_connect(chooser, "response", G_CALLBACK(on_response), g_memdup2(&asking, sizeof asking));
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}
