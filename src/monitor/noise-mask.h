/* Keeps what a clinician marked as noise from the analysis, by turning it into gaps. */
#pragma once

#include "core/beat.h"
#include "core/source.h"

#define MYAKU_TYPE_NOISE_MASK (myaku_noise_mask_get_type())
G_DECLARE_FINAL_TYPE(MyakuNoiseMask, myaku_noise_mask, MYAKU, NOISE_MASK, MyakuSource)

/* The source without the samples that lie in each signal's MyakuNoiseSpans. */
MyakuSource *myaku_noise_mask_new(MyakuSource *source, GArray *const spans[MYAKU_N_BEAT_SIGNALS]);

/* A new list without the beats in the spans, and with no interval across one. */
GArray *myaku_noise_mask_beats(const GArray *beats, const GArray *spans);
