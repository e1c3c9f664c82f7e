/* The guided test, CVR-R with its two tables, and heart-rate variability. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_SCREENING_PAGE (myaku_screening_page_get_type())
G_DECLARE_FINAL_TYPE(MyakuScreeningPage, myaku_screening_page, MYAKU, SCREENING_PAGE, AdwBin)

GtkWidget *myaku_screening_page_new(MyakuWorkspace *workspace);
