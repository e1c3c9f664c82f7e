#include "app/alarms/limit-row.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"

struct _MyakuLimitRow {
  AdwActionRow parent_instance;

  MyakuLimitId id;
  gboolean of_patient;
  gboolean is_set;
  gboolean filling; /* the fields are being set by us, not by the user */

  GtkWidget *reset;
  GtkSpinButton *value;
  GtkSwitch *enabled;
};

G_DEFINE_FINAL_TYPE(MyakuLimitRow, myaku_limit_row, ADW_TYPE_ACTION_ROW)

static void
on_edited(MyakuLimitRow *self)
{
  if (self->filling)
    return;
  self->is_set = TRUE;
  g_signal_emit_by_name(self, "changed");
}

static void
on_reset(MyakuLimitRow *self)
{
  self->is_set = FALSE;
  g_signal_emit_by_name(self, "changed");
}

static char *
describe_origin(MyakuLimitRow *self, int inherited)
{
  const char *unit = myaku_measure_id_get_unit_label(myaku_limit_infos[self->id].measure);
  g_autofree char *value =
      inherited == MYAKU_LIMIT_OFF ? g_strdup(_("off")) : g_strdup_printf("%d %s", inherited, unit);

  return self->of_patient ? g_markup_printf_escaped(_("The clinic’s limit: %s"), value)
                          : g_markup_printf_escaped(_("Default: %s"), value);
}

void
myaku_limit_row_show(MyakuLimitRow *self, const MyakuLimits *limits, const MyakuLimits *inherited)
{
  int value = limits->of[self->id];
  g_autofree char *origin = describe_origin(self, inherited->of[self->id]);

  self->is_set = limits->is_set[self->id];
  self->filling = TRUE;
  /* Even the same value would replace what is being typed. */
  if (value != MYAKU_LIMIT_OFF && value != gtk_spin_button_get_value_as_int(self->value))
    gtk_spin_button_set_value(self->value, value);
  gtk_switch_set_active(self->enabled, value != MYAKU_LIMIT_OFF);
  self->filling = FALSE;
  gtk_widget_set_visible(self->reset, self->is_set);
  adw_action_row_set_subtitle(ADW_ACTION_ROW(self), origin);
}

void
myaku_limit_row_read(MyakuLimitRow *self, MyakuLimits *limits)
{
  limits->is_set[self->id] = self->is_set;
  limits->of[self->id] = gtk_switch_get_active(self->enabled)
                             ? gtk_spin_button_get_value_as_int(self->value)
                             : MYAKU_LIMIT_OFF;
}

static void
myaku_limit_row_class_init(MyakuLimitRowClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_signal_new("changed", MYAKU_TYPE_LIMIT_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("alarms/limit-row.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuLimitRow, reset);
  gtk_widget_class_bind_template_child(widget_class, MyakuLimitRow, value);
  gtk_widget_class_bind_template_child(widget_class, MyakuLimitRow, enabled);
  gtk_widget_class_bind_template_callback(widget_class, on_edited);
  gtk_widget_class_bind_template_callback(widget_class, on_reset);
}

static void
myaku_limit_row_init(MyakuLimitRow *self)
{
  self->filling = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  myaku_spin_button_set_up(self->value);
}

MyakuLimitRow *
myaku_limit_row_new(MyakuLimitId id, gboolean of_patient)
{
  const MyakuLimitInfo *info = &myaku_limit_infos[id];
  MyakuLimitRow *self = g_object_new(MYAKU_TYPE_LIMIT_ROW, "title", _(info->label), NULL);
  g_autofree char *name = of_patient ? g_strdup_printf(_("%s for this patient"), _(info->label))
                                     : g_strdup(_(info->label));
  g_autofree char *switch_name = g_strdup_printf(_("Alarm: %s"), name);
  g_autofree char *reset_name = g_strdup_printf(_("Reset: %s"), name);

  self->id = id;
  self->of_patient = of_patient;
  gtk_spin_button_set_range(self->value, info->min, info->max);
  gtk_spin_button_set_value(self->value, info->built_in);
  myaku_widget_set_name(GTK_WIDGET(self->value), name);
  myaku_widget_set_name(GTK_WIDGET(self->enabled), switch_name);
  myaku_widget_set_name(self->reset, reset_name);
  return self;
}
