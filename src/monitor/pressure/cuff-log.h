/* Records cuff readings and pairs them with the beats around them. A running recording is read back
 * from the store like any other, so these take a moment: the window calls them on a thread. */
#pragma once

#include "store/cuff.h"

/* The names of the command line and JSON. Unknown has the name NULL. */
const char *myaku_arm_to_name(MyakuArm arm);
gboolean myaku_arm_from_name(const char *name, MyakuArm *arm);
const char *myaku_posture_to_name(MyakuPosture posture);
gboolean myaku_posture_from_name(const char *name, MyakuPosture *posture);

/* Translated: "Left arm, sitting, after exercise". Empty if nothing was stated. */
char *myaku_cuff_describe_circumstances(const MyakuCuffEntry *entry);

/* Whether a cuff sent it as it was taken. If so, its entry is dated by our clock. */
gboolean myaku_inbox_reading_is_fresh(const MyakuInboxReading *self);
MyakuCuffEntry myaku_inbox_reading_to_entry(const MyakuInboxReading *self, gint64 patient_key);
/* Translated: the cuff, and which of its users if it says. */
char *myaku_inbox_reading_describe_source(const MyakuInboxReading *self);

/* All three return the entry as it was stored. One that names no recording is given the patient's
 * live recording from that time, if there is one. */
MyakuCuffEntry *myaku_cuff_log_add(MyakuStore *store, const MyakuCuffEntry *entry, GError **error);
/* The same, for the reading that waits in the inbox under this key. */
MyakuCuffEntry *myaku_cuff_log_confirm(MyakuStore *store, gint64 inbox_key,
                                       const MyakuCuffEntry *entry, GError **error);
/* A changed time moves the reading within its recording, or out of it. */
MyakuCuffEntry *myaku_cuff_log_correct(MyakuStore *store, const MyakuCuffEntry *entry,
                                       GError **error);

/* Pairs the patient's readings that came just before their recording, or at its very start. */
gboolean myaku_cuff_log_catch_up(MyakuStore *store, gint64 patient_key, GError **error);
