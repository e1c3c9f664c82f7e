#include "analysis/rhythm/hrv-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/screening-stage.h"
#include "analysis/rhythm/variability.h"

/* The spectrum of the moment is dear, and changes slowly. */
#define REFRESH_S 10.0
/* Without a normal beat for this long, the figures of the moment are withdrawn. */
#define STALE_S 15.0
/* Segments overlap by half, so that what one window fades out, the next holds in full. */
#define HOP_S (MYAKU_HRV_SEGMENT_S / 2)
/* A remainder shorter than this adds too little to be worth a segment of its own. */
#define LEAST_REMAINDER_S 20.0

static const MyakuMeasureId figures[] = {
    MYAKU_MEASURE_SDNN, MYAKU_MEASURE_RMSSD, MYAKU_MEASURE_PNN50,
    MYAKU_MEASURE_SD1,  MYAKU_MEASURE_SD2,   MYAKU_MEASURE_VLF,
    MYAKU_MEASURE_LF,   MYAKU_MEASURE_HF,    MYAKU_MEASURE_LF_HF,
};

typedef struct {
  GArray *points; /* the latest MyakuHrvPoints */
  MyakuHrvPoint last_normal;
  double stretch_start_s; /* the first normal point after the last break */
  double summed_s;        /* up to when the stretch is in `spectrum` */
  MyakuTimeSums times;
  MyakuSpectrumSums spectrum;

  double cached_for_s;
  MyakuSpectrumSums cached;
} Series;

typedef struct {
  MyakuIntervalReader reader;
  gconstpointer screening;
  Series series[MYAKU_N_BEAT_SIGNALS];
} Hrv;

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Hrv *self = g_new0(Hrv, 1);

  if (!myaku_interval_reader_init(&self->reader, analyzer))
    return NULL;
  self->screening = myaku_analyzer_get_stage(analyzer, &myaku_screening_stage);
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->series[signal].points = g_array_new(FALSE, FALSE, sizeof(MyakuHrvPoint));
  return g_steal_pointer(&self);
}

static void
destroy(gpointer data)
{
  Hrv *self = data;

  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    g_array_unref(self->series[signal].points);
  g_free(self);
}

/* The points between two times, both included; the latest ones if they are too many. */
static const MyakuHrvPoint *
find_points(const Series *self, double from_s, double to_s, guint *count)
{
  const MyakuHrvPoint *points = (const MyakuHrvPoint *)self->points->data;
  guint end = self->points->len;

  while (end > 0 && points[end - 1].time_s > to_s)
    end--;
  *count = 0;
  while (*count < MIN(end, MYAKU_HRV_MAX_POINTS) && points[end - 1 - *count].time_s >= from_s)
    (*count)++;
  return *count > 0 ? points + end - *count : NULL;
}

/* Adds the segment that ends at the last normal point, unless that is nearly all summed. */
static void
add_remainder(const Series *self, MyakuSpectrumSums *sums)
{
  double end_s = self->last_normal.time_s;
  guint count;

  if (!self->last_normal.normal || end_s - self->summed_s < LEAST_REMAINDER_S)
    return;

  const MyakuHrvPoint *points =
      find_points(self, fmax(self->stretch_start_s, end_s - MYAKU_HRV_SEGMENT_S), end_s, &count);

  myaku_spectrum_sums_add(sums, points, count);
}

static void
follow_stretch(Series *self, const MyakuHrvPoint *point)
{
  if (!self->last_normal.normal || myaku_hrv_is_break(&self->last_normal, point)) {
    add_remainder(self, &self->spectrum);
    self->stretch_start_s = point->time_s;
    self->summed_s = -INFINITY;
  }
  self->last_normal = *point;
  if (point->time_s >= fmax(self->stretch_start_s + MYAKU_HRV_SEGMENT_S, self->summed_s + HOP_S)) {
    add_remainder(self, &self->spectrum);
    self->summed_s = point->time_s;
  }
}

static void
take_interval(gpointer data, MyakuSignal signal, const MyakuInterval *interval)
{
  Hrv *self = data;
  Series *series = &self->series[signal];
  GArray *points = series->points;
  MyakuRhythm rhythm = myaku_screening_get_signal_rhythm(self->screening, signal);
  MyakuHrvPoint point = {
      .time_s = interval->time_s,
      .interval_ms = (float)(1000 * interval->length_s),
      .jitter_ms = 1000 * interval->jitter_s,
      .normal = interval->normal && rhythm != MYAKU_RHYTHM_FIBRILLATION,
      .follows = interval->follows,
  };

  myaku_time_sums_add(&series->times,
                      points->len ? &g_array_index(points, MyakuHrvPoint, points->len - 1) : NULL,
                      &point);
  if (points->len == 2 * MYAKU_HRV_MAX_POINTS)
    g_array_remove_range(points, 0, MYAKU_HRV_MAX_POINTS / 2);
  g_array_append_val(points, point);
  if (point.normal)
    follow_stretch(series, &point);
}

static void
advance(gpointer data, double time_s)
{
  myaku_interval_reader_read(&((Hrv *)data)->reader, FALSE, take_interval, data);
}

static void
finish(gpointer data)
{
  myaku_interval_reader_read(&((Hrv *)data)->reader, TRUE, take_interval, data);
}

/* The cache depends on the points alone, not on when it was asked for. */
static const MyakuSpectrumSums *
get_recent_spectrum(Series *self)
{
  double end_s = floor(self->last_normal.time_s / REFRESH_S) * REFRESH_S;
  const MyakuHrvPoint *previous = NULL;
  guint start = 0;
  guint count;

  if (end_s == self->cached_for_s)
    return &self->cached;
  self->cached_for_s = end_s;
  self->cached = (MyakuSpectrumSums){0};

  const MyakuHrvPoint *points = find_points(self, end_s - MYAKU_HRV_SEGMENT_S, end_s, &count);

  for (guint i = 0; i < count; i++) {
    if (!points[i].normal)
      continue;
    if (previous && myaku_hrv_is_break(previous, &points[i])) {
      myaku_spectrum_sums_add(&self->cached, points + start, i - start);
      start = i;
    }
    previous = &points[i];
  }
  if (count > 0)
    myaku_spectrum_sums_add(&self->cached, points + start, count - start);
  return &self->cached;
}

static MyakuTimeSums
sum_recent(const MyakuHrvDetail *detail)
{
  MyakuTimeSums times = {0};

  for (guint i = 0; i < detail->n_points; i++)
    myaku_time_sums_add(&times, i > 0 ? &detail->points[i - 1] : NULL, &detail->points[i]);
  return times;
}

static void
describe_whole_spectrum(const Series *self, MyakuMeasures *measures, MyakuHrvDetail *detail)
{
  MyakuSpectrumSums spectrum = self->spectrum;

  add_remainder(self, &spectrum);
  myaku_spectrum_sums_describe(&spectrum, measures, detail);
}

/* Ectopic beats are left out one by one, so unlike fibrillation they forbid nothing. */
static MyakuPhrase
find_objection(const Hrv *self, MyakuSignal source, MyakuScope scope, const MyakuResults *results)
{
  const MyakuScreeningDetail *screening = myaku_results_get_detail(results, &myaku_screening_stage);
  const MyakuHrvPoint *last = &self->series[source].last_normal;
  MyakuPhrase trouble = myaku_interval_reader_get_trouble(&self->reader, source);
  gboolean stale = scope == MYAKU_SCOPE_NOW && results->time_s - last->time_s > STALE_S;

  if (screening->person.has_pacemaker || screening->rhythm == MYAKU_RHYTHM_FIBRILLATION)
    return myaku_screening_get_objection(&screening->person, screening->rhythm);
  if (!last->normal || (stale && trouble.text))
    return trouble;
  return stale ? MYAKU_PHRASE(N_("No normal beats of late")) : (MyakuPhrase){0};
}

static MyakuPhrase
choose_note(MyakuSignal source, double from_s, const MyakuResults *results)
{
  const MyakuScreeningDetail *screening = myaku_results_get_detail(results, &myaku_screening_stage);
  gboolean paced = screening->paced_end_s > fmax(from_s, 0);

  if (source == MYAKU_SIGNAL_PULSE)
    return paced ? MYAKU_PHRASE(N_("From the pulse; includes paced breathing"))
                 : MYAKU_PHRASE(N_("From the pulse"));
  return paced ? MYAKU_PHRASE(N_("Includes paced breathing")) : (MyakuPhrase){0};
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer room)
{
  Hrv *self = data;
  MyakuHrvDetail *detail = room;
  MyakuSignal source = myaku_interval_reader_get_source(&self->reader);
  Series *series = &self->series[source];
  double from_s = scope == MYAKU_SCOPE_NOW ? results->time_s - MYAKU_HRV_SEGMENT_S : -INFINITY;
  const MyakuHrvPoint *points = find_points(series, from_s, INFINITY, &detail->n_points);
  MyakuPhrase objection = find_objection(self, source, scope, results);
  MyakuPhrase note = choose_note(source, from_s, results);

  detail->source = source;
  if (points)
    memcpy(detail->points, points, detail->n_points * sizeof *points);

  MyakuTimeSums times = scope == MYAKU_SCOPE_NOW ? sum_recent(detail) : series->times;

  myaku_time_sums_describe(&times, &results->measures);
  if (scope == MYAKU_SCOPE_NOW)
    myaku_spectrum_sums_describe(get_recent_spectrum(series), &results->measures, detail);
  else
    describe_whole_spectrum(series, &results->measures, detail);

  if (!objection.text && myaku_time_sums_are_noisy(&times))
    objection = myaku_interval_reader_explain_jitter(&self->reader, source);
  if (objection.text)
    detail->has_spectrum = FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(figures); i++) {
    MyakuMeasure *measure = &results->measures.of[figures[i]];

    if (objection.text)
      *measure = myaku_measure_reason(objection);
    else if (measure->has_value)
      measure->note = note;
  }
}

const MyakuStage myaku_hrv_stage = {
    .detail_size = sizeof(MyakuHrvDetail),
    .create = create,
    .destroy = destroy,
    .advance = advance,
    .finish = finish,
    .describe = describe,
};
