#pragma once

#include "app/workspace.h"

GtkWidget *myaku_screening_page_new(MyakuWorkspace *workspace);
