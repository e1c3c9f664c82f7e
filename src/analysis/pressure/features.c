#include "analysis/pressure/features.h"

#include <math.h>

#define N_NEGATIVE_LEVELS 3
/* One odd beat in twenty does not move a mean count into the next class. */
#define CLASS_TOLERANCE 0.1

/* The outline covers systole, in samples after the upstroke; the faster waves more finely. */
static const struct {
  const char *name;
  guint first;
  guint spacing;
} outlines[MYAKU_N_WAVES] = {
    [MYAKU_WAVE_PULSE] = {"pulse", 0, 4},
    [MYAKU_WAVE_VELOCITY] = {"velocity", 4, 3},
    [MYAKU_WAVE_ACCELERATION] = {"acceleration", 3, 3},
};

static const char *const person_inputs[] = {"age", "male", "age_from_55_squared"};

double
myaku_level_get_height(guint level)
{
  return ((double)level - N_NEGATIVE_LEVELS) / 10;
}

guint
myaku_feature_crossings(MyakuWaveKind kind, guint level)
{
  return (kind - MYAKU_WAVE_VELOCITY) * MYAKU_N_WAVE_CONTOURS + level;
}

guint
myaku_feature_width(MyakuWaveKind kind, guint level)
{
  return myaku_feature_crossings(kind, level) + MYAKU_N_LEVELS;
}

static guint
outline_delay(MyakuWaveKind kind, guint point)
{
  return outlines[kind].first + point * outlines[kind].spacing;
}

char *
myaku_input_get_name(guint input)
{
  if (input < MYAKU_N_CONTOURS) {
    char height[G_ASCII_DTOSTR_BUF_SIZE];

    g_ascii_formatd(height, sizeof height, "%.1f", myaku_level_get_height(input % MYAKU_N_LEVELS));
    return g_strjoin("_", outlines[MYAKU_WAVE_VELOCITY + input / MYAKU_N_WAVE_CONTOURS].name,
                     input % MYAKU_N_WAVE_CONTOURS < MYAKU_N_LEVELS ? "crossings" : "width", height,
                     NULL);
  }
  if (input == MYAKU_FEATURE_RATE)
    return g_strdup("pulse_rate");
  if (input >= MYAKU_N_FEATURES)
    return g_strdup(person_inputs[input - MYAKU_N_FEATURES]);

  MyakuWaveKind kind = (input - MYAKU_FEATURE_OUTLINE) / MYAKU_N_OUTLINE_POINTS;
  guint delay = outline_delay(kind, (input - MYAKU_FEATURE_OUTLINE) % MYAKU_N_OUTLINE_POINTS);

  return g_strdup_printf("%s_at_%ums", outlines[kind].name, delay * 1000 / MYAKU_WAVE_RATE_HZ);
}

MyakuContour
myaku_contour_measure(const double *wave, guint length, double height)
{
  double sign = height < 0 ? -1 : 1;
  double before = sign * (wave[length - 1] - height);
  MyakuContour contour = {0};
  guint n_beyond = 0;

  for (guint i = 0; i < length; i++) {
    double after = sign * (wave[i] - height);

    if ((before >= 0) != (after >= 0)) {
      contour.crossings++;
      contour.width += MAX(before, after) / fabs(after - before);
    } else {
      n_beyond += after >= 0;
    }
    before = after;
  }
  contour.width += n_beyond;
  return contour;
}

void
myaku_features_measure(MyakuFeatures *self, const MyakuPulseWave *wave)
{
  double *outline = self->of + MYAKU_FEATURE_OUTLINE;

  for (MyakuWaveKind kind = MYAKU_WAVE_VELOCITY; kind < MYAKU_N_WAVES; kind++) {
    for (guint level = 0; level < MYAKU_N_LEVELS; level++) {
      MyakuContour contour =
          myaku_contour_measure(wave->of[kind], wave->length, myaku_level_get_height(level));

      self->of[myaku_feature_crossings(kind, level)] = contour.crossings;
      self->of[myaku_feature_width(kind, level)] = contour.width / MYAKU_WAVE_RATE_HZ;
    }
  }
  self->of[MYAKU_FEATURE_RATE] = 60.0 * MYAKU_WAVE_RATE_HZ / wave->length;
  for (MyakuWaveKind kind = 0; kind < MYAKU_N_WAVES; kind++)
    for (guint point = 0; point < MYAKU_N_OUTLINE_POINTS; point++)
      *outline++ =
          wave->of[kind][(MYAKU_WAVE_UPSTROKE + outline_delay(kind, point)) % wave->length];
}

/* A at 2 crossings, C at 4 and E at 6; B and D lie between, and F above. */
guint
myaku_class_from_crossings(double crossings)
{
  guint found = 0;

  for (guint even = 2; even <= 6; even += 2)
    found +=
        (even > 2 && crossings >= even - CLASS_TOLERANCE) + (crossings > even + CLASS_TOLERANCE);
  return found;
}
