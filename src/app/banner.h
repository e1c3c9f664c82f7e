/* Above every page: who is measured, with what, and whether it is being saved. */
#pragma once

#include "app/workspace.h"

#define MYAKU_TYPE_BANNER (myaku_banner_get_type())
G_DECLARE_FINAL_TYPE(MyakuBanner, myaku_banner, MYAKU, BANNER, GtkBox)

GtkWidget *myaku_banner_new(MyakuWorkspace *workspace);
