/* PLACEHOLDER */
#include "app/export/actions.h"

void
myaku_export_add_actions(MyakuWorkspace *workspace)
{
}
