#include "app/banner.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "report/chart.h"

struct _MyakuBanner {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  int battery_percent; /* negative while it is not known */

  AdwAvatar *avatar;
  GtkLabel *name;
  GtkLabel *details;
  GtkWidget *pacemaker;
  GtkLabel *origin;
  GtkWidget *clock;
  GtkImage *clock_icon;
  GtkLabel *clock_state;
  GtkLabel *elapsed;
  GtkWidget *sensor_button;
  GtkLabel *sensor;
  GtkLabel *state;
  GtkWidget *start_button;
  AdwButtonContent *start_content;
  GtkLabel *problem;
  GtkLabel *message;
};

G_DEFINE_FINAL_TYPE(MyakuBanner, myaku_banner, GTK_TYPE_BOX)

static char *
describe_stranger(const MyakuPerson *person)
{
  if (!person->has_age)
    return g_strdup(_("A recording can be assigned later"));
  return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "Age typed as %u year",
                                     "Age typed as %u years", person->age_years),
                         person->age_years);
}

static void
show_patient(MyakuBanner *self)
{
  const MyakuPatient *patient = myaku_workspace_get_patient(self->workspace);
  MyakuPerson person = myaku_workspace_get_person(self->workspace);
  g_autofree char *details =
      patient ? myaku_patient_describe(patient, g_get_real_time() / G_USEC_PER_SEC)
              : describe_stranger(&person);

  adw_avatar_set_text(self->avatar, patient ? patient->name : "");
  myaku_widget_set_class(GTK_WIDGET(self->avatar), "nobody", !patient);
  adw_avatar_set_show_initials(self->avatar, patient != NULL);
  myaku_label_set(self->name, patient ? patient->name : _("No Patient Chosen"));
  myaku_label_set(self->details, details);
  gtk_widget_set_visible(self->pacemaker, person.has_pacemaker);
}

static void
show_elapsed(MyakuBanner *self)
{
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  g_autofree char *elapsed = myaku_format_duration(results ? results->time_s : 0);

  myaku_label_set(self->elapsed, elapsed);
}

static void
show_saving(MyakuBanner *self)
{
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);
  gboolean measuring = myaku_workspace_is_measuring(self->workspace);
  const char *words = _("Saving…"), *icon = "content-loading-symbolic";

  gtk_widget_set_visible(self->clock,
                         visit && myaku_monitor_get_setup(myaku_visit_get_monitor(visit)));
  if (!visit)
    return;
  if (myaku_visit_get_problem(visit)) {
    words = _("Not saved");
    icon = "dialog-warning-symbolic";
  } else if (measuring) {
    words = C_("state", "Recording");
    icon = "media-record-symbolic";
  } else if (myaku_visit_is_finished(visit)) {
    words = _("Saved");
    icon = "object-select-symbolic";
  }
  myaku_label_set(self->clock_state, words);
  gtk_image_set_from_icon_name(self->clock_icon, icon);
  myaku_widget_set_class(GTK_WIDGET(self->clock_icon), "error",
                         measuring || myaku_visit_get_problem(visit));
}

static char *
describe_state(MyakuBanner *self, MyakuMonitor *monitor)
{
  if (!monitor)
    return g_strdup(_("Not connected"));

  MyakuSensorState state = myaku_monitor_get_state(monitor);
  const char *label = myaku_sensor_state_get_label(state);

  if (state != MYAKU_SENSOR_CONNECTED || self->battery_percent < 0)
    return g_strdup(label);
  /* Translators: a sensor's state and its charge, as in "Connected · battery 80%". */
  return g_strdup_printf(_("%1$s · battery %2$d%%"), label, self->battery_percent);
}

static void
show_sensor(MyakuBanner *self)
{
  MyakuMonitor *monitor = myaku_workspace_get_monitor(self->workspace);
  const MyakuSetup *setup = monitor ? myaku_monitor_get_setup(monitor) : NULL;
  const char *known = myaku_workspace_get_sensor_name(self->workspace);
  g_autofree char *name = g_utf8_make_valid(known ? known : _("Choose Sensor"), -1);
  g_autofree char *state = describe_state(self, monitor);
  g_autofree char *both = g_strdup_printf("%s: %s", name, state);

  myaku_label_set(self->sensor, name);
  myaku_label_set(self->state, state);
  myaku_label_set_or_hide(self->origin, setup ? myaku_origin_get_label(setup->origin) : NULL);
  gtk_accessible_update_property(GTK_ACCESSIBLE(self->sensor_button),
                                 GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, both, -1);
}

/* Its bar is shown only while it has text. */
static void
show_notice(GtkLabel *label, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text ? text : "", -1);

  myaku_label_set(label, valid);
  gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(label)), *valid != '\0');
}

static void
show_visit(MyakuBanner *self)
{
  MyakuMonitor *monitor = myaku_workspace_get_monitor(self->workspace);
  gboolean measuring = myaku_workspace_is_measuring(self->workspace);

  if (!measuring)
    self->battery_percent = -1;
  adw_button_content_set_label(self->start_content, measuring ? _("Stop") : _("Start"));
  adw_button_content_set_icon_name(self->start_content, measuring
                                                            ? "media-playback-stop-symbolic"
                                                            : "media-playback-start-symbolic");
  myaku_widget_set_class(self->start_button, "suggested-action", !measuring);
  myaku_widget_set_class(self->start_button, "destructive-action", measuring);
  show_notice(self->problem, myaku_workspace_get_problem(self->workspace));
  show_notice(self->message, monitor ? myaku_monitor_get_message(monitor) : NULL);
  show_sensor(self);
  show_saving(self);
  show_elapsed(self);
}

static void
on_event(MyakuBanner *self, const MyakuPacket *event)
{
  if (event->kind == MYAKU_PACKET_STATE && g_str_equal(event->name, MYAKU_STATE_BATTERY)) {
    self->battery_percent = (int)CLAMP(event->value, 0, 100);
    show_sensor(self);
  } else if (event->kind == MYAKU_PACKET_EVENT && g_str_equal(event->name, MYAKU_EVENT_NOTICE)) {
    g_autofree char *phrase = myaku_phrase_translate(&event->phrase);

    myaku_workspace_toast(self->workspace, "%s", event->text ? event->text : phrase);
  }
}

static void
myaku_banner_class_init(MyakuBannerClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("banner.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, avatar);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, name);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, details);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, pacemaker);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, origin);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, clock);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, clock_icon);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, clock_state);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, elapsed);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, sensor_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, sensor);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, state);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, start_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, start_content);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, problem);
  gtk_widget_class_bind_template_child(widget_class, MyakuBanner, message);
}

static void
myaku_banner_init(MyakuBanner *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
myaku_banner_new(MyakuWorkspace *workspace)
{
  MyakuBanner *self = g_object_new(MYAKU_TYPE_BANNER, NULL);

  self->workspace = workspace;
  myaku_follow(workspace, "patient-changed", show_patient, self);
  myaku_follow(workspace, "visit-changed", show_visit, self);
  myaku_follow(workspace, "updated", show_elapsed, self);
  myaku_follow(workspace, "event", on_event, self);
  show_patient(self);
  show_visit(self);
  return GTK_WIDGET(self);
}
