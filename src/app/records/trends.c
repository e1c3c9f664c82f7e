#include "app/records/trends.h"

#include <glib/gi18n-lib.h>

#include "app/widgets/helpers.h"
#include "app/widgets/plot.h"
#include "report/charts/trend.h"
#include "store/cuff.h"
#include "store/findings.h"

/* `least_span` is a change that matters, so that small ones look small. */
static const struct {
  MyakuMeasureId id;
  MyakuInk ink;
  double least_span;
} trended[] = {
    {MYAKU_MEASURE_HEART_RATE, MYAKU_INK_ECG, 20},
    {MYAKU_MEASURE_CVRR, MYAKU_INK_ACCENT, 2},
    {MYAKU_MEASURE_SPO2, MYAKU_INK_PULSE, 5},
    {MYAKU_MEASURE_RMSSD, MYAKU_INK_ACCENT, 20},
    {MYAKU_MEASURE_PULSE_RATE, MYAKU_INK_PULSE, 20},
    {MYAKU_MEASURE_RESPIRATION_RATE, MYAKU_INK_RESPIRATION, 8},
    {MYAKU_MEASURE_ESTIMATED_SYSTOLIC, MYAKU_INK_PRESSURE, 30},
    {MYAKU_MEASURE_VASCULAR_AGE, MYAKU_INK_PRESSURE, 20},
};

static void
add_plot(GtkFlowBox *box, const char *title, MyakuChart *chart, const char *description,
         const MyakuRecording *recording)
{
  GtkWidget *column = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0), *plot = myaku_plot_new();
  GtkWidget *heading = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
  double visit_s = (double)recording->started_unix_s;

  myaku_chart_add_zone(chart, MYAKU_ALONG_X, visit_s, visit_s, MYAKU_INK_MUTED, NULL);
  myaku_plot_set_chart(MYAKU_PLOT(plot), chart, description);
  myaku_widget_set_name(plot, title);
  gtk_widget_add_css_class(heading, "caption-heading");
  gtk_box_append(GTK_BOX(column), heading);
  gtk_box_append(GTK_BOX(column), plot);
  myaku_flow_box_add(box, column, title);
}

static void
add_measure(GtkFlowBox *box, MyakuStore *store, const MyakuRecording *recording, gsize number)
{
  MyakuMeasureId id = trended[number].id;
  g_autoptr(GArray) trend = myaku_store_get_trend(store, recording->patient_key, id, NULL);

  if (!trend || trend->len < 2)
    return;

  MyakuAxis dates = myaku_trend_axis();
  MyakuChart *chart =
      myaku_chart_new(&dates, &(MyakuAxis){.label = myaku_measure_id_get_unit_label(id),
                                           .least_span = trended[number].least_span});
  g_autofree char *first =
      myaku_measure_describe(id, &g_array_index(trend, MyakuTrendPoint, 0).measure);
  g_autofree char *last =
      myaku_measure_describe(id, &g_array_index(trend, MyakuTrendPoint, trend->len - 1).measure);
  g_autofree char *description =
      g_strdup_printf(_("%1$s at the first visit, %2$s at the latest."), first, last);

  myaku_chart_add_trend(chart, trend, trended[number].ink);
  add_plot(box, myaku_measure_id_get_label(id), chart, description, recording);
}

static void
add_cuff_readings(GtkFlowBox *box, MyakuStore *store, const MyakuRecording *recording)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(store, recording->patient_key, NULL);
  guint room = entries ? entries->len : 0;
  g_autofree double *times = g_new(double, room);
  g_autofree double *highs = g_new(double, room);
  g_autofree double *lows = g_new(double, room);
  gsize count = 0;

  for (guint i = 0; i < room; i++) {
    const MyakuCuffEntry *entry = entries->pdata[i];

    if (entry->excluded || entry->origin != recording->origin)
      continue;
    times[count] = (double)entry->reading.taken_unix_s;
    highs[count] = entry->reading.systolic_mmhg;
    lows[count++] = entry->reading.diastolic_mmhg;
  }
  if (count < 2)
    return;

  MyakuAxis dates = myaku_trend_axis();
  MyakuChart *chart = myaku_chart_new(&dates, &(MyakuAxis){.label = "mmHg"});
  g_autofree char *description = g_strdup_printf(_("The latest reading was %1$.0f/%2$.0f mmHg."),
                                                 highs[count - 1], lows[count - 1]);

  myaku_chart_add_series(chart, &(MyakuSeries){myaku_origin_get_label(recording->origin),
                                               MYAKU_SERIES_RANGES, MYAKU_MARKER_NONE,
                                               MYAKU_INK_PRESSURE, count, times, highs, lows});
  add_plot(box, _("Cuff readings"), chart, description, recording);
}

gboolean
myaku_trends_fill(GtkFlowBox *box, MyakuStore *store, const MyakuRecording *recording)
{
  myaku_widget_empty(GTK_WIDGET(box));
  if (recording->patient_key == 0)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(trended); i++)
    add_measure(box, store, recording, i);
  add_cuff_readings(box, store, recording);
  return gtk_flow_box_get_child_at_index(box, 0) != NULL;
}
