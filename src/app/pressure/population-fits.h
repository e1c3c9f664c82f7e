/* The clinic's arrival time line for each sensor, to fit or to remove. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_POPULATION_FITS (myaku_population_fits_get_type())
G_DECLARE_FINAL_TYPE(MyakuPopulationFits, myaku_population_fits, MYAKU, POPULATION_FITS,
                     AdwPreferencesGroup)

/* The workspace must outlive the group. */
void myaku_population_fits_attach(MyakuPopulationFits *self, MyakuWorkspace *workspace);
