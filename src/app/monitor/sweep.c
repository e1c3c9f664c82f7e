/* The lane is cut into narrow tiles, each a render node of its own. A frame builds anew only the
 * tiles near the cursor; GSK sees that the others are the same nodes and leaves their pixels alone.
 *
 * A "position" counts pixels from the start of the measurement, through all passes of the sweep. */
#include "app/monitor/sweep.h"

#include <math.h>

#include "app/monitor/trace.h"
#include "app/widgets/plot.h"
#include "app/widgets/waveform.h"

#define TILE_WIDTH 16
#define ERASED_WIDTH 20  /* ahead of the cursor */
#define MARK_REACH 10    /* how far a mark extends from its time */
#define GUTTER_LINES 2.8 /* for the calibration bar */
#define FAINT_ALPHA 0.3

/* How far back the size of each signal is judged: a few of its cycles. */
static const double judged_s[MYAKU_N_SIGNALS] = {4, 4, 15};

struct _MyakuSweep {
  GtkWidget parent_instance;

  MyakuMonitor *monitor;
  MyakuSignal signal;
  MyakuSweepStyle style;
  MyakuTrace *trace; /* NULL for beats without a waveform */
  gboolean is_faint;
  gboolean is_trusted;
  GArray *beats;
  GArray *events; /* times */
  double beats_as_of_s;
  double cursor_s;
  double traced_s; /* the samples may lag behind the cursor */
  double drawn_s;

  int gutter;
  int width; /* without the gutter */
  double px_per_s;
  MyakuLaneScale scale;
  GskRenderNode **tiles; /* NULL where one is to be built; the last is the gutter's */
  int n_tiles;
};

G_DEFINE_FINAL_TYPE(MyakuSweep, myaku_sweep, GTK_TYPE_WIDGET)

static void
drop_all_tiles(MyakuSweep *self)
{
  for (int i = 0; self->tiles && i <= self->n_tiles; i++)
    g_clear_pointer(&self->tiles[i], gsk_render_node_unref);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void
drop_tiles(MyakuSweep *self, double from_s, double to_s, int before_px, int after_px)
{
  gint64 from = (gint64)floor(from_s * self->px_per_s) - before_px + self->width;
  gint64 to = (gint64)ceil(to_s * self->px_per_s) + after_px + self->width;

  if (self->n_tiles == 0 || to - from >= self->width) {
    drop_all_tiles(self);
    return;
  }
  for (gint64 position = MAX(from, 0); position <= to; position++)
    g_clear_pointer(&self->tiles[position % self->width / TILE_WIDTH], gsk_render_node_unref);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

/* Paints the positions from `from` to `to` of the pass that begins at `origin`. */
static void
paint_pass(MyakuSweep *self, cairo_t *cr, const MyakuChartTheme *theme, double origin, double from,
           double to)
{
  double from_s = (from - MARK_REACH) / self->px_per_s, to_s = (to + MARK_REACH) / self->px_per_s;

  if (from >= to || to <= 0)
    return;
  cairo_save(cr);
  cairo_rectangle(cr, from - origin, 0, to - from, self->scale.bottom);
  cairo_clip(cr);
  if (self->trace) {
    const MyakuChannel *form = myaku_trace_get_form(self->trace);
    gint64 first;
    gsize count;
    g_autofree double *values = myaku_trace_read(self->trace, (from - 2) / self->px_per_s,
                                                 (to + 2) / self->px_per_s, &first, &count);

    myaku_chart_theme_use(theme, cr, myaku_signal_get_ink(self->signal),
                          self->is_faint ? FAINT_ALPHA : 1);
    myaku_paint_samples(cr, &self->scale, values, count,
                        myaku_channel_time_s(form, first) * self->px_per_s - origin,
                        self->px_per_s / form->rate_hz);
  }
  for (guint i = myaku_beats_find(self->beats, from_s);
       i < self->beats->len && myaku_beats_at(self->beats, i)->time_s < to_s; i++) {
    const MyakuBeat *beat = myaku_beats_at(self->beats, i);

    myaku_paint_beat(cr, theme, beat->kind, beat->time_s * self->px_per_s - origin,
                     self->trace ? 0 : self->scale.bottom / 2 - MYAKU_MARK_HEIGHT);
  }
  myaku_chart_theme_use(theme, cr, myaku_event_get_ink(MYAKU_EVENT_MARK), 1);
  for (guint i = 0; i < self->events->len; i++) {
    double time_s = g_array_index(self->events, double, i);

    if (time_s > from_s && time_s < to_s)
      myaku_paint_event(cr, time_s * self->px_per_s - origin, 0, self->scale.bottom);
  }
  cairo_restore(cr);
}

static void
paint_tile(MyakuSweep *self, cairo_t *cr, const MyakuChartTheme *theme, int left, int right)
{
  double cursor = floor(self->cursor_s * self->px_per_s);
  double origin = cursor - fmod(cursor, self->width), earlier = origin - self->width;
  double oldest = cursor - self->width + ERASED_WIDTH;

  if (self->scale.px_per_mm > 0) {
    myaku_chart_theme_use(theme, cr, MYAKU_INK_TEXT, MYAKU_GRID_ALPHA);
    myaku_paint_grid(cr,
                     &GRAPHENE_RECT_INIT(left, self->scale.top, right - left,
                                         self->scale.bottom - self->scale.top),
                     0, MYAKU_GRID_MM * self->scale.px_per_mm,
                     MYAKU_GRID_MM * self->scale.px_per_mm);
  }
  paint_pass(self, cr, theme, origin, fmax(origin + left, oldest), fmin(origin + right, cursor));
  paint_pass(self, cr, theme, earlier, fmax(earlier + left, oldest), earlier + right);
}

static GskRenderNode *
build_tile(MyakuSweep *self, int tile, const MyakuChartTheme *theme)
{
  gboolean gutter = tile == self->n_tiles;
  int left = gutter ? -self->gutter : tile * TILE_WIDTH;
  int right = gutter ? 0 : MIN(left + TILE_WIDTH, self->width);
  GskRenderNode *node = gsk_cairo_node_new(
      &GRAPHENE_RECT_INIT(self->gutter + left, 0, right - left, self->scale.bottom));
  cairo_t *cr = gsk_cairo_node_get_draw_context(node);

  cairo_translate(cr, self->gutter, 0);
  if (!gutter) {
    paint_tile(self, cr, theme, left, right);
  } else if (self->scale.px_per_mm > 0 && self->scale.gain_px > 0) {
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), NULL);

    myaku_chart_theme_use(theme, cr, MYAKU_INK_MUTED, 1);
    myaku_paint_calibration(cr, layout, &self->scale, round(left / 2.0));
  }
  cairo_destroy(cr);
  return node;
}

static gboolean
get_recent_range(MyakuSweep *self, double *low, double *high)
{
  return self->trace && self->n_tiles > 0 &&
         myaku_trace_get_range(self->trace, self->traced_s - judged_s[self->signal], self->traced_s,
                               low, high);
}

/* The detector may still move, relabel or withdraw a recent beat. */
static void
refresh_beats(MyakuSweep *self)
{
  double since_s = self->cursor_s - self->width / self->px_per_s;
  g_autoptr(GArray) old = self->beats;
  guint i = myaku_beats_find(old, since_s), j = 0;

  self->beats = myaku_monitor_copy_beats(self->monitor, self->signal, since_s);
  while (i < old->len || j < self->beats->len) {
    MyakuBeat was = i < old->len ? *myaku_beats_at(old, i) : (MyakuBeat){INFINITY};
    MyakuBeat is = j < self->beats->len ? *myaku_beats_at(self->beats, j) : (MyakuBeat){INFINITY};
    double time_s = fmin(was.time_s, is.time_s);

    if (was.time_s != is.time_s || was.kind != is.kind)
      drop_tiles(self, time_s, time_s, MARK_REACH, MARK_REACH);
    i += was.time_s == time_s;
    j += is.time_s == time_s;
  }
}

static void
lay_out(MyakuSweep *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, "0");
  gboolean calibrated =
      self->trace && myaku_signal_is_calibrated(self->signal, myaku_trace_get_form(self->trace));
  double px_per_mm = myaku_widget_get_px_per_mm(widget);
  gboolean scale_chosen = self->scale.fixed_mm_mv != self->style.scale_mm_mv;
  int line;

  drop_all_tiles(self);
  pango_layout_get_pixel_size(layout, NULL, &line);
  self->gutter = (int)(GUTTER_LINES * line);
  self->width = MAX(0, gtk_widget_get_width(widget) - self->gutter);
  self->n_tiles = (self->width + TILE_WIDTH - 1) / TILE_WIDTH;
  g_free(self->tiles);
  self->tiles = g_new0(GskRenderNode *, self->n_tiles + 1);
  self->px_per_s = self->style.speed_mm_s * px_per_mm;
  self->scale.px_per_mm = calibrated ? px_per_mm : 0;
  self->scale.fixed_mm_mv = self->style.scale_mm_mv;
  self->scale.top = self->signal < MYAKU_N_BEAT_SIGNALS ? MYAKU_MARK_HEIGHT : 0;
  self->scale.bottom = gtk_widget_get_height(widget);
  /* A frozen or stopped lane may now reach further back. */
  if (self->cursor_s > 0 && self->signal < MYAKU_N_BEAT_SIGNALS)
    refresh_beats(self);
  /* The alarm bar makes the lanes smaller just when a flat line must not be magnified. */
  if (self->is_trusted || scale_chosen)
    myaku_sweep_fit(self);
  else
    myaku_sweep_follow_size(self, FALSE);
}

static void
restart_trace(MyakuSweep *self)
{
  g_clear_pointer(&self->trace, myaku_trace_free);
  if (self->monitor && myaku_monitor_get_signal(self->monitor, self->signal)) {
    self->trace = myaku_trace_new(self->monitor, self->signal, self->style.mains_hz);
    myaku_trace_catch_up(self->trace);
  }
}

static void
myaku_sweep_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  MyakuSweep *self = MYAKU_SWEEP(widget);
  MyakuChartTheme theme = myaku_widget_get_theme(widget);

  for (int i = 0; self->n_tiles > 0 && i <= self->n_tiles; i++) {
    if (!self->tiles[i])
      self->tiles[i] = build_tile(self, i, &theme);
    gtk_snapshot_append_node(snapshot, self->tiles[i]);
  }
  self->drawn_s = self->traced_s;
}

static void
myaku_sweep_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
  MyakuSweep *self = MYAKU_SWEEP(widget);

  if (width != self->gutter + self->width || height != self->scale.bottom)
    lay_out(self);
}

static void
myaku_sweep_css_changed(GtkWidget *widget, GtkCssStyleChange *change)
{
  GTK_WIDGET_CLASS(myaku_sweep_parent_class)->css_changed(widget, change);
  drop_all_tiles(MYAKU_SWEEP(widget));
}

static void
myaku_sweep_finalize(GObject *object)
{
  MyakuSweep *self = MYAKU_SWEEP(object);

  for (int i = 0; self->tiles && i <= self->n_tiles; i++)
    g_clear_pointer(&self->tiles[i], gsk_render_node_unref);
  g_free(self->tiles);
  g_clear_pointer(&self->trace, myaku_trace_free);
  g_clear_object(&self->monitor);
  g_array_unref(self->beats);
  g_array_unref(self->events);
  G_OBJECT_CLASS(myaku_sweep_parent_class)->finalize(object);
}

static void
myaku_sweep_class_init(MyakuSweepClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = myaku_sweep_finalize;
  widget_class->snapshot = myaku_sweep_snapshot;
  widget_class->size_allocate = myaku_sweep_size_allocate;
  widget_class->css_changed = myaku_sweep_css_changed;
  gtk_widget_class_set_css_name(widget_class, "sweep");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
}

static void
myaku_sweep_init(MyakuSweep *self)
{
  self->beats = myaku_beats_new();
  self->events = g_array_new(FALSE, FALSE, sizeof(double));
}

void
myaku_sweep_set_signal(MyakuSweep *self, MyakuMonitor *monitor, MyakuSignal signal)
{
  g_set_object(&self->monitor, monitor);
  self->signal = signal;
  self->cursor_s = self->traced_s = self->beats_as_of_s = 0;
  self->scale.gain_px = 0;
  self->is_faint = FALSE;
  g_array_set_size(self->beats, 0);
  g_array_set_size(self->events, 0);
  restart_trace(self);
  lay_out(self);
}

void
myaku_sweep_set_style(MyakuSweep *self, const MyakuSweepStyle *style)
{
  gboolean refilter = style->mains_hz != self->style.mains_hz;

  self->style = *style;
  if (refilter)
    restart_trace(self);
  lay_out(self);
}

void
myaku_sweep_advance(MyakuSweep *self, double time_s)
{
  if (!self->monitor || time_s <= self->cursor_s)
    return;

  double newest_s = myaku_monitor_get_time_s(self->monitor), traced_s = self->traced_s;

  drop_tiles(self, self->cursor_s, time_s, 1, 0);
  drop_tiles(self, self->cursor_s, time_s, 1 - ERASED_WIDTH, ERASED_WIDTH);
  self->cursor_s = time_s;
  if (self->trace) {
    myaku_trace_catch_up(self->trace);
    self->traced_s = fmin(time_s, myaku_trace_get_end_s(self->trace));
    if (self->traced_s > traced_s)
      drop_tiles(self, traced_s, self->traced_s, 2, 0);
  }
  if (newest_s == self->beats_as_of_s)
    return;
  self->beats_as_of_s = newest_s;
  if (self->signal < MYAKU_N_BEAT_SIGNALS)
    refresh_beats(self);
  /* Until a whole cycle has been seen, the lane keeps up with every new extreme. */
  if (self->traced_s < judged_s[self->signal] / 2)
    myaku_sweep_fit(self);
}

void
myaku_sweep_add_event(MyakuSweep *self, double time_s)
{
  /* Those that the sweep has long since passed over. */
  while (self->events->len > 0 &&
         g_array_index(self->events, double, 0) < self->cursor_s - self->width / self->px_per_s)
    g_array_remove_index(self->events, 0);
  g_array_append_val(self->events, time_s);
  drop_tiles(self, time_s, time_s, MARK_REACH, MARK_REACH);
}

void
myaku_sweep_follow_size(MyakuSweep *self, gboolean trusted)
{
  double low, high;

  self->is_trusted = trusted;
  if (get_recent_range(self, &low, &high) &&
      myaku_lane_scale_follow(&self->scale, low, high, trusted))
    drop_all_tiles(self);
}

void
myaku_sweep_set_faint(MyakuSweep *self, gboolean is_faint)
{
  if (is_faint == self->is_faint)
    return;
  self->is_faint = is_faint;
  drop_all_tiles(self);
}

void
myaku_sweep_fit(MyakuSweep *self)
{
  double low, high;

  if (get_recent_range(self, &low, &high) && myaku_lane_scale_fit(&self->scale, low, high))
    drop_all_tiles(self);
}

double
myaku_sweep_get_scale_mm_mv(MyakuSweep *self)
{
  return self->scale.px_per_mm > 0 ? self->scale.gain_px / self->scale.px_per_mm : 0;
}

double
myaku_sweep_get_drawn_s(MyakuSweep *self)
{
  return self->drawn_s;
}
