#include "app/monitor/numerals.h"

#include "app/widgets/helpers.h"

/* From the smallest, which has no class. The width that each wants is in lines of text. */
static const struct {
  const char *css_class;
  int width_lines;
} sizes[MYAKU_N_NUMERAL_SIZES] = {{NULL, 0}, {"medium", 46}, {"large", 68}};

void
myaku_numerals_clear(MyakuNumerals *self)
{
  g_clear_handle_id(&self->idle, g_source_remove);
  self->screen = NULL;
}

static int
measure_line_px(GtkWidget *widget)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, "0");
  int line_px;

  pango_layout_get_pixel_size(layout, NULL, &line_px);
  return line_px;
}

static gboolean
may_fit(const MyakuNumerals *self, gsize size)
{
  GtkWidget *screen = GTK_WIDGET(self->screen);

  return gtk_widget_get_width(screen) > sizes[size].width_lines * self->line_px &&
         gtk_widget_get_height(screen) >= self->needed_height_px[size];
}

static void
choose_size(MyakuNumerals *self)
{
  self->size = MYAKU_N_NUMERAL_SIZES - 1;
  while (self->size > 0 && !may_fit(self, self->size))
    self->size--;
  for (gsize i = 1; i < MYAKU_N_NUMERAL_SIZES; i++)
    myaku_widget_set_class(GTK_WIDGET(self->screen), sizes[i].css_class, i == self->size);
}

void
myaku_numerals_start_over(MyakuNumerals *self)
{
  memset(self->needed_height_px, 0, sizeof self->needed_height_px);
}

static gboolean
fit(gpointer data)
{
  MyakuNumerals *self = data;
  GtkAdjustment *vertical = gtk_scrolled_window_get_vadjustment(self->screen);
  int line_px = measure_line_px(GTK_WIDGET(self->screen));

  self->idle = 0;
  if (line_px != self->line_px)
    myaku_numerals_start_over(self);
  self->line_px = line_px;
  if (gtk_adjustment_get_upper(vertical) > gtk_adjustment_get_page_size(vertical))
    self->needed_height_px[self->size] = gtk_adjustment_get_upper(vertical);
  choose_size(self);
  return G_SOURCE_REMOVE;
}

/* Sizes are being given out just then, and must not change meanwhile. */
void
myaku_numerals_queue_fit(MyakuNumerals *self)
{
  if (self->screen && !self->idle)
    self->idle = g_idle_add(fit, self);
}
