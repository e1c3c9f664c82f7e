/* A chart as plain data, and its painter. The window and the PDF report draw the same charts.
 * Series differ in dash and marker as well as in ink, so a chart survives black and white. */
#pragma once

#include <pango/pangocairo.h>

/* Colours by meaning; the theme says what they look like. */
typedef enum {
  MYAKU_INK_ACCENT,
  MYAKU_INK_TEXT,
  MYAKU_INK_MUTED,
  MYAKU_INK_ECG,
  MYAKU_INK_PULSE,
  MYAKU_INK_PRESSURE,
  MYAKU_INK_RESPIRATION,
  MYAKU_INK_GOOD,
  MYAKU_INK_WARNING,
  MYAKU_INK_BAD,
  MYAKU_N_INKS,
} MyakuInk;

typedef enum {
  MYAKU_SERIES_LINE,
  MYAKU_SERIES_DASHED,
  MYAKU_SERIES_POINTS, /* markers alone */
  MYAKU_SERIES_AREA,   /* a line, shaded down to zero */
  MYAKU_SERIES_BAND,   /* shaded between `y` and `y2` */
  MYAKU_SERIES_RANGES, /* an upright bar from `y` to `y2` at each `x`, as for a cuff reading */
} MyakuSeriesStyle;

typedef enum {
  MYAKU_MARKER_NONE, /* for points, a small dot */
  MYAKU_MARKER_CIRCLE,
  MYAKU_MARKER_RING,
  MYAKU_MARKER_SQUARE,
  MYAKU_MARKER_TRIANGLE,
  MYAKU_MARKER_CROSS,
} MyakuMarker;

/* A NAN in `y` breaks the line. */
typedef struct {
  const char *label; /* for the legend; NULL keeps the series out of it */
  MyakuSeriesStyle style;
  MyakuMarker marker;
  MyakuInk ink;
  gsize count;
  const double *x;
  const double *y;
  const double *y2;
} MyakuSeries;

typedef enum {
  MYAKU_AXIS_NUMBER,
  MYAKU_AXIS_DURATION, /* seconds, shown as 1:30 */
  MYAKU_AXIS_DATE,     /* Unix seconds, shown as local dates */
  MYAKU_AXIS_BARE,     /* no ticks, for arbitrary units */
} MyakuAxisKind;

/* All zeros is a numbered axis that fits the data. */
typedef struct {
  const char *label; /* with its unit */
  MyakuAxisKind kind;
  double min; /* a fixed range, unless both are equal */
  double max;
  double least_span; /* keeps a fitted axis from magnifying noise */
  gboolean from_zero;
} MyakuAxis;

typedef enum {
  MYAKU_ALONG_X,
  MYAKU_ALONG_Y,
} MyakuAlong;

typedef struct {
  double rgb[MYAKU_N_INKS][3];
  const PangoFontDescription *font; /* its size sets the size of everything */
  gboolean high_contrast;
} MyakuChartTheme;

typedef struct _MyakuChart MyakuChart;

/* A chart copies all that it is given. Its words are plain text, already translated. */
MyakuChart *myaku_chart_new(const MyakuAxis *x, const MyakuAxis *y);
void myaku_chart_free(MyakuChart *self);

/* Later series lie on top. */
void myaku_chart_add_series(MyakuChart *self, const MyakuSeries *series);
/* A shaded stripe between two values of one axis; a dashed rule if they are equal. It does not
 * widen a fitted axis. The label may be NULL. */
void myaku_chart_add_zone(MyakuChart *self, MyakuAlong along, double from, double to, MyakuInk ink,
                          const char *label);
/* A few letters just above a point. */
void myaku_chart_add_label(MyakuChart *self, double x, double y, const char *text);
/* Gives both axes the same range and length, and draws the line of identity. */
void myaku_chart_set_square(MyakuChart *self);

gboolean myaku_chart_is_empty(const MyakuChart *self);
/* Paints from the origin, on whatever background is there. */
void myaku_chart_paint(const MyakuChart *self, cairo_t *cr, double width, double height,
                       const MyakuChartTheme *theme);

/* The inks for light paper or for a dark screen. The font is borrowed. */
MyakuChartTheme myaku_chart_theme(gboolean dark, const PangoFontDescription *font);
void myaku_chart_theme_use(const MyakuChartTheme *self, cairo_t *cr, MyakuInk ink, double alpha);

/* The least round step on a clock, such as 15 s or 2 h, that is no shorter. */
double myaku_clock_step_s(double least_s);
/* "1:30" or "2:01:30". */
char *myaku_format_duration(double duration_s);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuChart, myaku_chart_free)
