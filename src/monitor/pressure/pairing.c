#include "monitor/pressure/pairing.h"

#include <glib/gi18n-lib.h>

#include "analysis/pressure/arrival-stage.h"
#include "analysis/pressure/shape-stage.h"

/* The keys of the stored a{sv}. The features are in the order of features.h, and get a new key if
 * that ever changes. */
#define KEY_ARRIVAL "arrival-s"
#define KEY_RATE "rate-bpm"
#define KEY_FEATURES "features-1"
#define KEY_FAULT "fault"

#define MIN_SHAPE_BEATS 5

static const struct {
  const char *name;
  const char *sentence;
} uses[] = {
    [MYAKU_USE_CALIBRATES] = {"calibration", N_("Used to calibrate")},
    [MYAKU_USE_EXERCISE] = {"exercise", N_("Used for the exercise factor")},
    [MYAKU_USE_SHAPE] = {"shape_offset", N_("Used for the pulse shape estimate only")},
    [MYAKU_USE_EXCLUDED] = {"excluded", N_("Excluded")},
    [MYAKU_USE_CUFF_WARNING] = {"cuff_warning",
                                N_("Kept, but not used to calibrate: the cuff warned of movement, "
                                   "a loose fit or an irregular pulse")},
    [MYAKU_USE_POOR_SIGNAL] = {"poor_signal",
                               N_("Kept, but not used to calibrate: the signal was poor")},
    [MYAKU_USE_NOT_AT_REST] =
        {"not_at_rest", N_("Kept, but not used to calibrate: the exercise factor needs an ECG")},
    [MYAKU_USE_WAITING] = {"waiting", N_("Waiting for the beats around it")},
    [MYAKU_USE_UNPAIRED] = {"unpaired",
                            N_("Kept, but not used to calibrate: nothing was being measured")},
};

static MyakuPhrase
find_fault(const MyakuResults *results, const MyakuArrivalDetail *arrival, gboolean has_shape)
{
  const MyakuMeasure *shape = &results->measures.of[MYAKU_MEASURE_SHAPE_SYSTOLIC];

  if (arrival)
    return arrival->unpairable;
  if (has_shape)
    return (MyakuPhrase){0};
  if (!myaku_measure_applies(shape))
    return MYAKU_PHRASE(N_("This sensor gives no optical pulse wave"));
  return shape->has_value ? MYAKU_PHRASE(N_("Too few clean pulse beats")) : shape->reason;
}

GVariant *
myaku_pairing_to_variant(const MyakuResults *results)
{
  const MyakuArrivalDetail *arrival = myaku_results_get_detail(results, &myaku_arrival_stage);
  const MyakuShapeDetail *shape = myaku_results_get_detail(results, &myaku_shape_stage);
  gboolean has_shape = shape && shape->n_beats >= MIN_SHAPE_BEATS && shape->regular;
  MyakuPhrase fault = find_fault(results, arrival, has_shape);
  g_autofree char *words = myaku_phrase_to_english(&fault);
  g_auto(GVariantDict) pairing = G_VARIANT_DICT_INIT(NULL);

  if (fault.text)
    g_variant_dict_insert(&pairing, KEY_FAULT, "s", words);
  if (arrival && !fault.text) {
    g_variant_dict_insert(&pairing, KEY_ARRIVAL, "d", arrival->pairing.arrival_s);
    g_variant_dict_insert(&pairing, KEY_RATE, "d", arrival->pairing.rate_bpm);
  }
  if (has_shape)
    g_variant_dict_insert_value(&pairing, KEY_FEATURES,
                                g_variant_new_fixed_array(G_VARIANT_TYPE_DOUBLE, shape->features.of,
                                                          MYAKU_N_FEATURES, sizeof(double)));
  return g_variant_dict_end(&pairing);
}

MyakuPairing
myaku_cuff_get_pairing(const MyakuCuffEntry *entry)
{
  MyakuPairing pairing = {0};
  const char *fault;

  if (!entry->pairing || !entry->sensor)
    return pairing;

  g_autoptr(GVariant) features =
      g_variant_lookup_value(entry->pairing, KEY_FEATURES, G_VARIANT_TYPE("ad"));

  pairing.has_arrival = g_variant_lookup(entry->pairing, KEY_ARRIVAL, "d", &pairing.arrival_s) &&
                        g_variant_lookup(entry->pairing, KEY_RATE, "d", &pairing.rate_bpm) &&
                        pairing.arrival_s > 0 && pairing.rate_bpm > 0;
  pairing.has_shape = features && g_variant_get_size(features) == sizeof pairing.features.of;
  if (pairing.has_shape)
    g_variant_store(features, pairing.features.of);
  if (g_variant_lookup(entry->pairing, KEY_FAULT, "&s", &fault))
    pairing.fault.text = g_intern_string(fault);
  return pairing;
}

MyakuCuffUse
myaku_cuff_get_use(const MyakuCuffEntry *entry)
{
  MyakuPairing pairing = myaku_cuff_get_pairing(entry);

  if (entry->excluded)
    return MYAKU_USE_EXCLUDED;
  if (entry->reading.moved || entry->reading.loose_cuff || entry->reading.irregular_pulse)
    return MYAKU_USE_CUFF_WARNING;
  if (entry->recording_id == 0)
    return MYAKU_USE_UNPAIRED;
  if (!entry->pairing)
    return MYAKU_USE_WAITING;
  if (pairing.has_arrival)
    return entry->after_exercise ? MYAKU_USE_EXERCISE : MYAKU_USE_CALIBRATES;
  if (!pairing.has_shape || pairing.fault.text)
    return MYAKU_USE_POOR_SIGNAL;
  return entry->after_exercise ? MYAKU_USE_NOT_AT_REST : MYAKU_USE_SHAPE;
}

gboolean
myaku_cuff_use_is_good(MyakuCuffUse use)
{
  return use == MYAKU_USE_CALIBRATES || use == MYAKU_USE_EXERCISE || use == MYAKU_USE_SHAPE;
}

const char *
myaku_cuff_use_to_name(MyakuCuffUse use)
{
  return uses[use].name;
}

char *
myaku_cuff_describe_use(const MyakuCuffEntry *entry)
{
  MyakuCuffUse use = myaku_cuff_get_use(entry);
  MyakuPairing pairing = myaku_cuff_get_pairing(entry);

  if (use != MYAKU_USE_POOR_SIGNAL || !pairing.fault.text)
    return g_strdup(_(uses[use].sentence));

  g_autofree char *fault = myaku_phrase_translate(&pairing.fault);

  /* Translators: %s is a reason, such as “The rhythm is irregular”. */
  return g_strdup_printf(_("Kept, but not used to calibrate. %s"), fault);
}
