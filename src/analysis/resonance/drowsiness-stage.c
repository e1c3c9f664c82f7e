#include "analysis/resonance/drowsiness-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/beats/beat-stage.h"
#include "analysis/resonance/resonance-stage.h"
#include "dsp/statistics.h"

/* The pulse is taken in epochs. One counts if this share of it lies between normal beats, which
 * leaves out movement. */
#define EPOCH_S 10.0
#define COVERED_SHARE 0.7
/* Two minutes make the baseline, and two minutes are compared with it. */
#define N_EPOCHS 12
/* A change is lasting when all but two of those epochs show it. */
#define LASTING_EPOCHS 10
#define DROWSY_PERCENT (-8.0)
#define FATIGUED_PERCENT 12.0
/* A notice ends when this share of its change is left. */
#define RECOVERED_SHARE 0.5
/* After this many epochs that do not count, what came before says nothing of the present. */
#define STALE_EPOCHS 6

typedef struct {
  MyakuAnalyzer *analyzer;
  double epoch_from_s;
  double rates_bpm[N_EPOCHS]; /* oldest first */
  guint count;
  guint n_skipped;
  MyakuDrowsinessDetail detail;
} Drowsiness;

MyakuPhrase
myaku_drowsiness_get_phrase(const MyakuDrowsinessDetail *detail)
{
  double change = round(fabs(detail->change_percent));

  switch (detail->alertness) {
  case MYAKU_ALERTNESS_LEARNING:
    return MYAKU_PHRASE(N_("Learning the resting pulse: {1}%"), floor(100 * detail->learned));
  case MYAKU_ALERTNESS_DROWSY:
    /* xgettext:no-c-format */
    return MYAKU_PHRASE(N_("Possible drowsiness: pulse {1}% below baseline"), change);
  case MYAKU_ALERTNESS_FATIGUED:
    /* xgettext:no-c-format */
    return MYAKU_PHRASE(N_("Possible fatigue: pulse {1}% above baseline"), change);
  case MYAKU_ALERTNESS_UNKNOWN:
    return MYAKU_PHRASE(N_("No steady pulse to compare with the baseline"));
  default:
    return MYAKU_PHRASE(N_("No lasting change from the baseline of {1} a minute"),
                        round(detail->baseline_bpm));
  }
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  if (!myaku_analyzer_get_stage(analyzer, &myaku_resonance_stage))
    return NULL;
  return g_memdup2(&(Drowsiness){.analyzer = analyzer}, sizeof(Drowsiness));
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Drowsiness *self = data;

  if (packet->kind == MYAKU_PACKET_COMMAND && g_str_equal(packet->name, MYAKU_COMMAND_NEW_BASELINE))
    *self = (Drowsiness){.analyzer = self->analyzer, .epoch_from_s = packet->time_s};
}

static gboolean
find_epoch_rate(const Drowsiness *self, double *rate_bpm)
{
  const GArray *beats = myaku_analyzer_get_beats(self->analyzer, MYAKU_SIGNAL_PULSE);
  guint end = myaku_beats_find(beats, self->epoch_from_s + EPOCH_S);
  double covered_s = 0;
  guint count = 0;

  for (guint i = myaku_beats_find(beats, self->epoch_from_s); i < end; i++) {
    double interval_s;

    if (myaku_beats_get_normal_interval(beats, i, &interval_s)) {
      covered_s += interval_s;
      count++;
    }
  }
  if (covered_s < COVERED_SHARE * EPOCH_S)
    return FALSE;
  *rate_bpm = 60 * count / covered_s;
  return TRUE;
}

static gboolean
has_lasted(const Drowsiness *self, double percent)
{
  guint count = 0;

  for (guint i = 0; i < N_EPOCHS; i++)
    count += 100 * (self->rates_bpm[i] / self->detail.baseline_bpm - 1) / percent >= 1;
  return count >= LASTING_EPOCHS;
}

static MyakuAlertness
judge(const Drowsiness *self)
{
  const MyakuDrowsinessDetail *detail = &self->detail;

  if (has_lasted(self, DROWSY_PERCENT) ||
      (detail->alertness == MYAKU_ALERTNESS_DROWSY &&
       detail->change_percent < RECOVERED_SHARE * DROWSY_PERCENT))
    return MYAKU_ALERTNESS_DROWSY;
  if (has_lasted(self, FATIGUED_PERCENT) ||
      (detail->alertness == MYAKU_ALERTNESS_FATIGUED &&
       detail->change_percent > RECOVERED_SHARE * FATIGUED_PERCENT))
    return MYAKU_ALERTNESS_FATIGUED;
  return MYAKU_ALERTNESS_USUAL;
}

static void
take_epoch(Drowsiness *self, double rate_bpm)
{
  MyakuDrowsinessDetail *detail = &self->detail;
  MyakuAlertness before = detail->alertness;

  if (self->count == N_EPOCHS)
    memmove(self->rates_bpm, self->rates_bpm + 1, --self->count * sizeof(double));
  self->rates_bpm[self->count++] = rate_bpm;
  self->n_skipped = 0;
  if (detail->baseline_bpm == 0)
    detail->learned = (double)self->count / N_EPOCHS;
  if (self->count < N_EPOCHS)
    return;

  double median_bpm = myaku_median(self->rates_bpm, N_EPOCHS);

  if (detail->baseline_bpm == 0)
    detail->baseline_bpm = median_bpm;
  detail->change_percent = 100 * (median_bpm / detail->baseline_bpm - 1);
  detail->alertness = judge(self);
  if (detail->alertness != before && detail->alertness != MYAKU_ALERTNESS_USUAL)
    myaku_analyzer_note(self->analyzer, MYAKU_EVENT_NOTICE, myaku_drowsiness_get_phrase(detail));
}

static void
advance(gpointer data, double time_s)
{
  Drowsiness *self = data;
  double rate_bpm;

  if (time_s < self->epoch_from_s + EPOCH_S + MYAKU_BEATS_SETTLE_S)
    return;
  if (find_epoch_rate(self, &rate_bpm)) {
    take_epoch(self, rate_bpm);
  } else if (++self->n_skipped >= STALE_EPOCHS && self->detail.baseline_bpm > 0) {
    self->count = 0;
    self->detail.alertness = MYAKU_ALERTNESS_UNKNOWN;
  }
  self->epoch_from_s = time_s - MYAKU_BEATS_SETTLE_S;
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer detail)
{
  *(MyakuDrowsinessDetail *)detail = ((Drowsiness *)data)->detail;
}

const MyakuStage myaku_drowsiness_stage = {
    .detail_size = sizeof(MyakuDrowsinessDetail),
    .create = create,
    .destroy = g_free,
    .receive = receive,
    .advance = advance,
    .describe = describe,
};
