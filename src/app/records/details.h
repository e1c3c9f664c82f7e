/* One visit: its figures, its events and the patient's trends. Its buttons activate "records."
 * actions. */
#pragma once

#include <adwaita.h>

#include "app/records/updater.h"
#include "store/recordings.h"

#define MYAKU_TYPE_DETAILS (myaku_details_get_type())
G_DECLARE_FINAL_TYPE(MyakuDetails, myaku_details, MYAKU, DETAILS, AdwBin)

void myaku_details_show(MyakuDetails *self, MyakuStore *store, MyakuUpdater *updater,
                        const MyakuRecording *recording);
