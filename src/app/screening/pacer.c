#include "app/screening/pacer.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/screening-stage.h"
#include "app/widgets/helpers.h"

#define EMPTY_SHARE 0.55
/* Results come in bursts; a smaller difference would only make the disc twitch. */
#define LARGEST_DRIFT_S 1.0
/* The disc moves slowly, so half the screen's rate looks as smooth and costs half. */
#define FRAME_US (G_USEC_PER_SEC / 31)

struct _MyakuPacer {
  GtkWidget parent_instance;

  GtkWidget *label;
  gint64 start_us;
  gint64 drawn_us;
  guint tick;
};

G_DEFINE_FINAL_TYPE(MyakuPacer, myaku_pacer, GTK_TYPE_WIDGET)

static double
get_elapsed_s(MyakuPacer *self)
{
  return (double)(g_get_monotonic_time() - self->start_us) / G_USEC_PER_SEC;
}

/* From 0 to 1 over one breath. */
static double
get_phase(MyakuPacer *self)
{
  return fmod(get_elapsed_s(self), MYAKU_PACED_BREATH_S) / MYAKU_PACED_BREATH_S;
}

static gboolean
on_tick(GtkWidget *widget, GdkFrameClock *clock, gpointer user_data)
{
  MyakuPacer *self = MYAKU_PACER(widget);
  gint64 now_us = gdk_frame_clock_get_frame_time(clock);

  if (now_us - self->drawn_us >= FRAME_US) {
    self->drawn_us = now_us;
    myaku_label_set(GTK_LABEL(self->label),
                    get_phase(self) < 0.5 ? C_("breathe", "In") : C_("breathe", "Out"));
    gtk_widget_queue_draw(widget);
  }
  return G_SOURCE_CONTINUE;
}

static void
myaku_pacer_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuPacer *self = MYAKU_PACER(widget);
  int width = gtk_widget_get_width(widget);
  int height = gtk_widget_get_height(widget);
  double radius = MIN(width, height) / 2.0 - 1;
  double fullness = (1 - cos(2 * G_PI * get_phase(self))) / 2;
  cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));
  GdkRGBA colour;

  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &colour);
  gdk_cairo_set_source_rgba(cr, &colour);
  cairo_set_line_width(cr, 1);
  cairo_arc(cr, width / 2.0, height / 2.0, radius, 0, 2 * G_PI);
  cairo_stroke(cr);
  cairo_arc(cr, width / 2.0, height / 2.0, radius * (EMPTY_SHARE + (1 - EMPTY_SHARE) * fullness), 0,
            2 * G_PI);
  cairo_fill(cr);
  cairo_destroy(cr);
  gtk_widget_snapshot_child(widget, self->label, snapshot);
}

static void
myaku_pacer_map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(myaku_pacer_parent_class)->map(widget);
  MYAKU_PACER(widget)->tick = gtk_widget_add_tick_callback(widget, on_tick, NULL, NULL);
}

static void
myaku_pacer_unmap(GtkWidget *widget)
{
  gtk_widget_remove_tick_callback(widget, MYAKU_PACER(widget)->tick);
  GTK_WIDGET_CLASS(myaku_pacer_parent_class)->unmap(widget);
}

static void
myaku_pacer_dispose(GObject *object)
{
  g_clear_pointer(&MYAKU_PACER(object)->label, gtk_widget_unparent);
  G_OBJECT_CLASS(myaku_pacer_parent_class)->dispose(object);
}

static void
myaku_pacer_class_init(MyakuPacerClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = myaku_pacer_dispose;
  widget_class->snapshot = myaku_pacer_snapshot;
  widget_class->map = myaku_pacer_map;
  widget_class->unmap = myaku_pacer_unmap;
  gtk_widget_class_set_layout_manager_type(widget_class, GTK_TYPE_BIN_LAYOUT);
  gtk_widget_class_set_css_name(widget_class, "pacer");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GROUP);
}

static void
myaku_pacer_init(MyakuPacer *self)
{
  self->label = gtk_label_new(NULL);
  gtk_widget_set_parent(self->label, GTK_WIDGET(self));
}

void
myaku_pacer_set_elapsed(MyakuPacer *self, double elapsed_s)
{
  if (fabs(get_elapsed_s(self) - elapsed_s) > LARGEST_DRIFT_S)
    self->start_us = g_get_monotonic_time() - (gint64)(elapsed_s * G_USEC_PER_SEC);
}
