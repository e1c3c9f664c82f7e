#include "store/audit.h"

#include <glib/gi18n-lib.h>

#include "store/internal/shared.h"

#define SELECT_ENTRIES                                                                             \
  "SELECT a.key, unix_s, user, action, patient, id, recording, detail"                             \
  "  FROM audit AS a LEFT JOIN patients AS p ON p.key = patient "
#define NEWEST_FIRST " ORDER BY a.key DESC LIMIT ?1"

static const struct {
  const char *name;
  const char *label;
} actions[] = {
    [MYAKU_AUDIT_PATIENT_REGISTERED] = {"patient-registered", N_("Registered the patient")},
    [MYAKU_AUDIT_PATIENT_EDITED] = {"patient-edited", N_("Edited the patient")},
    [MYAKU_AUDIT_PATIENT_ARCHIVED] = {"patient-archived", N_("Archived the patient")},
    [MYAKU_AUDIT_PATIENT_UNARCHIVED] = {"patient-unarchived", N_("Unarchived the patient")},
    [MYAKU_AUDIT_PATIENT_ERASED] = {"patient-erased", N_("Erased the patient")},
    [MYAKU_AUDIT_RECORDING_STARTED] = {"recording-started", N_("Started a recording")},
    [MYAKU_AUDIT_RECORDING_ASSIGNED] = {"recording-assigned",
                                        N_("Gave a recording to the patient")},
    [MYAKU_AUDIT_RECORDING_UNASSIGNED] = {"recording-unassigned",
                                          N_("Took a recording from the patient")},
    [MYAKU_AUDIT_RECORDING_ERASED] = {"recording-erased", N_("Erased a recording")},
    [MYAKU_AUDIT_NOTES_EDITED] = {"notes-edited", N_("Edited a recording’s notes")},
    [MYAKU_AUDIT_MARKS_EDITED] = {"marks-edited", N_("Edited marks")},
    [MYAKU_AUDIT_BEATS_EDITED] = {"beats-edited", N_("Edited beats")},
    [MYAKU_AUDIT_NOISE_EDITED] = {"noise-edited", N_("Changed what is marked as noise")},
    [MYAKU_AUDIT_RESULTS_SAVED] = {"results-saved", N_("Saved results")},
    [MYAKU_AUDIT_CUFF_ADDED] = {"cuff-added", N_("Added a cuff reading")},
    [MYAKU_AUDIT_CUFF_IMPORTED] = {"cuff-imported", N_("Imported cuff readings")},
    [MYAKU_AUDIT_CUFF_EDITED] = {"cuff-edited", N_("Edited a cuff reading")},
    [MYAKU_AUDIT_SETTING_CHANGED] = {"setting-changed", N_("Changed a setting")},
    [MYAKU_AUDIT_EXPORTED] = {"exported", N_("Exported")},
    [MYAKU_AUDIT_EXPORTED_WITHOUT_IDENTITY] = {"exported-without-identity",
                                               N_("Exported without identity")},
    [MYAKU_AUDIT_BACKED_UP] = {"backed-up", N_("Made a backup")},
    [MYAKU_AUDIT_RESTORED] = {"restored", N_("Restored a backup")},
};

void
myaku_audit_entry_free(MyakuAuditEntry *self)
{
  g_free(self->user);
  g_free(self->action);
  g_free(self->patient_id);
  g_free(self->detail);
  g_free(self);
}

const char *
myaku_audit_entry_get_label(const MyakuAuditEntry *self)
{
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
    if (g_strcmp0(self->action, actions[i].name) == 0)
      return _(actions[i].label);
  return self->action;
}

char *
myaku_audit_entry_describe_subject(const MyakuAuditEntry *self)
{
  GString *subject = g_string_new(self->patient_id);

  if (self->patient_key && !self->patient_id)
    g_string_printf(subject, _("Former patient #%lld"), (long long)self->patient_key);
  if (self->patient_key && self->recording_id)
    g_string_append(subject, " · ");
  if (self->recording_id)
    g_string_append_printf(subject, _("Recording %lld"), (long long)self->recording_id);
  return g_string_free(subject, FALSE);
}

void
myaku_sql_audit(MyakuTransaction *sql, MyakuAuditAction action, gint64 patient_key,
                gint64 recording_id, const char *detail)
{
  myaku_sql_run(sql,
                "INSERT INTO audit VALUES (NULL, ?1, ?2, ?3,"
                "  ifnull(?4, (SELECT patient FROM recordings WHERE id = ?5)), ?5, ?6)",
                SQL_INT(myaku_now_unix_s()), SQL_TEXT(g_get_user_name()),
                SQL_TEXT(actions[action].name), SQL_KEY(patient_key), SQL_KEY(recording_id),
                SQL_TEXT(myaku_text_or_empty(detail)));
  myaku_sql_announce(sql, MYAKU_CHANGED_AUDIT);
}

gboolean
myaku_store_audit_export(MyakuStore *self, gint64 patient_key, gint64 recording_id,
                         const char *format, gboolean with_identity, GError **error)
{
  g_autoptr(MyakuTransaction) sql = myaku_store_write(self);

  myaku_sql_audit(sql, with_identity ? MYAKU_AUDIT_EXPORTED : MYAKU_AUDIT_EXPORTED_WITHOUT_IDENTITY,
                  MAX(patient_key, 0), recording_id, format);
  return myaku_transaction_commit(sql, error);
}

GPtrArray *
myaku_store_list_audit(MyakuStore *self, gint64 patient_key, guint limit, GError **error)
{
  g_autoptr(GPtrArray) list =
      g_ptr_array_new_with_free_func((GDestroyNotify)myaku_audit_entry_free);
  g_autoptr(MyakuTransaction) sql = myaku_store_read(self);
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      patient_key == MYAKU_ANY_PATIENT ? SELECT_ENTRIES NEWEST_FIRST
                                       : SELECT_ENTRIES "WHERE patient IS ?2" NEWEST_FIRST,
      SQL_INT(limit ? limit : G_MAXINT64), SQL_KEY(patient_key));

  while (myaku_query_next(rows)) {
    MyakuAuditEntry entry = {
        .key = myaku_query_int(rows, 0),
        .unix_s = myaku_query_int(rows, 1),
        .user = myaku_query_dup_text(rows, 2),
        .action = myaku_query_dup_text(rows, 3),
        .patient_key = myaku_query_int(rows, 4),
        .patient_id = myaku_query_dup_text(rows, 5),
        .recording_id = myaku_query_int(rows, 6),
        .detail = myaku_query_dup_text(rows, 7),
    };

    g_ptr_array_add(list, g_memdup2(&entry, sizeof entry));
  }
  return myaku_transaction_commit(sql, error) ? g_steal_pointer(&list) : NULL;
}
