#include "app/monitor/vitals-bar.h"

#include "app/widgets/helpers.h"
#include "app/widgets/readout.h"

static const struct {
  MyakuMeasureId id;
  const char *css_class;
} vitals[] = {
    {MYAKU_MEASURE_HEART_RATE, "ecg"},
    {MYAKU_MEASURE_SPO2, "pulse"},
    {MYAKU_MEASURE_PULSE_RATE, "pulse"},
};

struct _MyakuVitalsBar {
  AdwBin parent_instance;

  MyakuWorkspace *workspace;
  MyakuReadout *readouts[G_N_ELEMENTS(vitals)];
};

G_DEFINE_FINAL_TYPE(MyakuVitalsBar, myaku_vitals_bar, ADW_TYPE_BIN)

static void
update(MyakuVitalsBar *self)
{
  gboolean recording = myaku_workspace_is_recording(self->workspace);
  MyakuResults *results = recording ? myaku_workspace_get_results(self->workspace) : NULL;

  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS(vitals); i++)
    myaku_readout_show_measure(self->readouts[i], results, vitals[i].id);
}

static void
myaku_vitals_bar_class_init(MyakuVitalsBarClass *class)
{
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "vitals");
}

static void
myaku_vitals_bar_init(MyakuVitalsBar *self)
{
  GtkWidget *row = g_object_new(GTK_TYPE_BOX, "homogeneous", TRUE, NULL);

  gtk_widget_add_css_class(row, "bedside");
  adw_bin_set_child(ADW_BIN(self), row);
  for (gsize i = 0; i < G_N_ELEMENTS(vitals); i++) {
    self->readouts[i] = g_object_new(MYAKU_TYPE_READOUT, "visible", FALSE, NULL);
    myaku_readout_make_flat(self->readouts[i]);
    gtk_widget_add_css_class(GTK_WIDGET(self->readouts[i]), vitals[i].css_class);
    gtk_box_append(GTK_BOX(row), GTK_WIDGET(self->readouts[i]));
  }
}

GtkWidget *
myaku_vitals_bar_new(MyakuWorkspace *workspace)
{
  MyakuVitalsBar *self = g_object_new(MYAKU_TYPE_VITALS_BAR, NULL);

  self->workspace = workspace;
  g_signal_connect(self, "map", G_CALLBACK(update), NULL);
  myaku_follow(workspace, "updated", update, self);
  myaku_follow(workspace, "visit-changed", update, self);
  return GTK_WIDGET(self);
}
