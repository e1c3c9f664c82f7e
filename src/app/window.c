#include "app/window-private.h"

#include <glib/gi18n-lib.h>

#include "app/alarms/alarm-bar.h"
#include "app/banner.h"
#include "app/clinic/actions.h"
#include "app/export/actions.h"
#include "app/import/actions.h"
#include "app/monitor/monitor-page.h"
#include "app/monitor/vitals-bar.h"
#include "app/patients/patient-list.h"
#include "app/pressure/pressure-page.h"
#include "app/records/records-page.h"
#include "app/screening/screening-page.h"
#include "app/sensors/actions.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "app/widgets/question.h"

G_DEFINE_FINAL_TYPE(MyakuWindow, myaku_window, ADW_TYPE_APPLICATION_WINDOW)

static void
remember_size(MyakuWindow *self)
{
  GSettings *settings = myaku_workspace_get_settings(self->workspace);
  int width, height;

  gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
  g_settings_set(settings, "window-size", "(ii)", width, height);
  g_settings_set_boolean(settings, "window-maximized", gtk_window_is_maximized(GTK_WINDOW(self)));
}

static void
restore_size(MyakuWindow *self)
{
  GSettings *settings = myaku_workspace_get_settings(self->workspace);
  GListModel *screens = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(self)));
  g_autoptr(GdkMonitor) screen = g_list_model_get_item(screens, 0);
  GdkRectangle room = {.width = G_MAXINT, .height = G_MAXINT};
  int width, height;

  if (screen)
    gdk_monitor_get_geometry(screen, &room);
  g_settings_get(settings, "window-size", "(ii)", &width, &height);
  gtk_window_set_default_size(GTK_WINDOW(self), MIN(width, room.width), MIN(height, room.height));
  if (g_settings_get_boolean(settings, "window-maximized"))
    gtk_window_maximize(GTK_WINDOW(self));
}

static void
on_patient_changed(MyakuWindow *self)
{
  const MyakuPatient *patient = myaku_workspace_get_patient(self->workspace);
  /* The id tells two windows apart without putting a name in the task bar. */
  g_autofree char *title = patient ? g_strdup_printf("%s – Myaku", patient->id) : g_strdup("Myaku");

  if (g_strcmp0(title, gtk_window_get_title(GTK_WINDOW(self))) == 0)
    return;
  gtk_window_set_title(GTK_WINDOW(self), title);
  if (adw_flap_get_folded(self->flap))
    adw_flap_set_reveal_flap(self->flap, FALSE);
}

static void
on_page_changed(MyakuWindow *self)
{
  gtk_widget_set_visible(GTK_WIDGET(self->vitals_slot),
                         adw_view_stack_get_visible_child(self->pages) !=
                             GTK_WIDGET(self->monitor_slot));
}

static AdwMessageDialog *
ask_to_close(MyakuWindow *self, const char *problem)
{
  AdwMessageDialog *dialog;

  if (problem) {
    dialog = myaku_question_new(
        GTK_WINDOW(self), _("The Recording Is Not Saved Yet"),
        _("%s\n\nIf you close the window, Myaku keeps trying until the computer is switched off."),
        problem);
    myaku_question_add(dialog, "close", _("Close _Anyway"), ADW_RESPONSE_DESTRUCTIVE);
  } else {
    dialog = myaku_question_new(GTK_WINDOW(self), _("Stop Measuring and Close?"), "%s",
                                _("The recording will be saved. Monitoring and alarms will end."));
    myaku_question_add(dialog, "close", _("_Stop and Close"), ADW_RESPONSE_DESTRUCTIVE);
  }
  return dialog;
}

static gboolean
myaku_window_close_request(GtkWindow *window)
{
  MyakuWindow *self = MYAKU_WINDOW(window);
  const char *problem = myaku_workspace_get_problem(self->workspace);

  remember_size(self);
  if (!problem && !myaku_workspace_is_recording(self->workspace))
    return GTK_WINDOW_CLASS(myaku_window_parent_class)->close_request(window);

  AdwMessageDialog *dialog = ask_to_close(self, problem);

  g_signal_connect_object(dialog, "response::close", G_CALLBACK(gtk_window_destroy), self,
                          G_CONNECT_SWAPPED);
  gtk_window_present(GTK_WINDOW(dialog));
  return GDK_EVENT_STOP;
}

/* Others may hold the window after it is destroyed; the measurement must end all the same. */
static void
myaku_window_unrealize(GtkWidget *widget)
{
  g_object_run_dispose(G_OBJECT(MYAKU_WINDOW(widget)->workspace));
  GTK_WIDGET_CLASS(myaku_window_parent_class)->unrealize(widget);
}

static void
myaku_window_dispose(GObject *object)
{
  g_object_run_dispose(G_OBJECT(MYAKU_WINDOW(object)->workspace));
  G_OBJECT_CLASS(myaku_window_parent_class)->dispose(object);
}

static void
myaku_window_finalize(GObject *object)
{
  g_object_unref(MYAKU_WINDOW(object)->workspace);
  G_OBJECT_CLASS(myaku_window_parent_class)->finalize(object);
}

static void
myaku_window_class_init(MyakuWindowClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_window_dispose;
  G_OBJECT_CLASS(class)->finalize = myaku_window_finalize;
  widget_class->unrealize = myaku_window_unrealize;
  GTK_WINDOW_CLASS(class)->close_request = myaku_window_close_request;

  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("window.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, toasts);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, flap);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, pages);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, sidebar_slot);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, bars);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, monitor_slot);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, pressure_slot);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, screening_slot);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, records_slot);
  gtk_widget_class_bind_template_child(widget_class, MyakuWindow, vitals_slot);
}

static void
myaku_window_init(MyakuWindow *self)
{
  g_autoptr(GtkWindowGroup) group = gtk_window_group_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  /* A dialog blocks its whole group, and another patient's alarms must stay within reach. */
  gtk_window_group_add_window(group, GTK_WINDOW(self));
}

MyakuWindow *
myaku_window_new(GtkApplication *application, MyakuStore *store)
{
  MyakuWindow *self = g_object_new(MYAKU_TYPE_WINDOW, "application", application, NULL);
  MyakuWorkspace *workspace = myaku_workspace_new(GTK_WINDOW(self), self->toasts, store);

  self->workspace = workspace;
  /* The pages borrow it, and the "sidebar" action can keep them alive for a moment after us. */
  g_object_set_data_full(G_OBJECT(self->flap), "workspace", g_object_ref(workspace),
                         g_object_unref);
  myaku_window_add_actions(self);
  myaku_sensors_add_actions(workspace);
  myaku_import_add_actions(workspace);
  myaku_export_add_actions(workspace);
  myaku_clinic_add_actions(workspace);

  adw_bin_set_child(self->sidebar_slot, myaku_patient_list_new(workspace));
  gtk_box_append(self->bars, myaku_banner_new(workspace));
  gtk_box_append(self->bars, myaku_alarm_bar_new(workspace));
  adw_bin_set_child(self->monitor_slot, myaku_monitor_page_new(workspace));
  adw_bin_set_child(self->pressure_slot, myaku_pressure_page_new(workspace));
  adw_bin_set_child(self->screening_slot, myaku_screening_page_new(workspace));
  adw_bin_set_child(self->records_slot, myaku_records_page_new(workspace));
  adw_bin_set_child(self->vitals_slot, myaku_vitals_bar_new(workspace));

  myaku_follow(self->pages, "notify::visible-child", on_page_changed, self);
  g_signal_connect_swapped(workspace, "patient-changed", G_CALLBACK(on_patient_changed), self);
  restore_size(self);
  return self;
}

MyakuWorkspace *
myaku_window_get_workspace(MyakuWindow *self)
{
  return self->workspace;
}
