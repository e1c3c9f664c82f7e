#include "app/alarms/alarm-bar.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/alarms/notifier.h"
#include "app/alarms/siren.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/alarms/alarm-stage.h"
#include "report/chart.h"

static const struct {
  const char *css_class;
  guint flash_ms; /* half a period; 0 is steady */
} looks[] = {
    [MYAKU_PRIORITY_NONE] = {"calm", 0},
    [MYAKU_PRIORITY_LOW] = {"low", 0},
    [MYAKU_PRIORITY_MEDIUM] = {"medium", 833},
    [MYAKU_PRIORITY_HIGH] = {"high", 250},
};

struct _MyakuAlarmBar {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  MyakuSiren *siren;
  guint flash_ms;
  guint flash_timer;
  MyakuNotifier *notifier;

  GtkImage *lamp;
  GtkLabel *mark;
  GtkLabel *message;
  GtkLabel *others;
  GtkWidget *acknowledge;
  GtkButton *silence;
};

G_DEFINE_FINAL_TYPE(MyakuAlarmBar, myaku_alarm_bar, GTK_TYPE_BOX)

static const MyakuAlarmDetail *
get_detail(MyakuAlarmBar *self)
{
  static const MyakuAlarmDetail none;
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  const MyakuAlarmDetail *detail = results && myaku_workspace_is_measuring(self->workspace)
                                       ? myaku_results_get_detail(results, &myaku_alarm_stage)
                                       : NULL;

  return detail ? detail : &none;
}

static char *
describe_alarm(const MyakuAlarm *alarm)
{
  g_autofree char *message = myaku_phrase_translate(&alarm->message);

  if (alarm->latched)
    return g_strdup_printf(_("%s (has ended)"), message);
  return alarm->acknowledged ? g_strdup_printf(_("%s (acknowledged)"), message)
                             : g_steal_pointer(&message);
}

static gboolean
is_in_background(MyakuAlarmBar *self)
{
  GtkWindow *window = myaku_workspace_get_window(self->workspace);

  return window && !(gtk_window_is_active(window) && gtk_widget_get_mapped(GTK_WIDGET(window)));
}

static gboolean
on_flash(gpointer lamp)
{
  gtk_widget_set_opacity(lamp, gtk_widget_get_opacity(lamp) < 1 ? 1 : 0.15);
  return G_SOURCE_CONTINUE;
}

static void
flash(MyakuAlarmBar *self, guint flash_ms)
{
  if (flash_ms == self->flash_ms)
    return;
  self->flash_ms = flash_ms;
  g_clear_handle_id(&self->flash_timer, g_source_remove);
  gtk_widget_set_opacity(GTK_WIDGET(self->lamp), 1);
  if (flash_ms > 0)
    self->flash_timer = g_timeout_add(flash_ms, on_flash, self->lamp);
}

static void
show_words(MyakuAlarmBar *self, const MyakuAlarmDetail *detail)
{
  g_autofree char *first = detail->n_alarms > 0 ? describe_alarm(detail->alarms) : NULL;
  g_autofree char *left = myaku_format_duration(ceil(detail->silence_left_s));
  g_autoptr(GString) others = g_string_new(NULL);

  if (detail->silence_left_s > 0)
    g_string_printf(others, _("Sound paused for %s"), left);
  for (guint i = 1; i < detail->n_alarms; i++) {
    g_autofree char *other = describe_alarm(&detail->alarms[i]);

    g_string_append_printf(others, "%s%s %s", others->len > 0 ? "   " : "",
                           myaku_priority_get_mark(detail->alarms[i].priority), other);
  }
  myaku_label_set_or_hide(self->mark, myaku_priority_get_mark(detail->alarms[0].priority));
  myaku_label_set_or_hide(self->message, first);
  myaku_label_set_or_hide(self->others, others->str);
}

static void
show_controls(MyakuAlarmBar *self, const MyakuAlarmDetail *detail)
{
  gboolean silent = detail->silence_left_s > 0;
  gboolean waiting = myaku_alarm_detail_get_waiting(detail) != NULL;
  const char *label = silent ? _("Resume Sound") : _("Pause Sound");
  const char *icon = silent    ? "audio-volume-muted-symbolic"
                     : waiting ? "dialog-warning-symbolic"
                               : "object-select-symbolic";

  if (g_strcmp0(label, gtk_button_get_label(self->silence)) != 0)
    gtk_button_set_label(self->silence, label);
  if (g_strcmp0(icon, gtk_image_get_icon_name(self->lamp)) != 0)
    gtk_image_set_from_icon_name(self->lamp, icon);
  gtk_widget_set_visible(self->acknowledge, waiting);
}

static void
update(MyakuAlarmBar *self)
{
  const MyakuAlarmDetail *detail = get_detail(self);
  const MyakuAlarm *waiting = myaku_alarm_detail_get_waiting(detail);
  gboolean shown = detail->n_alarms > 0 || detail->silence_left_s > 0;

  myaku_siren_set_priority(self->siren, detail->sounding);
  myaku_notifier_show(self->notifier, is_in_background(self) ? waiting : NULL);
  flash(self, waiting ? looks[waiting->priority].flash_ms : 0);
  gtk_widget_set_visible(GTK_WIDGET(self), shown);
  if (!shown)
    return;
  for (MyakuPriority priority = 0; priority < G_N_ELEMENTS(looks); priority++)
    myaku_widget_set_class(GTK_WIDGET(self), looks[priority].css_class,
                           priority == detail->alarms[0].priority);
  myaku_widget_set_class(GTK_WIDGET(self), "waiting", waiting != NULL);
  show_words(self, detail);
  show_controls(self, detail);
}

static void
send(MyakuAlarmBar *self, const char *command, double value)
{
  if (myaku_workspace_is_measuring(self->workspace))
    myaku_monitor_command(myaku_workspace_get_monitor(self->workspace), command, value);
}

static void
on_acknowledge(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  send(user_data, MYAKU_COMMAND_ALARM_ACKNOWLEDGE, 0);
}

static void
on_silence(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  send(user_data, MYAKU_COMMAND_ALARM_SILENCE,
       get_detail(user_data)->silence_left_s > 0 ? 0 : MYAKU_ALARM_SILENCE_S);
}

/* A closed window may be held for a while, and must not go on sounding. */
static void
myaku_alarm_bar_unrealize(GtkWidget *widget)
{
  myaku_siren_set_priority(MYAKU_ALARM_BAR(widget)->siren, MYAKU_PRIORITY_NONE);
  myaku_notifier_show(MYAKU_ALARM_BAR(widget)->notifier, NULL);
  GTK_WIDGET_CLASS(myaku_alarm_bar_parent_class)->unrealize(widget);
}

static void
myaku_alarm_bar_dispose(GObject *object)
{
  g_clear_handle_id(&MYAKU_ALARM_BAR(object)->flash_timer, g_source_remove);
  G_OBJECT_CLASS(myaku_alarm_bar_parent_class)->dispose(object);
}

static void
myaku_alarm_bar_finalize(GObject *object)
{
  g_object_unref(MYAKU_ALARM_BAR(object)->siren);
  myaku_notifier_free(MYAKU_ALARM_BAR(object)->notifier);
  G_OBJECT_CLASS(myaku_alarm_bar_parent_class)->finalize(object);
}

static void
myaku_alarm_bar_class_init(MyakuAlarmBarClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_alarm_bar_dispose;
  G_OBJECT_CLASS(class)->finalize = myaku_alarm_bar_finalize;
  widget_class->unrealize = myaku_alarm_bar_unrealize;
  gtk_widget_class_set_css_name(widget_class, "alarmbar");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_ALERT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("alarms/alarm-bar.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, lamp);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, mark);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, message);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, others);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, acknowledge);
  gtk_widget_class_bind_template_child(widget_class, MyakuAlarmBar, silence);
}

static void
myaku_alarm_bar_init(MyakuAlarmBar *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->siren = myaku_siren_new(gtk_widget_get_display(GTK_WIDGET(self)));
}

GtkWidget *
myaku_alarm_bar_new(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {
      {"acknowledge-alarms", on_acknowledge},
      {"silence-alarms", on_silence},
  };
  MyakuAlarmBar *self = g_object_new(MYAKU_TYPE_ALARM_BAR, NULL);

  self->workspace = workspace;
  self->notifier = myaku_notifier_new(
      G_APPLICATION(gtk_window_get_application(myaku_workspace_get_window(workspace))));
  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), self);
  myaku_follow(workspace, "updated", update, self);
  myaku_follow(workspace, "visit-changed", update, self);
  return GTK_WIDGET(self);
}
