/* The data frames of Polar's Measurement Data service. */
#pragma once

#include "sensors/drivers/framing.h"

#define MYAKU_POLAR_PPG_CHANNELS 4

typedef enum {
  MYAKU_POLAR_ECG = 0,
  MYAKU_POLAR_PPG = 1, /* three channels of light, then the ambient light */
} MyakuPolarType;

typedef struct {
  MyakuPolarType type;
  guint64 end_ns; /* of the last sample, on a clock that is often unset */
  guint n_channels;
  GArray *values; /* of gint32; the channels of one sample lie together */
} MyakuPolarFrame;

/* NULL for a frame that is damaged or of another type. */
MyakuPolarFrame *myaku_polar_frame_read(const MyakuChunk *chunk);
void myaku_polar_frame_free(MyakuPolarFrame *self);
guint myaku_polar_frame_get_length(const MyakuPolarFrame *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuPolarFrame, myaku_polar_frame_free)
