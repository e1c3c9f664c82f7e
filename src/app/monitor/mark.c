#include "app/monitor/mark.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/question.h"
#include "report/chart.h"
#include "store/recordings.h"

typedef struct {
  MyakuWorkspace *workspace;
  MyakuVisit *visit;
  double time_s;
} Mark;

static void
mark_free(gpointer data, GClosure *closure)
{
  Mark *mark = data;

  g_object_unref(mark->workspace);
  g_object_unref(mark->visit);
  g_free(mark);
}

static void
on_note_given(AdwMessageDialog *dialog, const char *response, Mark *mark)
{
  MyakuMonitor *monitor = myaku_visit_get_monitor(mark->visit);
  const char *note = myaku_question_get_text(dialog);
  g_autoptr(GError) error = NULL;

  /* The measurement may have ended while the note was being typed. */
  if (myaku_monitor_is_running(monitor))
    myaku_monitor_mark(monitor, mark->time_s, note);
  else if (!myaku_store_add_mark(myaku_workspace_get_store(mark->workspace),
                                 myaku_visit_get_recording_id(mark->visit), mark->time_s, note,
                                 &error))
    myaku_workspace_show_error(mark->workspace, _("Cannot Save the Mark"), error);
}

void
myaku_mark_now(MyakuWorkspace *workspace)
{
  Mark *mark = g_new(Mark, 1);

  mark->workspace = g_object_ref(workspace);
  mark->visit = g_object_ref(myaku_workspace_get_visit(workspace));
  mark->time_s = myaku_monitor_get_time_s(myaku_visit_get_monitor(mark->visit));

  g_autofree char *time = myaku_format_duration(mark->time_s);
  AdwMessageDialog *dialog =
      myaku_question_new(myaku_workspace_get_window(workspace), _("Mark Event"),
                         _("The mark is placed at %s. A note is optional."), time);

  myaku_question_add_entry(dialog, _("Note"), "", "mark", _("_Mark"));
  g_signal_connect_data(dialog, "response::mark", G_CALLBACK(on_note_given), mark, mark_free,
                        G_CONNECT_DEFAULT);
  gtk_window_present(GTK_WINDOW(dialog));
}
