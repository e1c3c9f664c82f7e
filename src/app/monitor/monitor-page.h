#pragma once

#include "app/workspace.h"

GtkWidget *myaku_monitor_page_new(MyakuWorkspace *workspace);
