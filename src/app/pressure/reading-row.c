#include "app/pressure/reading-row.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/reading.h"
#include "app/pressure/cuff-form.h"
#include "app/pressure/cuff-job.h"
#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "monitor/pressure/cuff-log.h"
#include "monitor/pressure/pairing.h"

struct _MyakuReadingRow {
  GtkListBoxRow parent_instance;

  MyakuWorkspace *workspace;
  MyakuCuffEntry *entry;
  gint64 inbox_key; /* 0 for a reading that is the patient's already */
  gboolean is_fresh;

  GtkLabel *pressure;
  GtkLabel *when;
  GtkLabel *use;
  GtkButton *first;
  GtkButton *second;
};

G_DEFINE_FINAL_TYPE(MyakuReadingRow, myaku_reading_row, GTK_TYPE_LIST_BOX_ROW)

static void
on_first(MyakuReadingRow *self)
{
  if (self->inbox_key == 0)
    myaku_cuff_form_ask(self->workspace, _("Correct the Reading"), self->entry, 0);
  else if (self->is_fresh)
    myaku_cuff_store(self->workspace, self->entry, self->inbox_key, NULL, NULL);
  else
    myaku_cuff_form_ask(self->workspace, _("Add an Earlier Reading?"), self->entry,
                        self->inbox_key);
}

static void
on_second(MyakuReadingRow *self)
{
  MyakuCuffEntry toggled = *self->entry;
  g_autoptr(GError) error = NULL;

  toggled.excluded = !toggled.excluded;
  if (self->inbox_key == 0)
    myaku_cuff_store(self->workspace, &toggled, 0, NULL, NULL);
  else if (!myaku_store_remove_from_inbox(myaku_workspace_get_store(self->workspace),
                                          self->inbox_key, &error))
    myaku_workspace_show_error(self->workspace, _("Cannot Discard the Reading"), error);
}

static void
myaku_reading_row_finalize(GObject *object)
{
  myaku_cuff_entry_free(MYAKU_READING_ROW(object)->entry);
  G_OBJECT_CLASS(myaku_reading_row_parent_class)->finalize(object);
}

static void
myaku_reading_row_class_init(MyakuReadingRowClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_reading_row_finalize;
  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("pressure/reading-row.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingRow, pressure);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingRow, when);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingRow, use);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingRow, first);
  gtk_widget_class_bind_template_child(widget_class, MyakuReadingRow, second);
  gtk_widget_class_bind_template_callback(widget_class, on_first);
  gtk_widget_class_bind_template_callback(widget_class, on_second);
}

static void
myaku_reading_row_init(MyakuReadingRow *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

/* `details` may be empty. */
static MyakuReadingRow *
make_row(MyakuWorkspace *workspace, const MyakuCuffEntry *entry, const char *details)
{
  MyakuReadingRow *self = g_object_new(MYAKU_TYPE_READING_ROW, NULL);
  g_autofree char *pressure =
      myaku_reading_format(entry->reading.systolic_mmhg, entry->reading.diastolic_mmhg);
  g_autofree char *moment = myaku_format_moment(entry->reading.taken_unix_s);
  g_autofree char *when = g_strjoin(" · ", moment, *details ? details : NULL, NULL);

  self->workspace = workspace;
  self->entry = myaku_cuff_entry_copy(entry);
  gtk_label_set_text(self->pressure, pressure);
  gtk_label_set_text(self->when, when);
  myaku_widget_set_name(GTK_WIDGET(self), pressure);
  return self;
}

GtkWidget *
myaku_reading_row_new(MyakuWorkspace *workspace, const MyakuCuffEntry *entry)
{
  g_autofree char *circumstances = myaku_cuff_describe_circumstances(entry);
  g_autofree char *words = myaku_cuff_describe_use(entry);
  MyakuReadingRow *self = make_row(workspace, entry, circumstances);
  MyakuCuffUse use = myaku_cuff_get_use(entry);
  gboolean spoilt = use == MYAKU_USE_POOR_SIGNAL || use == MYAKU_USE_CUFF_WARNING;

  gtk_label_set_text(self->use, words);
  gtk_widget_add_css_class(GTK_WIDGET(self->use), spoilt ? "warning" : "dim-label");
  myaku_widget_set_class(GTK_WIDGET(self->pressure), "excluded", entry->excluded);
  myaku_widget_set_class(GTK_WIDGET(self->pressure), "dim-label", entry->excluded);
  gtk_button_set_label(self->first, _("Correct…"));
  gtk_button_set_label(self->second, entry->excluded ? _("Include") : _("Exclude"));
  return GTK_WIDGET(self);
}

static const char *
describe_received(const MyakuReadingRow *self, gboolean has_patient)
{
  if (!has_patient)
    return _("Choose the patient whose reading this is");
  if (myaku_cuff_get_use(self->entry) == MYAKU_USE_CUFF_WARNING)
    return _("The cuff warned of movement, a loose fit or an irregular pulse");
  return self->is_fresh ? NULL : _("Dated by the cuff: an earlier reading, or its clock is wrong");
}

GtkWidget *
myaku_reading_row_new_received(MyakuWorkspace *workspace, const MyakuInboxReading *received)
{
  gboolean is_fresh = myaku_inbox_reading_is_fresh(received);
  MyakuCuffEntry entry =
      myaku_inbox_reading_to_entry(received, myaku_workspace_get_patient_key(workspace));
  g_autofree char *details = myaku_inbox_reading_describe_source(received);
  MyakuReadingRow *self = make_row(workspace, &entry, details);

  self->inbox_key = received->key;
  self->is_fresh = is_fresh;
  myaku_label_set_or_hide(self->use, describe_received(self, entry.patient_key != 0));
  gtk_button_set_label(self->first, is_fresh ? _("Add to Patient") : _("Add to Patient…"));
  gtk_widget_add_css_class(GTK_WIDGET(self->first), "suggested-action");
  gtk_widget_set_sensitive(GTK_WIDGET(self->first), entry.patient_key != 0);
  gtk_button_set_label(self->second, _("Discard"));
  return GTK_WIDGET(self);
}
