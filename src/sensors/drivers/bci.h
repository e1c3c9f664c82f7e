/* The five-byte packet that BerryMed's oximeters share with older Contec ones. */
#pragma once

#include "sensors/drivers/framing.h"

#define MYAKU_BCI_SIZE 5
/* One in 32 places in noise looks like such a packet. */
#define MYAKU_BCI_TO_BELIEVE 4

typedef struct {
  gint32 wave;
  guint pulse_bpm;
  guint spo2;
  gboolean probe_off;
  gboolean searching;
} MyakuOximeterPacket;

gssize myaku_bci_measure(const guint8 *bytes, gsize size);
MyakuOximeterPacket myaku_bci_read(const guint8 *frame);
/* Puts the wave on channel 0, and the numbers unless the flags disown them. */
void myaku_oximeter_packet_put(const MyakuOximeterPacket *self, MyakuDecoder *decoder);
