/* The one sample clock of both signals, and the AD8232's ECG, which it reads in an interrupt. */
#pragma once

#include <Arduino.h>

const int ECG_RATE_HZ = 250;
const int LIGHT_RATE_HZ = 100;
/* The AD8232 swings from 0 to 3.3 V, which the 5 V converter reads as 0 to 676. */
const int ECG_MAX = 338;

void sampler_start();
void sampler_stop();

/* How many periods of the light have ended since the start. */
uint32_t sampler_count_light_periods();
/* The oldest ECG sample that was not taken yet. If some were lost, the index skips. */
bool sampler_take_ecg(uint32_t *index, long *value);
bool sampler_is_lead_off();
