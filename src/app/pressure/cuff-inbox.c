#include "app/pressure/cuff-inbox.h"

#include <glib/gi18n-lib.h>

#include "app/pressure/reading-row.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"

/* A cuff's whole memory may come at once. */
#define MAX_ROWS 4

struct _MyakuCuffInbox {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  AdwToast *toast; /* while it shows */

  GtkListBox *list;
  GtkLabel *rest;
};

G_DEFINE_FINAL_TYPE(MyakuCuffInbox, myaku_cuff_inbox, GTK_TYPE_BOX)

static void
show_inbox(MyakuCuffInbox *self)
{
  g_autoptr(GArray) waiting =
      myaku_store_list_inbox(myaku_workspace_get_store(self->workspace), NULL);
  guint count = waiting ? waiting->len : 0;
  guint n_hidden = count - MIN(count, MAX_ROWS);
  g_autofree char *rest = g_strdup_printf(
      ngettext("%u more reading waits", "%u more readings wait", n_hidden), n_hidden);
  GtkListBoxRow *row;

  /* GTK would pass the focus on to a far button, and scroll the page there. */
  if (gtk_widget_get_focus_child(GTK_WIDGET(self->list)))
    gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(self)), NULL);
  while ((row = gtk_list_box_get_row_at_index(self->list, 0)))
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
  for (guint i = count; i-- > n_hidden;)
    gtk_list_box_append(
        self->list, myaku_reading_row_new_received(self->workspace,
                                                   &g_array_index(waiting, MyakuInboxReading, i)));
  myaku_label_set_or_hide(self->rest, n_hidden > 0 ? rest : NULL);
  gtk_widget_set_visible(GTK_WIDGET(self), count > 0);
}

static void
on_store_changed(MyakuCuffInbox *self, guint changes)
{
  if (changes & MYAKU_CHANGED_CUFF)
    show_inbox(self);
}

static void
announce(MyakuCuffInbox *self)
{
  if (self->toast || gtk_widget_get_mapped(gtk_widget_get_parent(GTK_WIDGET(self))))
    return;
  g_set_weak_pointer(&self->toast, adw_toast_new(_("A cuff sent a reading")));
  adw_toast_set_button_label(self->toast, _("_Review"));
  adw_toast_set_detailed_action_name(self->toast, "win.page::pressure");
  myaku_workspace_add_toast(self->workspace, self->toast);
}

static void
myaku_cuff_inbox_finalize(GObject *object)
{
  g_clear_weak_pointer(&MYAKU_CUFF_INBOX(object)->toast);
  G_OBJECT_CLASS(myaku_cuff_inbox_parent_class)->finalize(object);
}

static void
myaku_cuff_inbox_class_init(MyakuCuffInboxClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_cuff_inbox_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/cuff-inbox.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffInbox, list);
  gtk_widget_class_bind_template_child(widget_class, MyakuCuffInbox, rest);
}

static void
myaku_cuff_inbox_init(MyakuCuffInbox *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_cuff_inbox_attach(MyakuCuffInbox *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
  myaku_follow(workspace, "cuff", announce, self);
  myaku_follow(workspace, "patient-changed", show_inbox, self);
  myaku_follow(myaku_workspace_get_store(workspace), "changed", on_store_changed, self);
  show_inbox(self);
}
