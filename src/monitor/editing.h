/* A clinician's corrections to the beats of a recording, with undo. They live in memory until they
 * are saved, and never touch the samples. */
#pragma once

#include "store/findings.h"

typedef struct _MyakuEditing MyakuEditing;

MyakuEditing *myaku_editing_new(MyakuStore *store, gint64 recording_id, GError **error);
void myaku_editing_free(MyakuEditing *self);

/* Both are lent until the next change. The beats include those within noise. */
const GArray *myaku_editing_get_beats(const MyakuEditing *self, MyakuSignal signal);
const GArray *myaku_editing_get_noise(const MyakuEditing *self, MyakuSignal signal);
/* Whether the signal differs from what was detected. */
gboolean myaku_editing_is_edited(const MyakuEditing *self, MyakuSignal signal);
/* The span of noise that holds the time, or NULL. */
const MyakuNoiseSpan *myaku_editing_find_noise(const MyakuEditing *self, MyakuSignal signal,
                                               double time_s);
/* The beat nearest to the time, if there is one within `reach_s`. */
gboolean myaku_editing_find_beat(const MyakuEditing *self, MyakuSignal signal, double time_s,
                                 double reach_s, guint *index);

/* Each of these is one step to undo. A beat too close to another is refused. */
gboolean myaku_editing_add_beat(MyakuEditing *self, MyakuSignal signal, double time_s,
                                GError **error);
void myaku_editing_remove_beat(MyakuEditing *self, MyakuSignal signal, guint index);
void myaku_editing_label_beat(MyakuEditing *self, MyakuSignal signal, guint index,
                              MyakuBeatKind kind);
void myaku_editing_set_noise(MyakuEditing *self, MyakuSignal signal, MyakuNoiseSpan span,
                             gboolean noisy);
/* Back to the beats as detected, with no noise. */
void myaku_editing_revert(MyakuEditing *self, MyakuSignal signal);

gboolean myaku_editing_can_undo(const MyakuEditing *self);
gboolean myaku_editing_can_redo(const MyakuEditing *self);
/* Both tell where the change took place. */
void myaku_editing_undo(MyakuEditing *self, MyakuSignal *signal, double *time_s);
void myaku_editing_redo(MyakuEditing *self, MyakuSignal *signal, double *time_s);

/* The corrections as they stand, to be saved on any thread. myaku_review_update() then brings the
 * results into line. */
typedef struct _MyakuCorrections MyakuCorrections;

MyakuCorrections *myaku_editing_copy_corrections(const MyakuEditing *self);
gboolean myaku_corrections_save(const MyakuCorrections *self, MyakuStore *store, GError **error);
void myaku_corrections_free(MyakuCorrections *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuEditing, myaku_editing_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuCorrections, myaku_corrections_free)
