/* Saves corrections and works results out again, one recording at a time, off the GTK thread.
 *
 *   changed ()  work on a recording began, ended or failed
 */
#pragma once

#include "monitor/editing.h"

#define MYAKU_TYPE_UPDATER (myaku_updater_get_type())
G_DECLARE_FINAL_TYPE(MyakuUpdater, myaku_updater, MYAKU, UPDATER, GObject)

MyakuUpdater *myaku_updater_new(MyakuStore *store);
/* Gives up analysing, which can be done another day. Corrections are still saved. */
void myaku_updater_wind_down(MyakuUpdater *self);

/* Takes the corrections. They go before any analysis, and a locked or full disk is tried again. */
void myaku_updater_save(MyakuUpdater *self, gint64 recording_id, MyakuCorrections *corrections);
/* Does nothing for a recording that is waiting already, or that has failed. */
void myaku_updater_analyse(MyakuUpdater *self, gint64 recording_id);

gboolean myaku_updater_is_busy(MyakuUpdater *self, gint64 recording_id);
/* Why the last work on the recording failed, or NULL. */
const char *myaku_updater_get_problem(MyakuUpdater *self, gint64 recording_id);
