#include "app/sensors/device-list.h"

#include <glib/gi18n-lib.h>

#include "app/sensors/device-row.h"
#include "app/ui.h"

#define LOOK_EVERY_MS 1000

/* One look, made on a thread. It holds the scanner meanwhile. */
typedef struct {
  MyakuScanner *scanner;
  GPtrArray *sightings;
  GError *problem;
} Look;

struct _MyakuDeviceList {
  AdwPreferencesGroup parent_instance;

  GtkListBox *list;
  GtkWidget *empty_row;
  GtkWidget *problem_row;
  AdwExpanderRow *others_row;

  MyakuWorkspace *workspace; /* NULL once it has left its window */
  MyakuScanner *scanner;
  GHashTable *rows; /* by place */
  guint timer;
};

G_DEFINE_FINAL_TYPE(MyakuDeviceList, myaku_device_list, ADW_TYPE_PREFERENCES_GROUP)

static void look(gpointer user_data);

static gboolean
is_among_others(MyakuDeviceList *self, GtkWidget *row)
{
  return gtk_widget_is_ancestor(row, GTK_WIDGET(self->others_row));
}

static guint
count_sensor_rows(MyakuDeviceList *self)
{
  guint count = 0;

  while (MYAKU_IS_DEVICE_ROW(gtk_list_box_get_row_at_index(self->list, (int)count)))
    count++;
  return count;
}

static void
remove_row(MyakuDeviceList *self, GtkWidget *row)
{
  if (is_among_others(self, row))
    adw_expander_row_remove(self->others_row, row);
  else
    gtk_list_box_remove(self->list, row);
}

/* New rows go last, so that none moves under the pointer. Phones and headphones are tucked away. */
static void
show_sighting(MyakuDeviceList *self, const MyakuSighting *device, GHashTable *rows)
{
  gboolean is_other = device->link == MYAKU_LINK_BLE && !device->driver;
  GtkWidget *row = g_hash_table_lookup(self->rows, device->place);

  if (row && is_among_others(self, row) == is_other) {
    g_hash_table_remove(self->rows, device->place);
    myaku_device_row_update(MYAKU_DEVICE_ROW(row), device);
  } else if (is_other) {
    row = GTK_WIDGET(myaku_device_row_new(self->workspace, device));
    adw_expander_row_add_row(self->others_row, row);
  } else {
    row = GTK_WIDGET(myaku_device_row_new(self->workspace, device));
    gtk_list_box_insert(self->list, row, (int)count_sensor_rows(self));
  }
  g_hash_table_insert(rows, g_strdup(device->place), row);
}

static void
show_look(MyakuDeviceList *self, const Look *result)
{
  GHashTable *rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  GHashTableIter iter;
  gpointer gone;

  for (guint i = 0; i < result->sightings->len; i++)
    show_sighting(self, result->sightings->pdata[i], rows);
  g_hash_table_iter_init(&iter, self->rows);
  while (g_hash_table_iter_next(&iter, NULL, &gone))
    remove_row(self, gone);
  g_hash_table_unref(self->rows);
  self->rows = rows;

  guint n_sensors = count_sensor_rows(self);

  gtk_widget_set_visible(self->empty_row, n_sensors == 0);
  gtk_widget_set_visible(GTK_WIDGET(self->others_row), g_hash_table_size(rows) > n_sensors);
  gtk_widget_set_visible(self->problem_row, result->problem != NULL);
  if (result->problem)
    myaku_row_set_texts(self->problem_row, _("Bluetooth sensors cannot be found"),
                        result->problem->message);
}

static void
look_around(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Look *result = data;

  myaku_scanner_look_at_ports(result->sightings);
  myaku_scanner_look_at_bluetooth(result->scanner, result->sightings, &result->problem);
  g_task_return_boolean(task, TRUE);
}

static void
on_looked(GObject *source, GAsyncResult *task, gpointer user_data)
{
  g_autoptr(MyakuDeviceList) self = user_data;
  g_autofree Look *result = g_task_get_task_data(G_TASK(task));

  if (self->workspace) {
    self->scanner = result->scanner;
    show_look(self, result);
    self->timer = g_timeout_add_once(LOOK_EVERY_MS, look, self);
  } else {
    myaku_scanner_free(result->scanner);
  }
  g_ptr_array_unref(result->sightings);
  g_clear_error(&result->problem);
}

/* The widget is not the task's source, which may be let go on the task's thread. */
static void
look(gpointer user_data)
{
  MyakuDeviceList *self = user_data;
  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_looked, g_object_ref(self));
  Look *result = g_new0(Look, 1);

  self->timer = 0;
  result->scanner = g_steal_pointer(&self->scanner);
  result->sightings = myaku_sightings_new();
  g_task_set_task_data(task, result, NULL);
  g_task_run_in_thread(task, look_around);
}

static void
myaku_device_list_unroot(GtkWidget *widget)
{
  MyakuDeviceList *self = MYAKU_DEVICE_LIST(widget);

  g_clear_handle_id(&self->timer, g_source_remove);
  g_clear_pointer(&self->scanner, myaku_scanner_free);
  g_clear_pointer(&self->rows, g_hash_table_unref);
  g_clear_object(&self->workspace);
  GTK_WIDGET_CLASS(myaku_device_list_parent_class)->unroot(widget);
}

static void
myaku_device_list_class_init(MyakuDeviceListClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  widget_class->unroot = myaku_device_list_unroot;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("sensors/device-list.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceList, list);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceList, empty_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceList, problem_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuDeviceList, others_row);
}

static void
myaku_device_list_init(MyakuDeviceList *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_device_list_start(MyakuDeviceList *self, MyakuWorkspace *workspace)
{
  self->workspace = g_object_ref(workspace);
  self->scanner = myaku_scanner_new();
  self->rows = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  look(self);
}
