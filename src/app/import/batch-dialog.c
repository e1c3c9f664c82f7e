#include "app/import/batch-dialog.h"

#include <glib/gi18n-lib.h>

#include "app/import/file-job.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"

#define MAX_CELL_CHARACTERS 28

/* The table's columns: these, with the batch's cells between them. */
enum {
  COLUMN_LINE = -1,
  COLUMN_STATE = MYAKU_BATCH_N_CELLS
};

/* In the template's order. */
static const char *const encodings[] = {NULL,     "CP932",   "EUC-JP", "CP1252", "CP1250",
                                        "CP1251", "GB18030", "BIG5",   "CP949"};

struct _MyakuBatchDialog {
  AdwWindow parent_instance;

  AdwWindowTitle *title;
  GtkButton *confirm;
  GtkWidget *notice;
  GtkLabel *notice_text;
  GtkCheckButton *skip_faulty;
  GtkDropDown *date_order;
  GtkDropDown *encoding;
  GtkColumnView *view;
  GtkStringList *places; /* an empty string for each row: cells are taken from the batch */
  GtkLabel *summary;

  MyakuWorkspace *workspace;
  const MyakuBatchKind *kind;
  char *path;
  gint64 patient_key;
  GCancellable *cancellable; /* of the batch being read */
  MyakuBatch *batch;
};

G_DEFINE_FINAL_TYPE(MyakuBatchDialog, myaku_batch_dialog, ADW_TYPE_WINDOW)

typedef struct {
  const MyakuBatchKind *kind;
  MyakuStore *store;
  char *path;
  MyakuBatchOptions options;
} Request;

typedef struct {
  MyakuBatch *batch;
  guint n_added;
} Commit;

static void
request_free(gpointer data)
{
  Request *request = data;

  g_object_unref(request->store);
  g_free(request->path);
  g_free(request);
}

static const MyakuBatchRow *
get_row(MyakuBatchDialog *self, guint position)
{
  return &g_array_index(self->batch->rows, MyakuBatchRow, position);
}

static void
set_up_cell(GtkListItemFactory *factory, GtkListItem *item)
{
  gtk_list_item_set_activatable(item, FALSE);
  gtk_list_item_set_child(
      item, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "single-line-mode", TRUE, NULL));
}

static char *
describe_state(const MyakuBatchRow *row)
{
  const char *state = myaku_row_state_get_label(row->state);

  /* Translators: a row’s state, such as “Duplicate”, and the reason */
  return row->remark ? g_strdup_printf(_("%s — %s"), state, row->remark) : g_strdup(state);
}

static void
bind_cell(GtkListItemFactory *factory, GtkListItem *item, MyakuBatchDialog *self)
{
  int column = GPOINTER_TO_INT(g_object_get_data(G_OBJECT(factory), "column"));
  const MyakuBatchRow *row = get_row(self, gtk_list_item_get_position(item));
  GtkWidget *label = gtk_list_item_get_child(item);
  g_autofree char *text = column == COLUMN_LINE    ? g_strdup_printf("%u", row->line)
                          : column == COLUMN_STATE ? describe_state(row)
                                                   : g_strdup(row->cells[column]);
  gboolean is_long = g_utf8_strlen(text, -1) > MAX_CELL_CHARACTERS;

  gtk_label_set_text(GTK_LABEL(label), text);
  gtk_label_set_ellipsize(GTK_LABEL(label), is_long ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
  gtk_label_set_max_width_chars(GTK_LABEL(label), is_long ? MAX_CELL_CHARACTERS : -1);
  gtk_widget_set_tooltip_text(label, is_long ? text : NULL);
  myaku_widget_set_class(label, "error", row->state == MYAKU_ROW_FAULTY);
  myaku_widget_set_class(label, "dim-label",
                         row->state == MYAKU_ROW_DUPLICATE || row->state == MYAKU_ROW_EMPTY);
}

static void
add_column(MyakuBatchDialog *self, int index, const char *heading)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
  g_autoptr(GtkColumnViewColumn) column = gtk_column_view_column_new(heading, factory);

  g_object_set_data(G_OBJECT(factory), "column", GINT_TO_POINTER(index));
  g_signal_connect(factory, "setup", G_CALLBACK(set_up_cell), NULL);
  g_signal_connect_object(factory, "bind", G_CALLBACK(bind_cell), self, 0);
  gtk_column_view_column_set_expand(column, index == COLUMN_STATE);
  gtk_column_view_append_column(self->view, column);
}

static void
update_confirm(MyakuBatchDialog *self)
{
  const MyakuBatch *batch = self->batch;

  gtk_widget_set_sensitive(
      GTK_WIDGET(self->confirm),
      batch && batch->counts[MYAKU_ROW_NEW] > 0 && !batch->needs_date_order &&
          (batch->counts[MYAKU_ROW_FAULTY] == 0 || gtk_check_button_get_active(self->skip_faulty)));
}

static char *
describe_faults(MyakuBatchDialog *self)
{
  guint n_faulty = self->batch->counts[MYAKU_ROW_FAULTY];
  const MyakuBatchRow *first = get_row(self, 0);

  if (self->batch->needs_date_order)
    return g_strdup(_("The dates can be read in more than one way. Choose their order."));
  if (n_faulty == 0)
    return g_strdup(
        self->batch->counts[MYAKU_ROW_NEW] == 0 ? _("There is nothing new in this file.") : "");
  while (first->state != MYAKU_ROW_FAULTY)
    first++;
  return g_strdup_printf(
      ngettext("%u row is faulty. Line %u: %s", "%u rows are faulty. Line %u: %s", n_faulty),
      n_faulty, first->line, first->remark);
}

static void
show_batch(MyakuBatchDialog *self)
{
  const guint *counts = self->batch->counts;
  g_autofree char *faults = describe_faults(self);
  g_autofree char *summary = g_strdup_printf(
      _("New: %u · Duplicates: %u · Left out: %u · Faulty: %u"), counts[MYAKU_ROW_NEW],
      counts[MYAKU_ROW_DUPLICATE], counts[MYAKU_ROW_EMPTY], counts[MYAKU_ROW_FAULTY]);
  g_autofree const char **places = g_new0(const char *, self->batch->rows->len + 1);

  for (guint i = 0; i < self->batch->rows->len; i++)
    places[i] = "";
  gtk_string_list_splice(self->places, 0, 0, places);
  gtk_label_set_text(self->summary, summary);
  myaku_file_notice_show(self->notice, self->notice_text, faults);
  gtk_widget_set_visible(GTK_WIDGET(self->skip_faulty),
                         counts[MYAKU_ROW_FAULTY] > 0 && !self->batch->needs_date_order);
  if (self->batch->needs_date_order)
    gtk_widget_set_visible(GTK_WIDGET(self->date_order), TRUE);
  update_confirm(self);
}

static void
show_failure(MyakuBatchDialog *self, GError *error)
{
  myaku_file_error_shorten(error);
  gtk_label_set_text(self->summary, "");
  myaku_file_notice_show(self->notice, self->notice_text, error->message);
  if (error->code == MYAKU_ERROR_AMBIGUOUS)
    gtk_widget_set_visible(GTK_WIDGET(self->encoding), TRUE);
}

static void
read_batch(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Request *request = data;
  GError *error = NULL;
  MyakuBatch *batch =
      myaku_batch_read(request->kind, request->store, request->path, &request->options, &error);

  if (batch)
    g_task_return_pointer(task, batch, (GDestroyNotify)myaku_batch_free);
  else
    g_task_return_error(task, error);
}

static void
on_batch(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MyakuBatchDialog *self = user_data;
  g_autoptr(GError) error = NULL;
  MyakuBatch *batch = g_task_propagate_pointer(G_TASK(result), &error);

  /* The dialog may then be gone. */
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  self->batch = batch;
  if (batch)
    show_batch(self);
  else
    show_failure(self, error);
}

static MyakuBatch *
take_batch(MyakuBatchDialog *self)
{
  gtk_string_list_splice(self->places, 0, g_list_model_get_n_items(G_LIST_MODEL(self->places)),
                         NULL);
  return g_steal_pointer(&self->batch);
}

static void
refresh(MyakuBatchDialog *self)
{
  if (!self->path)
    return;

  g_autoptr(MyakuBatch) old = take_batch(self);
  Request *request = g_new0(Request, 1);

  request->kind = self->kind;
  request->store = g_object_ref(myaku_workspace_get_store(self->workspace));
  request->path = g_strdup(self->path);
  request->options.patient_key = self->patient_key;
  request->options.encoding = encodings[gtk_drop_down_get_selected(self->encoding)];
  request->options.date_order = gtk_drop_down_get_selected(self->date_order);
  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  self->cancellable = g_cancellable_new();
  gtk_label_set_text(self->summary, _("Reading the File…"));
  update_confirm(self);

  g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_batch, self);

  g_task_set_task_data(task, request, request_free);
  g_task_run_in_thread(task, read_batch);
}

static gboolean
commit_batch(gpointer data, const MyakuProgress *progress, GError **error)
{
  Commit *commit = data;

  return myaku_batch_commit(commit->batch, TRUE, &commit->n_added, progress, error);
}

static void
tell_committed(MyakuWorkspace *workspace, gpointer data)
{
  const Commit *commit = data;
  guint count = commit->n_added;

  if (commit->batch->kind == &myaku_cuff_diary)
    myaku_workspace_toast(
        workspace,
        ngettext("%u cuff reading was imported", "%u cuff readings were imported", count), count);
  else
    myaku_workspace_toast(
        workspace, ngettext("%u patient was registered", "%u patients were registered", count),
        count);
}

static void
commit_free(gpointer data)
{
  myaku_batch_free(((Commit *)data)->batch);
  g_free(data);
}

static void
on_confirm(MyakuBatchDialog *self)
{
  MyakuJob job = {
      .heading = _("Importing…"),
      .failure = _("Nothing Was Imported"),
      .work = commit_batch,
      .done = tell_committed,
      .data = g_memdup2(&(Commit){take_batch(self)}, sizeof(Commit)),
      .free_data = commit_free,
  };

  myaku_job_run(self->workspace, &job);
  gtk_window_destroy(GTK_WINDOW(self));
}

static void
myaku_batch_dialog_dispose(GObject *object)
{
  MyakuBatchDialog *self = MYAKU_BATCH_DIALOG(object);

  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  g_clear_object(&self->workspace);
  g_clear_pointer(&self->path, g_free);
  G_OBJECT_CLASS(myaku_batch_dialog_parent_class)->dispose(object);
  g_clear_pointer(&self->batch, myaku_batch_free);
}

static void
myaku_batch_dialog_class_init(MyakuBatchDialogClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_batch_dialog_dispose;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("import/batch-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, confirm);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, notice);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, notice_text);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, skip_faulty);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, date_order);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, encoding);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, view);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, places);
  gtk_widget_class_bind_template_child(widget_class, MyakuBatchDialog, summary);
  gtk_widget_class_bind_template_callback(widget_class, refresh);
  gtk_widget_class_bind_template_callback(widget_class, update_confirm);
  gtk_widget_class_bind_template_callback(widget_class, on_confirm);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
myaku_batch_dialog_init(MyakuBatchDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

gboolean
myaku_batch_dialog_check_patient(MyakuWorkspace *workspace)
{
  g_autoptr(GError) error = NULL;

  if (myaku_workspace_get_patient(workspace))
    return TRUE;
  g_set_error_literal(&error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                      _("Choose the patient in the list first, then import the diary."));
  myaku_workspace_show_error(workspace, _("Whose Cuff Diary Is It?"), error);
  return FALSE;
}

void
myaku_batch_dialog_present(MyakuWorkspace *workspace, const MyakuBatchKind *kind, const char *path)
{
  const MyakuPatient *patient = myaku_workspace_get_patient(workspace);
  gboolean is_diary = kind == &myaku_cuff_diary;

  if (is_diary && !myaku_batch_dialog_check_patient(workspace))
    return;

  MyakuBatchDialog *self =
      g_object_new(MYAKU_TYPE_BATCH_DIALOG, "transient-for", myaku_workspace_get_window(workspace),
                   "modal", !myaku_workspace_is_measuring(workspace), NULL);
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *title =
      is_diary ? g_strdup_printf(_("Cuff Diary of %s (%s)"), patient->name, patient->id)
               : g_strdup(_("Patient List"));

  self->workspace = g_object_ref(workspace);
  self->kind = kind;
  self->path = g_strdup(path);
  self->patient_key = myaku_workspace_get_patient_key(workspace);
  gtk_window_set_title(GTK_WINDOW(self), title);
  adw_window_title_set_title(self->title, title);
  adw_window_title_set_subtitle(self->title, name);
  add_column(self, COLUMN_LINE, _("Line"));
  for (int i = 0; i < MYAKU_BATCH_N_CELLS; i++)
    add_column(self, i, _(kind->headings[i]));
  add_column(self, COLUMN_STATE, _("State"));
  myaku_window_end_with_parent(GTK_WINDOW(self));
  refresh(self);
  gtk_window_present(GTK_WINDOW(self));
}
