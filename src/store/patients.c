#include "store/patients.h"

#include <glib/gi18n-lib.h>

#include "store/internal/fold.h"
#include "store/internal/likeness.h"
#include "store/internal/shared.h"

#define MAX_DUPLICATES 5

#define SELECT_PATIENTS                                                                            \
  "SELECT key, id, name, substr(born, 1, 4), substr(born, 6, 2), substr(born, 9, 2), sex, race,"   \
  "  skin_type, height_cm, weight_kg, has_pacemaker, notes, archived, registered_unix_s,"          \
  "  (SELECT max(started_unix_s) FROM recordings WHERE patient = patients.key) FROM patients "

static MyakuPatient *
read_patient(MyakuQuery *row)
{
  MyakuPatient *patient = myaku_patient_new();
  GDateYear year = (GDateYear)myaku_query_int(row, 3);
  GDateMonth month = (GDateMonth)myaku_query_int(row, 4);
  GDateDay day = (GDateDay)myaku_query_int(row, 5);

  patient->key = myaku_query_int(row, 0);
  patient->id = myaku_query_dup_text(row, 1);
  patient->name = myaku_query_dup_text(row, 2);
  if (g_date_valid_dmy(day, month, year))
    g_date_set_dmy(&patient->born, day, month, year);
  myaku_sex_from_name(myaku_query_text(row, 6), &patient->sex);
  myaku_race_from_name(myaku_query_text(row, 7), &patient->race);
  patient->skin_type = (guint)myaku_query_int(row, 8);
  patient->height_cm = myaku_query_real(row, 9);
  patient->weight_kg = myaku_query_real(row, 10);
  patient->has_pacemaker = myaku_query_int(row, 11) != 0;
  patient->notes = myaku_query_dup_text(row, 12);
  patient->archived = myaku_query_int(row, 13) != 0;
  patient->registered_unix_s = myaku_query_int(row, 14);
  patient->last_visit_unix_s = myaku_query_int(row, 15);
  return patient;
}

void
myaku_sql_require_patient(MyakuTransaction *sql, gint64 key)
{
  if (!myaku_sql_get_int(sql, "SELECT 1 FROM patients WHERE key = ?", SQL_INT(key)))
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("The patient is no longer in the database"));
}

static MyakuPatient *
load_patient(MyakuTransaction *sql, gint64 key)
{
  g_autoptr(MyakuQuery) row = myaku_sql_query(sql, SELECT_PATIENTS "WHERE key = ?", SQL_INT(key));

  if (myaku_query_next(row))
    return read_patient(row);
  myaku_sql_require_patient(sql, key);
  return NULL;
}

gint64
myaku_sql_find_patient(MyakuTransaction *sql, const char *id)
{
  g_autofree char *folded = myaku_fold_id(id);

  return myaku_sql_get_int(sql, "SELECT key FROM patients WHERE folded_id = ?", SQL_TEXT(folded));
}

static void
require_free_id(MyakuTransaction *sql, const char *id, gint64 own_key)
{
  gint64 holder = myaku_sql_find_patient(sql, id);

  if (holder && holder != own_key)
    myaku_sql_fail(sql, MYAKU_ERROR_EXISTS, _("The id “%s” is already used by another patient"),
                   id);
}

static gboolean
check_fields(const MyakuPatient *patient, GError **error)
{
  for (MyakuPatientField field = 0; field < MYAKU_N_PATIENT_FIELDS; field++)
    if (!myaku_patient_check_field(patient, field, error))
      return FALSE;
  return TRUE;
}

/* Inserts the row if the key is 0. */
static void
save_patient(MyakuTransaction *sql, gint64 key, const MyakuPatient *patient)
{
  g_autofree char *id = myaku_tidy_text(patient->id);
  g_autofree char *name = myaku_tidy_text(patient->name);
  g_autofree char *born = myaku_patient_format_born(patient);
  g_autofree char *folded_id = myaku_fold_id(id);
  g_autofree char *folded_name = myaku_likeness_fold_name(name);
  g_autofree char *search_text = myaku_patient_index_describe(name, id);

  require_free_id(sql, id, key);
  myaku_sql_run(
      sql,
      "INSERT INTO patients VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, 0, ?12, ?13, ?14,"
      "  ?15) ON CONFLICT (key) DO UPDATE SET id = ?2, name = ?3, born = ?4, sex = ?5, race = ?6,"
      "  skin_type = ?7, height_cm = ?8, weight_kg = ?9, has_pacemaker = ?10, notes = ?11,"
      "  folded_id = ?13, folded_name = ?14, search_text = ?15",
      SQL_KEY(key), SQL_TEXT(id), SQL_TEXT(name), SQL_TEXT(born),
      SQL_TEXT(myaku_sex_to_name(patient->sex)), SQL_TEXT(myaku_race_to_name(patient->race)),
      SQL_INT(patient->skin_type), SQL_REAL(patient->height_cm), SQL_REAL(patient->weight_kg),
      SQL_INT(!!patient->has_pacemaker), SQL_TEXT(myaku_text_or_empty(patient->notes)),
      SQL_INT(myaku_now_unix_s()), SQL_TEXT(folded_id), SQL_TEXT(folded_name),
      SQL_TEXT(search_text));
}

gint64
myaku_store_add_patient(MyakuStore *self, const MyakuPatient *patient, GError **error)
{
  if (!check_fields(patient, error))
    return 0;

  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  save_patient(sql, 0, patient);

  gint64 key = myaku_sql_get_new_key(sql);

  myaku_sql_audit(sql, MYAKU_AUDIT_PATIENT_REGISTERED, key, 0, NULL);
  myaku_patient_index_announce(myaku_store_get_patient_index(self), sql, key);
  return myaku_transaction_commit(sql, error) ? key : 0;
}

static void
outdate_results(MyakuTransaction *sql, gint64 key)
{
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql, "SELECT id FROM recordings WHERE patient = ?", SQL_INT(key));

  while (myaku_query_next(rows))
    myaku_sql_withdraw_personal_results(sql, myaku_query_int(rows, 0));
}

static void
note_changes(MyakuStore *self, MyakuTransaction *sql, const MyakuPatient *before,
             const MyakuPatient *after)
{
  g_autofree char *born_before = myaku_patient_format_born(before);
  g_autofree char *born_after = myaku_patient_format_born(after);
  const struct {
    const char *name;
    gboolean differs;
    gboolean feeds_results;
  } fields[] = {
      {"id", g_strcmp0(before->id, after->id) != 0},
      {"name", g_strcmp0(before->name, after->name) != 0},
      {"born", g_strcmp0(born_before, born_after) != 0, TRUE},
      {"sex", before->sex != after->sex, TRUE},
      {"race", before->race != after->race},
      {"skin_type", before->skin_type != after->skin_type},
      {"height_cm", before->height_cm != after->height_cm},
      {"weight_kg", before->weight_kg != after->weight_kg},
      {"pacemaker", before->has_pacemaker != after->has_pacemaker, TRUE},
      {"notes", g_strcmp0(before->notes, after->notes) != 0},
  };
  g_autoptr(GString) changed = g_string_new(NULL);
  gboolean affects_results = FALSE;

  for (gsize i = 0; i < G_N_ELEMENTS(fields); i++) {
    if (fields[i].differs)
      g_string_append_printf(changed, "%s%s", changed->len ? ", " : "", fields[i].name);
    affects_results |= fields[i].differs && fields[i].feeds_results;
  }
  if (affects_results)
    outdate_results(sql, after->key);
  if (changed->len > 0) {
    myaku_sql_audit(sql, MYAKU_AUDIT_PATIENT_EDITED, after->key, 0, changed->str);
    myaku_patient_index_announce(myaku_store_get_patient_index(self), sql, after->key);
  }
}

gboolean
myaku_store_update_patient(MyakuStore *self, const MyakuPatient *patient, GError **error)
{
  if (!check_fields(patient, error))
    return FALSE;

  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);
  g_autoptr(MyakuPatient) before = load_patient(sql, patient->key);

  save_patient(sql, patient->key, patient);

  g_autoptr(MyakuPatient) after = load_patient(sql, patient->key);

  if (before && after)
    note_changes(self, sql, before, after);
  return myaku_transaction_commit(sql, error);
}

gboolean
myaku_store_check_patient_id(MyakuStore *self, const char *id, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);

  require_free_id(sql, id, key);
  return myaku_transaction_commit(sql, error);
}

MyakuPatient *
myaku_store_get_patient(MyakuStore *self, gint64 key, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuPatient) patient = load_patient(sql, key);

  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&patient) : NULL;
}

MyakuPatient *
myaku_store_find_patient(MyakuStore *self, const char *id, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  gint64 key = myaku_sql_find_patient(sql, id);

  if (!key)
    myaku_sql_fail(sql, MYAKU_ERROR_NOT_FOUND, _("There is no patient with the id “%s”"), id);

  g_autoptr(MyakuPatient) patient = load_patient(sql, key);

  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&patient) : NULL;
}

static void
put_first(GArray *keys, gint64 key)
{
  for (guint i = 0; i < keys->len; i++) {
    if (g_array_index(keys, gint64, i) == key) {
      g_array_remove_index(keys, i);
      break;
    }
  }
  g_array_prepend_val(keys, key);
}

/* Those whose id or birth date is the whole text. */
static void
put_exact_matches_first(MyakuTransaction *sql, const char *folded, MyakuPatientFilter filter,
                        GArray *keys)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT key FROM patients WHERE (folded_id = ?1 OR born = ?1) AND iif(archived, ?2, ?3)"
      "  ORDER BY folded_id = ?1, search_text DESC",
      SQL_TEXT(folded), SQL_INT(filter & MYAKU_PATIENTS_ARCHIVED),
      SQL_INT(filter & MYAKU_PATIENTS_CURRENT));

  while (myaku_query_next(rows))
    put_first(keys, myaku_query_int(rows, 0));
}

GArray *
myaku_store_search_patients(MyakuStore *self, const char *text, MyakuPatientFilter filter,
                            GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(gint64));
  g_autofree char *whole = myaku_fold_id(text);
  g_autofree char *folded = myaku_fold_words(text);
  g_auto(GStrv) words = g_strsplit(folded, " ", -1);

  /* Punctuation alone has no words, but must not find everyone. */
  if (*words || !*whole)
    myaku_patient_index_search(myaku_store_get_patient_index(self), sql, (const char *const *)words,
                               filter, keys);
  put_exact_matches_first(sql, whole, filter, keys);
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&keys) : NULL;
}

GPtrArray *
myaku_store_list_patients(MyakuStore *self, const char *text, MyakuPatientFilter filter,
                          GError **error)
{
  g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_patient_free);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(GArray) keys = myaku_store_search_patients(self, text, filter, error);

  for (guint i = 0; keys && i < keys->len && myaku_sql_is_ok(sql); i++) {
    MyakuPatient *patient = load_patient(sql, g_array_index(keys, gint64, i));

    if (patient)
      g_ptr_array_add(found, patient);
  }
  return keys && myaku_transaction_commit(sql, error) ? g_steal_pointer(&found) : NULL;
}

GPtrArray *
myaku_store_find_duplicates(MyakuStore *self, const MyakuPatient *patient, GError **error)
{
  g_autoptr(GPtrArray) found = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_patient_free);
  g_autofree char *name = myaku_likeness_fold_name(patient->name);
  g_autofree char *born = myaku_patient_format_born(patient);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows =
      myaku_sql_query(sql,
                      SELECT_PATIENTS "WHERE (folded_name = ?1 OR born = ?2) AND key != ?3"
                                      "  ORDER BY born IS NOT ?2, folded_name != ?1, key",
                      SQL_TEXT(name), SQL_TEXT(born), SQL_INT(patient->key));

  while (*name && found->len < MAX_DUPLICATES && myaku_query_next(rows)) {
    g_autoptr(MyakuPatient) other = read_patient(rows);

    if (myaku_likeness_is_close(patient, other))
      g_ptr_array_add(found, g_steal_pointer(&other));
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&found) : NULL;
}

gboolean
myaku_store_archive_patient(MyakuStore *self, gint64 key, gboolean archived, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_require_patient(sql, key);
  myaku_sql_run(sql, "UPDATE patients SET archived = ?1 WHERE key = ?2 AND archived != ?1",
                SQL_INT(!!archived), SQL_INT(key));
  if (myaku_sql_count_changes(sql) > 0) {
    myaku_sql_audit(sql, archived ? MYAKU_AUDIT_PATIENT_ARCHIVED : MYAKU_AUDIT_PATIENT_UNARCHIVED,
                    key, 0, NULL);
    myaku_patient_index_announce(myaku_store_get_patient_index(self), sql, key);
  }
  return myaku_transaction_commit(sql, error);
}
