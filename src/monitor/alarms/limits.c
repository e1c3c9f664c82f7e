#include "monitor/alarms/limits.h"

#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "store/settings.h"

/* A lower limit stands just before its upper one. */
const MyakuLimitInfo myaku_limit_infos[] = {
    {"rate-low", N_("Lowest rate"), MYAKU_MEASURE_HEART_RATE, FALSE, 50, 20, 150},
    {"rate-high", N_("Highest rate"), MYAKU_MEASURE_HEART_RATE, TRUE, 120, 50, 250},
    {"spo2-low", N_("Lowest SpO₂"), MYAKU_MEASURE_SPO2, FALSE, 90, 50, 99},
    {"systolic-low", N_("Lowest systolic"), MYAKU_MEASURE_ESTIMATED_SYSTOLIC, FALSE, 90, 40, 200},
    {"systolic-high", N_("Highest systolic"), MYAKU_MEASURE_ESTIMATED_SYSTOLIC, TRUE, 180, 80, 280},
    {"diastolic-low", N_("Lowest diastolic"), MYAKU_MEASURE_ESTIMATED_DIASTOLIC, FALSE, 50, 20,
     120},
    {"diastolic-high", N_("Highest diastolic"), MYAKU_MEASURE_ESTIMATED_DIASTOLIC, TRUE, 110, 50,
     180},
};

gboolean
myaku_limit_from_name(const char *name, MyakuLimitId *id)
{
  for (*id = 0; *id < MYAKU_N_LIMITS; (*id)++)
    if (g_str_equal(name, myaku_limit_infos[*id].name))
      return TRUE;
  return FALSE;
}

static char *
make_key(MyakuLimitId id)
{
  return g_strconcat("alarm.", myaku_limit_infos[id].name, NULL);
}

static gboolean
is_in_range(MyakuLimitId id, int value)
{
  return value == MYAKU_LIMIT_OFF ||
         (value >= myaku_limit_infos[id].min && value <= myaku_limit_infos[id].max);
}

static void
overlay(MyakuLimits *self, GVariant *settings)
{
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    g_autofree char *key = make_key(id);
    gint32 value;

    self->is_set[id] =
        settings && g_variant_lookup(settings, key, "i", &value) && is_in_range(id, value);
    if (self->is_set[id])
      self->of[id] = value;
  }
}

MyakuLimits
myaku_limits_from_settings(GVariant *settings)
{
  MyakuLimits self;

  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
    self.of[id] = myaku_limit_infos[id].built_in;
  overlay(&self, settings);
  return self;
}

gboolean
myaku_limits_load(MyakuLimits *self, MyakuStore *store, gint64 patient_key, GError **error)
{
  g_autoptr(GVariant) clinic = myaku_store_get_settings(store, 0, NULL, error);
  g_autoptr(GVariant) own =
      clinic ? myaku_store_get_settings(store, patient_key, NULL, error) : NULL;

  *self = myaku_limits_from_settings(clinic);
  overlay(self, own);
  return own != NULL;
}

static gboolean
check(const MyakuLimits *self, GError **error)
{
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    const MyakuLimitInfo *info = &myaku_limit_infos[id];
    int value = self->of[id];

    if (!is_in_range(id, value)) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("“%s” must be from %d to %d"),
                  _(info->label), info->min, info->max);
      return FALSE;
    }
    if (id > 0 && info->is_upper && value != MYAKU_LIMIT_OFF && value <= self->of[id - 1]) {
      g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID, _("“%s” (%d) must be above “%s” (%d)"),
                  _(info->label), value, _(info[-1].label), self->of[id - 1]);
      return FALSE;
    }
  }
  return TRUE;
}

static gboolean
store_each(const MyakuLimits *self, MyakuStore *store, gint64 patient_key, GError **error)
{
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++) {
    g_autofree char *key = make_key(id);

    if (!myaku_store_set_setting(store, patient_key, NULL, key,
                                 self->is_set[id] ? g_variant_new_int32(self->of[id]) : NULL,
                                 error))
      return FALSE;
  }
  return TRUE;
}

gboolean
myaku_limits_save(const MyakuLimits *self, MyakuStore *store, gint64 patient_key, GError **error)
{
  MyakuLimits outcome = myaku_limits_from_settings(NULL);

  if (patient_key != 0 && !myaku_limits_load(&outcome, store, 0, error))
    return FALSE;
  for (MyakuLimitId id = 0; id < MYAKU_N_LIMITS; id++)
    if (self->is_set[id])
      outcome.of[id] = self->of[id];
  if (!check(&outcome, error))
    return FALSE;

  g_autoptr(MyakuTransaction) transaction = myaku_store_begin(store, error);

  return transaction && store_each(self, store, patient_key, error) &&
         myaku_transaction_commit(transaction, error);
}
