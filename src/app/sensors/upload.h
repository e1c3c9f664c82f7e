#pragma once

#include "app/workspace.h"

/* Lists what the sensor has stored, asks which measurements to fetch, and gives them to the patient
 * who is chosen when the question is asked. */
void myaku_sensors_upload(MyakuWorkspace *workspace, const char *address);
