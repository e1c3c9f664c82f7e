#include "app/optics/gain-strip.h"

#include <glib/gi18n-lib.h>

#include "analysis/optics/gain-stage.h"
#include "app/optics/level-bar.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "report/chart.h"

struct _MyakuGainStrip {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  gboolean was_manual; /* in the last results, which lag the button a little */
  gboolean syncing;
  gboolean rescaled;

  GtkWidget *meter_box;
  GtkLabel *level_label;
  MyakuLevelBar *bar;
  GtkLabel *status;
  GtkLabel *action;
  GtkWidget *steppers;
  GtkToggleButton *manual;
};

G_DEFINE_FINAL_TYPE(MyakuGainStrip, myaku_gain_strip, GTK_TYPE_BOX)

/* All zeros where the stage does not run, which is a sensor with no level and no control. */
static MyakuGainDetail
get_detail(MyakuGainStrip *self)
{
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  const MyakuGainDetail *detail =
      results ? myaku_results_get_detail(results, &myaku_gain_stage) : NULL;

  return detail ? *detail : (MyakuGainDetail){0};
}

static void
send_command(MyakuGainStrip *self, const char *name, double value)
{
  if (myaku_workspace_is_measuring(self->workspace))
    myaku_monitor_command(myaku_workspace_get_monitor(self->workspace), name, value);
}

static char *
describe_level(const MyakuGainDetail *detail)
{
  static const char *const zones[] = {
      [MYAKU_ZONE_FAR_TOO_DIM] = N_("far too low"), [MYAKU_ZONE_DIM] = N_("too low"),
      [MYAKU_ZONE_BAND] = N_("in the band"),        [MYAKU_ZONE_BRIGHT] = N_("too high"),
      [MYAKU_ZONE_CLIPPING] = N_("clipping"),
  };
  const char *what = detail->raw ? _("Light") : _("Pulse");

  if (!detail->has_level)
    return g_strdup_printf("%s –", what);
  /* Translators: as in “Light 62%, in the band”. */
  return g_strdup_printf(_("%s %.0f%%, %s"), what, 100 * detail->level, _(zones[detail->zone]));
}

static void
show_level(MyakuGainStrip *self, const MyakuGainDetail *detail)
{
  g_autofree char *words = describe_level(detail);

  gtk_widget_set_visible(self->meter_box, detail->has_level || detail->can_control);
  myaku_label_set(self->level_label, words);
  myaku_level_bar_set(self->bar, detail->has_level ? detail->level : 0, words);
  myaku_widget_set_class(GTK_WIDGET(self->bar), "outside", detail->zone != MYAKU_ZONE_BAND);
}

static char *
describe_leds(const MyakuGainDetail *detail)
{
  static const char *const states[] = {
      [MYAKU_GAIN_SEARCHING] = N_("Adjusting"),
      [MYAKU_GAIN_HOLDING] = N_("Holding"),
      [MYAKU_GAIN_NO_FINGER] = N_("Waiting for a pulse"),
      [MYAKU_GAIN_AT_LIMIT] = N_("At its limit"),
      [MYAKU_GAIN_MANUAL] = N_("Manual"),
  };
  GString *text = g_string_new(NULL);

  if (detail->led_level < 0.95)
    g_string_append(text, _("LED below level 1"));
  else
    g_string_append_printf(text, _("LED level %.1f of 9"), detail->led_level);
  if (detail->amplifier > 1) {
    g_string_append(text, " · ");
    g_string_append_printf(text, _("Amplifier ×%d"), detail->amplifier);
  }
  if (!detail->trouble.text)
    g_string_append_printf(text, " · %s", _(states[detail->state]));
  return g_string_free(text, FALSE);
}

static char *
describe_action(const MyakuGainDetail *detail)
{
  if (detail->trouble.text)
    return myaku_phrase_translate(&detail->trouble);
  if (!detail->action.text)
    return g_strdup(detail->state == MYAKU_GAIN_HOLDING ? _("No change has been needed")
                                                        : _("Nothing was changed yet"));

  g_autofree char *time = myaku_format_duration(detail->action_s);
  g_autofree char *action = myaku_phrase_translate(&detail->action);

  return g_strdup_printf("%s  %s", time, action);
}

static void
show_words(MyakuGainStrip *self, const char *status, const char *action)
{
  myaku_label_set(self->status, status);
  if (!g_str_equal(action, gtk_label_get_text(self->action)))
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->action), action);
  myaku_label_set(self->action, action);
}

static void
show_controls(MyakuGainStrip *self, const MyakuGainDetail *detail)
{
  gboolean manual = detail->can_control && detail->state == MYAKU_GAIN_MANUAL;

  gtk_widget_set_visible(GTK_WIDGET(self->manual), detail->can_control);
  gtk_widget_set_visible(self->steppers, manual);
  if (manual == self->was_manual)
    return;
  self->was_manual = manual;
  self->syncing = TRUE;
  gtk_toggle_button_set_active(self->manual, manual);
  self->syncing = FALSE;
}

static void
update(MyakuGainStrip *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  gboolean measuring = myaku_workspace_is_measuring(self->workspace);
  MyakuGainDetail detail = measuring ? get_detail(self) : (MyakuGainDetail){0};

  show_level(self, &detail);
  show_controls(self, &detail);
  myaku_widget_set_class(GTK_WIDGET(self->action), "warning", detail.trouble.text != NULL);
  if (!measuring) {
    show_words(self, _("Not measuring"),
               _("Any change of gain is marked in the recording’s review"));
    return;
  }
  if (!detail.can_control) {
    show_words(self, _("No LED control"),
               self->rescaled ? _("The display was rescaled. The signal itself is unchanged.")
                              : _("Here, Adjust Gain only rescales the display"));
    return;
  }

  g_autofree char *status = describe_leds(&detail);
  g_autofree char *action = describe_action(&detail);

  show_words(self, status, action);
}

/* The contactless sensor's pulse owes nothing to light, and has a strip of its own. */
static gboolean
has_optical_pulse(MyakuMonitor *monitor)
{
  const MyakuSetup *setup = myaku_monitor_get_setup(monitor);

  return setup && myaku_monitor_get_signal(monitor, MYAKU_SIGNAL_PULSE) &&
         myaku_setup_find_role(setup, MYAKU_ROLE_RF_PHASE) < 0;
}

static void
on_visit_changed(MyakuGainStrip *self)
{
  gboolean measuring = myaku_workspace_is_measuring(self->workspace);
  MyakuMonitor *monitor = myaku_workspace_get_monitor(self->workspace);

  self->rescaled &= measuring;
  gtk_widget_set_visible(GTK_WIDGET(self), monitor && has_optical_pulse(monitor));
  myaku_workspace_enable_action(self->workspace, "adjust-gain", measuring);
  update(self);
}

static void
on_adjust(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuGainStrip *self = user_data;

  gtk_widget_activate_action(GTK_WIDGET(self), "win.rescale", NULL);
  if (get_detail(self).can_control) {
    send_command(self, MYAKU_COMMAND_ADJUST_GAIN, 0);
    return;
  }
  self->rescaled = TRUE;
  myaku_workspace_toast(self->workspace, "%s",
                        _("This sensor has no LED control, so only the display was rescaled"));
  update(self);
}

static void
on_manual_toggled(MyakuGainStrip *self)
{
  if (self->syncing)
    return;
  if (gtk_toggle_button_get_active(self->manual))
    send_command(self, MYAKU_COMMAND_MANUAL_GAIN, 0);
  else
    send_command(self, MYAKU_COMMAND_ADJUST_GAIN, 0);
}

static void
on_step(GtkWidget *widget, const char *action, GVariant *levels)
{
  send_command(MYAKU_GAIN_STRIP(widget), MYAKU_COMMAND_MANUAL_GAIN, g_variant_get_double(levels));
}

static void
myaku_gain_strip_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_gain_strip_parent_class)->map(widget);
  update(MYAKU_GAIN_STRIP(widget));
}

static void
myaku_gain_strip_class_init(MyakuGainStripClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  widget_class->map = myaku_gain_strip_map;
  g_type_ensure(MYAKU_TYPE_LEVEL_BAR);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("optics/gain-strip.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, meter_box);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, level_label);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, bar);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, status);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, action);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, steppers);
  gtk_widget_class_bind_template_child(widget_class, MyakuGainStrip, manual);
  gtk_widget_class_bind_template_callback(widget_class, on_manual_toggled);
  gtk_widget_class_install_action(widget_class, "gain.step", "d", on_step);
}

static void
myaku_gain_strip_init(MyakuGainStrip *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
myaku_gain_strip_new(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {{"adjust-gain", on_adjust}};
  MyakuGainStrip *self = g_object_new(MYAKU_TYPE_GAIN_STRIP, NULL);

  self->workspace = workspace;
  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), self);
  myaku_follow(workspace, "visit-changed", on_visit_changed, self);
  myaku_follow(workspace, "updated", update, self);
  on_visit_changed(self);
  return GTK_WIDGET(self);
}
