#include "app/import/file-dialog.h"

#include <glib/gi18n-lib.h>

#include "app/import/file-job.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "core/calendar.h"
#include "formats/dates.h"
#include "formats/text/numbers.h"
#include "monitor/import/preview.h"

/* The choices of "Content", in the template's order. */
static const struct {
  MyakuRole role;
  double interval_unit_ms;
} contents[] = {
    {0}, {MYAKU_ROLE_ECG}, {MYAKU_ROLE_PPG}, {.interval_unit_ms = 1}, {.interval_unit_ms = 1000}};

struct _MyakuFileDialog {
  AdwWindow parent_instance;

  GtkButton *confirm;
  GtkWidget *notice;
  GtkLabel *notice_text;
  GtkStack *stack;
  GtkLabel *summary;
  MyakuPlot *plot;
  GtkLabel *first_lines;
  GtkDropDown *content;
  GtkWidget *channel_row;
  GtkDropDown *channel;
  GtkStringList *channel_names;
  GtkWidget *rate_row;
  GtkEditable *rate;
  GtkWidget *start_row;
  GtkEditable *start;

  MyakuWorkspace *workspace;
  char *path;
  MyakuFilePurpose purpose;
  GCancellable *cancellable; /* of the preview being made */
  MyakuFilePreview *preview;
};

G_DEFINE_FINAL_TYPE(MyakuFileDialog, myaku_file_dialog, ADW_TYPE_WINDOW)

typedef struct {
  char *path;
  char *channel;
  MyakuOpenOptions options;
} Request;

static void
request_free(gpointer data)
{
  Request *request = data;

  g_free(request->path);
  g_free(request->channel);
  g_free(request);
}

static MyakuOpenOptions
get_options(MyakuFileDialog *self)
{
  g_autofree char *typed = g_strdelimit(g_strdup(gtk_editable_get_text(self->rate)), ",", '.');
  guint content = gtk_drop_down_get_selected(self->content);
  guint channel = gtk_drop_down_get_selected(self->channel);
  MyakuNumber rate;

  return (MyakuOpenOptions){
      .rate_hz = myaku_number_parse(typed, '.', &rate) && rate.value >= 1 ? rate.value : 0,
      .unlabelled_role = contents[content].role,
      .interval_unit_ms = contents[content].interval_unit_ms,
      .channel = channel > 0 && contents[content].interval_unit_ms == 0
                     ? gtk_string_list_get_string(self->channel_names, channel)
                     : NULL,
  };
}

/* An empty field gives 0. */
static gboolean
get_start(MyakuFileDialog *self, gint64 *unix_s, GError **error)
{
  const char *text = gtk_editable_get_text(self->start);
  MyakuDate date;

  *unix_s = 0;
  if (!*text)
    return TRUE;
  if (!myaku_date_parse(text, MYAKU_DATE_ORDER_UNKNOWN, &date, error))
    return FALSE;
  *unix_s = myaku_date_to_unix_s(&date);
  return TRUE;
}

static const char *
describe_problem(const MyakuFilePreview *preview)
{
  if (preview->question == MYAKU_QUESTION_RATE)
    return _(
        "The file does not say how often it was sampled. Enter the sampling rate, or choose beat intervals if it lists those.");
  if (preview->question == MYAKU_QUESTION_SIGNAL)
    return _(
        "No heart signal is labelled in this file. If it has one, choose the channel and say what it holds.");
  return preview->problem ? preview->problem->message : preview->warnings;
}

static void
update_notice(MyakuFileDialog *self)
{
  g_autoptr(GError) start_error = NULL;
  gint64 start_unix_s;

  if (!self->preview)
    return;
  get_start(self, &start_unix_s, &start_error);

  const char *text = start_error ? start_error->message : describe_problem(self->preview);

  myaku_file_notice_show(self->notice, self->notice_text, text);
  gtk_widget_set_sensitive(GTK_WIDGET(self->confirm),
                           !self->preview->problem && !start_error && !self->cancellable);
}

static char *
summarize(const MyakuChannel *channel, double duration_s)
{
  g_autofree char *duration = myaku_format_duration(duration_s);

  if (!channel)
    return g_strdup_printf(_("Beat intervals · lasts %s"), duration);
  return g_strdup_printf(_("%s · %.5g Hz · lasts %s"), channel->name, channel->rate_hz, duration);
}

static void
show_chart(MyakuFileDialog *self, const MyakuFilePreview *preview)
{
  const MyakuChannel *channel =
      preview->channel >= 0 ? &preview->setup->channels[preview->channel] : NULL;
  MyakuAxis x = {.label = _("Time (s)")};
  MyakuAxis y = {.label = channel ? channel->unit : _("Interval (ms)"),
                 .kind = channel && !*channel->unit ? MYAKU_AXIS_BARE : MYAKU_AXIS_NUMBER};
  MyakuChart *chart = myaku_chart_new(&x, &y);
  MyakuSeries series = {
      .count = preview->times->len,
      .x = (const double *)preview->times->data,
      .y = (const double *)preview->values->data,
  };
  g_autofree char *summary = summarize(channel, preview->duration_s);

  myaku_chart_add_series(chart, &series);
  myaku_plot_set_chart(self->plot, chart, summary);
  gtk_label_set_text(self->summary, summary);
}

static void
offer_channels(MyakuFileDialog *self, const MyakuSetup *setup)
{
  if (setup->n_channels == 0 || g_list_model_get_n_items(G_LIST_MODEL(self->channel_names)) > 1)
    return;
  for (guint i = 0; i < setup->n_channels; i++)
    gtk_string_list_append(self->channel_names, setup->channels[i].name);
  gtk_widget_set_visible(self->channel_row, TRUE);
}

static void
show_preview(MyakuFileDialog *self)
{
  const MyakuFilePreview *preview = self->preview;

  myaku_file_error_shorten(preview->problem);
  gtk_label_set_text(self->first_lines, preview->first_lines ? preview->first_lines : "");
  gtk_stack_set_visible_child_name(self->stack, preview->setup ? "chart" : "text");
  if (preview->setup) {
    show_chart(self, preview);
    offer_channels(self, preview->setup);
  }
  if (preview->question == MYAKU_QUESTION_RATE && !gtk_widget_get_visible(self->rate_row)) {
    gtk_widget_set_visible(self->rate_row, TRUE);
    gtk_widget_grab_focus(GTK_WIDGET(self->rate));
  }
  if (preview->start_unix_s) {
    g_autofree char *stated = myaku_format_moment(preview->start_unix_s);

    gtk_entry_set_placeholder_text(GTK_ENTRY(self->start), stated);
  }
  update_notice(self);
}

static void
make_preview(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Request *request = data;
  MyakuOpenOptions options = request->options;

  options.progress = &(MyakuProgress){cancellable};
  g_task_return_pointer(task, myaku_file_preview_new(request->path, &options),
                        (GDestroyNotify)myaku_file_preview_free);
}

static void
on_preview(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MyakuFileDialog *self = user_data;
  MyakuFilePreview *preview = g_task_propagate_pointer(G_TASK(result), NULL);

  /* If it was cancelled, the dialog may be gone. */
  if (!preview)
    return;
  g_clear_object(&self->cancellable);
  g_clear_pointer(&self->preview, myaku_file_preview_free);
  self->preview = preview;
  show_preview(self);
}

static void
refresh(MyakuFileDialog *self)
{
  if (!self->path)
    return;

  Request *request = g_new0(Request, 1);

  request->path = g_strdup(self->path);
  request->options = get_options(self);
  request->options.channel = request->channel = g_strdup(request->options.channel);
  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  self->cancellable = g_cancellable_new();
  update_notice(self);

  g_autoptr(GTask) task = g_task_new(NULL, self->cancellable, on_preview, self);

  g_task_set_task_data(task, request, request_free);
  g_task_run_in_thread(task, make_preview);
}

static void
on_confirm(MyakuFileDialog *self)
{
  MyakuOpenOptions options = get_options(self);
  gint64 start_unix_s;

  if (self->purpose == MYAKU_FILE_TO_REPLAY)
    myaku_file_job_replay(self->workspace, self->path, &options);
  else if (get_start(self, &start_unix_s, NULL))
    myaku_file_job_import(self->workspace, self->path, &options, start_unix_s);
  gtk_window_destroy(GTK_WINDOW(self));
}

static void
myaku_file_dialog_dispose(GObject *object)
{
  MyakuFileDialog *self = MYAKU_FILE_DIALOG(object);

  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  g_clear_object(&self->workspace);
  g_clear_pointer(&self->path, g_free);
  g_clear_pointer(&self->preview, myaku_file_preview_free);
  G_OBJECT_CLASS(myaku_file_dialog_parent_class)->dispose(object);
}

static void
myaku_file_dialog_class_init(MyakuFileDialogClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_file_dialog_dispose;
  g_type_ensure(MYAKU_TYPE_PLOT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("import/file-dialog.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, confirm);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, notice);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, notice_text);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, stack);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, summary);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, plot);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, first_lines);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, content);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, channel_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, channel);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, channel_names);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, rate_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, rate);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, start_row);
  gtk_widget_class_bind_template_child(widget_class, MyakuFileDialog, start);
  gtk_widget_class_bind_template_callback(widget_class, refresh);
  gtk_widget_class_bind_template_callback(widget_class, update_notice);
  gtk_widget_class_bind_template_callback(widget_class, on_confirm);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void
myaku_file_dialog_init(MyakuFileDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_file_dialog_present(MyakuWorkspace *workspace, const char *path, MyakuFilePurpose purpose)
{
  MyakuFileDialog *self =
      g_object_new(MYAKU_TYPE_FILE_DIALOG, "transient-for", myaku_workspace_get_window(workspace),
                   "modal", !myaku_workspace_is_measuring(workspace), NULL);
  gboolean imports = purpose == MYAKU_FILE_TO_IMPORT;
  g_autofree char *name = g_filename_display_basename(path);

  self->workspace = g_object_ref(workspace);
  self->path = g_strdup(path);
  self->purpose = purpose;
  gtk_window_set_title(GTK_WINDOW(self), name);
  gtk_button_set_label(self->confirm, imports ? _("_Import") : _("_Replay"));
  gtk_widget_set_visible(self->start_row, imports);
  myaku_window_end_with_parent(GTK_WINDOW(self));
  refresh(self);
  gtk_window_present(GTK_WINDOW(self));
}
