#include "report/edf/plan.h"

#include <math.h>

#include "analysis/leads-stage.h"
#include "report/ascii.h"

#define CHUNK_LENGTH 16384
#define LONGEST_RECORD_S 60
#define EXACT 1e-9
#define NUMBER_WIDTH 8
#define LABEL_WIDTH 16
/* The largest magnitude that fits the header with its sign. */
#define LARGEST_NUMBER 9999999.0
/* How far a digital limit may move out, looking for a physical value that is written exactly. */
#define LIMIT_SEARCH 1000

static const MyakuChannel *
channel_of(const MyakuSetup *setup, const MyakuEdfPlan *plan, guint signal)
{
  return &setup->channels[g_array_index(plan->signals, MyakuEdfSignal, signal).channel];
}

/* Takes it if it is within the tolerance, which gives TRUE, or else if it is the best so far. */
static gboolean
try_record_length(MyakuEdfPlan *self, const MyakuSetup *setup, double record_s, double tolerance)
{
  int ticks = (int)lround(record_s * MYAKU_EDF_TICKS_PER_SECOND);
  double worst = 0;

  for (guint i = 0; i < self->signals->len; i++) {
    double count = channel_of(setup, self, i)->rate_hz * ticks / MYAKU_EDF_TICKS_PER_SECOND;

    worst = fmax(worst, fabs(count - fmax(1, round(count))) / count);
  }
  if (worst <= tolerance || worst < self->rate_error) {
    self->rate_error = worst;
    self->record_ticks = ticks;
  }
  return worst <= tolerance;
}

/* A record must hold a whole number of every signal's samples. Whole seconds are preferred,
 * and then a short record, since the last one is padded. */
static void
choose_records(MyakuEdfPlan *self, const MyakuSetup *setup)
{
  double first_hz = channel_of(setup, self, 0)->rate_hz;
  gboolean found = FALSE;

  self->rate_error = INFINITY;
  for (int seconds = 1; !found && seconds <= LONGEST_RECORD_S; seconds++)
    found = try_record_length(self, setup, seconds, EXACT);
  for (gint64 count = (gint64)ceil(first_hz); !found && count <= first_hz * LONGEST_RECORD_S;
       count++)
    found =
        try_record_length(self, setup, (double)count / first_hz, MYAKU_EDF_NOTICEABLE_RATE_ERROR);

  for (guint i = 0; i < self->signals->len; i++) {
    const MyakuChannel *channel = channel_of(setup, self, i);
    int count = MAX(1, lround(channel->rate_hz * self->record_ticks / MYAKU_EDF_TICKS_PER_SECOND));

    g_array_index(self->signals, MyakuEdfSignal, i).samples_per_record = count;
    self->n_records = MAX(self->n_records, (channel->n_samples + count - 1) / count);
  }
}

static void
note_gap(MyakuEdfSignal *signal, gint64 index, double rate_hz)
{
  MyakuEdfGap gap = {(double)index / rate_hz, (double)(index + 1) / rate_hz};
  GArray *gaps = signal->gaps;
  MyakuEdfGap *last = gaps->len > 0 ? &g_array_index(gaps, MyakuEdfGap, gaps->len - 1) : NULL;

  if (last && last->to_s == gap.from_s)
    last->to_s = gap.to_s;
  else
    g_array_append_val(gaps, gap);
}

/* Finds the gaps, and the lowest and highest sample. */
static gboolean
survey(MyakuEdfSignal *signal, MyakuWaveforms *waveforms, gint64 length, double range[2],
       const MyakuProgress *progress, GError **error)
{
  const MyakuChannel *channel = &myaku_waveforms_get_setup(waveforms)->channels[signal->channel];
  g_autofree double *values = g_new(double, CHUNK_LENGTH);
  double low = INFINITY, high = -INFINITY;

  for (gint64 index = 0; index < length; index += CHUNK_LENGTH) {
    gint64 count = MIN(CHUNK_LENGTH, length - index);

    if (!myaku_waveforms_read(waveforms, signal->channel, index, values, (gsize)count, error) ||
        !myaku_progress_update(progress, 0, error))
      return FALSE;
    for (gint64 i = 0; i < count; i++) {
      if (isnan(values[i]))
        note_gap(signal, index + i, channel->rate_hz);
      low = values[i] < low ? values[i] : low;
      high = values[i] > high ? values[i] : high;
    }
  }
  low = isinf(low) ? 0 : round(low / channel->scale + channel->baseline);
  high = isinf(high) ? 0 : round(high / channel->scale + channel->baseline);
  range[0] = fmin(low, high);
  range[1] = fmax(low, high);
  return TRUE;
}

static void
fit_digital_range(MyakuEdfSignal *signal, const MyakuChannel *channel, double low, double high,
                  int largest)
{
  /* The converter's own range shows a reader where the signal was clipped. */
  if (channel->min < channel->max && channel->min >= -largest - 1 && channel->max <= largest &&
      channel->min <= low && channel->max >= high) {
    low = channel->min;
    high = channel->max;
  }
  signal->step = fmax(1, ceil((high - low) / (2.0 * largest + 1)));
  signal->shift = low < -largest - 1 || high > largest ? low + (largest + 1.0) * signal->step : 0;
  signal->digital_min = (int)lround((low - signal->shift) / signal->step);
  signal->digital_max = (int)lround((high - signal->shift) / signal->step);
  if (signal->digital_min == signal->digital_max && signal->digital_max < largest)
    signal->digital_max++;
  else if (signal->digital_min == signal->digital_max)
    signal->digital_min--;
}

static double
round_to_header(double value)
{
  int whole_digits = fabs(value) < 1 ? 1 : (int)floor(log10(fabs(value))) + 1;
  double factor = pow(10, MAX(0, NUMBER_WIDTH - whole_digits - 1 - (value < 0)));

  return round(value * factor) / factor;
}

/* Moves a digital limit towards `bound` until its physical value is written best, and gives that.
 */
static double
settle_limit(int *digital, int bound, double zero, double per_digit)
{
  int start = *digital, direction = bound < start ? -1 : 1;
  double least_error = INFINITY;

  for (int moved = 0; moved <= MIN(LIMIT_SEARCH, abs(bound - start)); moved++) {
    double physical = zero + (start + direction * moved) * per_digit;
    double error = fabs((physical - round_to_header(physical)) / per_digit);

    if (error < least_error - EXACT * LIMIT_SEARCH) {
      least_error = error;
      *digital = start + direction * moved;
    }
  }
  return round_to_header(zero + *digital * per_digit);
}

static void
fit_physical_range(MyakuEdfSignal *signal, const MyakuChannel *channel, int largest)
{
  /* In volts, an ECG would leave too few digits. */
  gboolean in_volts = myaku_unit_get_millivolts(channel->unit) == 1000;
  g_autofree char *unit = myaku_to_ascii(in_volts ? "mV" : channel->unit);
  double scale = channel->scale * (in_volts ? 1000 : 1);
  double zero = (signal->shift - channel->baseline) * scale, per_digit = signal->step * scale;
  double reach = fmax(fabs(zero + signal->digital_min * per_digit),
                      fabs(zero + signal->digital_max * per_digit));
  double factor = reach + LIMIT_SEARCH * fabs(per_digit) > LARGEST_NUMBER ? 1e-3 : 1;

  signal->unit = g_strconcat(factor == 1 ? "" : "k", unit, NULL);
  signal->physical_min =
      settle_limit(&signal->digital_min, -largest - 1, zero * factor, per_digit * factor);
  signal->physical_max =
      settle_limit(&signal->digital_max, largest, zero * factor, per_digit * factor);
}

static gboolean
is_label_taken(const MyakuEdfPlan *self, const char *label)
{
  for (guint i = 0; i < self->signals->len; i++)
    if (g_strcmp0(g_array_index(self->signals, MyakuEdfSignal, i).label, label) == 0)
      return TRUE;
  return FALSE;
}

/* EDF+ puts the kind of signal first: "ECG II". */
static char *
make_label(const MyakuEdfPlan *self, const MyakuChannel *channel)
{
  g_autofree char *name = myaku_to_ascii(channel->name);
  g_autofree char *lower = g_ascii_strdown(name, -1);
  gboolean needs_kind = *name && channel->role == MYAKU_ROLE_ECG && !strstr(lower, "ecg");
  g_autofree char *base =
      g_strconcat(needs_kind ? "ECG " : "", *name ? name : myaku_role_to_name(channel->role), NULL);
  char *label = g_strchomp(g_strndup(base, LABEL_WIDTH));

  for (guint number = 2; is_label_taken(self, label); number++) {
    g_free(label);
    label = g_strdup_printf("%.*s %u", LABEL_WIDTH - 4, base, number);
  }
  return label;
}

static void
signal_clear(gpointer data)
{
  MyakuEdfSignal *signal = data;

  g_free(signal->label);
  g_free(signal->unit);
  g_array_unref(signal->gaps);
}

MyakuEdfPlan *
myaku_edf_plan_new(MyakuWaveforms *waveforms, guint bits, const MyakuProgress *progress,
                   GError **error)
{
  const MyakuSetup *setup = myaku_waveforms_get_setup(waveforms);
  g_autoptr(MyakuEdfPlan) self = g_new0(MyakuEdfPlan, 1);
  int largest = (1 << (bits - 1)) - 1;

  self->signals = g_array_new(FALSE, FALSE, sizeof(MyakuEdfSignal));
  g_array_set_clear_func(self->signals, signal_clear);
  for (guint i = 0; i < setup->n_channels; i++) {
    if (setup->channels[i].n_samples > 0) {
      MyakuEdfSignal signal = {.channel = i,
                               .label = make_label(self, &setup->channels[i]),
                               .gaps = g_array_new(FALSE, FALSE, sizeof(MyakuEdfGap))};

      g_array_append_val(self->signals, signal);
    }
  }
  choose_records(self, setup);
  for (guint i = 0; i < self->signals->len; i++) {
    MyakuEdfSignal *signal = &g_array_index(self->signals, MyakuEdfSignal, i);
    double range[2];

    if (!survey(signal, waveforms, self->n_records * signal->samples_per_record, range, progress,
                error))
      return NULL;
    fit_digital_range(signal, channel_of(setup, self, i), range[0], range[1], largest);
    fit_physical_range(signal, channel_of(setup, self, i), largest);
  }
  return g_steal_pointer(&self);
}

void
myaku_edf_plan_free(MyakuEdfPlan *self)
{
  g_array_unref(self->signals);
  g_free(self);
}
