/* Stores and pairs a cuff reading off the GTK thread. */
#pragma once

#include "app/workspace.h"
#include "store/cuff.h"

/* `stored` is NULL after a failure, which the clinician has been told of. */
typedef void (*MyakuCuffStoredFunc)(gpointer receiver, const MyakuCuffEntry *stored);

/* Corrects an entry that has a key. Else adds it, with the running measurement if its time lies in
 * that, and takes it from the inbox unless `inbox_key` is 0. `stored` is called if the receiver
 * still lives; with NULL for both, a toast tells the outcome. */
void myaku_cuff_store(MyakuWorkspace *workspace, const MyakuCuffEntry *entry, gint64 inbox_key,
                      MyakuCuffStoredFunc stored, gpointer receiver);

/* Pairs the chosen patient's readings that wait for their beats. */
void myaku_cuff_catch_up(MyakuWorkspace *workspace);

/* "128/82: Used to calibrate". */
char *myaku_cuff_describe_outcome(const MyakuCuffEntry *entry);
