#include "analysis/pressure/arrival-fit.h"

#include <gsl/gsl_math.h>

#define DAY_S 86400.0

/* The starting slopes in mmHg per ms; docs/pressure.md says where they come from. They are slopes
 * and not α, because a sensor's fixed delay changes T but not the slope. */
static const double prior_slope[MYAKU_N_PRESSURES] = {0.1, 0.04};
/* They are low on purpose, so a patient's true slope may well lie this far above them. */
static const double prior_slope_doubt[MYAKU_N_PRESSURES] = {0.4, 0.2};
/* ln α has Student's t distribution about its starting value, with a scale of 1 and these degrees
 * of freedom. Its heavy tails let firm evidence move α a long way. */
#define PRIOR_DEGREES 3.0
/* Readings that span this much T give half of that freedom; a few ms are only noise. */
#define REAL_SPAN_S 0.010
/* ln α is tried at this many points on each side of the prior, this many scales out. */
#define GRID_STEPS 200
#define GRID_REACH 5.0

/* The scatter between cuff readings of a steady patient, and how many readings that is worth. */
static const double cuff_sd_mmhg[MYAKU_N_PRESSURES] = {4.5, 3.5};
#define CUFF_SD_WEIGHT 3.0

/* The offset shifts with the sensor's placing and the day's vascular tone; the slope is steadier.
 * Both count from the newest reading. */
#define OFFSET_HALF_LIFE_S DAY_S
#define SLOPE_HALF_LIFE_S (90 * DAY_S)

/* A heart rate this close to the resting one says that the patient has recovered. */
#define MIN_EXERCISE_RATE_RATIO 1.1

/* Weighted means, and sums of products about them, of x = 1 / T and y = pressure. */
typedef struct {
  double weight;
  double x, y;
  double xx, xy, yy;
} Moments;

static Moments
take_moments(const MyakuArrivalPoint *points, guint count, MyakuPressureKind kind,
             double half_life_s)
{
  Moments sums = {0};
  gint64 newest_unix_s = 0;

  for (guint i = count; i-- > 0;) {
    if (points[i].after_exercise)
      continue;
    if (sums.weight == 0)
      newest_unix_s = points[i].taken_unix_s;

    double weight = exp2((double)(points[i].taken_unix_s - newest_unix_s) / half_life_s);
    double dx = 1 / points[i].arrival_s - sums.x;
    double dy = points[i].mmhg[kind] - sums.y;
    double share = weight / (sums.weight + weight);

    sums.xx += sums.weight * share * dx * dx;
    sums.xy += sums.weight * share * dx * dy;
    sums.yy += sums.weight * share * dy * dy;
    sums.x += share * dx;
    sums.y += share * dy;
    sums.weight += weight;
  }
  return sums;
}

/* The readings' variance about a line of this α, steadied by what is known of cuffs. */
static double
variance_about(const Moments *sums, double alpha, MyakuPressureKind kind)
{
  double squares = sums->yy - 2 * alpha * sums->xy + alpha * alpha * sums->xx;

  return (CUFF_SD_WEIGHT * gsl_pow_2(cuff_sd_mmhg[kind]) + fmax(squares, 0)) /
         (CUFF_SD_WEIGHT + sums->weight - 1);
}

/* The posterior mean of ln α, with β and the scatter integrated out. `freedom`, from 0 to 1,
 * narrows the prior; what it holds back is added to the posterior's SD, as doubt. */
static double
infer_alpha(const Moments *sums, MyakuPressureKind kind, double prior_alpha, double freedom,
            double *log_sd)
{
  double log_densities[2 * GRID_STEPS + 1];
  double step = GRID_REACH * freedom / GRID_STEPS;
  double highest = -INFINITY;
  double total = 0;
  double mean = 0;
  double square = 0;

  for (int i = -GRID_STEPS; i <= GRID_STEPS; i++) {
    double variance = variance_about(sums, prior_alpha * exp(i * step), kind);

    log_densities[i + GRID_STEPS] =
        -(PRIOR_DEGREES + 1) * log1p(gsl_pow_2(i * GRID_REACH / GRID_STEPS) / PRIOR_DEGREES) / 2 -
        (CUFF_SD_WEIGHT + sums->weight - 1) * log(variance) / 2;
    highest = fmax(highest, log_densities[i + GRID_STEPS]);
  }
  for (int i = -GRID_STEPS; i <= GRID_STEPS; i++) {
    double density = exp(log_densities[i + GRID_STEPS] - highest);

    total += density;
    mean += density * i * step;
    square += density * gsl_pow_2(i * step);
  }
  mean /= total;
  *log_sd = sqrt(fmax(square / total - mean * mean, 0)) + (1 - freedom);
  return prior_alpha * exp(mean);
}

static void
fit_line(MyakuArrivalFit *self, const MyakuArrivalPoint *points, guint count,
         MyakuPressureKind kind, const MyakuArrivalFit *population)
{
  MyakuArrivalLine *line = &self->lines[kind];
  Moments lasting = take_moments(points, count, kind, SLOPE_HALF_LIFE_S);
  Moments recent = take_moments(points, count, kind, OFFSET_HALF_LIFE_S);
  double span_squared = gsl_pow_2(self->longest_s - self->shortest_s);
  double freedom = span_squared / (span_squared + gsl_pow_2(REAL_SPAN_S));
  double alpha_per_slope = 1000 / gsl_pow_2(lasting.x);
  double prior_alpha = population ? population->lines[kind].alpha_mmhg_s : 0;
  double log_sd;

  if (prior_alpha <= 0)
    prior_alpha = prior_slope[kind] * alpha_per_slope;
  line->alpha_mmhg_s = infer_alpha(&lasting, kind, prior_alpha, freedom, &log_sd);
  line->own_share = fmax(0, 1 - log_sd * log_sd);
  line->alpha_sd_mmhg_s = fmax(log_sd * line->alpha_mmhg_s,
                               (1 - line->own_share) * prior_slope_doubt[kind] * alpha_per_slope);
  line->beta_mmhg = recent.y - line->alpha_mmhg_s * recent.x;
  /* Close agreement among a few readings is luck: no cuff is that good. */
  line->scatter_mmhg =
      sqrt(fmax(variance_about(&lasting, line->alpha_mmhg_s, kind), gsl_pow_2(cuff_sd_mmhg[kind])) *
           (1 + 1 / recent.weight));
  self->centre_s = 1 / recent.x;
}

static double
line_at(const MyakuArrivalLine *line, double arrival_s)
{
  return line->alpha_mmhg_s / arrival_s + line->beta_mmhg;
}

/* Least squares through the origin, of the cuff's pressure on the resting one times the rate. */
static void
fit_gamma(MyakuArrivalFit *self, const MyakuArrivalPoint *points, guint count,
          MyakuPressureKind kind)
{
  double products = 0;
  double squares = 0;

  for (guint i = 0; i < count; i++) {
    double ratio = points[i].rate_bpm / self->resting_bpm;
    double scaled = line_at(&self->lines[kind], points[i].arrival_s) * ratio;

    if (points[i].after_exercise && ratio >= MIN_EXERCISE_RATE_RATIO) {
      products += scaled * points[i].mmhg[kind];
      squares += scaled * scaled;
    }
  }
  self->lines[kind].gamma = squares > 0 ? products / squares : 0;
}

gboolean
myaku_arrival_fit_points(MyakuArrivalFit *self, const MyakuArrivalPoint *points, guint count,
                         const MyakuArrivalFit *population)
{
  MyakuArrivalFit fit = {.shortest_s = INFINITY};

  for (guint i = 0; i < count; i++) {
    if (points[i].after_exercise)
      continue;
    fit.n_readings++;
    fit.shortest_s = fmin(fit.shortest_s, points[i].arrival_s);
    fit.longest_s = fmax(fit.longest_s, points[i].arrival_s);
    fit.resting_bpm += (points[i].rate_bpm - fit.resting_bpm) / fit.n_readings;
  }
  if (fit.n_readings == 0)
    return FALSE;
  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    fit_line(&fit, points, count, kind, population);
    fit_gamma(&fit, points, count, kind);
  }
  *self = fit;
  return TRUE;
}

MyakuArrivalCheck
myaku_arrival_check_points(const MyakuArrivalPoint *points, guint count,
                           const MyakuArrivalFit *population)
{
  MyakuArrivalCheck check = {0};
  const MyakuArrivalPoint *previous = NULL;

  for (guint i = 0; i < count; i++) {
    MyakuArrivalFit fit;

    if (points[i].after_exercise)
      continue;
    if (previous && myaku_arrival_fit_points(&fit, points, i, population)) {
      for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
        myaku_errors_add(&check.estimate[kind], line_at(&fit.lines[kind], points[i].arrival_s),
                         points[i].mmhg[kind]);
        myaku_errors_add(&check.repeat[kind], previous->mmhg[kind], points[i].mmhg[kind]);
      }
    }
    previous = &points[i];
  }
  return check;
}

MyakuPressureEstimate
myaku_arrival_fit_estimate(const MyakuArrivalFit *self, double arrival_s, double exercise_bpm)
{
  MyakuPressureEstimate estimate = {0};
  double ratio = self->resting_bpm > 0 ? exercise_bpm / self->resting_bpm : 0;

  for (MyakuPressureKind kind = 0; kind < MYAKU_N_PRESSURES; kind++) {
    const MyakuArrivalLine *line = &self->lines[kind];
    double factor = ratio >= MIN_EXERCISE_RATE_RATIO ? fmax(1, line->gamma * ratio) : 1;
    double slope_error = line->alpha_sd_mmhg_s * (1 / arrival_s - 1 / self->centre_s);

    estimate.mmhg[kind] = factor * line_at(line, arrival_s);
    estimate.uncertainty_mmhg[kind] = factor * hypot(line->scatter_mmhg, slope_error);
    estimate.exercise_applied |= factor > 1;
  }
  return estimate;
}

double
myaku_arrival_fit_get_excess_s(const MyakuArrivalFit *self, double arrival_s)
{
  return fabs(arrival_s - CLAMP(arrival_s, self->shortest_s, self->longest_s));
}

double
myaku_arrival_fit_get_slope(const MyakuArrivalFit *self, MyakuPressureKind kind)
{
  return self->lines[kind].alpha_mmhg_s / gsl_pow_2(self->centre_s) / 1000;
}
