/* The append-only trail of who changed, exported or erased what. The store writes it along with
 * each change. It names patients by key alone, so that it can outlive their erasure. */
#pragma once

#include "store/recordings.h"

typedef struct {
  gint64 key;
  gint64 unix_s;
  char *user;   /* the system's login name */
  char *action; /* such as "patient-edited" */
  gint64 patient_key;
  char *patient_id; /* today's; NULL for nobody, and once the patient is erased */
  gint64 recording_id;
  char *detail; /* such as the fields changed or the format written; may be empty */
} MyakuAuditEntry;

void myaku_audit_entry_free(MyakuAuditEntry *self);
/* Translated. */
const char *myaku_audit_entry_get_label(const MyakuAuditEntry *self);
/* Translated: the patient and the recording that it concerns; may be empty. */
char *myaku_audit_entry_describe_subject(const MyakuAuditEntry *self);

/* Notes that data left the clinic. Either number may be 0; a recording implies its patient.
 * `format` is a word such as "pdf" or "print": never a file's name, which may hold the patient's.
 */
gboolean myaku_store_audit_export(MyakuStore *self, gint64 patient_key, gint64 recording_id,
                                  const char *format, gboolean with_identity, GError **error);

/* The latest MyakuAuditEntries of a patient or MYAKU_ANY_PATIENT, newest first. A limit of 0 gives
 * all. */
GPtrArray *myaku_store_list_audit(MyakuStore *self, gint64 patient_key, guint limit,
                                  GError **error);
