#include "sampler.h"

#include <util/atomic.h>

static const uint8_t ECG_ADC_INPUT = 0; /* A0 */
static const uint8_t LEAD_OFF_PLUS_PIN = 10;
static const uint8_t LEAD_OFF_MINUS_PIN = 11;
/* The lowest rate that both signals divide. */
static const int TICK_HZ = 500;
static const uint8_t PRESCALER = 8;
static const uint8_t RING_LENGTH = 32;

static volatile int16_t ring[RING_LENGTH];
static volatile uint32_t n_ecg_stored;
static volatile uint32_t n_light_periods;
static volatile uint8_t phase;
static uint32_t n_ecg_taken;

/* A conversion starts on one tick and is fetched on the next, so the interrupt never waits. */
ISR(TIMER1_COMPA_vect)
{
  const uint8_t ticks_per_ecg = TICK_HZ / ECG_RATE_HZ;
  const uint8_t ticks_per_light = TICK_HZ / LIGHT_RATE_HZ;

  phase = (phase + 1) % (ticks_per_ecg * ticks_per_light);
  if (phase % ticks_per_ecg == 0)
    ADCSRA |= _BV(ADSC);
  else
    ring[n_ecg_stored++ % RING_LENGTH] = ADC;
  if (phase % ticks_per_light == 0)
    n_light_periods++;
}

void
sampler_start()
{
  sampler_stop();
  /* Pulled up, so that a missing AD8232 reads as a detached lead. */
  pinMode(LEAD_OFF_PLUS_PIN, INPUT_PULLUP);
  pinMode(LEAD_OFF_MINUS_PIN, INPUT_PULLUP);
  n_ecg_stored = n_ecg_taken = n_light_periods = phase = 0;
  ADMUX = _BV(REFS0) | ECG_ADC_INPUT;
  ADCSRA |= _BV(ADSC);
  TCCR1A = 0;
  OCR1A = F_CPU / PRESCALER / TICK_HZ - 1;
  TCNT1 = 0;
  TIFR1 = _BV(OCF1A);
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TIMSK1 = _BV(OCIE1A);
}

void
sampler_stop()
{
  TIMSK1 = 0;
  TCCR1B = 0;
}

uint32_t
sampler_count_light_periods()
{
  uint32_t count;

  ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
  {
    count = n_light_periods;
  }
  return count;
}

bool
sampler_take_ecg(uint32_t *index, long *value)
{
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE)
  {
    if (n_ecg_taken == n_ecg_stored)
      return false;
    if (n_ecg_stored - n_ecg_taken > RING_LENGTH)
      n_ecg_taken = n_ecg_stored - RING_LENGTH;
    *index = n_ecg_taken++;
    *value = min(ring[*index % RING_LENGTH] - ECG_MAX, ECG_MAX);
  }
  return true;
}

bool
sampler_is_lead_off()
{
  return digitalRead(LEAD_OFF_PLUS_PIN) || digitalRead(LEAD_OFF_MINUS_PIN);
}
