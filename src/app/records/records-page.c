#include "app/records/records-page.h"

#include <glib/gi18n-lib.h>

#include "app/records/details.h"
#include "app/records/questions.h"
#include "app/records/recording-row.h"
#include "app/records/review-view.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "monitor/review.h"

struct _MyakuRecordsPage {
  AdwBin parent_instance;

  MyakuWorkspace *workspace;
  MyakuUpdater *updater;
  gint64 patient_key;
  GListStore *recordings; /* of MyakuRecordingItem, newest first */
  GtkSingleSelection *selection;
  gint64 chosen_id; /* by the user; otherwise the newest is on show */
  gboolean stale;
  gboolean loading;

  GtkStack *stack;
  GtkToggleButton *own_button;
  GtkToggleButton *unassigned_button;
  GtkListView *list;
  GtkStack *content;
  AdwStatusPage *status;
  MyakuDetails *details;
  AdwBin *review_slot;
};

G_DEFINE_FINAL_TYPE(MyakuRecordsPage, myaku_records_page, ADW_TYPE_BIN)

static const MyakuRecording *
get_selected(MyakuRecordsPage *self)
{
  MyakuRecordingItem *item = gtk_single_selection_get_selected_item(self->selection);

  return item ? myaku_recording_item_get(item) : NULL;
}

static void
close_review(MyakuRecordsPage *self)
{
  gtk_stack_set_visible_child_name(self->stack, "list");
  adw_bin_set_child(self->review_slot, NULL);
}

static void
show_selected(MyakuRecordsPage *self)
{
  const MyakuRecording *recording = get_selected(self);
  gboolean ended = recording && recording->state != MYAKU_RECORDING_RUNNING;
  GtkWidget *review = adw_bin_get_child(self->review_slot);

  if (review &&
      (!recording ||
       myaku_review_view_get_tape(MYAKU_REVIEW_VIEW(review))->recording->id != recording->id))
    close_review(self);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "records.move", ended);
  gtk_widget_action_set_enabled(GTK_WIDGET(self), "records.erase", ended);
  gtk_stack_set_visible_child_name(self->content, recording ? "details" : "status");
  if (recording && !adw_bin_get_child(self->review_slot))
    myaku_details_show(self->details, myaku_workspace_get_store(self->workspace), self->updater,
                       recording);
}

static void
show_status(MyakuRecordsPage *self, gboolean own, const GError *error)
{
  g_autofree char *problem = error ? g_markup_escape_text(error->message, -1) : NULL;
  const char *title = own ? _("No Visits Yet") : _("No Unassigned Recordings");
  const char *advice =
      own ? _("Each measurement is saved here by itself.")
          : _("Choose a patient to see their visits. A measurement with no patient waits here to be assigned.");

  adw_status_page_set_title(self->status, error ? _("Cannot Read the Recordings") : title);
  adw_status_page_set_description(self->status, error ? problem : advice);
}

/* A measurement that is just being closed works out its own figures. */
static void
bring_up_to_date(MyakuRecordsPage *self, const MyakuRecording *recording)
{
  MyakuVisit *visit = myaku_workspace_get_visit(self->workspace);

  if (myaku_review_is_due(recording) && !(visit && !myaku_visit_is_finished(visit) &&
                                          myaku_visit_get_recording_id(visit) == recording->id))
    myaku_updater_analyse(self->updater, recording->id);
}

static void
list_recordings(MyakuRecordsPage *self, const GPtrArray *recordings)
{
  g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_object_unref);
  guint selected = 0;

  for (guint i = recordings ? recordings->len : 0; i-- > 0;) {
    const MyakuRecording *recording = recordings->pdata[i];

    if (recording->id == self->chosen_id)
      selected = items->len;
    g_ptr_array_add(items, myaku_recording_item_new(recording));
    bring_up_to_date(self, recording);
  }
  g_list_store_splice(self->recordings, 0, g_list_model_get_n_items(G_LIST_MODEL(self->recordings)),
                      items->pdata, items->len);
  gtk_single_selection_set_selected(self->selection, selected);
}

static void
load(MyakuRecordsPage *self)
{
  MyakuStore *store = myaku_workspace_get_store(self->workspace);
  gboolean own = gtk_toggle_button_get_active(self->own_button);
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) unassigned = myaku_store_list_recordings(store, 0, own ? NULL : &error);
  g_autoptr(GPtrArray) visits =
      own ? myaku_store_list_recordings(store, self->patient_key, &error) : NULL;
  g_autofree char *label = g_strdup_printf(_("Unassigned (%u)"), unassigned ? unassigned->len : 0);

  gtk_button_set_label(GTK_BUTTON(self->unassigned_button),
                       unassigned && unassigned->len > 0 ? label : _("Unassigned"));
  self->stale = FALSE;
  self->loading = TRUE;
  list_recordings(self, own ? visits : unassigned);
  self->loading = FALSE;
  show_status(self, own, error);
  show_selected(self);
}

static void
reload(MyakuRecordsPage *self)
{
  self->stale = TRUE;
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    load(self);
}

static void
on_store_changed(MyakuRecordsPage *self, guint changes)
{
  if (changes & (MYAKU_CHANGED_RECORDINGS | MYAKU_CHANGED_RESULTS | MYAKU_CHANGED_CUFF))
    reload(self);
}

static void
on_updater_changed(MyakuRecordsPage *self)
{
  if (!self->loading)
    show_selected(self);
}

static void
on_selected(MyakuRecordsPage *self)
{
  if (self->loading || !get_selected(self))
    return;
  self->chosen_id = get_selected(self)->id;
  show_selected(self);
}

static void
on_patient_changed(MyakuRecordsPage *self)
{
  gint64 key = myaku_workspace_get_patient_key(self->workspace);

  if (key == self->patient_key)
    return;
  self->patient_key = key;
  close_review(self);
  gtk_widget_set_sensitive(GTK_WIDGET(self->own_button), key != 0);
  gtk_toggle_button_set_active(key ? self->own_button : self->unassigned_button, TRUE);
  reload(self);
}

static void
open_review(MyakuRecordsPage *self, double time_s)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuTape) tape = myaku_tape_new(myaku_workspace_get_store(self->workspace),
                                             self->updater, get_selected(self)->id, &error);

  if (!tape) {
    myaku_workspace_show_error(self->workspace, _("Cannot Open the Recording"), error);
    return;
  }

  GtkWidget *review = myaku_review_view_new(self->workspace, tape);

  self->chosen_id = tape->recording->id;
  myaku_tape_set_width(tape, gtk_widget_get_width(GTK_WIDGET(self)));
  myaku_tape_set_cursor(tape, tape->lane, time_s);
  adw_bin_set_child(self->review_slot, review);
  gtk_stack_set_visible_child_name(self->stack, "review");
}

static void
on_review(GtkWidget *widget, const char *name, GVariant *time_s)
{
  open_review(MYAKU_RECORDS_PAGE(widget), g_variant_get_double(time_s));
}

static void
on_row_activated(MyakuRecordsPage *self, guint position)
{
  gtk_single_selection_set_selected(self->selection, position);
  open_review(self, 0);
}

static void
on_back(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuRecordsPage *self = MYAKU_RECORDS_PAGE(widget);

  close_review(self);
  show_selected(self);
  gtk_widget_child_focus(GTK_WIDGET(self->details), GTK_DIR_TAB_FORWARD);
}

static void
on_change(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuRecordsPage *self = MYAKU_RECORDS_PAGE(widget);

  if (g_str_equal(name, "records.move"))
    myaku_ask_to_move_recording(self->workspace, get_selected(self));
  else if (g_str_equal(name, "records.erase"))
    myaku_ask_to_erase_recording(self->workspace, get_selected(self));
  else
    myaku_ask_for_recording_note(self->workspace, get_selected(self));
}

static void
myaku_records_page_map(GtkWidget *widget)
{
  if (MYAKU_RECORDS_PAGE(widget)->stale)
    load(MYAKU_RECORDS_PAGE(widget));
  GTK_WIDGET_CLASS(myaku_records_page_parent_class)->map(widget);
}

static void
myaku_records_page_dispose(GObject *object)
{
  MyakuRecordsPage *self = MYAKU_RECORDS_PAGE(object);

  if (self->updater)
    myaku_updater_wind_down(self->updater);
  g_clear_object(&self->updater);
  G_OBJECT_CLASS(myaku_records_page_parent_class)->dispose(object);
}

static void
myaku_records_page_class_init(MyakuRecordsPageClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_records_page_dispose;
  widget_class->map = myaku_records_page_map;
  gtk_widget_class_install_action(widget_class, "records.review", "d", on_review);
  gtk_widget_class_install_action(widget_class, "records.back", NULL, on_back);
  gtk_widget_class_install_action(widget_class, "records.move", NULL, on_change);
  gtk_widget_class_install_action(widget_class, "records.erase", NULL, on_change);
  gtk_widget_class_install_action(widget_class, "records.note", NULL, on_change);

  g_type_ensure(MYAKU_TYPE_DETAILS);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("records/records-page.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, stack);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, own_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, unassigned_button);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, list);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, content);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, status);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, details);
  gtk_widget_class_bind_template_child(widget_class, MyakuRecordsPage, review_slot);
  gtk_widget_class_bind_template_callback(widget_class, reload);
  gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
}

static void
myaku_records_page_init(MyakuRecordsPage *self)
{
  g_autoptr(GtkListItemFactory) factory = myaku_recording_row_factory_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  self->stale = TRUE;
  self->recordings = g_list_store_new(MYAKU_TYPE_RECORDING_ITEM);
  self->selection = gtk_single_selection_new(G_LIST_MODEL(self->recordings));
  gtk_list_view_set_factory(self->list, factory);
  gtk_list_view_set_model(self->list, GTK_SELECTION_MODEL(self->selection));
  myaku_follow(self->selection, "selection-changed", on_selected, self);
  g_object_unref(self->selection); /* the list view keeps both models */
}

GtkWidget *
myaku_records_page_new(MyakuWorkspace *workspace)
{
  MyakuRecordsPage *self = g_object_new(MYAKU_TYPE_RECORDS_PAGE, NULL);
  MyakuStore *store = myaku_workspace_get_store(workspace);

  self->workspace = workspace;
  self->updater = myaku_updater_new(store);
  myaku_follow(self->updater, "changed", on_updater_changed, self);
  myaku_follow(store, "changed", on_store_changed, self);
  myaku_follow(workspace, "patient-changed", on_patient_changed, self);
  return GTK_WIDGET(self);
}

gint64
myaku_records_page_get_recording_id(MyakuRecordsPage *self)
{
  if (self->stale)
    load(self);
  return get_selected(self) ? get_selected(self)->id : 0;
}
