#include "analysis/pressure/reading.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/error.h"

#define MMHG_PER_KPA 7.50062

/* Wider than any cuff's range, so that only slips of the finger are refused. */
#define MIN_SYSTOLIC_MMHG 40.0
#define MAX_SYSTOLIC_MMHG 300.0
#define MIN_DIASTOLIC_MMHG 15.0
#define MAX_DIASTOLIC_MMHG 200.0
#define MIN_PULSE_PRESSURE_MMHG 5.0
#define MIN_PULSE_BPM 20.0
#define MAX_PULSE_BPM 300.0

#define NUMBER "([0-9]{1,6}(?:[.,][0-9]{1,3})?)"
#define SEPARATOR "(?:\\s*[/\\\\-]\\s*|\\s+)"
#define PATTERN                                                                                    \
  "^\\s*" NUMBER SEPARATOR NUMBER "\\s*(mm\\s?hg|kpa)?(?:" SEPARATOR "([0-9]{1,6}))?\\s*$"

enum {
  GROUP_SYSTOLIC = 1,
  GROUP_DIASTOLIC,
  GROUP_UNIT,
  GROUP_PULSE,
};

gboolean
myaku_reading_check(double systolic_mmhg, double diastolic_mmhg, GError **error)
{
  if (!(systolic_mmhg >= MIN_SYSTOLIC_MMHG && systolic_mmhg <= MAX_SYSTOLIC_MMHG))
    return myaku_refuse(error, _("A systolic pressure of %g mmHg is outside the range of %g to %g"),
                        systolic_mmhg, MIN_SYSTOLIC_MMHG, MAX_SYSTOLIC_MMHG);
  if (!(diastolic_mmhg >= MIN_DIASTOLIC_MMHG && diastolic_mmhg <= MAX_DIASTOLIC_MMHG))
    return myaku_refuse(error,
                        _("A diastolic pressure of %g mmHg is outside the range of %g to %g"),
                        diastolic_mmhg, MIN_DIASTOLIC_MMHG, MAX_DIASTOLIC_MMHG);
  if (systolic_mmhg < diastolic_mmhg)
    return myaku_refuse(error, _("The systolic pressure comes first, and must be higher than the "
                                 "diastolic"));
  if (systolic_mmhg - diastolic_mmhg < MIN_PULSE_PRESSURE_MMHG)
    return myaku_refuse(error,
                        _("The systolic pressure must be at least %g mmHg above the diastolic"),
                        MIN_PULSE_PRESSURE_MMHG);
  return TRUE;
}

/* NAN for a group that did not match. */
static double
fetch_number(const GMatchInfo *match, int group)
{
  g_autofree char *digits = g_match_info_fetch(match, group);

  return digits && *digits ? g_ascii_strtod(g_strdelimit(digits, ",", '.'), NULL) : NAN;
}

static double
kpa_to_mmhg(double kpa)
{
  return round(kpa * MMHG_PER_KPA * 10) / 10;
}

static gboolean
read_match(const GMatchInfo *match, MyakuCuffReading *reading, GError **error)
{
  g_autofree char *unit = g_match_info_fetch(match, GROUP_UNIT);
  gboolean has_unit = unit && *unit;
  double systolic = fetch_number(match, GROUP_SYSTOLIC);
  double diastolic = fetch_number(match, GROUP_DIASTOLIC);
  double pulse_bpm = fetch_number(match, GROUP_PULSE);

  if (has_unit && g_ascii_strcasecmp(unit, "kPa") == 0) {
    systolic = kpa_to_mmhg(systolic);
    diastolic = kpa_to_mmhg(diastolic);
  }
  /* Never guessed: 12/8 is 90/60 in kPa, but 120/80 where pressures are given in cmHg. */
  if (!has_unit && systolic < MIN_SYSTOLIC_MMHG &&
      myaku_reading_check(kpa_to_mmhg(systolic), kpa_to_mmhg(diastolic), NULL))
    return myaku_refuse(error, _("This is too low for mmHg. If it is in kilopascals, add “kPa”"));
  if (!myaku_reading_check(systolic, diastolic, error))
    return FALSE;
  if (pulse_bpm < MIN_PULSE_BPM || pulse_bpm > MAX_PULSE_BPM)
    return myaku_refuse(error, _("The third number is the pulse, and must be between %g and %g"),
                        MIN_PULSE_BPM, MAX_PULSE_BPM);

  reading->systolic_mmhg = systolic;
  reading->diastolic_mmhg = diastolic;
  reading->pulse_bpm = isnan(pulse_bpm) ? 0 : pulse_bpm;
  return TRUE;
}

gboolean
myaku_reading_parse(const char *text, MyakuCuffReading *reading, GError **error)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *plain = g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
  g_autoptr(GRegex) regex = g_regex_new(PATTERN, G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;

  if (!g_regex_match(regex, plain, 0, &match))
    return myaku_refuse(error, _("A reading is two numbers, such as 128/82 or 17.1/10.9 kPa"));
  return read_match(match, reading, error);
}

char *
myaku_reading_format(double systolic_mmhg, double diastolic_mmhg)
{
  return g_strdup_printf("%.0f/%.0f", systolic_mmhg, diastolic_mmhg);
}
