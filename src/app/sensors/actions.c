/* PLACEHOLDER */
#include "app/sensors/actions.h"

void
myaku_sensors_add_actions(MyakuWorkspace *workspace)
{
}
