#include "app/harness.h"

#include "app/application.h"

#define PATIENCE_S 60

typedef gboolean (*Match)(GtkWidget *widget, gconstpointer wanted);

void
myaku_test_app_init(int *argc, char ***argv)
{
  g_autoptr(GError) error = NULL;
  GApplication *application;

  myaku_test_init(argc, argv);
  myaku_application_choose_renderer();
  application = G_APPLICATION(myaku_application_new());
  g_application_set_flags(application, G_APPLICATION_NON_UNIQUE);
  g_application_set_default(application);
  g_application_register(application, NULL, &error);
  g_assert_no_error(error);
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
}

int
myaku_test_app_run(void)
{
  int status = g_test_run();

  g_object_unref(g_application_get_default());
  return status;
}

MyakuWindow *
myaku_test_window_new(MyakuStore *store)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuStore) own = store ? g_object_ref(store) : myaku_store_open_temporary(&error);

  g_assert_no_error(error);

  MyakuWindow *window = myaku_window_new(GTK_APPLICATION(g_application_get_default()), own);

  gtk_window_present(GTK_WINDOW(window));
  myaku_test_wait_until(gtk_widget_get_width(GTK_WIDGET(window)) > 0);
  return window;
}

void
myaku_test_window_close(MyakuWindow *window)
{
  MyakuVisit *current = myaku_workspace_get_visit(myaku_window_get_workspace(window));
  g_autoptr(MyakuVisit) visit = current ? g_object_ref(current) : NULL;

  gtk_window_destroy(GTK_WINDOW(window));
  myaku_test_wait_until((!visit || myaku_visit_is_finished(visit)) &&
                        !g_main_context_pending(NULL));
}

void
myaku_test_iterate(gint64 since_us, const char *condition)
{
  if (g_get_monotonic_time() - since_us > PATIENCE_S * G_USEC_PER_SEC)
    g_error("Waited in vain for: %s", condition);
  if (!g_main_context_iteration(NULL, FALSE))
    g_usleep(2 * G_TIME_SPAN_MILLISECOND);
}

static GtkWidget *
find(GtkWidget *widget, Match match, gconstpointer wanted)
{
  GQueue waiting = G_QUEUE_INIT;

  for (; widget && !(gtk_widget_get_mapped(widget) && match(widget, wanted));
       widget = g_queue_pop_head(&waiting))
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child))
      if (gtk_widget_get_mapped(child))
        g_queue_push_tail(&waiting, child);
  g_queue_clear(&waiting);
  return widget;
}

static gboolean
has_type(GtkWidget *widget, gconstpointer type)
{
  return G_TYPE_CHECK_INSTANCE_TYPE(widget, *(const GType *)type);
}

static gboolean
holds_text(GtkWidget *widget, gconstpointer text)
{
  return GTK_IS_LABEL(widget) && strstr(gtk_label_get_text(GTK_LABEL(widget)), text);
}

static gboolean
labels_button(GtkWidget *widget, gconstpointer text)
{
  return GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), text) &&
         gtk_widget_get_ancestor(widget, GTK_TYPE_BUTTON);
}

gpointer
myaku_test_find_type(gpointer root, GType type)
{
  return find(root, has_type, &type);
}

GtkWidget *
myaku_test_find_text(gpointer root, const char *text)
{
  return find(root, holds_text, text);
}

GtkWidget *
myaku_test_find_button(gpointer root, const char *label)
{
  GtkWidget *found = find(root, labels_button, label);

  return found ? gtk_widget_get_ancestor(found, GTK_TYPE_BUTTON) : NULL;
}

void
myaku_test_click(gpointer root, const char *label)
{
  GtkWidget *button;

  myaku_test_wait_until((button = myaku_test_find_button(root, label)) &&
                        gtk_widget_is_sensitive(button));
  g_signal_emit_by_name(button, "clicked");
}

GtkWindow *
myaku_test_find_dialog(gpointer window)
{
  GListModel *windows = gtk_window_get_toplevels();

  for (guint i = 0; i < g_list_model_get_n_items(windows); i++) {
    g_autoptr(GtkWindow) other = g_list_model_get_item(windows, i);

    if (gtk_window_get_transient_for(other) == window && gtk_widget_get_visible(GTK_WIDGET(other)))
      return other;
  }
  return NULL;
}

void
myaku_test_answer(gpointer window, const char *response)
{
  myaku_test_wait_until(myaku_test_find_dialog(window));

  g_autoptr(GtkWindow) dialog = g_object_ref(myaku_test_find_dialog(window));

  g_assert_true(adw_message_dialog_has_response(ADW_MESSAGE_DIALOG(dialog), response));
  adw_message_dialog_response(ADW_MESSAGE_DIALOG(dialog), response);
  gtk_window_destroy(dialog);
}
