#include "app/sensors/upload.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "core/calendar.h"
#include "monitor/upload.h"
#include "report/chart.h"

#define MAX_LIST_HEIGHT 220

typedef struct {
  MyakuMemory memory;
  gint64 start_unix_s;
  gboolean was_uploaded;
  gboolean is_wanted;
} Item;

typedef struct {
  MyakuWorkspace *workspace; /* used on the GTK thread only */
  MyakuStore *store;
  char *address;
  char *sensor_name;
  GArray *items;
  gint64 patient_key;
  guint n_fetched;
  gint64 n_missing;
} Errand;

static void
clear_errand(gpointer data)
{
  Errand *self = data;

  g_object_unref(self->workspace);
  g_object_unref(self->store);
  g_array_unref(self->items);
  g_free(self->address);
  g_free(self->sensor_name);
}

static void
release_errand(gpointer self)
{
  g_rc_box_release_full(self, clear_errand);
}

static gboolean
fetch(gpointer data, const MyakuProgress *progress, GError **error)
{
  Errand *self = data;
  g_autoptr(MyakuSensorMemory) sensor = myaku_sensor_memory_open(self->address, progress, error);

  if (!sensor)
    return FALSE;
  if (!g_str_equal(myaku_sensor_memory_get_description(sensor)->setup->name, self->sensor_name)) {
    g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                        _("Another sensor now answers at this address. Nothing was fetched."));
    return FALSE;
  }
  for (guint i = 0; i < self->items->len; i++) {
    const Item *item = &g_array_index(self->items, Item, i);
    MyakuUpload upload;

    if (!item->is_wanted)
      continue;

    const MyakuMemory *memory = myaku_sensor_memory_find(sensor, item->memory.id, error);

    if (!memory || !myaku_upload(self->store, sensor, memory, self->patient_key, &upload, error))
      return FALSE;
    self->n_fetched++;
    self->n_missing += upload.n_missing;
  }
  return TRUE;
}

static void
on_fetched(MyakuWorkspace *workspace, gpointer data)
{
  const Errand *self = data;

  myaku_workspace_toast(
      workspace,
      self->n_missing > 0
          ? ngettext("%u recording added, with gaps where data never arrived",
                     "%u recordings added, with gaps where data never arrived", self->n_fetched)
          : ngettext("%u recording added", "%u recordings added", self->n_fetched),
      self->n_fetched);
}

static void
on_confirmed(Errand *self)
{
  myaku_job_run(self->workspace,
                &(MyakuJob){_("Fetching Measurements…"), _("Cannot Fetch the Measurements"),
                            .work = fetch, .done = on_fetched, .data = g_rc_box_acquire(self),
                            .free_data = release_errand});
}

static void
allow_fetching(AdwMessageDialog *question)
{
  const Errand *self = g_object_get_data(G_OBJECT(question), "errand");
  gboolean any = FALSE;

  for (guint i = 0; i < self->items->len; i++)
    any |= g_array_index(self->items, Item, i).is_wanted;
  adw_message_dialog_set_response_enabled(question, "fetch", any);
}

static void
on_toggled(GtkCheckButton *button, Item *item)
{
  item->is_wanted = gtk_check_button_get_active(button);
  allow_fetching(ADW_MESSAGE_DIALOG(gtk_widget_get_root(GTK_WIDGET(button))));
}

static GtkWidget *
make_choice(Item *item)
{
  g_autofree char *start =
      item->start_unix_s ? myaku_format_moment(item->start_unix_s) : g_strdup(item->memory.id);
  g_autofree char *duration = myaku_format_duration(item->memory.duration_s);
  g_autofree char *length = g_strdup_printf(_("length %s"), duration);
  g_autofree char *label =
      g_strjoin(" · ", start, length, item->was_uploaded ? _("fetched before") : NULL, NULL);
  GtkWidget *button = gtk_check_button_new_with_label(label);

  gtk_check_button_set_active(GTK_CHECK_BUTTON(button), item->is_wanted);
  g_signal_connect(button, "toggled", G_CALLBACK(on_toggled), item);
  return button;
}

static GtkWidget *
make_list(GArray *items)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);

  for (guint i = 0; i < items->len; i++)
    gtk_box_append(GTK_BOX(box), make_choice(&g_array_index(items, Item, i)));
  return g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", box, "hscrollbar-policy", GTK_POLICY_NEVER,
                      "propagate-natural-height", TRUE, "max-content-height", MAX_LIST_HEIGHT,
                      NULL);
}

static void
on_listed(MyakuWorkspace *workspace, gpointer data)
{
  Errand *self = data;
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);
  GtkWindow *parent = myaku_workspace_get_window(workspace);
  const char *heading = _("Fetch Stored Measurements?");

  if (self->items->len == 0) {
    myaku_workspace_toast(workspace, _("“%s” has no stored measurements"), self->sensor_name);
    return;
  }

  AdwMessageDialog *question =
      patient
          ? myaku_question_new(parent, heading,
                               _("They become recordings of %1$s (%2$s). Choose only those that "
                                 "were taken on this patient."),
                               patient->name, patient->id)
          : myaku_question_new(parent, heading, "%s",
                               _("No patient is chosen, so they become recordings that you "
                                 "assign later."));

  self->patient_key = myaku_workspace_get_patient_key(workspace);
  g_object_set_data_full(G_OBJECT(question), "errand", g_rc_box_acquire(self), release_errand);
  adw_message_dialog_set_extra_child(question, make_list(self->items));
  myaku_question_add(question, "fetch", _("_Fetch"), ADW_RESPONSE_SUGGESTED);
  allow_fetching(question);
  g_signal_connect_swapped(question, "response::fetch", G_CALLBACK(on_confirmed), self);
  gtk_window_present(GTK_WINDOW(question));
}

static gboolean
list(gpointer data, const MyakuProgress *progress, GError **error)
{
  Errand *self = data;
  g_autoptr(MyakuSensorMemory) sensor = myaku_sensor_memory_open(self->address, progress, error);

  if (!sensor)
    return FALSE;

  const MyakuDescription *description = myaku_sensor_memory_get_description(sensor);

  self->sensor_name = g_strdup(description->setup->name);
  for (guint i = 0; i < description->memories->len; i++) {
    const MyakuMemory *memory = &g_array_index(description->memories, MyakuMemory, i);
    gboolean was_uploaded = myaku_upload_find_earlier(self->store, sensor, memory) != 0;
    Item item = {*memory, myaku_sensor_memory_get_start(sensor, memory), was_uploaded,
                 !was_uploaded};

    g_array_append_val(self->items, item);
  }
  return TRUE;
}

void
myaku_sensors_upload(MyakuWorkspace *workspace, const char *address)
{
  Errand *self = g_rc_box_new0(Errand);

  self->workspace = g_object_ref(workspace);
  self->store = g_object_ref(myaku_workspace_get_store(workspace));
  self->address = g_strdup(address);
  self->items = g_array_new(FALSE, FALSE, sizeof(Item));
  myaku_job_run(workspace,
                &(MyakuJob){_("Asking the Sensor…"), _("Cannot Read the Sensor’s Memory"),
                            .work = list, .done = on_listed, .data = self,
                            .free_data = release_errand});
}
