#include "app/sensors/actions.h"

#include <glib/gi18n-lib.h>

#include "app/sensors/sensor-dialog.h"
#include "store/cuff.h"

static void
choose_sensor(GSimpleAction *action, GVariant *parameter, gpointer workspace)
{
  myaku_sensor_dialog_show(workspace);
}

/* At once, as some cuffs forget what they have sent. Whose it is, the clinician says later. */
static void
keep_reading(MyakuWorkspace *workspace, const MyakuCuffReading *reading)
{
  MyakuMonitor *cuff = myaku_workspace_get_cuff(workspace);
  const MyakuSetup *setup =
      myaku_monitor_get_setup(cuff ? cuff : myaku_workspace_get_monitor(workspace));
  g_autoptr(GError) error = NULL;

  if (myaku_store_add_to_inbox(myaku_workspace_get_store(workspace), setup ? setup->name : "",
                               reading, &error))
    return;
  g_prefix_error(&error, _("Write the reading down: %.0f/%.0f mmHg. "), reading->systolic_mmhg,
                 reading->diastolic_mmhg);
  myaku_workspace_show_error(workspace, _("Cannot Keep the Cuff’s Reading"), error);
}

void
myaku_sensors_add_actions(MyakuWorkspace *workspace)
{
  static const GActionEntry entries[] = {{"choose-sensor", choose_sensor},
                                         {"choose-cuff", choose_sensor}};

  myaku_workspace_add_actions(workspace, entries, G_N_ELEMENTS(entries), workspace);
  g_signal_connect(workspace, "cuff", G_CALLBACK(keep_reading), NULL);
}
