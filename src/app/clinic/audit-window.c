#include "app/clinic/audit-window.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "store/audit.h"

/* Enough for months, and still shown at once. */
#define MAX_ENTRIES 5000
/* An entry is one string, so that the stock filter can search it. No cell holds a line break. */
#define CELL_SEPARATOR "\n"

static const struct {
  const char *title;
  gboolean expands;
} columns[] = {
    {N_("Time")}, {N_("User")}, {N_("Action"), TRUE}, {N_("Subject"), TRUE}, {N_("Detail"), TRUE},
};

struct _MyakuAuditWindow {
  AdwWindow parent_instance;

  MyakuWorkspace *workspace;
  GtkStringList *lines;
  GListModel *matches;
  GtkToggleButton *only_patient;
  GtkStack *stack;
  GtkColumnView *table;
  GtkLabel *footnote;
};

G_DEFINE_FINAL_TYPE(MyakuAuditWindow, myaku_audit_window, ADW_TYPE_WINDOW)

static char *
describe(const MyakuAuditEntry *entry)
{
  g_autofree char *time = myaku_format_moment(entry->unix_s);
  g_autofree char *subject = myaku_audit_entry_describe_subject(entry);

  return g_strjoin(CELL_SEPARATOR, time, entry->user, myaku_audit_entry_get_label(entry), subject,
                   entry->detail, NULL);
}

static void
show_entries(MyakuAuditWindow *self, const GPtrArray *entries)
{
  g_auto(GStrv) lines = g_new0(char *, entries->len + 1);

  for (guint i = 0; i < entries->len; i++)
    lines[i] = describe(g_ptr_array_index(entries, i));
  gtk_string_list_splice(self->lines, 0, g_list_model_get_n_items(G_LIST_MODEL(self->lines)),
                         (const char *const *)lines);
  myaku_label_set(self->footnote,
                  entries->len == MAX_ENTRIES
                      ? _("Only the latest entries are shown. “myaku-cli audit” lists them all.")
                      : _("Entries cannot be changed or removed. They hold no names of patients."));
}

static void
reload(MyakuAuditWindow *self)
{
  gint64 key = myaku_workspace_get_patient_key(self->workspace);
  gboolean is_narrowed = key && gtk_toggle_button_get_active(self->only_patient);
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) entries =
      myaku_store_list_audit(myaku_workspace_get_store(self->workspace),
                             is_narrowed ? key : MYAKU_ANY_PATIENT, MAX_ENTRIES, &error);

  gtk_widget_set_visible(GTK_WIDGET(self->only_patient), key != 0);
  if (entries)
    show_entries(self, entries);
  else
    myaku_label_set(self->footnote, error->message);
}

static void
on_store_changed(MyakuAuditWindow *self, guint changes)
{
  if (changes & MYAKU_CHANGED_AUDIT)
    reload(self);
}

static void
on_matches_changed(MyakuAuditWindow *self)
{
  gtk_stack_set_visible_child_name(self->stack,
                                   g_list_model_get_n_items(self->matches) ? "table" : "empty");
}

static void
set_up_cell(GtkListItemFactory *factory, GtkListItem *item, gpointer column)
{
  GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, NULL);

  if (columns[GPOINTER_TO_UINT(column)].expands)
    gtk_label_set_ellipsize(label, PANGO_ELLIPSIZE_END);
  gtk_list_item_set_child(item, GTK_WIDGET(label));
  gtk_list_item_set_activatable(item, FALSE);
}

static void
bind_cell(GtkListItemFactory *factory, GtkListItem *item, gpointer column)
{
  g_auto(GStrv) cells = g_strsplit(gtk_string_object_get_string(gtk_list_item_get_item(item)),
                                   CELL_SEPARATOR, G_N_ELEMENTS(columns));

  gtk_label_set_text(
      GTK_LABEL(gtk_list_item_get_child(item)),
      GPOINTER_TO_UINT(column) < g_strv_length(cells) ? cells[GPOINTER_TO_UINT(column)] : "");
}

static void
myaku_audit_window_finalize(GObject *object)
{
  g_object_unref(MYAKU_AUDIT_WINDOW(object)->workspace);
  G_OBJECT_CLASS(myaku_audit_window_parent_class)->finalize(object);
}

static void
myaku_audit_window_class_init(MyakuAuditWindowClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_audit_window_finalize;
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  g_type_ensure(GTK_TYPE_STRING_OBJECT);
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("clinic/audit-window.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, lines);
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, matches);
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, only_patient);
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, stack);
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, table);
  gtk_widget_class_bind_template_child(widget_class, MyakuAuditWindow, footnote);
  gtk_widget_class_bind_template_callback(widget_class, reload);
  gtk_widget_class_bind_template_callback(widget_class, on_matches_changed);
  gtk_widget_class_bind_template_callback(widget_class, gtk_window_close);
}

static void
myaku_audit_window_init(MyakuAuditWindow *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  for (guint i = 0; i < G_N_ELEMENTS(columns); i++) {
    GtkListItemFactory *factory = gtk_signal_list_item_factory_new();
    g_autoptr(GtkColumnViewColumn) column =
        gtk_column_view_column_new(_(columns[i].title), factory);

    g_signal_connect(factory, "setup", G_CALLBACK(set_up_cell), GUINT_TO_POINTER(i));
    g_signal_connect(factory, "bind", G_CALLBACK(bind_cell), GUINT_TO_POINTER(i));
    gtk_column_view_column_set_expand(column, columns[i].expands);
    gtk_column_view_append_column(self->table, column);
  }
}

GtkWindow *
myaku_audit_window_new(MyakuWorkspace *workspace)
{
  MyakuAuditWindow *self = g_object_new(MYAKU_TYPE_AUDIT_WINDOW, "transient-for",
                                        myaku_workspace_get_window(workspace), NULL);

  self->workspace = g_object_ref(workspace);
  myaku_follow(workspace, "patient-changed", reload, self);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  reload(self);
  return GTK_WINDOW(self);
}
