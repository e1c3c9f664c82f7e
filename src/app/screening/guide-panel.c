#include "app/screening/guide-panel.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/grading.h"
#include "analysis/rhythm/screening-stage.h"
#include "app/screening/pacer.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "report/chart.h"

/* In the order of the template's list. */
static const int rest_minutes[] = {0, 1, 5, 15};

struct _MyakuGuidePanel {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;

  GtkLabel *title;
  GtkLabel *advice;
  GtkProgressBar *progress;
  GtkLabel *count;
  GtkLabel *remark;
  MyakuPacer *pacer;
  GtkWidget *choices;
  GtkDropDown *rest;
  GtkWidget *controls;
  GtkWidget *skip;
};

G_DEFINE_FINAL_TYPE(MyakuGuidePanel, myaku_guide_panel, GTK_TYPE_BOX)

/* NULL unless a sensor with beats is measuring. */
static const MyakuScreeningDetail *
get_live_detail(MyakuGuidePanel *self)
{
  MyakuResults *results = myaku_workspace_get_results(self->workspace);

  return results && myaku_workspace_is_measuring(self->workspace)
             ? myaku_results_get_detail(results, &myaku_screening_stage)
             : NULL;
}

static void
send(MyakuGuidePanel *self, const char *command, double value)
{
  myaku_monitor_command(myaku_workspace_get_monitor(self->workspace), command, value);
}

static void
on_start(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuGuidePanel *self = user_data;

  send(self, MYAKU_COMMAND_SCREENING_START,
       60 * rest_minutes[gtk_drop_down_get_selected(self->rest)]);
  gtk_widget_activate_action(GTK_WIDGET(self), "win.page", "s", "screening");
}

static void
on_skip(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  send(user_data, MYAKU_COMMAND_SCREENING_START, 0);
}

static void
on_pace(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  send(user_data, MYAKU_COMMAND_SCREENING_PACED, 0);
}

static void
on_cancel(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  send(user_data, MYAKU_COMMAND_SCREENING_CANCEL, 0);
}

static void
update_actions(MyakuGuidePanel *self)
{
  const MyakuScreeningDetail *detail = get_live_detail(self);
  gboolean testing = detail && myaku_screening_phase_is_test(detail->phase);

  myaku_workspace_enable_action(self->workspace, "start-screening", detail && !testing);
  myaku_workspace_enable_action(self->workspace, "pace-breathing",
                                detail && detail->phase == MYAKU_SCREENING_DONE);
  myaku_workspace_enable_action(self->workspace, "skip-rest",
                                detail && detail->phase == MYAKU_SCREENING_RESTING);
  myaku_workspace_enable_action(self->workspace, "cancel-screening", testing);
}

static void
say(MyakuGuidePanel *self, const char *title, const char *advice)
{
  myaku_label_set(self->title, title);
  myaku_label_set(self->advice, advice);
}

static void
show_progress(MyakuGuidePanel *self, double fraction, const char *count, const char *remark)
{
  gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(self->progress)), count != NULL);
  if (gtk_progress_bar_get_fraction(self->progress) != fraction)
    gtk_progress_bar_set_fraction(self->progress, fraction);
  myaku_label_set(self->count, count);
  myaku_label_set(self->remark, remark);
}

static void
show_count(MyakuGuidePanel *self, const MyakuScreeningDetail *detail)
{
  g_autofree char *count =
      g_strdup_printf(_("%u of %d normal beats"), detail->n_intervals, MYAKU_CVRR_INTERVALS);
  g_autofree char *restarts =
      g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u restart after an ectopic or unclear beat",
                                  "%u restarts after ectopic or unclear beats", detail->n_restarts),
                      detail->n_restarts);

  show_progress(self, (double)detail->n_intervals / MYAKU_CVRR_INTERVALS, count,
                detail->n_restarts > 0 ? restarts : NULL);
}

static void
show_rest(MyakuGuidePanel *self, const MyakuScreeningDetail *detail, double time_s)
{
  double left_s = ceil(fmax(detail->rest_end_s - time_s, 0));
  g_autofree char *left = myaku_format_duration(left_s);
  g_autofree char *count = g_strdup_printf(_("%s of rest left"), left);

  say(self, _("Resting"), _("The patient lies on their back, keeps still and does not talk."));
  show_progress(self, fmax(1 - left_s / fmax(detail->rest_end_s - detail->phase_start_s, 1), 0),
                count, NULL);
}

static void
show_done(MyakuGuidePanel *self, const MyakuScreeningDetail *detail)
{
  gboolean counted = detail->to_s > detail->from_s;
  g_autofree char *from = myaku_format_duration(fmax(detail->from_s, 0));
  g_autofree char *to = myaku_format_duration(detail->to_s);
  g_autofree char *count =
      g_strdup_printf(_("%d normal beats, from %s to %s"), MYAKU_CVRR_INTERVALS, from, to);

  if (!counted)
    say(self, _("Test Ended"), _("The rhythm is too irregular to grade. Look at the ECG."));
  else if (detail->guided)
    say(self, _("Test Finished"),
        _("The result is saved with the visit. A run with paced breathing may follow."));
  else
    say(self, _("First Result"),
        _("It was taken without rest. For a result to rely on, start the guided test."));
  show_progress(self, 1, counted ? count : NULL, NULL);
}

static void
show_phase(MyakuGuidePanel *self, const MyakuScreeningDetail *detail, double time_s)
{
  switch (detail->phase) {
  case MYAKU_SCREENING_AUTOMATIC:
    say(self, _("Counting Beats"),
        _("The tables fill in by themselves. The guided test begins with rest."));
    show_count(self, detail);
    break;
  case MYAKU_SCREENING_RESTING:
    show_rest(self, detail, time_s);
    break;
  case MYAKU_SCREENING_COUNTING:
    say(self, _("Testing at Rest"), _("The patient keeps still and breathes as usual."));
    show_count(self, detail);
    break;
  case MYAKU_SCREENING_PACED:
    say(self, _("Paced Breathing"),
        _("The patient breathes deeply with the circle: five seconds in, five seconds out."));
    show_count(self, detail);
    myaku_pacer_set_elapsed(self->pacer, time_s - detail->phase_start_s);
    break;
  case MYAKU_SCREENING_DONE:
    show_done(self, detail);
    break;
  }
}

void
myaku_guide_panel_update(MyakuGuidePanel *self)
{
  const MyakuScreeningDetail *detail = get_live_detail(self);
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  gboolean testing = detail && myaku_screening_phase_is_test(detail->phase);

  gtk_widget_set_visible(self->choices, !testing);
  gtk_widget_set_visible(self->controls, testing);
  gtk_widget_set_visible(self->skip, testing && detail->phase == MYAKU_SCREENING_RESTING);
  gtk_widget_set_visible(GTK_WIDGET(self->pacer),
                         testing && detail->phase == MYAKU_SCREENING_PACED);
  if (detail) {
    show_phase(self, detail, results->time_s);
    return;
  }
  show_progress(self, 0, NULL, NULL);
  if (!results)
    say(self, _("Screening Test"),
        _("Start measuring with an ECG or a pulse sensor. The test takes 100 normal beats."));
  else if (myaku_workspace_is_measuring(self->workspace))
    say(self, _("Screening Test"), _("This sensor sends no single beats. Choose another."));
  else
    say(self, _("Measurement Ended"), _("These are its results. Start measuring to test again."));
}

static void
myaku_guide_panel_class_init(MyakuGuidePanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  g_type_ensure(MYAKU_TYPE_PACER);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("screening/guide-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, advice);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, progress);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, count);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, remark);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, pacer);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, choices);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, rest);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, controls);
  gtk_widget_class_bind_template_child(widget_class, MyakuGuidePanel, skip);
}

static void
myaku_guide_panel_init(MyakuGuidePanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_guide_panel_attach(MyakuGuidePanel *self, MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {
      {"start-screening", on_start},
      {"skip-rest", on_skip},
      {"pace-breathing", on_pace},
      {"cancel-screening", on_cancel},
  };

  self->workspace = workspace;
  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), self);
  myaku_follow(workspace, "updated", update_actions, self);
  myaku_follow(workspace, "visit-changed", update_actions, self);
  update_actions(self);
}
