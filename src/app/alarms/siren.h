/* Sounds the tones of each priority. GTK's own media support is optional and heavy, so they go to
 * the system's player; where none works, the system bell rings. */
#pragma once

#include <gtk/gtk.h>

#include "monitor/alarms/alarm.h"

#define MYAKU_TYPE_SIREN (myaku_siren_get_type())
G_DECLARE_FINAL_TYPE(MyakuSiren, myaku_siren, MYAKU, SIREN, GObject)

MyakuSiren *myaku_siren_new(GdkDisplay *display);
/* Sounds now and at intervals, until the priority is none. */
void myaku_siren_set_priority(MyakuSiren *self, MyakuPriority priority);
void myaku_siren_sound_once(MyakuSiren *self, MyakuPriority priority);
