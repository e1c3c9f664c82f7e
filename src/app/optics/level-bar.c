#include "app/optics/level-bar.h"

#include <math.h>

#include "analysis/optics/gain-rules.h"

/* The track lies inside the band's bracket, so the band shows whatever the bar covers. */
#define TRACK_INSET 5

struct _MyakuLevelBar {
  GtkWidget parent_instance;

  int percent;
  /* Each is one CSS node, so that the theme gives the colours. */
  GtkWidget *track;
  GtkWidget *band;
  GtkWidget *fill;
};

G_DEFINE_FINAL_TYPE(MyakuLevelBar, myaku_level_bar, GTK_TYPE_WIDGET)

static void
place(GtkWidget *part, double from, double to, int width, int height, int inset)
{
  int least;
  int left = (int)lround(from * width);
  int length = (int)lround(to * width) - left;

  gtk_widget_measure(part, GTK_ORIENTATION_HORIZONTAL, -1, &least, NULL, NULL, NULL);
  length = MAX(length, least);
  if (gtk_widget_get_direction(part) == GTK_TEXT_DIR_RTL)
    left = width - left - length;
  gtk_widget_size_allocate(part, &(GtkAllocation){left, inset, length, height - 2 * inset}, -1);
}

static void
myaku_level_bar_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  MyakuLevelBar *self = MYAKU_LEVEL_BAR(widget);

  place(self->track, 0, 1, width, height, TRACK_INSET);
  place(self->band, MYAKU_BAND_LOW, MYAKU_BAND_HIGH, width, height, 0);
  place(self->fill, 0, self->percent / 100.0, width, height, TRACK_INSET);
}

static void
myaku_level_bar_dispose(GObject *object)
{
  MyakuLevelBar *self = MYAKU_LEVEL_BAR(object);

  g_clear_pointer(&self->track, gtk_widget_unparent);
  g_clear_pointer(&self->band, gtk_widget_unparent);
  g_clear_pointer(&self->fill, gtk_widget_unparent);
  G_OBJECT_CLASS(myaku_level_bar_parent_class)->dispose(object);
}

static void
myaku_level_bar_class_init(MyakuLevelBarClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_level_bar_dispose;
  widget_class->size_allocate = myaku_level_bar_size_allocate;
  gtk_widget_class_set_css_name(widget_class, "gainmeter");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_METER);
}

static GtkWidget *
add_part(MyakuLevelBar *self, const char *css_name)
{
  GtkWidget *part = g_object_new(GTK_TYPE_BOX, "css-name", css_name, "accessible-role",
                                 GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);

  gtk_widget_set_parent(part, GTK_WIDGET(self));
  return part;
}

static void
myaku_level_bar_init(MyakuLevelBar *self)
{
  self->band = add_part(self, "band");
  self->track = add_part(self, "track");
  self->fill = add_part(self, "fill");
  self->percent = -1;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_VALUE_MIN, 0.0,
                                 GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, 100.0, -1);
}

void
myaku_level_bar_set(MyakuLevelBar *self, double level, const char *words)
{
  int percent = (int)lround(100 * CLAMP(level, 0, 1));

  if (percent == self->percent)
    return;
  self->percent = percent;
  gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_VALUE_NOW,
                                 (double)percent, GTK_ACCESSIBLE_PROPERTY_VALUE_TEXT, words, -1);
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}
