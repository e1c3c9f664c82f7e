/* What the workspace's files share: its state, and the course of a measurement. */
#pragma once

#include "app/workspace.h"
#include "store/recordings.h"

struct _MyakuWorkspace {
  GObject parent_instance;

  GtkWindow *window; /* not owned, like the toasts */
  AdwToastOverlay *toasts;
  MyakuStore *store;
  GSettings *settings;

  MyakuPatient *patient;
  MyakuPerson typed_person;

  MyakuVisit *visit;
  GPtrArray *closing;       /* visits that were put away before they were saved */
  GCancellable *refreshing; /* of the analysis that will replace the finished visit's results */
  char *address;
  char *sensor_name;
  guint inhibitor;
  MyakuMonitor *cuff;
};

/* Without asking. The measurement goes to them `with_visit`, and is put away otherwise. */
void myaku_workspace_switch_patient(MyakuWorkspace *self, gint64 key, gboolean with_visit);

/* Stops the measurement and forgets it. Its recording is closed in the background. */
void myaku_workspace_put_visit_away(MyakuWorkspace *self);

/* Analyses the finished visit again in the background, if the figures on show are out of date. */
void myaku_workspace_refresh_results(MyakuWorkspace *self, const MyakuRecording *recording);
void myaku_workspace_cancel_refresh(MyakuWorkspace *self);
