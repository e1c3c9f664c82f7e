#include "app/export/report-preview.h"

#include <glib/gi18n-lib.h>

#include "app/export/saving.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "app/widgets/job.h"
#include "app/widgets/question.h"
#include "report/pdf/report.h"
#include "store/audit.h"

#define PIXELS_PER_POINT (96.0 / 72)

typedef struct {
  MyakuStore *store;
  gint64 recording_id;
  MyakuExportOptions options;
  MyakuReport *report;
} Draft;

struct _MyakuReportPreview {
  AdwWindow parent_instance;

  MyakuWorkspace *workspace;
  Draft draft;

  GtkBox *pages;
};

G_DEFINE_FINAL_TYPE(MyakuReportPreview, myaku_report_preview, ADW_TYPE_WINDOW)

static void
draft_clear(Draft *draft)
{
  g_clear_object(&draft->store);
  g_clear_pointer(&draft->report, myaku_report_free);
}

static void
draft_free(gpointer draft)
{
  draft_clear(draft);
  g_free(draft);
}

static GtkPaperSize *
paper_size_new(const Draft *draft)
{
  return gtk_paper_size_new(myaku_paper_resolve(draft->options.paper) == MYAKU_PAPER_LETTER
                                ? GTK_PAPER_NAME_LETTER
                                : GTK_PAPER_NAME_A4);
}

/* Nothing is printed unless the audit trail has it. */
static void
on_begin_print(MyakuReportPreview *self, GtkPrintContext *context, GtkPrintOperation *operation)
{
  const Draft *draft = &self->draft;
  g_autoptr(GError) error = NULL;

  if (myaku_store_audit_export(draft->store, 0, draft->recording_id, "print",
                               !draft->options.anonymous, &error))
    return;
  gtk_print_operation_cancel(operation);
  myaku_show_error(GTK_WINDOW(self), _("Cannot Print"), error);
}

static void
on_draw_page(MyakuReportPreview *self, GtkPrintContext *context, int page)
{
  myaku_report_draw_page(self->draft.report, gtk_print_context_get_cairo_context(context),
                         (guint)page);
}

static void
on_print(MyakuReportPreview *self)
{
  g_autoptr(GtkPrintOperation) operation = gtk_print_operation_new();
  g_autoptr(GtkPageSetup) setup = gtk_page_setup_new();
  g_autoptr(GtkPaperSize) paper = paper_size_new(&self->draft);
  g_autoptr(GError) error = NULL;

  gtk_page_setup_set_paper_size(setup, paper);
  gtk_print_operation_set_default_page_setup(operation, setup);
  /* A job's name reaches the print server's log, so it names no patient. */
  gtk_print_operation_set_job_name(operation, _("Pulse and ECG Report"));
  gtk_print_operation_set_n_pages(operation, (int)myaku_report_count_pages(self->draft.report));
  gtk_print_operation_set_use_full_page(operation, TRUE);
  gtk_print_operation_set_unit(operation, GTK_UNIT_POINTS);
  myaku_follow(operation, "begin-print", on_begin_print, self);
  myaku_follow(operation, "draw-page", on_draw_page, self);
  if (gtk_print_operation_run(operation, GTK_PRINT_OPERATION_ACTION_PRINT_DIALOG, GTK_WINDOW(self),
                              &error) == GTK_PRINT_OPERATION_RESULT_ERROR)
    myaku_workspace_show_error(self->workspace, _("Cannot Print"), error);
}

static void
on_save(MyakuReportPreview *self)
{
  myaku_save_recording(self->workspace, self->draft.recording_id, &self->draft.options);
  gtk_window_destroy(GTK_WINDOW(self));
}

static void
paint_page(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer page)
{
  MyakuReportPreview *self = MYAKU_REPORT_PREVIEW(gtk_widget_get_root(GTK_WIDGET(area)));

  cairo_scale(cr, PIXELS_PER_POINT, PIXELS_PER_POINT);
  myaku_report_draw_page(self->draft.report, cr, GPOINTER_TO_UINT(page));
}

static void
add_pages(MyakuReportPreview *self)
{
  g_autoptr(GtkPaperSize) paper = paper_size_new(&self->draft);
  guint count = myaku_report_count_pages(self->draft.report);

  for (guint page = 0; page < count; page++) {
    g_autofree char *name = g_strdup_printf(_("Page %u of %u"), page + 1, count);
    GtkWidget *area = g_object_new(
        GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, "content-width",
        (int)(gtk_paper_size_get_width(paper, GTK_UNIT_POINTS) * PIXELS_PER_POINT),
        "content-height",
        (int)(gtk_paper_size_get_height(paper, GTK_UNIT_POINTS) * PIXELS_PER_POINT), NULL);

    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), paint_page, GUINT_TO_POINTER(page),
                                   NULL);
    myaku_widget_set_name(area, name);
    gtk_box_append(self->pages, area);
  }
}

static void
myaku_report_preview_finalize(GObject *object)
{
  MyakuReportPreview *self = MYAKU_REPORT_PREVIEW(object);

  draft_clear(&self->draft);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(myaku_report_preview_parent_class)->finalize(object);
}

static void
myaku_report_preview_class_init(MyakuReportPreviewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = myaku_report_preview_finalize;
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("export/report-preview.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuReportPreview, pages);
  gtk_widget_class_bind_template_callback(widget_class, on_print);
  gtk_widget_class_bind_template_callback(widget_class, on_save);
}

static void
myaku_report_preview_init(MyakuReportPreview *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

static gboolean
make_report(gpointer data, const MyakuProgress *progress, GError **error)
{
  Draft *draft = data;
  g_autoptr(MyakuSubject) subject =
      myaku_subject_load(draft->store, draft->recording_id, draft->options.anonymous, error);

  draft->report = subject ? myaku_report_new(subject, draft->options.paper, progress, error) : NULL;
  return draft->report != NULL;
}

static void
show_report(MyakuWorkspace *workspace, gpointer data)
{
  GtkWindow *parent = myaku_workspace_get_window(workspace);
  MyakuReportPreview *self =
      g_object_new(MYAKU_TYPE_REPORT_PREVIEW, "transient-for", parent, "default-height",
                   gtk_widget_get_height(GTK_WIDGET(parent)), NULL);
  Draft *draft = data;

  self->workspace = g_object_ref(workspace);
  myaku_window_end_with_parent(GTK_WINDOW(self));
  self->draft = *draft;
  *draft = (Draft){0};
  add_pages(self);
  gtk_window_present(GTK_WINDOW(self));
}

void
myaku_report_preview_open(MyakuWorkspace *workspace, gint64 recording_id,
                          const MyakuExportOptions *options)
{
  Draft draft = {g_object_ref(myaku_workspace_get_store(workspace)), recording_id, *options};

  myaku_job_run(workspace, &(MyakuJob){.heading = _("Preparing the Report…"),
                                       .failure = _("Cannot Make the Report"),
                                       .work = make_report,
                                       .done = show_report,
                                       .data = g_memdup2(&draft, sizeof draft),
                                       .free_data = draft_free});
}
