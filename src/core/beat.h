#pragma once

#include <glib.h>

/* The signals that analysis derives from a sensor's channels. The first two have beats. */
typedef enum {
  MYAKU_SIGNAL_ECG,
  MYAKU_SIGNAL_PULSE, /* systole upward, as far as the sensor tells */
  MYAKU_SIGNAL_RESPIRATION,
  MYAKU_N_SIGNALS,
} MyakuSignal;

#define MYAKU_N_BEAT_SIGNALS 2

/* The numbers are stored in the database. */
typedef enum {
  MYAKU_BEAT_NORMAL = 0,
  MYAKU_BEAT_ECTOPIC = 1,
  MYAKU_BEAT_DOUBTFUL = 2,
} MyakuBeatKind;

typedef struct {
  double time_s;    /* the R peak, or the systolic peak */
  float lead_s;     /* how long before it lies the steadiest point, by which intervals are timed */
  float amplitude;  /* in the signal's unit; negative when the wave points down */
  float quality;    /* 0 to 1 */
  guint8 kind;      /* a MyakuBeatKind */
  guint8 after_gap; /* beats may be missing before this one, so no interval ends here */
} MyakuBeat;

const char *myaku_beat_kind_to_name(MyakuBeatKind kind);

/* Beat lists are GArrays of MyakuBeat in order of time. */
GArray *myaku_beats_new(void);
/* The index of the first beat at or after the time; the length of the list if there is none. */
guint myaku_beats_find(const GArray *beats, double time_s);
/* The interval that ends at a beat. FALSE for the first beat and after a gap. */
gboolean myaku_beats_get_interval(const GArray *beats, guint index, double *interval_s);
/* The same, but only if the beats at both ends are normal. */
gboolean myaku_beats_get_normal_interval(const GArray *beats, guint index, double *interval_s);

static inline MyakuBeat *
myaku_beats_at(const GArray *beats, guint index)
{
  return &g_array_index(beats, MyakuBeat, index);
}
