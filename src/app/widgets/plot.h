/* Shows a chart in the window's font and colours. In a template, give it a "placeholder" and an
 * accessible label; put it in a box with the style classes "card" and "panel". */
#pragma once

#include <adwaita.h>

#include "report/chart.h"

#define MYAKU_TYPE_PLOT (myaku_plot_get_type())
G_DECLARE_FINAL_TYPE(MyakuPlot, myaku_plot, MYAKU, PLOT, GtkWidget)

GtkWidget *myaku_plot_new(void);

/* Takes the chart. The description says in a sentence what it shows, for those who cannot see it.
 * With no chart, or an empty one, the placeholder is shown. */
void myaku_plot_set_chart(MyakuPlot *self, MyakuChart *chart, const char *description);
/* The property "placeholder": why there is nothing to show. */
void myaku_plot_set_placeholder(MyakuPlot *self, const char *placeholder);

/* The theme for any widget that draws with cairo. Its font is lent until the style changes. */
MyakuChartTheme myaku_widget_get_theme(GtkWidget *widget);
