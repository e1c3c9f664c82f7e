#include "app/export/actions.h"

#include "app/export/export-dialog.h"
#include "app/export/report-preview.h"
#include "app/export/results-dialog.h"

static void
on_export_recording(GSimpleAction *action, GVariant *recording_id, gpointer workspace)
{
  gtk_window_present(myaku_export_dialog_new(workspace, g_variant_get_int64(recording_id)));
}

static void
on_print_recording(GSimpleAction *action, GVariant *recording_id, gpointer workspace)
{
  myaku_report_preview_open(workspace, g_variant_get_int64(recording_id), &(MyakuExportOptions){0});
}

static void
on_export_results(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  gtk_window_present(myaku_results_dialog_new(workspace));
}

void
myaku_export_add_actions(MyakuWorkspace *workspace)
{
  static const GActionEntry entries[] = {
      {"export-recording", on_export_recording, "x"},
      {"print-recording", on_print_recording, "x"},
      {"export-results", on_export_results},
  };

  myaku_workspace_add_actions(workspace, entries, G_N_ELEMENTS(entries), workspace);
}
