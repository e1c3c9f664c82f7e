/* A window measures one patient with one sensor. Any number may be open. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_WINDOW (myaku_window_get_type())
G_DECLARE_FINAL_TYPE(MyakuWindow, myaku_window, MYAKU, WINDOW, AdwApplicationWindow)

MyakuWindow *myaku_window_new(GtkApplication *application, MyakuStore *store);
MyakuWorkspace *myaku_window_get_workspace(MyakuWindow *self);
