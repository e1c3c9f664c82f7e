#include "app/resonance/sweep-view.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/widgets/helpers.h"

/* The scale has room above the level, so that an empty band does not look like a peak. */
#define HEADROOM 1.5
#define BAR_ALPHA 0.55F
#define FAINT_ALPHA 0.7F
#define DASH_PX 4
#define MARKER_PX 2

struct _MyakuSweepView {
  GtkWidget parent_instance;

  MyakuLock lock;
  double place; /* of the frequency, 0 to 1 */
};

G_DEFINE_FINAL_TYPE(MyakuSweepView, myaku_sweep_view, GTK_TYPE_WIDGET)

static void
fill(GtkSnapshot *snapshot, GdkRGBA colour, float alpha, graphene_rect_t area)
{
  colour.alpha *= alpha;
  gtk_snapshot_append_color(snapshot, &colour, &area);
}

/* Writes the ends of the band along the bottom, and returns the height that is left above. */
static int
draw_band(MyakuSweepView *self, GtkSnapshot *snapshot, GdkRGBA colour)
{
  GtkWidget *widget = GTK_WIDGET(self);
  g_autoptr(PangoAttrList) small = pango_attr_list_new();
  int width;
  int height = 0;

  pango_attr_list_insert(small, pango_attr_scale_new(PANGO_SCALE_X_SMALL));
  colour.alpha *= FAINT_ALPHA;
  for (int end = 0; end <= 1; end++) {
    g_autofree char *text =
        g_strdup_printf(_("%g MHz"), (end ? self->lock.high_hz : self->lock.low_hz) / 1e6);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);

    pango_layout_set_attributes(layout, small);
    pango_layout_get_pixel_size(layout, &width, &height);
    gtk_snapshot_save(snapshot);
    gtk_snapshot_translate(snapshot,
                           &GRAPHENE_POINT_INIT(end * (gtk_widget_get_width(widget) - width),
                                                gtk_widget_get_height(widget) - height));
    gtk_snapshot_append_layout(snapshot, layout, &colour);
    gtk_snapshot_restore(snapshot);
  }
  return gtk_widget_get_height(widget) - height;
}

static void
myaku_sweep_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuSweepView *self = MYAKU_SWEEP_VIEW(widget);
  const MyakuLock *lock = &self->lock;
  int width = gtk_widget_get_width(widget);
  double top = MAX(HEADROOM * lock->level, DBL_MIN);
  GdkRGBA colour;

  gtk_style_context_get_color(gtk_widget_get_style_context(widget), &colour);

  double height = draw_band(self, snapshot, colour);

  for (int i = 0; i < MYAKU_BAND_BINS; i++)
    top = MAX(top, lock->amplitudes[i]);
  for (int i = 0; i < MYAKU_BAND_BINS; i++) {
    int left = i * width / MYAKU_BAND_BINS;
    int right = (i + 1) * width / MYAKU_BAND_BINS - 1;
    double bar = ceil(height * lock->amplitudes[i] / top);

    fill(snapshot, colour, BAR_ALPHA, GRAPHENE_RECT_INIT(left, height - bar, right - left, bar));
  }
  for (int x = 0; lock->level > 0 && x < width; x += 2 * DASH_PX)
    fill(snapshot, colour, FAINT_ALPHA,
         GRAPHENE_RECT_INIT(x, floor(height * (1 - lock->level / top)), DASH_PX, 1));
  fill(snapshot, colour, 1,
       GRAPHENE_RECT_INIT(round(self->place * (width - MARKER_PX)), 0, MARKER_PX, height));
}

static void
myaku_sweep_view_class_init(MyakuSweepViewClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  widget_class->snapshot = myaku_sweep_view_snapshot;
  gtk_widget_class_set_css_name(widget_class, "sweepview");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
myaku_sweep_view_init(MyakuSweepView *self)
{
}

void
myaku_sweep_view_show(MyakuSweepView *self, const MyakuLock *lock, double frequency_hz)
{
  double place = CLAMP((frequency_hz - lock->low_hz) / (lock->high_hz - lock->low_hz), 0, 1);
  gboolean unmoved = fabs(place - self->place) * gtk_widget_get_width(GTK_WIDGET(self)) < 0.5;

  if (lock->locked && self->lock.locked && unmoved)
    return;
  self->lock = *lock;
  self->place = place;
  myaku_widget_set_class(GTK_WIDGET(self), "locked", lock->locked);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}
