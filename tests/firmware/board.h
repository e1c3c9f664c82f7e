/* An Arduino Uno in simavr that runs the reference sketch, wired to a modelled person. */
#pragma once

#include "firmware/oximeter-chip.h"

#define BOARD_BEAT_S 0.8
#define BOARD_R_WAVE_MV 1.0
/* Counts for each step of current, in diastole. The sketch's first current is far too dim. */
#define BOARD_IR_COUNTS 1300.0
#define BOARD_RED_COUNTS 1100.0

typedef struct {
  avr_t *avr;
  OximeterChip chip;
  GString *output; /* what the sketch has sent */
  GString *input;  /* what waits to be sent to it */
} Board;

Board *board_new(void);
void board_free(Board *self);

double board_get_time_s(const Board *self);
void board_run(Board *self, double duration_s);
void board_set_lead_off(Board *self, gboolean off);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Board, board_free)
