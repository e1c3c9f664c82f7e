#include "app/records/overview.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "app/records/wording.h"
#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "app/widgets/waveform.h"
#include "monitor/noise-mask.h"

#define PADDING 4
#define TICK_LINES 5 /* the least room for a time on the axis */
#define LEAST_FRAME_PX 5
#define LEAST_SPAN_BPM 30

struct _MyakuOverview {
  GtkWidget parent_instance;

  MyakuTape *tape;
  GskRenderNode *summary; /* kept while the view moves */
  MyakuSignal summarised;
};

G_DEFINE_FINAL_TYPE(MyakuOverview, myaku_overview, GTK_TYPE_WIDGET)

static double
to_x(MyakuOverview *self, double time_s)
{
  return time_s / fmax(self->tape->recording->duration_s, 1) *
         gtk_widget_get_width(GTK_WIDGET(self));
}

static MyakuSignal
choose_signal(MyakuTape *tape)
{
  if (tape->lane < MYAKU_N_BEAT_SIGNALS)
    return tape->lane;
  return myaku_tape_has_lane(tape, MYAKU_SIGNAL_ECG) ? MYAKU_SIGNAL_ECG : MYAKU_SIGNAL_PULSE;
}

/* The lowest and highest rate from beat to beat in each column. */
static void
gather_rates(MyakuOverview *self, const GArray *beats, double *lows, double *highs, int width)
{
  double interval_s;

  for (int x = 0; x < width; x++)
    lows[x] = highs[x] = NAN;
  for (guint i = 1; i < beats->len; i++) {
    if (!myaku_beats_get_normal_interval(beats, i, &interval_s))
      continue;

    int last = MIN((int)to_x(self, myaku_beats_at(beats, i)->time_s), width - 1);

    for (int x = MAX(0, (int)to_x(self, myaku_beats_at(beats, i - 1)->time_s)); x <= last; x++) {
      lows[x] = fmin(lows[x], 60 / interval_s);
      highs[x] = fmax(highs[x], 60 / interval_s);
    }
  }
}

static void
paint_rates(MyakuOverview *self, cairo_t *cr, const MyakuChartTheme *theme, const GArray *beats,
            MyakuLaneScale scale)
{
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  g_autofree double *lows = g_new0(double, width);
  g_autofree double *highs = g_new0(double, width);
  double low = NAN, high = NAN;

  gather_rates(self, beats, lows, highs, width);
  for (int x = 0; x < width; x++) {
    low = fmin(low, lows[x]);
    high = fmax(high, highs[x]);
  }
  if (isnan(low))
    return;

  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);
  g_autofree char *range = g_strdup_printf(_("Beat to beat: %1$.0f to %2$.0f bpm"), low, high);
  double spare = fmax(0, LEAST_SPAN_BPM - (high - low)) / 2;
  int line;

  pango_layout_get_pixel_size(layout, NULL, &line);
  myaku_chart_theme_use(theme, cr, MYAKU_INK_MUTED, 1);
  myaku_paint_text(cr, layout, range, width - 3 * PADDING, scale.top, 1);
  scale.top += line - PADDING;
  myaku_lane_scale_fit(&scale, low - spare, high + spare);
  myaku_chart_theme_use(theme, cr, myaku_signal_get_ink(self->summarised), 1);
  myaku_paint_envelope(cr, &scale, lows, highs, width, 0);
}

static void
paint_findings(MyakuOverview *self, cairo_t *cr, const MyakuChartTheme *theme, const GArray *beats,
               double top, double bottom)
{
  const GArray *noise = myaku_editing_get_noise(self->tape->editing, self->summarised);
  double free_from = 0;

  myaku_chart_theme_use(theme, cr, MYAKU_INK_BAD, 0.25);
  for (guint i = 0; i < noise->len; i++) {
    const MyakuNoiseSpan *span = &g_array_index(noise, MyakuNoiseSpan, i);

    cairo_rectangle(cr, floor(to_x(self, span->from_s)), top,
                    ceil(to_x(self, span->to_s - span->from_s)), bottom - top);
  }
  cairo_fill(cr);

  myaku_chart_theme_use(theme, cr, MYAKU_INK_WARNING, 1);
  for (guint i = 0; i < beats->len; i++) {
    double x = floor(to_x(self, myaku_beats_at(beats, i)->time_s));

    if (myaku_beats_at(beats, i)->kind == MYAKU_BEAT_ECTOPIC && x >= free_from) {
      cairo_rectangle(cr, x, bottom - 1.5 * PADDING, 2, 1.5 * PADDING);
      free_from = x + 2;
    }
  }
  cairo_fill(cr);

  for (guint i = 0; i < self->tape->events->len; i++) {
    const MyakuEvent *event = &g_array_index(self->tape->events, MyakuEvent, i);

    myaku_chart_theme_use(theme, cr, myaku_event_get_ink(event->category), 1);
    if (!g_str_equal(event->category, MYAKU_EVENT_GAIN))
      myaku_paint_event(cr, to_x(self, event->time_s), top, bottom);
  }
}

static GskRenderNode *
build_summary(MyakuOverview *self, const MyakuChartTheme *theme, int line)
{
  int top = line + PADDING;
  int width = gtk_widget_get_width(GTK_WIDGET(self)),
      bottom = gtk_widget_get_height(GTK_WIDGET(self));
  GskRenderNode *node = gsk_cairo_node_new(&GRAPHENE_RECT_INIT(0, top, width, bottom - top));
  cairo_t *cr = gsk_cairo_node_get_draw_context(node);
  g_autoptr(GArray) beats =
      myaku_noise_mask_beats(myaku_editing_get_beats(self->tape->editing, self->summarised),
                             myaku_editing_get_noise(self->tape->editing, self->summarised));

  myaku_chart_theme_use(theme, cr, MYAKU_INK_TEXT, 0.05);
  cairo_paint(cr);
  paint_findings(self, cr, theme, beats, top + line, bottom);
  paint_rates(self, cr, theme, beats, (MyakuLaneScale){.top = top + 1, .bottom = bottom - PADDING});
  cairo_destroy(cr);
  return node;
}

static void
paint_axis(MyakuOverview *self, cairo_t *cr, PangoLayout *layout, int line)
{
  MyakuTape *tape = self->tape;
  double least_s = TICK_LINES * line / tape->px_per_s;
  double step_s = least_s <= 0.1 ? 0.1 : least_s <= 0.2 ? 0.2 : myaku_clock_step_s(least_s);
  double end_s = tape->from_s + myaku_tape_get_span_s(tape);

  for (int i = (int)floor(tape->from_s / step_s); i * step_s < end_s; i++) {
    g_autofree char *text = myaku_format_time(i * step_s, step_s < 1 ? 1 : 0);
    double x = floor((i * step_s - tape->from_s) * tape->px_per_s);

    cairo_rectangle(cr, x, 0, 1, line / 2.0);
    cairo_fill(cr);
    myaku_paint_text(cr, layout, text, x + PADDING, 1, 0);
  }
}

static void
myaku_overview_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuOverview *self = MYAKU_OVERVIEW(widget);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, NULL);
  MyakuChartTheme theme = myaku_widget_get_theme(widget);
  int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget), line;

  pango_layout_get_pixel_size(layout, NULL, &line);
  if (!self->summary || self->summarised != choose_signal(self->tape)) {
    g_clear_pointer(&self->summary, gsk_render_node_unref);
    self->summarised = choose_signal(self->tape);
    self->summary = build_summary(self, &theme, line);
  }
  gtk_snapshot_append_node(snapshot, self->summary);

  cairo_t *cr = gtk_snapshot_append_cairo(snapshot, &GRAPHENE_RECT_INIT(0, 0, width, height));
  double frame = CLAMP(to_x(self, myaku_tape_get_span_s(self->tape)), LEAST_FRAME_PX, width);
  double left = fmin(to_x(self, self->tape->from_s), width - frame);

  myaku_chart_theme_use(&theme, cr, MYAKU_INK_MUTED, 1);
  paint_axis(self, cr, layout, line);
  cairo_rectangle(cr, round(left) + 1, line + PADDING + 1, round(frame) - 2,
                  height - line - PADDING - 2);
  myaku_chart_theme_use(&theme, cr, MYAKU_INK_ACCENT, 0.15);
  cairo_fill_preserve(cr);
  myaku_chart_theme_use(&theme, cr, MYAKU_INK_ACCENT, 1);
  cairo_stroke(cr);
  cairo_destroy(cr);
}

static void
forget_summary(MyakuOverview *self)
{
  g_clear_pointer(&self->summary, gsk_render_node_unref);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
on_drag(MyakuOverview *self, double unused_x, double unused_y, GtkGesture *drag)
{
  MyakuTape *tape = self->tape;
  double x, y;

  if (!gtk_gesture_get_point(drag, NULL, &x, &y))
    return;

  double time_s = x / to_x(self, 1);

  myaku_tape_pan(tape, time_s - myaku_tape_get_span_s(tape) / 2);
  myaku_tape_set_cursor(tape, tape->lane, time_s);
}

static void
myaku_overview_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  g_clear_pointer(&MYAKU_OVERVIEW(widget)->summary, gsk_render_node_unref);
}

static void
myaku_overview_css_changed(GtkWidget *widget, GtkCssStyleChange *change)
{
  GTK_WIDGET_CLASS(myaku_overview_parent_class)->css_changed(widget, change);
  forget_summary(MYAKU_OVERVIEW(widget));
}

static void
myaku_overview_finalize(GObject *object)
{
  g_clear_pointer(&MYAKU_OVERVIEW(object)->summary, gsk_render_node_unref);
  g_object_unref(MYAKU_OVERVIEW(object)->tape);
  G_OBJECT_CLASS(myaku_overview_parent_class)->finalize(object);
}

static void
myaku_overview_class_init(MyakuOverviewClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_overview_finalize;
  widget_class->snapshot = myaku_overview_snapshot;
  widget_class->size_allocate = myaku_overview_size_allocate;
  widget_class->css_changed = myaku_overview_css_changed;
  gtk_widget_class_set_css_name(widget_class, "overview");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
myaku_overview_init(MyakuOverview *self)
{
  GtkGesture *drag = gtk_gesture_drag_new();

  myaku_follow(drag, "drag-begin", on_drag, self);
  myaku_follow(drag, "drag-update", on_drag, self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
  myaku_widget_set_name(GTK_WIDGET(self), _("Overview of the recording"));
}

GtkWidget *
myaku_overview_new(MyakuTape *tape)
{
  MyakuOverview *self = g_object_new(MYAKU_TYPE_OVERVIEW, NULL);

  self->tape = g_object_ref(tape);
  myaku_follow(tape, "moved", gtk_widget_queue_draw, self);
  myaku_follow(tape, "changed", forget_summary, self);
  return GTK_WIDGET(self);
}
