/* A recording's waveforms, to look through, measure and correct. */
#pragma once

#include "app/records/tape.h"
#include "app/workspace.h"

#define MYAKU_TYPE_REVIEW_VIEW (myaku_review_view_get_type())
G_DECLARE_FINAL_TYPE(MyakuReviewView, myaku_review_view, MYAKU, REVIEW_VIEW, GtkBox)

/* Its back button activates "records.back". */
GtkWidget *myaku_review_view_new(MyakuWorkspace *workspace, MyakuTape *tape);
MyakuTape *myaku_review_view_get_tape(MyakuReviewView *self);
