/* A sensor's name is the key of its gains and calibrations, and so is never translated. */
#pragma once

/* What to show for it: translated words if Myaku made the name up, and else the name itself. */
const char *myaku_sensor_name_get_label(const char *name);
