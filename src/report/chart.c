#include "report/chart-private.h"

#include <math.h>

/* Each keeps a contrast of 4.5 or more against its background, so it also serves for text. */
static const guint32 inks[MYAKU_N_INKS][2] = {
    [MYAKU_INK_ACCENT] = {0x1a5fb4, 0x78aeed},      [MYAKU_INK_TEXT] = {0x1e1e22, 0xffffff},
    [MYAKU_INK_MUTED] = {0x67666c, 0xa9adb3},       [MYAKU_INK_ECG] = {0x187a48, 0x57e389},
    [MYAKU_INK_PULSE] = {0x0b7285, 0x5bd6f0},       [MYAKU_INK_PRESSURE] = {0xb3263e, 0xff8f9c},
    [MYAKU_INK_RESPIRATION] = {0x8a6500, 0xf9e76b}, [MYAKU_INK_GOOD] = {0x187a48, 0x8ff0a4},
    [MYAKU_INK_WARNING] = {0x9c5d00, 0xffbe6f},     [MYAKU_INK_BAD] = {0xc01c28, 0xff7b63},
};

static void
clear_series(gpointer data)
{
  MyakuSeries *series = data;

  g_free((char *)series->label);
  g_free((double *)series->x);
  g_free((double *)series->y);
  g_free((double *)series->y2);
}

static void
clear_zone(gpointer zone)
{
  g_free(((MyakuChartZone *)zone)->label);
}

static void
clear_label(gpointer label)
{
  g_free(((MyakuChartLabel *)label)->text);
}

static GArray *
new_array(guint element_size, GDestroyNotify clear)
{
  GArray *array = g_array_new(FALSE, FALSE, element_size);

  g_array_set_clear_func(array, clear);
  return array;
}

GArray *
myaku_chart_labels_new(void)
{
  return new_array(sizeof(MyakuChartLabel), clear_label);
}

MyakuChart *
myaku_chart_new(const MyakuAxis *x, const MyakuAxis *y)
{
  MyakuChart *self = g_new0(MyakuChart, 1);

  self->axes[MYAKU_ALONG_X] = *x;
  self->axes[MYAKU_ALONG_X].label = g_strdup(x->label);
  self->axes[MYAKU_ALONG_Y] = *y;
  self->axes[MYAKU_ALONG_Y].label = g_strdup(y->label);
  self->series = new_array(sizeof(MyakuSeries), clear_series);
  self->zones = new_array(sizeof(MyakuChartZone), clear_zone);
  self->labels = myaku_chart_labels_new();
  return self;
}

void
myaku_chart_free(MyakuChart *self)
{
  g_free((char *)self->axes[MYAKU_ALONG_X].label);
  g_free((char *)self->axes[MYAKU_ALONG_Y].label);
  g_array_unref(self->series);
  g_array_unref(self->zones);
  g_array_unref(self->labels);
  g_free(self);
}

void
myaku_chart_add_series(MyakuChart *self, const MyakuSeries *series)
{
  gboolean paired = series->style == MYAKU_SERIES_BAND || series->style == MYAKU_SERIES_RANGES;
  gsize size = series->count * sizeof(double);
  MyakuSeries copy = *series;

  if (series->count == 0)
    return;
  g_return_if_fail(series->x && series->y && (series->y2 || !paired));

  copy.label = g_strdup(series->label);
  copy.x = g_memdup2(series->x, size);
  copy.y = g_memdup2(series->y, size);
  copy.y2 = paired ? g_memdup2(series->y2, size) : NULL;
  g_array_append_val(self->series, copy);
}

void
myaku_chart_add_zone(MyakuChart *self, MyakuAlong along, double from, double to, MyakuInk ink,
                     const char *label)
{
  MyakuChartZone zone = {along, fmin(from, to), fmax(from, to), ink, g_strdup(label)};

  g_array_append_val(self->zones, zone);
}

void
myaku_chart_add_label(MyakuChart *self, double x, double y, const char *text)
{
  MyakuChartLabel label = {x, y, g_strdup(text)};

  g_array_append_val(self->labels, label);
}

void
myaku_chart_set_square(MyakuChart *self)
{
  self->square = TRUE;
}

gboolean
myaku_chart_is_empty(const MyakuChart *self)
{
  for (guint i = 0; i < self->series->len; i++) {
    const MyakuSeries *series = &g_array_index(self->series, MyakuSeries, i);

    for (gsize j = 0; j < series->count; j++)
      if (isfinite(series->x[j]) && isfinite(series->y[j]))
        return FALSE;
  }
  return TRUE;
}

MyakuChartTheme
myaku_chart_theme(gboolean dark, const PangoFontDescription *font)
{
  MyakuChartTheme theme = {.font = font};

  for (int ink = 0; ink < MYAKU_N_INKS; ink++)
    for (int part = 0; part < 3; part++)
      theme.rgb[ink][part] = (inks[ink][dark ? 1 : 0] >> (16 - 8 * part) & 0xff) / 255.0;
  return theme;
}

void
myaku_chart_theme_use(const MyakuChartTheme *self, cairo_t *cr, MyakuInk ink, double alpha)
{
  const double *rgb =
      self->rgb[self->high_contrast && ink == MYAKU_INK_MUTED ? MYAKU_INK_TEXT : ink];

  /* High contrast doubles the weight of whatever is faint. */
  cairo_set_source_rgba(cr, rgb[0], rgb[1], rgb[2], fmin(1, alpha * (self->high_contrast ? 2 : 1)));
}

char *
myaku_format_duration(double duration_s)
{
  const char *sign = duration_s <= -1 ? "−" : "";
  guint seconds = (guint)fmin(fabs(duration_s), G_MAXINT);

  if (seconds < 3600)
    return g_strdup_printf("%s%u:%02u", sign, seconds / 60, seconds % 60);
  return g_strdup_printf("%s%u:%02u:%02u", sign, seconds / 3600, seconds / 60 % 60, seconds % 60);
}
