#include "app/records/strip.h"

#include <math.h>

#include "app/records/strip-painter.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"

/* A click this near a beat chooses it; a shorter drag than this is a click. */
#define SNAP_PX 8
#define DRAG_PX 3
#define PAN_PER_NOTCH 0.1 /* of the view */
#define ZOOM_PER_NOTCH 1.25

struct _MyakuStrip {
  GtkWidget parent_instance;

  MyakuTape *tape;
  MyakuSignal signal;
  MyakuLaneScale scale;
  double pointer_x;
  double pressed_s;
};

G_DEFINE_FINAL_TYPE(MyakuStrip, myaku_strip, GTK_TYPE_WIDGET)

static double
to_time_s(MyakuStrip *self, double x)
{
  return self->tape->from_s + x / self->tape->px_per_s;
}

static double
snap_to_beat(MyakuStrip *self, double time_s)
{
  MyakuEditing *editing = self->tape->editing;
  guint index;

  if (self->signal < MYAKU_N_BEAT_SIGNALS &&
      myaku_editing_find_beat(editing, self->signal, time_s, SNAP_PX / self->tape->px_per_s,
                              &index))
    return myaku_beats_at(myaku_editing_get_beats(editing, self->signal), index)->time_s;
  return time_s;
}

static void
on_drag_begin(MyakuStrip *self, double x, double y)
{
  self->pressed_s = to_time_s(self, x);
  gtk_widget_grab_focus(gtk_widget_get_ancestor(GTK_WIDGET(self), ADW_TYPE_BIN));
  myaku_tape_set_anchor(self->tape, NAN);
  myaku_tape_set_cursor(self->tape, self->signal, snap_to_beat(self, self->pressed_s));
}

/* The calipers do not snap, as they must also reach the start of a QRS complex. */
static void
on_drag_update(MyakuStrip *self, double dx, double dy, GtkGestureDrag *drag)
{
  double x;

  if (isnan(self->tape->anchor_s) && fabs(dx) < DRAG_PX)
    return;
  gtk_gesture_drag_get_start_point(drag, &x, NULL);
  myaku_tape_set_anchor(self->tape, self->pressed_s);
  myaku_tape_set_cursor(self->tape, self->signal,
                        to_time_s(self, CLAMP(x + dx, 0, self->tape->width_px)));
}

static void
on_motion(MyakuStrip *self, double x, double y)
{
  self->pointer_x = x;
}

static gboolean
on_scroll(MyakuStrip *self, double dx, double dy, GtkEventControllerScroll *scroll)
{
  MyakuTape *tape = self->tape;
  gboolean wheel = gtk_event_controller_scroll_get_unit(scroll) == GDK_SCROLL_UNIT_WHEEL;
  double notches = (dx + dy) / (wheel ? 1 : PAN_PER_NOTCH * tape->width_px);

  if (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(scroll)) & GDK_CONTROL_MASK)
    myaku_tape_zoom(tape, tape->px_per_s * pow(ZOOM_PER_NOTCH, -notches),
                    to_time_s(self, self->pointer_x));
  else
    myaku_tape_pan(tape, to_time_s(self, notches * PAN_PER_NOTCH * tape->width_px));
  return GDK_EVENT_STOP;
}

static void
on_changed(MyakuStrip *self)
{
  gtk_widget_set_visible(GTK_WIDGET(self), myaku_tape_has_lane(self->tape, self->signal));
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
myaku_strip_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuStrip *self = MYAKU_STRIP(widget);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, NULL);
  MyakuStripPainter painter = {
      .tape = self->tape,
      .signal = self->signal,
      .scale = &self->scale,
      .theme = myaku_widget_get_theme(widget),
      .layout = layout,
      .px_per_mm = myaku_widget_get_px_per_mm(widget),
      .width = gtk_widget_get_width(widget),
      .height = gtk_widget_get_height(widget),
  };
  cairo_t *cr =
      gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, painter.width, painter.height));

  myaku_strip_paint(&painter, cr);
  cairo_destroy(cr);
}

static void
myaku_strip_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  myaku_tape_set_width(MYAKU_STRIP(widget)->tape, width);
}

static void
myaku_strip_finalize(GObject *object)
{
  g_object_unref(MYAKU_STRIP(object)->tape);
  G_OBJECT_CLASS(myaku_strip_parent_class)->finalize(object);
}

static void
myaku_strip_class_init(MyakuStripClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_strip_finalize;
  widget_class->snapshot = myaku_strip_snapshot;
  widget_class->size_allocate = myaku_strip_size_allocate;
  gtk_widget_class_set_css_name(widget_class, "strip");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
myaku_strip_init(MyakuStrip *self)
{
  GtkGesture *drag = gtk_gesture_drag_new();
  GtkEventController *motion = gtk_event_controller_motion_new();
  GtkEventController *scroll =
      gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);

  myaku_follow(drag, "drag-begin", on_drag_begin, self);
  myaku_follow(drag, "drag-update", on_drag_update, self);
  myaku_follow(motion, "motion", on_motion, self);
  myaku_follow(scroll, "scroll", on_scroll, self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
  gtk_widget_add_controller(GTK_WIDGET(self), motion);
  gtk_widget_add_controller(GTK_WIDGET(self), scroll);
  gtk_widget_set_cursor_from_name(GTK_WIDGET(self), "crosshair");
}

GtkWidget *
myaku_strip_new(MyakuTape *tape, MyakuSignal signal)
{
  MyakuStrip *self = g_object_new(MYAKU_TYPE_STRIP, "vexpand", signal < MYAKU_N_BEAT_SIGNALS, NULL);

  self->tape = g_object_ref(tape);
  self->signal = signal;
  myaku_widget_set_name(GTK_WIDGET(self), myaku_signal_get_label(signal));
  myaku_follow(tape, "moved", gtk_widget_queue_draw, self);
  myaku_follow(tape, "changed", on_changed, self);
  on_changed(self);
  return GTK_WIDGET(self);
}
