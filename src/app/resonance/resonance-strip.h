#pragma once

#include "app/workspace.h"

GtkWidget *myaku_resonance_strip_new(MyakuWorkspace *workspace);
