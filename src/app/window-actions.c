/* The actions that belong to no one page. */
#include "app/window-private.h"

#include <glib/gi18n-lib.h>

#include "app/import/actions.h"
#include "app/preferences.h"
#include "app/records/records-page.h"
#include "app/shortcuts.h"
#include "sensors/address.h"

/* Through Open, which can ask how the file is to be read. */
static void
replay(MyakuWindow *self, const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);

  myaku_import_open_file(self->workspace, file);
}

static void
on_start_or_stop(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuWindow *self = user_data;
  const char *address = myaku_workspace_get_address(self->workspace);

  if (myaku_workspace_is_measuring(self->workspace))
    myaku_workspace_stop(self->workspace);
  else if (address && myaku_address_get_file(address))
    replay(self, myaku_address_get_file(address));
  else if (address)
    myaku_workspace_start(self->workspace, address);
  else
    g_action_group_activate_action(G_ACTION_GROUP(self), "choose-sensor", NULL);
}

/* The recording on show: the Records page's, else that of the measurement. */
static gint64
get_recording_id(MyakuWindow *self)
{
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);

  if (visit && adw_view_stack_get_visible_child(self->pages) != GTK_WIDGET(self->records_slot))
    return myaku_visit_get_recording_id(visit);
  return myaku_records_page_get_recording_id(
      MYAKU_RECORDS_PAGE(adw_bin_get_child(self->records_slot)));
}

static void
on_export_or_print(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuWindow *self = user_data;
  g_autofree char *name = g_strconcat(g_action_get_name(G_ACTION(action)), "-recording", NULL);
  gint64 id = get_recording_id(self);

  if (id)
    g_action_group_activate_action(G_ACTION_GROUP(self), name, g_variant_new_int64(id));
  else
    myaku_workspace_toast(self->workspace, "%s", _("There is no recording yet"));
}

static void
on_preferences(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  gtk_window_present(myaku_preferences_new(MYAKU_WINDOW(user_data)->workspace));
}

static void
on_alarm_limits(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  GtkWindow *preferences = myaku_preferences_new(MYAKU_WINDOW(user_data)->workspace);

  adw_preferences_window_set_visible_page_name(ADW_PREFERENCES_WINDOW(preferences), "alarms");
  gtk_window_present(preferences);
}

static void
on_shortcuts(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  myaku_shortcuts_show(user_data);
}

static void
on_about(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  adw_show_about_window(
      user_data, "application-name", "Myaku", "application-icon", MYAKU_APP_ID, "version",
      MYAKU_VERSION, "license-type", GTK_LICENSE_GPL_3_0, "developer-name",
      _("Not a certified medical device"), "comments",
      _("Myaku measures, screens and records ECG and pulse waves. Its figures support a "
        "clinician’s judgement and do not replace it. Do not rely on its alarms to watch over a "
        "patient."),
      NULL);
}

static void
add_property_action(MyakuWindow *self, const char *name, gpointer object, const char *property)
{
  g_autoptr(GPropertyAction) action = g_property_action_new(name, object, property);

  g_action_map_add_action(G_ACTION_MAP(self), G_ACTION(action));
}

static void
on_fullscreen(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  g_object_set(user_data, "fullscreened", !gtk_window_is_fullscreen(user_data), NULL);
}

void
myaku_window_add_actions(MyakuWindow *self)
{
  static const GActionEntry actions[] = {
      {"start-or-stop", on_start_or_stop}, {"export", on_export_or_print},
      {"print", on_export_or_print},       {"fullscreen", on_fullscreen},
      {"preferences", on_preferences},     {"alarm-limits", on_alarm_limits},
      {"shortcuts", on_shortcuts},         {"about", on_about},
  };

  myaku_workspace_add_actions(self->workspace, actions, G_N_ELEMENTS(actions), self);
  add_property_action(self, "page", self->pages, "visible-child-name");
  add_property_action(self, "sidebar", self->flap, "reveal-flap");
}
