/* What the files of the store offer each other. */
#pragma once

#include "core/packet.h"
#include "core/setup.h"
#include "store/internal/patient-index.h"
#include "store/internal/sql.h"

/* store.c */

MyakuPool *myaku_store_get_pool(MyakuStore *self);
MyakuPatientIndex *myaku_store_get_patient_index(MyakuStore *self);
MyakuTransaction *myaku_store_read(MyakuStore *self);
MyakuTransaction *myaku_store_write(MyakuStore *self);
MyakuTransaction *myaku_store_write_within(MyakuStore *self, int patience_ms);
/* Has every program that uses the database emit "changed". */
void myaku_sql_announce(MyakuTransaction *sql, MyakuChanges changes);

static inline gint64
myaku_now_unix_s(void)
{
  return g_get_real_time() / G_USEC_PER_SEC;
}

static inline const char *
myaku_text_or_empty(const char *text)
{
  return text ? text : "";
}

/* audit.c */

typedef enum {
  MYAKU_AUDIT_PATIENT_REGISTERED,
  MYAKU_AUDIT_PATIENT_EDITED,
  MYAKU_AUDIT_PATIENT_ARCHIVED,
  MYAKU_AUDIT_PATIENT_UNARCHIVED,
  MYAKU_AUDIT_PATIENT_ERASED,
  MYAKU_AUDIT_RECORDING_STARTED,
  MYAKU_AUDIT_RECORDING_ASSIGNED,
  MYAKU_AUDIT_RECORDING_UNASSIGNED,
  MYAKU_AUDIT_RECORDING_ERASED,
  MYAKU_AUDIT_NOTES_EDITED,
  MYAKU_AUDIT_MARKS_EDITED,
  MYAKU_AUDIT_BEATS_EDITED,
  MYAKU_AUDIT_NOISE_EDITED,
  MYAKU_AUDIT_RESULTS_SAVED,
  MYAKU_AUDIT_CUFF_ADDED,
  MYAKU_AUDIT_CUFF_IMPORTED,
  MYAKU_AUDIT_CUFF_EDITED,
  MYAKU_AUDIT_SETTING_CHANGED,
  MYAKU_AUDIT_EXPORTED,
  MYAKU_AUDIT_EXPORTED_WITHOUT_IDENTITY,
  MYAKU_AUDIT_BACKED_UP,
  MYAKU_AUDIT_RESTORED,
} MyakuAuditAction;

/* A recording implies its patient. The detail may be NULL, and never holds what a user typed. */
void myaku_sql_audit(MyakuTransaction *sql, MyakuAuditAction action, gint64 patient_key,
                     gint64 recording_id, const char *detail);

/* patients.c and recordings.c. The first two fail the transaction if there is no such row. */

void myaku_sql_require_patient(MyakuTransaction *sql, gint64 key);
void myaku_sql_require_recording(MyakuTransaction *sql, gint64 id);
/* The key of the patient with this id, or 0. */
gint64 myaku_sql_find_patient(MyakuTransaction *sql, const char *id);
void myaku_sql_move_recording(MyakuTransaction *sql, gint64 id, gint64 patient_key);
void myaku_sql_delete_recording(MyakuTransaction *sql, gint64 id);
MyakuOrigin myaku_query_origin(MyakuQuery *query, int column);

/* numbering.c */

/* Before a patient is erased: sees to it that their id is not suggested again. */
void myaku_sql_retire_id(MyakuTransaction *sql, gint64 patient_key);

/* setups.c */

/* Adds a recording's row, channels and controls, and returns its id. */
gint64 myaku_sql_add_recording(MyakuTransaction *sql, const MyakuSetup *setup, gint64 patient_key,
                               const char *address, gint64 started_unix_s);

/* packets.c: all packets but samples. */

void myaku_sql_add_packet(MyakuTransaction *sql, gint64 recording_id, gint64 number,
                          const MyakuPacket *packet);
/* Appends copies of those from `from_s` to just before `until_s`, in order of time. */
void myaku_sql_load_packets(MyakuTransaction *sql, gint64 recording_id, double from_s,
                            double until_s, GQueue *packets);

/* results.c */

void myaku_sql_outdate_results(MyakuTransaction *sql, gint64 recording_id);
/* The same, and those that depend on who was measured give way to a reason. */
void myaku_sql_withdraw_personal_results(MyakuTransaction *sql, gint64 recording_id);
/* Outdates what this recording's paired cuff readings calibrate, if it has any: itself, and its
 * patient's later recordings on the same sensor. */
void myaku_sql_outdate_calibrated(MyakuTransaction *sql, gint64 recording_id);

/* erase.c */

/* Overwrites what erasures have left in the files, if there were any since the last purge. */
gboolean myaku_store_purge(MyakuStore *self, GError **error);
