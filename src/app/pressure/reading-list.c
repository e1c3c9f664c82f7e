#include "app/pressure/reading-list.h"

#include <glib/gi18n-lib.h>

#include "app/pressure/reading-row.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"

/* A diary may hold thousands. */
#define FIRST_ROWS 5
#define MORE_ROWS 30

struct _MyakuReadingList {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  gint64 patient_key;
  GPtrArray *entries;
  guint n_wanted;
  guint n_shown;

  GtkListBox *list;
  GtkLabel *empty;
  GtkWidget *more;
};

G_DEFINE_FINAL_TYPE(MyakuReadingList, myaku_reading_list, GTK_TYPE_BOX)

static void
add_rows(MyakuReadingList *self)
{
  guint count = self->entries ? self->entries->len : 0;

  for (; self->n_shown < MIN(count, self->n_wanted); self->n_shown++)
    gtk_list_box_append(
        self->list,
        myaku_reading_row_new(self->workspace, self->entries->pdata[count - 1 - self->n_shown]));
  gtk_widget_set_visible(GTK_WIDGET(self->list), count > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->empty), count == 0);
  gtk_widget_set_visible(self->more, self->n_shown < count);
}

static void
on_more(MyakuReadingList *self)
{
  self->n_wanted += MORE_ROWS;
  add_rows(self);
}

static void
myaku_reading_list_finalize(GObject *object)
{
  g_clear_pointer(&MYAKU_READING_LIST(object)->entries, g_ptr_array_unref);
  G_OBJECT_CLASS(myaku_reading_list_parent_class)->finalize(object);
}

static void
myaku_reading_list_class_init(MyakuReadingListClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_reading_list_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/reading-list.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingList, list);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingList, empty);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingList, more);
  gtk_widget_class_bind_template_callback(widget_class, on_more);
}

static void
myaku_reading_list_init(MyakuReadingList *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->n_wanted = FIRST_ROWS;
}

void
myaku_reading_list_show(MyakuReadingList *self, MyakuWorkspace *workspace, GPtrArray *entries)
{
  gint64 patient_key = myaku_workspace_get_patient_key(workspace);

  if (patient_key != self->patient_key)
    self->n_wanted = FIRST_ROWS;
  self->workspace = workspace;
  self->patient_key = patient_key;
  g_clear_pointer(&self->entries, g_ptr_array_unref);
  self->entries = entries ? g_ptr_array_ref(entries) : NULL;
  for (; self->n_shown > 0; self->n_shown--)
    gtk_list_box_remove(self->list, GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0)));
  myaku_label_set(self->empty, patient_key != 0 ? _("None yet. Type one above and press Enter.")
                                                : _("Choose a patient to keep cuff readings."));
  add_rows(self);
}
