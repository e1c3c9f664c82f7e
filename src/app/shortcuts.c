#include "app/shortcuts.h"

#include "app/ui.h"

/* ui/shortcuts.ui lists them for the user. */
static const struct {
  const char *action;
  const char *keys[2];
  gboolean in_dialogs; /* an alarm cannot wait until a form is filled in */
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
    {"win.acknowledge-alarms", {"F8"}, TRUE},
    {"win.silence-alarms", {"<Shift>F8"}, TRUE},
    {"win.export", {"<Control>e"}},
    {"win.print", {"<Control>p"}},
};

static gboolean
pass_to_main_window(GtkWidget *dialog, GVariant *arguments, gpointer action)
{
  GtkWindow *window = GTK_WINDOW(dialog);

  while (gtk_window_get_transient_for(window))
    window = gtk_window_get_transient_for(window);
  return gtk_widget_activate_action(GTK_WIDGET(window), action, NULL);
}

static GtkEventController *
dialog_shortcuts_new(void)
{
  GtkEventController *controller = gtk_shortcut_controller_new();

  gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_CAPTURE);
  for (gsize i = 0; i < G_N_ELEMENTS(shortcuts); i++)
    if (shortcuts[i].in_dialogs)
      gtk_shortcut_controller_add_shortcut(
          GTK_SHORTCUT_CONTROLLER(controller),
          gtk_shortcut_new(
              gtk_shortcut_trigger_parse_string(shortcuts[i].keys[0]),
              gtk_callback_action_new(pass_to_main_window, (gpointer)shortcuts[i].action, NULL)));
  return controller;
}

/* This way the toolkit's own dialogs get them too. */
static gboolean
on_realize(GSignalInvocationHint *hint, guint n_values, const GValue *values, gpointer user_data)
{
  GtkWidget *widget = g_value_get_object(&values[0]);

  if (GTK_IS_WINDOW(widget) && gtk_window_get_transient_for(GTK_WINDOW(widget)))
    gtk_widget_add_controller(widget, dialog_shortcuts_new());
  return TRUE;
}

void
myaku_shortcuts_set(GtkApplication *application)
{
  g_autoptr(GTypeClass) widget_class = g_type_class_ref(GTK_TYPE_WIDGET);

  g_signal_add_emission_hook(g_signal_lookup("realize", GTK_TYPE_WIDGET), 0, on_realize, NULL,
                             NULL);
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
