#pragma once

#include "app/workspace.h"

/* Marks this moment of the running measurement, and asks for a note to go with it. */
void myaku_mark_now(MyakuWorkspace *workspace);
