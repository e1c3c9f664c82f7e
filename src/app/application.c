#include "app/application.h"

#include <glib-unix.h>
#include <glib/gi18n-lib.h>

#include "app/accessibility.h"
#include "app/clinic/restoring.h"
#include "app/import/actions.h"
#include "app/settings.h"
#include "app/shortcuts.h"
#include "app/style.h"
#include "app/widgets/question.h"
#include "app/window.h"
#include "monitor/demo.h"

#define EXIT_USAGE 2

static const int stop_signals[] = {SIGINT, SIGTERM};

struct _MyakuApplication {
  AdwApplication parent_instance;

  GSettings *settings;
  MyakuStore *store;
  GCancellable *demo_cancellable;
  gboolean understood; /* the command line's options */
  gboolean failed;
};

G_DEFINE_FINAL_TYPE(MyakuApplication, myaku_application, ADW_TYPE_APPLICATION)

static const GOptionEntry options[] = {
    {"demo", 0, 0, G_OPTION_ARG_NONE, NULL,
     N_("Measure a simulated patient, with a throw-away database")},
    {"sensor", 0, 0, G_OPTION_ARG_STRING, NULL, N_("Start measuring with this sensor"),
     N_("ADDRESS")},
    {"db", 0, 0, G_OPTION_ARG_FILENAME, NULL, N_("Use this database"), N_("FILE")},
    {"version", 0, 0, G_OPTION_ARG_NONE, NULL, N_("Show the version")},
    {G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, NULL, NULL, N_("[FILE]")},
    {NULL},
};

static MyakuWorkspace *
open_window(MyakuApplication *self)
{
  MyakuWindow *window = myaku_window_new(GTK_APPLICATION(self), self->store);

  gtk_window_present(GTK_WINDOW(window));
  return myaku_window_get_workspace(window);
}

static void
on_new_window(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuApplication *self = user_data;

  if (self->store)
    open_window(self);
}

static void
for_each_window(MyakuApplication *self, void (*act)(GtkWindow *window))
{
  GList *windows = g_list_copy_deep(gtk_application_get_windows(GTK_APPLICATION(self)),
                                    (GCopyFunc)(GCallback)g_object_ref, NULL);

  for (GList *link = windows; link; link = link->next)
    act(link->data);
  g_list_free_full(windows, g_object_unref);
}

static void
on_quit(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  for_each_window(user_data, gtk_window_close);
}

/* Asks nothing, but closes every recording properly. A second signal ends the program at once. */
static gboolean
on_stop_signal(gpointer user_data)
{
  for_each_window(user_data, gtk_window_destroy);
  return G_SOURCE_REMOVE;
}

static void
add_demo_visits(GTask *task, gpointer application, gpointer store, GCancellable *cancellable)
{
  GError *error = NULL;

  if (myaku_demo_add_visits(store, cancellable, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void
on_demo_filled(GObject *application, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MyakuWorkspace) workspace = user_data;
  g_autoptr(GError) error = NULL;

  if (!g_task_propagate_boolean(G_TASK(result), &error))
    myaku_workspace_show_error(workspace, _("Cannot Prepare the Demo"), error);
  g_application_release(G_APPLICATION(application));
}

static void
prepare_demo(MyakuApplication *self, MyakuWorkspace *workspace, gboolean simulated)
{
  g_autoptr(GError) error = NULL;
  gint64 patient_key = myaku_demo_add_patients(self->store, &error);

  if (!patient_key) {
    myaku_workspace_show_error(workspace, _("Cannot Prepare the Demo"), error);
    return;
  }
  if (simulated) {
    myaku_workspace_choose_patient(workspace, patient_key);
    myaku_workspace_start(workspace, myaku_demo_get_address());
  }

  g_autoptr(GTask) task =
      g_task_new(self, self->demo_cancellable, on_demo_filled, g_object_ref(workspace));

  /* Held, so that the throw-away database is removed even after an early end. */
  g_application_hold(G_APPLICATION(self));
  g_task_set_task_data(task, self->store, NULL);
  g_task_run_in_thread(task, add_demo_visits);
}

static void
open_restored_store(GtkApplication *application, const char *path)
{
  MyakuApplication *self = MYAKU_APPLICATION(application);
  g_autoptr(GError) error = NULL;

  self->store = myaku_store_open(path, &error);
  self->failed = !self->store;
  if (self->store)
    open_window(self);
  else
    myaku_restoring_offer(application, path, error, open_restored_store);
}

static gboolean
open_store(MyakuApplication *self, GVariantDict *given)
{
  g_autoptr(GError) error = NULL;
  const char *path = NULL;

  g_variant_dict_lookup(given, "db", "^&ay", &path);
  self->store = g_variant_dict_contains(given, "demo") ? myaku_store_open_temporary(&error)
                                                       : myaku_store_open(path, &error);
  self->failed = !self->store;
  if (self->store)
    return TRUE;

  g_printerr("myaku: %s\n", error->message);
  if (g_error_matches(error, MYAKU_ERROR, MYAKU_ERROR_DAMAGED))
    myaku_restoring_offer(GTK_APPLICATION(self), path, error, open_restored_store);
  else
    gtk_application_add_window(GTK_APPLICATION(self),
                               myaku_show_error(NULL, _("Cannot Open the Database"), error));
  return FALSE;
}

static int
myaku_application_command_line(GApplication *application, GApplicationCommandLine *command_line)
{
  MyakuApplication *self = MYAKU_APPLICATION(application);
  GVariantDict *given = g_application_command_line_get_options_dict(command_line);
  GtkWindow *active = gtk_application_get_active_window(GTK_APPLICATION(self));
  g_autofree const char **files = NULL;
  const char *address = NULL;

  g_variant_dict_lookup(given, "sensor", "&s", &address);
  g_variant_dict_lookup(given, G_OPTION_REMAINING, "^a&ay", &files);
  if (active && !address && !files) {
    gtk_window_present(active);
    return EXIT_SUCCESS;
  }
  if (!self->store && !open_store(self, given))
    return EXIT_FAILURE;

  MyakuWorkspace *workspace = open_window(self);

  if (g_variant_dict_contains(given, "demo"))
    prepare_demo(self, workspace, !address && !files);
  if (address) {
    myaku_workspace_start(workspace, address);
  } else if (files) {
    g_autoptr(GFile) file = g_application_command_line_create_file_for_arg(command_line, files[0]);

    myaku_import_open_file(workspace, file);
  }
  return EXIT_SUCCESS;
}

static int
refuse_usage(const char *message)
{
  g_printerr("myaku: %s\n", message);
  return EXIT_USAGE;
}

static int
myaku_application_handle_local_options(GApplication *application, GVariantDict *given)
{
  gboolean demo = g_variant_dict_contains(given, "demo"), db = g_variant_dict_contains(given, "db");
  g_autofree const char **files = NULL;

  MYAKU_APPLICATION(application)->understood = TRUE;
  if (g_variant_dict_contains(given, "version")) {
    g_print("myaku %s\n", MYAKU_VERSION);
    return EXIT_SUCCESS;
  }
  g_variant_dict_lookup(given, G_OPTION_REMAINING, "^a&ay", &files);
  if (files && (files[1] || g_variant_dict_contains(given, "sensor")))
    return refuse_usage(_("Give one file or one sensor."));

  /* A process has one database, so another database needs another process. */
  if (demo || db)
    g_application_set_flags(application,
                            g_application_get_flags(application) | G_APPLICATION_NON_UNIQUE);
  return -1;
}

static void
myaku_application_startup(GApplication *application)
{
  static const GActionEntry actions[] = {{"new-window", on_new_window}, {"quit", on_quit}};
  MyakuApplication *self = MYAKU_APPLICATION(application);

  G_APPLICATION_CLASS(myaku_application_parent_class)->startup(application);
  gtk_window_set_default_icon_name(MYAKU_APP_ID);
  self->settings = myaku_settings_new();
  myaku_style_set_up(self->settings);
  myaku_accessibility_set_up();

  g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
  myaku_shortcuts_set(GTK_APPLICATION(self));
}

static void
myaku_application_window_removed(GtkApplication *application, GtkWindow *window)
{
  GTK_APPLICATION_CLASS(myaku_application_parent_class)->window_removed(application, window);
  if (!gtk_application_get_windows(application))
    g_cancellable_cancel(MYAKU_APPLICATION(application)->demo_cancellable);
}

static void
myaku_application_dispose(GObject *object)
{
  MyakuApplication *self = MYAKU_APPLICATION(object);

  g_clear_object(&self->settings);
  g_clear_object(&self->store);
  g_clear_object(&self->demo_cancellable);
  G_OBJECT_CLASS(myaku_application_parent_class)->dispose(object);
}

static void
myaku_application_class_init(MyakuApplicationClass *class)
{
  GApplicationClass *application_class = G_APPLICATION_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_application_dispose;
  application_class->startup = myaku_application_startup;
  application_class->handle_local_options = myaku_application_handle_local_options;
  application_class->command_line = myaku_application_command_line;
  GTK_APPLICATION_CLASS(class)->window_removed = myaku_application_window_removed;
}

static void
myaku_application_init(MyakuApplication *self)
{
  self->demo_cancellable = g_cancellable_new();
  g_application_add_main_option_entries(G_APPLICATION(self), options);
  g_application_set_option_context_summary(G_APPLICATION(self),
                                           _("Measure, screen and record ECG and pulse waves."));
}

void
myaku_application_choose_renderer(void)
{
  /* Cairo repaints only the few columns that the sweep changed. Where there is no GPU, OpenGL
   * takes a whole core for 20 frames a second, and merely loading it costs time and memory. */
  if (g_getenv("GSK_RENDERER"))
    return;
  g_setenv("GSK_RENDERER", "cairo", TRUE);
  if (gtk_get_minor_version() < 16)
    g_setenv("GDK_DEBUG", "gl-disable", FALSE);
  else
    g_setenv("GDK_DISABLE", "gl,vulkan", FALSE);
}

MyakuApplication *
myaku_application_new(void)
{
  g_set_application_name("Myaku");
  return g_object_new(MYAKU_TYPE_APPLICATION, "application-id", MYAKU_APP_ID, "flags",
                      G_APPLICATION_HANDLES_COMMAND_LINE, NULL);
}

int
myaku_application_run(MyakuApplication *self, int argc, char **argv)
{
  GSource *sources[G_N_ELEMENTS(stop_signals)];

  for (gsize i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
    sources[i] = g_unix_signal_source_new(stop_signals[i]);
    g_source_set_callback(sources[i], on_stop_signal, self, NULL);
    g_source_attach(sources[i], NULL);
  }

  int status = g_application_run(G_APPLICATION(self), argc, argv);

  for (gsize i = 0; i < G_N_ELEMENTS(stop_signals); i++) {
    g_source_destroy(sources[i]);
    g_source_unref(sources[i]);
  }
  if (!self->understood)
    return EXIT_USAGE;
  return self->failed ? EXIT_FAILURE : status;
}
