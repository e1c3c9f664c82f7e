#pragma once

#include "app/records/review-view.h"

/* Standard ECG paper. */
#define MYAKU_REVIEW_SPEED_MM_S 25

struct _MyakuReviewView {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  MyakuTape *tape;

  GtkLabel *title;
  GtkLabel *origin;
  GtkLabel *figures;
  GtkWidget *canvas;
  GtkBox *strips;
  GtkInscription *position;
};

/* Each adds "review." actions with their keys. */
void myaku_review_view_install_moves(GtkWidgetClass *class);
void myaku_review_view_install_edits(GtkWidgetClass *class);

void myaku_review_view_enable_edits(MyakuReviewView *self);
