/* How waveforms and their marks look, live and in review alike. */
#pragma once

#include <gtk/gtk.h>

#include "core/beat.h"
#include "core/setup.h"
#include "report/chart.h"

/* The strip at the top of a lane in which marks are drawn. */
#define MYAKU_MARK_HEIGHT 18
#define MYAKU_GRID_MM 5
#define MYAKU_GRID_ALPHA 0.07

/* Maps a signal's values to a lane's pixels. */
typedef struct {
  double centre;
  double gain_px; /* for each unit of the signal */
  double top;
  double bottom;
  double px_per_mm;   /* 0 unless the signal is an ECG in mV, which takes standard scales */
  double fixed_mm_mv; /* for such an ECG, around zero; 0 to choose one */
} MyakuLaneScale;

const char *myaku_signal_get_label(MyakuSignal signal);
MyakuInk myaku_signal_get_ink(MyakuSignal signal);
/* Whether it is an ECG in mV. The form is NULL for a signal with no waveform, here and below. */
gboolean myaku_signal_is_calibrated(MyakuSignal signal, const MyakuChannel *form);
/* Its channel, and its scale unless that is 0; may be empty. */
char *myaku_signal_describe_source(MyakuSignal signal, const MyakuChannel *form, double mm_mv);
MyakuInk myaku_event_get_ink(const char *category);

/* Of the screen that shows the widget, so that 25 mm/s is true where the screen tells its size. */
double myaku_widget_get_px_per_mm(GtkWidget *widget);

/* Both return whether the scale changed. The first suits it to a range of values. The second does
 * so only if they are cut off, or if they are small or astray and `may_magnify`. */
gboolean myaku_lane_scale_fit(MyakuLaneScale *self, double low, double high);
gboolean myaku_lane_scale_follow(MyakuLaneScale *self, double low, double high,
                                 gboolean may_magnify);

/* All of these paint in the current colour unless they are given a theme. NAN is a gap. */
void myaku_paint_samples(cairo_t *cr, const MyakuLaneScale *scale, const double *values,
                         gsize count, double x, double step_px);
/* One column for each pixel from `x` on. */
void myaku_paint_envelope(cairo_t *cr, const MyakuLaneScale *scale, const double *lows,
                          const double *highs, gsize count, double x);
/* Upright lines that pass through `x`, and level ones unless their step is 0. */
void myaku_paint_grid(cairo_t *cr, const graphene_rect_t *area, double x, double across_px,
                      double down_px);
/* Kinds differ in shape as well as in colour. */
void myaku_paint_beat(cairo_t *cr, const MyakuChartTheme *theme, MyakuBeatKind kind, double x,
                      double top);
/* An upright line with a flag. */
void myaku_paint_event(cairo_t *cr, double x, double top, double bottom);
/* A bar as high as a round voltage, for a signal in mV. */
void myaku_paint_calibration(cairo_t *cr, PangoLayout *layout, const MyakuLaneScale *scale,
                             double x);
/* `align` is the share of the text that lies left of `x`. Returns its width. */
double myaku_paint_text(cairo_t *cr, PangoLayout *layout, const char *text, double x, double top,
                        double align);
