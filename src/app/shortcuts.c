#include "app/shortcuts.h"

#include "app/ui.h"

/* ui/shortcuts.ui lists them for the user. */
static const struct {
  const char *action;
  const char *keys[2];
} shortcuts[] = {
    {"app.new-window", {"<Control><Shift>n"}},
    {"app.quit", {"<Control>q"}},
    {"window.close", {"<Control>w"}},
    {"win.preferences", {"<Control>comma"}},
    {"win.shortcuts", {"<Control>question"}},
    {"win.sidebar", {"F9"}},
    {"win.fullscreen", {"F11"}},
    {"win.page::monitor", {"<Alt>1"}},
    {"win.page::pressure", {"<Alt>2"}},
    {"win.page::screening", {"<Alt>3"}},
    {"win.page::records", {"<Alt>4"}},
    {"win.register-patient", {"<Control>n"}},
    {"win.edit-patient", {"<Control>i"}},
    {"win.find-patient", {"<Control>f"}},
    {"win.open", {"<Control>o"}},
    {"win.choose-sensor", {"<Control>k"}},
    {"win.start-or-stop", {"<Control>r"}},
    {"win.freeze", {"F3"}},
    {"win.mark", {"<Control>m"}},
    {"win.adjust-gain", {"<Control>g"}},
    {"win.enter-cuff", {"<Control>b"}},
    {"win.start-screening", {"<Control>t"}},
    {"win.acknowledge-alarms", {"F8"}},
    {"win.silence-alarms", {"<Shift>F8"}},
    {"win.export", {"<Control>e"}},
    {"win.print", {"<Control>p"}},
};

void
myaku_shortcuts_set(GtkApplication *application)
{
  for (gsize i = 0; i < G_N_ELEMENTS(shortcuts); i++)
    gtk_application_set_accels_for_action(application, shortcuts[i].action, shortcuts[i].keys);
}

/* Built on demand: it is large, and would delay the first frame. */
void
myaku_shortcuts_show(GtkWindow *parent)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(MYAKU_UI("shortcuts.ui"));
  GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "shortcuts"));

  gtk_window_set_transient_for(window, parent);
  gtk_window_present(window);
}
