/* A model of the MAX30102 after its data sheet, on a simulated microcontroller's I²C bus. */
#pragma once

#include <glib.h>
#include <sim_avr.h>

#define CHIP_FIFO_LENGTH 32
#define CHIP_SAMPLE_BYTES 6
#define CHIP_RED_CURRENT 0x0C
#define CHIP_IR_CURRENT 0x0D

typedef struct {
  /* The counts that each step of an LED's current gives at this time. */
  double (*light)(double time_s, gboolean infrared);
  gboolean unplugged;
  guint8 registers[256];

  avr_t *avr;
  gboolean selected;
  gboolean expects_address;
  guint8 address;
  guint8 fifo[CHIP_FIFO_LENGTH][CHIP_SAMPLE_BYTES];
  guint n_waiting;
  guint n_bytes_read;
} OximeterChip;

void oximeter_chip_attach(OximeterChip *self, avr_t *avr);
/* As when it loses power: every register has its first value again. */
void oximeter_chip_reset(OximeterChip *self);
