/* PLACEHOLDER */
#include "app/clinic/actions.h"

void
myaku_clinic_add_actions(MyakuWorkspace *workspace)
{
}
