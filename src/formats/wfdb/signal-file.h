/* One signal file of a WFDB record, which holds one or more signals frame by frame. */
#pragma once

#include "formats/file-source.h"
#include "formats/wfdb/header.h"

typedef struct _MyakuWfdbSignalFile MyakuWfdbSignalFile;

/* `signals` are those that share the file, and must outlive it. The file covers the record's frames
 * from `first_frame`; `n_frames` is the number that its header states, or 0. */
MyakuWfdbSignalFile *myaku_wfdb_signal_file_new(const char *folder, const MyakuWfdbSignal *signals,
                                                guint n_signals, gint64 first_frame,
                                                gint64 n_frames, GError **error);
void myaku_wfdb_signal_file_free(MyakuWfdbSignalFile *self);

/* How many frames the file really holds. */
gint64 myaku_wfdb_signal_file_count_frames(const MyakuWfdbSignalFile *self);
/* Sends a signal to a channel, converted to the channel's scale. Others are left out. */
void myaku_wfdb_signal_file_route(MyakuWfdbSignalFile *self, guint signal, guint channel);
/* The record's frame before which all is pushed; G_MAXINT64 at the end. */
gint64 myaku_wfdb_signal_file_get_horizon(const MyakuWfdbSignalFile *self);
gboolean myaku_wfdb_signal_file_decode(MyakuWfdbSignalFile *self, MyakuFileSource *source,
                                       GError **error);
