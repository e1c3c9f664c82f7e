#pragma once

#include "app/window.h"

struct _MyakuWindow {
  AdwApplicationWindow parent_instance;

  MyakuWorkspace *workspace;

  AdwToastOverlay *toasts;
  AdwFlap *flap;
  AdwViewStack *pages;
  AdwBin *sidebar_slot;
  GtkBox *bars;
  AdwBin *monitor_slot;
  AdwBin *pressure_slot;
  AdwBin *screening_slot;
  AdwBin *records_slot;
  AdwBin *vitals_slot;
};

void myaku_window_add_actions(MyakuWindow *self);
