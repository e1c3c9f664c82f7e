/* Cuff readings, and the inbox where those of a Bluetooth cuff wait to be given to a patient. */
#pragma once

#include "core/cuff-reading.h"
#include "store/recordings.h"

/* The numbers of these three are stored in the database. */
typedef enum {
  MYAKU_ARM_UNKNOWN = 0,
  MYAKU_ARM_LEFT = 1,
  MYAKU_ARM_RIGHT = 2,
} MyakuArm;

typedef enum {
  MYAKU_POSTURE_UNKNOWN = 0,
  MYAKU_POSTURE_SITTING = 1,
  MYAKU_POSTURE_LYING = 2,
  MYAKU_POSTURE_STANDING = 3,
} MyakuPosture;

typedef enum {
  MYAKU_CUFF_TYPED = 0,
  MYAKU_CUFF_DEVICE = 1,
  MYAKU_CUFF_IMPORTED = 2,
} MyakuCuffSource;

/* Calls that take an entry only read it, so it may be on the stack with borrowed members. */
typedef struct {
  gint64 key;
  gint64 patient_key;       /* 0 only during a recording that belongs to nobody yet */
  MyakuCuffReading reading; /* `taken_unix_s` is the time that counts; `user` is not kept */
  char *note;               /* may be NULL */
  gint64 recording_id;      /* during which it was taken, or 0; it must be this patient's */
  double at_s;              /* when, on that recording's clock */
  GVariant *pairing;        /* a{sv} of what the pressure code found there, or NULL; not floating */
  MyakuArm arm;
  MyakuPosture posture;
  gboolean after_exercise;
  MyakuCuffSource source;
  gboolean excluded;

  /* The recording's, filled in by the store. Live, NULL and 0 without one. */
  MyakuOrigin origin;
  char *sensor;
  gint64 started_unix_s;
} MyakuCuffEntry;

MyakuCuffEntry *myaku_cuff_entry_copy(const MyakuCuffEntry *self);
void myaku_cuff_entry_free(MyakuCuffEntry *self);

/* Returns the new key, or 0. A time of 0 stands for the moment in the recording, else for now. */
gint64 myaku_store_add_cuff(MyakuStore *self, const MyakuCuffEntry *entry, GError **error);
/* Adds all or none, but leaves out an entry whose patient already has the same pressures in the
 * same minute. Equal entries within `entries` are distinct readings. */
gboolean myaku_store_import_cuffs(MyakuStore *self, const MyakuCuffEntry *entries, guint count,
                                  guint *n_added, GError **error);
/* Corrects or excludes the entry with that key. */
gboolean myaku_store_update_cuff(MyakuStore *self, const MyakuCuffEntry *entry, GError **error);
/* Sinks a floating value. Not audited, as the program derives it. */
gboolean myaku_store_set_cuff_pairing(MyakuStore *self, gint64 key, GVariant *pairing,
                                      GError **error);

MyakuCuffEntry *myaku_store_get_cuff(MyakuStore *self, gint64 key, GError **error);
/* MyakuCuffEntries, oldest first: of a patient or MYAKU_ANY_PATIENT; taken during a recording; and
 * everyone's that have a pairing. */
GPtrArray *myaku_store_list_cuffs(MyakuStore *self, gint64 patient_key, GError **error);
GPtrArray *myaku_store_list_recording_cuffs(MyakuStore *self, gint64 recording_id, GError **error);
GPtrArray *myaku_store_list_paired_cuffs(MyakuStore *self, GError **error);

typedef struct {
  gint64 key;
  MyakuCuffReading reading; /* as the cuff sent it */
  const char *device;       /* interned */
  gint64 received_unix_s;
} MyakuInboxReading;

/* Cuffs send their memory again, so a dated reading that came before is dropped. */
gboolean myaku_store_add_to_inbox(MyakuStore *self, const char *device,
                                  const MyakuCuffReading *reading, GError **error);
/* The MyakuInboxReadings that wait, in order of arrival. */
GArray *myaku_store_list_inbox(MyakuStore *self, GError **error);
/* To confirm a reading, do this and myaku_store_add_cuff() in one transaction. */
gboolean myaku_store_remove_from_inbox(MyakuStore *self, gint64 key, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCuffEntry, myaku_cuff_entry_free)
