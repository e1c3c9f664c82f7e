#include "app/records/recording-row.h"

#include "app/records/wording.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "report/chart.h"

struct _MyakuRecordingItem {
  GObject parent_instance;

  MyakuRecording *recording;
};

G_DEFINE_FINAL_TYPE(MyakuRecordingItem, myaku_recording_item, G_TYPE_OBJECT)

static void
myaku_recording_item_finalize(GObject *object)
{
  myaku_recording_free(MYAKU_RECORDING_ITEM(object)->recording);
  G_OBJECT_CLASS(myaku_recording_item_parent_class)->finalize(object);
}

static void
myaku_recording_item_class_init(MyakuRecordingItemClass *class)
{
  G_OBJECT_CLASS(class)->finalize = myaku_recording_item_finalize;
}

static void
myaku_recording_item_init(MyakuRecordingItem *self)
{
}

MyakuRecordingItem *
myaku_recording_item_new(const MyakuRecording *recording)
{
  MyakuRecordingItem *self = g_object_new(MYAKU_TYPE_RECORDING_ITEM, NULL);

  self->recording = myaku_recording_copy(recording);
  return self;
}

const MyakuRecording *
myaku_recording_item_get(MyakuRecordingItem *self)
{
  return self->recording;
}

static void
on_setup(GtkListItemFactory *factory, GtkListItem *item)
{
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);

  for (int line = 0; line < 2; line++)
    gtk_box_append(GTK_BOX(row), g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                              PANGO_ELLIPSIZE_END, NULL));
  gtk_widget_add_css_class(gtk_widget_get_last_child(row), "remark");
  gtk_list_item_set_child(item, row);
}

static void
on_bind(GtkListItemFactory *factory, GtkListItem *item)
{
  const MyakuRecording *recording = myaku_recording_item_get(gtk_list_item_get_item(item));
  GtkWidget *row = gtk_list_item_get_child(item);
  const char *state = myaku_recording_get_state_label(recording);
  const char *origin = myaku_origin_get_label(recording->origin);
  g_autofree char *start = myaku_format_moment(recording->started_unix_s);
  g_autofree char *duration = myaku_format_duration(recording->duration_s);
  g_autofree char *facts = g_strjoin(" · ", state ? state : duration, origin, NULL);
  g_autofree char *name = g_strdup_printf("%s, %s", start, facts);

  myaku_label_set(GTK_LABEL(gtk_widget_get_first_child(row)), start);
  myaku_label_set(GTK_LABEL(gtk_widget_get_last_child(row)), facts);
  myaku_widget_set_name(gtk_widget_get_parent(row), name);
}

GtkListItemFactory *
myaku_recording_row_factory_new(void)
{
  GtkListItemFactory *factory = gtk_signal_list_item_factory_new();

  g_signal_connect(factory, "setup", G_CALLBACK(on_setup), NULL);
  g_signal_connect(factory, "bind", G_CALLBACK(on_bind), NULL);
  return factory;
}
