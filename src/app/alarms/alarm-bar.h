#pragma once

#include "app/workspace.h"

GtkWidget *myaku_alarm_bar_new(MyakuWorkspace *workspace);
