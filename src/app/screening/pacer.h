/* A disc that swells and shrinks, for the patient to breathe along with. */
#pragma once

#include <gtk/gtk.h>

#define MYAKU_TYPE_PACER (myaku_pacer_get_type())
G_DECLARE_FINAL_TYPE(MyakuPacer, myaku_pacer, MYAKU, PACER, GtkWidget)

/* Tells it how long the paced breathing has lasted; it keeps time by itself in between. */
void myaku_pacer_set_elapsed(MyakuPacer *self, double elapsed_s);
