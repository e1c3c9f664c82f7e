#pragma once

#include "app/workspace.h"

GtkWidget *myaku_patient_list_new(MyakuWorkspace *workspace);
