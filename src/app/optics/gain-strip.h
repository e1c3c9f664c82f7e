#pragma once

#include "app/workspace.h"

GtkWidget *myaku_gain_strip_new(MyakuWorkspace *workspace);
