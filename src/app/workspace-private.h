/* What the workspace's two halves share: its state, and the course of a measurement. */
#pragma once

#include "app/workspace.h"

struct _MyakuWorkspace {
  GObject parent_instance;

  GtkWindow *window; /* not owned, like the toasts */
  AdwToastOverlay *toasts;
  MyakuStore *store;
  GSettings *settings;

  MyakuPatient *patient;
  MyakuPerson typed_person;

  MyakuVisit *visit;
  GPtrArray *closing; /* visits that were put away before they were saved */
  char *address;
  char *sensor_name;
  guint inhibitor;
  MyakuMonitor *cuff;
};

/* Stops the measurement and forgets it. Its recording is closed in the background. */
void myaku_workspace_put_visit_away(MyakuWorkspace *self);
