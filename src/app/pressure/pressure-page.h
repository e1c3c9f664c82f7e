#pragma once

#include "app/workspace.h"

GtkWidget *myaku_pressure_page_new(MyakuWorkspace *workspace);
