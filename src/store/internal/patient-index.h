/* Everyone's folded name and id in one piece of memory. Scanning that is many times faster than
 * scanning the table, finds a single Japanese character, and leaves nothing on the disk. */
#pragma once

#include "store/patients.h"

typedef struct _MyakuPatientIndex MyakuPatientIndex;

MyakuPatientIndex *myaku_patient_index_new(void);
void myaku_patient_index_free(MyakuPatientIndex *self);

/* What is kept in a patient's row to be searched, and to sort by. */
char *myaku_patient_index_describe(const char *name, const char *id);

/* Announces that the transaction added or changed this one patient, so that the next search need
 * not read all the others again. */
void myaku_patient_index_announce(MyakuPatientIndex *self, MyakuTransaction *sql, gint64 key);

/* Appends the keys of those who match every folded word. Any thread may call it. */
void myaku_patient_index_search(MyakuPatientIndex *self, MyakuTransaction *sql,
                                const char *const *words, MyakuPatientFilter filter, GArray *keys);
