#include "firmware/board.h"

#include <avr_adc.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <math.h>

#define CLOCK_HZ 16000000
#define SUPPLY_MV 5000
#define AD8232_MIDDLE_MV 1650
#define AD8232_GAIN 1100
/* Arduino's pins 10 and 11 are these of port B. */
#define LEAD_OFF_PINS (1 << 2 | 1 << 3)
#define R_WAVE_S 0.2
#define SYSTOLE_S 0.5
/* A little slower than 115200 baud. */
#define CYCLES_PER_BYTE (CLOCK_HZ / 10000)

static double
bump(double time_s, double centre_s, double width_s)
{
  return exp(-pow(remainder(time_s - centre_s, BOARD_BEAT_S) / width_s, 2));
}

static double
get_light(double time_s, gboolean infrared)
{
  double blood = bump(time_s, SYSTOLE_S, 0.1) + 0.4 * bump(time_s, SYSTOLE_S + 0.22, 0.15);

  return infrared ? BOARD_IR_COUNTS * (1 - 0.02 * blood) : BOARD_RED_COUNTS * (1 - 0.01 * blood);
}

static void
on_conversion(avr_irq_t *irq, uint32_t value, void *data)
{
  Board *self = data;
  double time_s = board_get_time_s(self);
  double ecg_mv =
      BOARD_R_WAVE_MV * bump(time_s, R_WAVE_S, 0.015) + 0.2 * bump(time_s, R_WAVE_S + 0.25, 0.06);

  avr_raise_irq(avr_io_getirq(self->avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0),
                (uint32_t)(AD8232_MIDDLE_MV + AD8232_GAIN * ecg_mv));
}

static void
on_byte_sent(avr_irq_t *irq, uint32_t value, void *data)
{
  g_string_append_c(((Board *)data)->output, (char)value);
}

static avr_cycle_count_t
on_byte_due(avr_t *avr, avr_cycle_count_t when, void *data)
{
  Board *self = data;

  if (self->input->len > 0) {
    avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT),
                  (guint8)self->input->str[0]);
    g_string_erase(self->input, 0, 1);
  }
  return when + CYCLES_PER_BYTE;
}

/* simavr would wait in real time. */
static void
skip_sleep(avr_t *avr, avr_cycle_count_t n_cycles)
{
}

Board *
board_new(void)
{
  Board *self = g_new0(Board, 1);
  avr_t *avr = self->avr = avr_make_mcu_by_name("atmega328p");
  g_autofree char *code = NULL;
  gsize size;
  uint32_t no_flags = 0;

  g_assert_true(g_file_get_contents(FIRMWARE_PATH, &code, &size, NULL));
  self->output = g_string_new(NULL);
  self->input = g_string_new(NULL);
  avr_init(avr);
  avr->frequency = CLOCK_HZ;
  avr->vcc = avr->avcc = SUPPLY_MV;
  avr->sleep = skip_sleep;
  avr_loadcode(avr, (uint8_t *)code, size, 0);
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                          on_byte_sent, self);
  avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_OUT_TRIGGER),
                          on_conversion, self);
  self->chip.light = get_light;
  oximeter_chip_attach(&self->chip, avr);
  board_set_lead_off(self, FALSE);
  board_run(self, 0.01);
  avr_cycle_timer_register(avr, 1, on_byte_due, self);
  return self;
}

void
board_free(Board *self)
{
  avr_terminate(self->avr);
  free(self->avr);
  g_string_free(self->output, TRUE);
  g_string_free(self->input, TRUE);
  g_free(self);
}

double
board_get_time_s(const Board *self)
{
  return (double)self->avr->cycle / CLOCK_HZ;
}

void
board_run(Board *self, double duration_s)
{
  avr_cycle_count_t end = self->avr->cycle + (avr_cycle_count_t)(duration_s * CLOCK_HZ);

  while (self->avr->cycle < end) {
    int state = avr_run(self->avr);

    g_assert_true(state == cpu_Running || state == cpu_Sleeping);
  }
}

void
board_set_lead_off(Board *self, gboolean off)
{
  avr_ioport_external_t pins = {.name = 'B', .mask = LEAD_OFF_PINS, .value = off ? 1 << 2 : 0};

  avr_ioctl(self->avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('B'), &pins);
  avr_raise_irq(avr_io_getirq(self->avr, AVR_IOCTL_IOPORT_GETIRQ('B'), 2), off);
}
