#include "app/patients/patient-list.h"

#include <glib/gi18n-lib.h>

#include "app/patients/patient-actions.h"
#include "app/patients/patient-dialog.h"
#include "app/patients/patient-model.h"
#include "app/patients/patient-row.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "store/patients.h"

struct _MyakuPatientList {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  MyakuPatientModel *model;
  gboolean shows_archived;
  gint64 shown_key; /* the chosen patient who was last scrolled to */

  GtkEditable *search;
  GtkWidget *nobody;
  GtkWidget *scroller;
  GtkListView *view;
  GtkWidget *status;
  GtkLabel *status_title;
  GtkLabel *status_hint;
  GtkLabel *count;
};

G_DEFINE_FINAL_TYPE(MyakuPatientList, myaku_patient_list, GTK_TYPE_BOX)

static gboolean
is_searching(MyakuPatientList *self)
{
  return *gtk_editable_get_text(self->search) != '\0';
}

static void
show_status(MyakuPatientList *self, const GError *error)
{
  const char *title = _("No Patients");
  const char *hint = _("Register a patient to find their recordings again at the next visit.");

  if (error) {
    title = _("Cannot List Patients");
    hint = error->message;
  } else if (is_searching(self)) {
    title = _("Nobody Found");
    hint = _("Search by name, by id, or by birth date as YYYY-MM-DD.");
  }
  myaku_label_set(self->status_title, title);
  myaku_label_set(self->status_hint, hint);
}

static void
show_count(MyakuPatientList *self, guint count)
{
  g_autofree char *text =
      is_searching(self)
          ? g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%'u found", "%'u found", count), count)
          : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%'u patient", "%'u patients", count),
                            count);

  myaku_label_set(self->count, text);
  gtk_widget_set_visible(self->scroller, count > 0);
  gtk_widget_set_visible(self->status, count == 0);
}

/* A search also finds the archived, so that nobody who returns is registered twice. */
static void
refresh(MyakuPatientList *self)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) keys = myaku_store_search_patients(
      myaku_workspace_get_store(self->workspace), gtk_editable_get_text(self->search),
      self->shows_archived || is_searching(self) ? MYAKU_PATIENTS_ALL : MYAKU_PATIENTS_CURRENT,
      &error);

  if (!keys)
    keys = g_array_new(FALSE, FALSE, sizeof(gint64));
  myaku_patient_model_set_keys(self->model, keys);
  show_count(self, keys->len);
  show_status(self, error);
}

static void
scroll_to(MyakuPatientList *self, guint position)
{
  if (position < g_list_model_get_n_items(G_LIST_MODEL(self->model)))
    gtk_widget_activate_action(GTK_WIDGET(self->view), "list.scroll-to-item", "u", position);
}

static void
on_search_changed(MyakuPatientList *self)
{
  refresh(self);
  gtk_widget_set_visible(self->nobody, !is_searching(self));
  scroll_to(self, is_searching(self) ? 0 : myaku_patient_model_get_selected(self->model));
}

static void
clear_search(MyakuPatientList *self)
{
  gtk_editable_set_text(self->search, "");
}

static gboolean
is_search_an_id(MyakuPatientList *self)
{
  g_autoptr(MyakuPatient) patient = myaku_store_find_patient(
      myaku_workspace_get_store(self->workspace), gtk_editable_get_text(self->search), NULL);

  return patient != NULL;
}

static void
focus_list(MyakuPatientList *self)
{
  gtk_widget_child_focus(GTK_WIDGET(self->view), GTK_DIR_TAB_FORWARD);
}

/* Enter, as a barcode scanner also sends it, chooses only a patient who is beyond doubt. */
static void
on_search_activated(MyakuPatientList *self)
{
  if (g_list_model_get_n_items(G_LIST_MODEL(self->model)) == 1 || is_search_an_id(self)) {
    gtk_selection_model_select_item(GTK_SELECTION_MODEL(self->model), 0, TRUE);
    clear_search(self);
  } else {
    focus_list(self);
  }
}

static gboolean
on_search_key(MyakuPatientList *self, guint key)
{
  if (key == GDK_KEY_Down)
    focus_list(self);
  return key == GDK_KEY_Down;
}

static void
on_row_activated(MyakuPatientList *self, guint position)
{
  gtk_selection_model_select_item(GTK_SELECTION_MODEL(self->model), position, TRUE);
}

static void
choose_nobody(MyakuPatientList *self)
{
  myaku_workspace_choose_patient(self->workspace, 0);
}

static void
register_searched(MyakuPatientList *self)
{
  gtk_window_present(
      myaku_patient_dialog_new_registration(self->workspace, gtk_editable_get_text(self->search)));
  clear_search(self);
}

static void
on_patient_changed(MyakuPatientList *self)
{
  gint64 key = myaku_workspace_get_patient_key(self->workspace);

  myaku_widget_set_class(self->nobody, "chosen", key == 0);
  if (key == self->shown_key)
    return;
  self->shown_key = key;
  /* Someone just registered is chosen before the store has told of them. */
  refresh(self);
  scroll_to(self, myaku_patient_model_get_selected(self->model));
}

static void
on_store_changed(MyakuPatientList *self, guint changes)
{
  if (changes & MYAKU_CHANGED_PATIENTS)
    refresh(self);
}

static void
on_find(GSimpleAction *action, GVariant *parameter, gpointer user_data)
{
  MyakuPatientList *self = user_data;

  g_action_group_change_action_state(G_ACTION_GROUP(myaku_workspace_get_window(self->workspace)),
                                     "sidebar", g_variant_new_boolean(TRUE));
  gtk_widget_grab_focus(GTK_WIDGET(self->search));
}

static void
on_show_archived(GSimpleAction *action, GVariant *state, gpointer user_data)
{
  MyakuPatientList *self = user_data;

  g_simple_action_set_state(action, state);
  self->shows_archived = g_variant_get_boolean(state);
  refresh(self);
}

static void
set_up_row(MyakuPatientList *self, GtkListItem *item)
{
  gtk_list_item_set_child(item, myaku_patient_row_new(myaku_workspace_get_store(self->workspace)));
}

static void
bind_row(MyakuPatientList *self, GtkListItem *item)
{
  myaku_patient_row_set_key(MYAKU_PATIENT_ROW(gtk_list_item_get_child(item)),
                            myaku_patient_model_get_item_key(gtk_list_item_get_item(item)));
}

static void
myaku_patient_list_finalize(GObject *object)
{
  g_object_unref(MYAKU_PATIENT_LIST(object)->model);
  G_OBJECT_CLASS(myaku_patient_list_parent_class)->finalize(object);
}

static void
myaku_patient_list_class_init(MyakuPatientListClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_patient_list_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("patients/patient-list.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, search);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, nobody);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, scroller);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, view);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, status);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, status_title);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, status_hint);
  gtk_widget_class_bind_template_child(widget_class, MyakuPatientList, count);
  gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
  gtk_widget_class_bind_template_callback(widget_class, on_search_key);
  gtk_widget_class_bind_template_callback(widget_class, clear_search);
  gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
  gtk_widget_class_bind_template_callback(widget_class, choose_nobody);
  gtk_widget_class_bind_template_callback(widget_class, register_searched);
  gtk_widget_class_bind_template_callback(widget_class, set_up_row);
  gtk_widget_class_bind_template_callback(widget_class, bind_row);
}

static void
myaku_patient_list_init(MyakuPatientList *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *
myaku_patient_list_new(MyakuWorkspace *workspace)
{
  static const GActionEntry actions[] = {
      {"find-patient", on_find},
      {"show-archived", .state = "false", .change_state = on_show_archived},
  };
  MyakuPatientList *self = g_object_new(MYAKU_TYPE_PATIENT_LIST, NULL);

  self->workspace = workspace;
  self->model = myaku_patient_model_new(workspace);
  gtk_list_view_set_model(self->view, GTK_SELECTION_MODEL(self->model));
  myaku_workspace_add_actions(workspace, actions, G_N_ELEMENTS(actions), self);
  myaku_patients_add_actions(workspace);
  myaku_follow(workspace, "patient-changed", on_patient_changed, self);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  refresh(self);
  on_patient_changed(self);
  return GTK_WIDGET(self);
}
