#include "app/resonance/resonance-strip.h"

#include <glib/gi18n-lib.h>

#include "analysis/resonance/drowsiness-stage.h"
#include "analysis/resonance/resonance-stage.h"
#include "app/resonance/sweep-view.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"

struct _MyakuResonanceStrip {
  AdwBin parent_instance;

  MyakuSweepView *sweep;
  GtkImage *icon;
  GtkLabel *state;
  GtkLabel *remark;
  GtkDropDown *quantity;

  MyakuWorkspace *workspace;
  MyakuQuantity listed[MYAKU_N_QUANTITIES];
  guint n_listed; /* 0 until the list is made for this measurement */
};

G_DEFINE_FINAL_TYPE(MyakuResonanceStrip, myaku_resonance_strip, ADW_TYPE_BIN)

static void
list_quantities(MyakuResonanceStrip *self, const MyakuResonanceDetail *detail)
{
  static const char *const names[MYAKU_N_QUANTITIES] = {N_("Amplitude"), "S11", "S21", "S12",
                                                        "S22"};
  g_autoptr(GtkStringList) list = gtk_string_list_new(NULL);
  guint count = 0;
  guint selected = 0;

  for (MyakuQuantity quantity = 0; quantity < MYAKU_N_QUANTITIES; quantity++) {
    if (quantity == detail->quantity)
      selected = count;
    if (detail->gives[quantity]) {
      gtk_string_list_append(list, _(names[quantity]));
      self->listed[count++] = quantity;
    }
  }
  gtk_drop_down_set_model(self->quantity, G_LIST_MODEL(list));
  gtk_drop_down_set_selected(self->quantity, selected);
  gtk_widget_set_visible(GTK_WIDGET(self->quantity), count > 1);
  self->n_listed = count;
}

static void
show_state(MyakuResonanceStrip *self, const MyakuResonanceDetail *detail)
{
  MyakuPhrase phrase = myaku_resonance_state_get_phrase(detail->state);
  gboolean locked = detail->state == MYAKU_RESONANCE_LOCKED;
  gboolean failing = !locked && detail->state != MYAKU_RESONANCE_SWEEPING;
  const char *icon = locked    ? "changes-prevent-symbolic"
                     : failing ? "dialog-warning-symbolic"
                               : "system-search-symbolic";
  g_autofree char *text = locked && detail->frequency_hz > 0
                              ? g_strdup_printf(_("Locked at %.1f MHz"), detail->frequency_hz / 1e6)
                              : myaku_phrase_translate(&phrase);

  myaku_label_set(self->state, text);
  if (g_strcmp0(gtk_image_get_icon_name(self->icon), icon) != 0)
    gtk_image_set_from_icon_name(self->icon, icon);
  myaku_widget_set_class(GTK_WIDGET(self->icon), "success", locked);
  myaku_widget_set_class(GTK_WIDGET(self->icon), "warning", failing);
  gtk_widget_set_visible(GTK_WIDGET(self->sweep), detail->lock.high_hz > 0);
  if (detail->lock.high_hz > 0)
    myaku_sweep_view_show(self->sweep, &detail->lock, detail->frequency_hz);
}

static void
show_remark(MyakuResonanceStrip *self, const MyakuResonanceDetail *detail,
            const MyakuDrowsinessDetail *drowsiness)
{
  MyakuPhrase phrase = myaku_drowsiness_get_phrase(drowsiness);
  gboolean warns = drowsiness->alertness == MYAKU_ALERTNESS_DROWSY ||
                   drowsiness->alertness == MYAKU_ALERTNESS_FATIGUED;

  if (!warns && detail->state == MYAKU_RESONANCE_IGNORED)
    phrase = MYAKU_PHRASE(N_("Switch the sensor off and on again"));
  else if (!warns && !detail->lock.locked)
    phrase = MYAKU_PHRASE(N_("The person must be close to the antennas"));
  else if (!warns && detail->moving)
    phrase = MYAKU_PHRASE(N_("Moving: the pulse is filtered, and not screened"));

  g_autofree char *text = myaku_phrase_translate(&phrase);

  myaku_label_set(self->remark, text);
  myaku_widget_set_class(GTK_WIDGET(self->remark), "warning", warns);
  myaku_widget_set_class(GTK_WIDGET(self->remark), "dim-label", !warns);
}

static void
update(MyakuResonanceStrip *self)
{
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  const MyakuResonanceDetail *detail =
      results && myaku_workspace_is_measuring(self->workspace)
          ? myaku_results_get_detail(results, &myaku_resonance_stage)
          : NULL;

  gtk_widget_set_visible(GTK_WIDGET(self), detail != NULL);
  if (!detail) {
    self->n_listed = 0;
    return;
  }
  if (self->n_listed == 0)
    list_quantities(self, detail);
  show_state(self, detail);
  show_remark(self, detail, myaku_results_get_detail(results, &myaku_drowsiness_stage));
}

static void
send_command(MyakuResonanceStrip *self, const char *name, double value)
{
  if (myaku_workspace_is_measuring(self->workspace))
    myaku_monitor_command(myaku_workspace_get_monitor(self->workspace), name, value);
}

static void
on_quantity_selected(MyakuResonanceStrip *self)
{
  guint selected = gtk_drop_down_get_selected(self->quantity);

  if (selected < self->n_listed)
    send_command(self, MYAKU_COMMAND_QUANTITY, self->listed[selected]);
}

static void
on_new_baseline_clicked(MyakuResonanceStrip *self)
{
  send_command(self, MYAKU_COMMAND_NEW_BASELINE, 0);
}

static void
myaku_resonance_strip_class_init(MyakuResonanceStripClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  g_type_ensure(MYAKU_TYPE_SWEEP_VIEW);
  gtk_widget_class_set_css_name(widget_class, "resonancestrip");
  gtk_widget_class_set_template_from_resource(widget_class,
                                              MYAKU_UI("resonance/resonance-strip.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuResonanceStrip, sweep);
  gtk_widget_class_bind_template_child(widget_class, MyakuResonanceStrip, icon);
  gtk_widget_class_bind_template_child(widget_class, MyakuResonanceStrip, state);
  gtk_widget_class_bind_template_child(widget_class, MyakuResonanceStrip, remark);
  gtk_widget_class_bind_template_child(widget_class, MyakuResonanceStrip, quantity);
  gtk_widget_class_bind_template_callback(widget_class, on_quantity_selected);
  gtk_widget_class_bind_template_callback(widget_class, on_new_baseline_clicked);
}

static void
myaku_resonance_strip_init(MyakuResonanceStrip *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
myaku_resonance_strip_new(MyakuWorkspace *workspace)
{
  MyakuResonanceStrip *self = g_object_new(MYAKU_TYPE_RESONANCE_STRIP, NULL);

  self->workspace = workspace;
  myaku_follow(workspace, "visit-changed", update, self);
  myaku_follow(workspace, "updated", update, self);
  return GTK_WIDGET(self);
}
