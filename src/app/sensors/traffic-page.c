#include "app/sensors/traffic-page.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/file-chooser.h"
#include "app/widgets/helpers.h"
#include "core/whole-file.h"
#include "sensors/devices/device.h"

#define REFRESH_MS 500
#define DUMP_LINES 60

struct _MyakuTrafficPage {
  AdwBin parent_instance;

  GtkStack *stack;
  GtkLabel *address;
  GtkWidget *chooser;
  GtkToggleButton *cuff_toggle;
  GtkToggleButton *pause_toggle;
  GtkLabel *bytes;
  GtkLabel *frames;
  GtkLabel *errors;
  GtkLabel *lost;
  GtkLabel *links;
  GtkTextBuffer *dump;
  GtkAdjustment *scroll;

  MyakuWorkspace *workspace;
  guint timer;
};

G_DEFINE_FINAL_TYPE(MyakuTrafficPage, myaku_traffic_page, ADW_TYPE_BIN)

static MyakuDevice *
device_of(MyakuMonitor *monitor)
{
  MyakuSensor *sensor = monitor ? myaku_monitor_get_sensor(monitor) : NULL;

  return MYAKU_IS_DEVICE(sensor) ? MYAKU_DEVICE(sensor) : NULL;
}

static MyakuDevice *
get_device(MyakuTrafficPage *self)
{
  MyakuDevice *sensor = device_of(myaku_workspace_get_monitor(self->workspace));
  MyakuDevice *cuff = device_of(myaku_workspace_get_cuff(self->workspace));

  return !sensor || (cuff && gtk_toggle_button_get_active(self->cuff_toggle)) ? cuff : sensor;
}

static void
show_count(GtkLabel *label, guint64 count, gboolean is_trouble)
{
  g_autofree char *text = g_strdup_printf("%'" G_GUINT64_FORMAT, count);

  myaku_label_set(label, text);
  myaku_widget_set_class(GTK_WIDGET(label), "warning", is_trouble && count > 0);
}

static void
show_device(MyakuTrafficPage *self, MyakuDevice *device)
{
  MyakuTraffic *traffic = myaku_device_get_traffic(device);
  MyakuTrafficSummary summary = myaku_traffic_summarise(traffic);
  g_autofree char *address = g_utf8_make_valid(myaku_sensor_get_address(MYAKU_SENSOR(device)), -1);

  myaku_label_set(self->address, address);
  show_count(self->bytes, summary.counts.bytes, FALSE);
  show_count(self->frames, summary.counts.frames, FALSE);
  show_count(self->errors, summary.counts.errors, TRUE);
  show_count(self->lost, summary.counts.lost_samples, TRUE);
  show_count(self->links, MAX(summary.n_links, 1) - 1, TRUE);
  if (!gtk_toggle_button_get_active(self->pause_toggle)) {
    g_autofree char *dump = myaku_traffic_dump(traffic, DUMP_LINES);

    gtk_text_buffer_set_text(self->dump, dump, -1);
  }
}

static gboolean
refresh(gpointer user_data)
{
  MyakuTrafficPage *self = user_data;
  MyakuDevice *device = get_device(self);

  gtk_stack_set_visible_child_name(self->stack, device ? "traffic" : "empty");
  gtk_widget_set_visible(self->chooser, device_of(myaku_workspace_get_monitor(self->workspace)) &&
                                            device_of(myaku_workspace_get_cuff(self->workspace)));
  if (device)
    show_device(self, device);
  return G_SOURCE_CONTINUE;
}

static void
follow_newest(MyakuTrafficPage *self)
{
  if (!gtk_toggle_button_get_active(self->pause_toggle))
    gtk_adjustment_set_value(self->scroll, gtk_adjustment_get_upper(self->scroll));
}

static void
write_capture(MyakuWorkspace *workspace, const char *path, gpointer capture)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuWholeFile) file = myaku_whole_file_new(path, TRUE, &error);

  if (file && myaku_whole_file_write(file, capture, strlen(capture), &error) &&
      myaku_whole_file_commit(file, &error))
    myaku_workspace_toast(workspace, "%s", _("Capture saved"));
  else
    myaku_workspace_show_error(workspace, _("Cannot Save the Capture"), error);
}

/* The capture is of the moment of the click, when the trouble was seen. */
static void
on_save(GtkWidget *widget, const char *action, GVariant *parameter)
{
  MyakuTrafficPage *self = MYAKU_TRAFFIC_PAGE(widget);
  MyakuDevice *device = get_device(self);

  if (!device)
    return;

  g_autofree char *name = g_strconcat(myaku_device_get_driver(device)->name, "-capture.hex", NULL);

  myaku_choose_file(self->workspace,
                    &(MyakuFileRequest){
                        _("Save Capture"), name, .parent = GTK_WINDOW(gtk_widget_get_root(widget)),
                        .chosen = write_capture,
                        .data = myaku_traffic_to_capture(myaku_device_get_traffic(device)),
                        .free_data = g_free});
}

static void
myaku_traffic_page_map(GtkWidget *widget)
{
  MyakuTrafficPage *self = MYAKU_TRAFFIC_PAGE(widget);

  refresh(self);
  self->timer = g_timeout_add(REFRESH_MS, refresh, self);
  GTK_WIDGET_CLASS(myaku_traffic_page_parent_class)->map(widget);
}

static void
myaku_traffic_page_unmap(GtkWidget *widget)
{
  g_clear_handle_id(&MYAKU_TRAFFIC_PAGE(widget)->timer, g_source_remove);
  GTK_WIDGET_CLASS(myaku_traffic_page_parent_class)->unmap(widget);
}

static void
myaku_traffic_page_class_init(MyakuTrafficPageClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  widget_class->map = myaku_traffic_page_map;
  widget_class->unmap = myaku_traffic_page_unmap;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("sensors/traffic-page.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, stack);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, address);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, chooser);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, cuff_toggle);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, pause_toggle);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, bytes);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, frames);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, errors);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, lost);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, links);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, dump);
  gtk_widget_class_bind_template_child(widget_class, MyakuTrafficPage, scroll);
  gtk_widget_class_install_action(widget_class, "traffic.save", NULL, on_save);
}

static void
myaku_traffic_page_init(MyakuTrafficPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  myaku_follow(self->scroll, "changed", follow_newest, self);
}

void
myaku_traffic_page_set_workspace(MyakuTrafficPage *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
}
