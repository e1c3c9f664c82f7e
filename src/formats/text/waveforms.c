#include "formats/text/waveforms.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/labels.h"
#include "formats/text/clock.h"
#include "formats/text/rows.h"
#include "formats/text/shape.h"
#include "formats/text/timing.h"

#define BLOCK_ROWS 1024
#define ROWS_PER_PROGRESS 65536
#define MAX_SAMPLE 2e9
#define N_MAGNITUDES 128
/* A value this many times larger than 99% of its column is a glitch, not worth the others' digits.
 */
#define OUTLIER_FACTOR 1024
#define SLOWER_HOLE_SHARE 0.15
#define NOTABLE_UNEVENNESS 0.02
#define MAX_UNEVENNESS 0.1

typedef struct {
  guint column;

  /* From the first reading. */
  gint64 n_values;
  gint64 n_holes;
  gboolean was_filled;
  int decimals;
  gint64 magnitudes[N_MAGNITUDES]; /* how many values have each power of two */
  MyakuClock *clock;               /* NULL while it keeps time with the rows */

  MyakuClockFit fit;

  /* For the second. */
  int channel; /* -1 if it has none */
  double steps_per_unit;
  MyakuClockCursor cursor;
  gint64 run_index;
  gsize run_length;
  gint32 run[BLOCK_ROWS];
} Track;

typedef struct {
  MyakuLines *lines;
  MyakuLayout *layout;
  MyakuRows *rows;
  Track *tracks;
  guint n_tracks;
  MyakuClock *clock;
  MyakuClockFit fit;
  MyakuClockCursor cursor;
} Reader;

static void
forget_survey(Reader *self)
{
  for (guint i = 0; i < self->n_tracks; i++)
    g_clear_pointer(&self->tracks[i].clock, myaku_clock_free);
  g_clear_pointer(&self->tracks, g_free);
  g_clear_pointer(&self->clock, myaku_clock_free);
  g_clear_pointer(&self->rows, myaku_rows_free);
  self->n_tracks = 0;
}

static void
free_reader(gpointer data)
{
  Reader *self = data;

  forget_survey(self);
  myaku_layout_free(self->layout);
  myaku_lines_free(self->lines);
  g_free(self);
}

static void
begin_survey(Reader *self)
{
  const MyakuLayout *layout = self->layout;

  forget_survey(self);
  myaku_lines_rewind(self->lines);
  self->clock = myaku_clock_new();
  self->rows = myaku_rows_new(layout->grid);
  self->tracks = g_new0(Track, layout->grid->n_columns);
  for (guint i = 0; i < layout->grid->n_columns; i++)
    if (layout->is_signal[i])
      self->tracks[self->n_tracks++].column = i;
}

static inline int
get_magnitude(double value)
{
  guint64 bits;

  memcpy(&bits, &value, sizeof bits);

  int exponent = (int)(bits >> 52 & 0x7FF) - 1022 + N_MAGNITUDES / 2;

  return CLAMP(exponent, 0, N_MAGNITUDES - 1);
}

static void
survey_row(Reader *self, double time_s)
{
  for (Track *track = self->tracks; track < self->tracks + self->n_tracks; track++) {
    const MyakuNumber *cell = &self->rows->cells[track->column];

    if (isnan(cell->value)) {
      track->clock = track->clock ? track->clock : myaku_clock_copy(self->clock);
      track->n_holes += track->was_filled;
      track->was_filled = FALSE;
      continue;
    }
    if (track->clock)
      myaku_clock_add(track->clock, time_s);
    track->n_values++;
    track->was_filled = TRUE;
    track->decimals = MAX(track->decimals, cell->decimals);
    track->magnitudes[get_magnitude(cell->value)]++;
  }
  myaku_clock_add(self->clock, time_s);
}

static gboolean
has_time(const Reader *self)
{
  return self->layout->time_column < 0 ||
         !isnan(self->rows->cells[self->layout->time_column].value);
}

/* Its empty cells are many and evenly spread, unlike those of samples that were lost. */
static gboolean
is_slower(const Reader *self, const Track *track, const MyakuClockFit *own)
{
  return (double)track->n_holes >= SLOWER_HOLE_SHARE * (double)track->n_values &&
         (own->wander_s - self->fit.wander_s) * self->fit.rate_hz <= 1;
}

/* A column with empty cells follows a clock of its own if it is slower, or if that one is exact. */
static MyakuClockFit
choose_clock(const Reader *self, Track *track)
{
  MyakuClockFit own;

  if (track->clock && myaku_clock_fit(track->clock, self->fit.rate_hz, &own) &&
      own.unevenness <= MAX_UNEVENNESS && (own.exact || is_slower(self, track, &own)))
    return own;
  g_clear_pointer(&track->clock, myaku_clock_free);
  return self->fit;
}

/* Reads the file through. The fit's rate is 0 if the rows give none. */
static gboolean
survey(Reader *self, const MyakuProgress *progress, GError **error)
{
  const MyakuLayout *layout = self->layout;
  MyakuStopwatch stopwatch = {0};

  begin_survey(self);
  for (gint64 row = 0; myaku_rows_next(self->rows, self->lines); row++) {
    if (row % ROWS_PER_PROGRESS == 0 &&
        !myaku_progress_update(progress, myaku_lines_get_fraction(self->lines), error))
      return FALSE;
    if (layout->time_column < 0)
      survey_row(self, (double)row / layout->rate_hz);
    else if (has_time(self))
      survey_row(self, myaku_stopwatch_read(&stopwatch, layout,
                                            self->rows->cells[layout->time_column].value));
  }
  if (!myaku_clock_fit(self->clock, layout->rate_hz, &self->fit))
    self->fit = (MyakuClockFit){0};
  for (guint i = 0; i < self->n_tracks; i++)
    self->tracks[i].fit = choose_clock(self, &self->tracks[i]);
  return myaku_lines_finish(self->lines, error);
}

/* The power of ten that keeps all digits, or as many as 32 bits hold. */
static double
choose_steps_per_unit(const Track *track)
{
  int largest = N_MAGNITUDES - 1;

  while (track->magnitudes[largest] == 0)
    largest--;

  int usual = largest;

  for (gint64 n_above = 0; (n_above += track->magnitudes[usual]) * 100 <= track->n_values;)
    usual--;

  double limit = ldexp(1, largest - N_MAGNITUDES / 2);

  if (usual > 0)
    limit = fmin(limit, ldexp(OUTLIER_FACTOR, usual - N_MAGNITUDES / 2));
  return pow(10, fmin(track->decimals, floor(log10(MAX_SAMPLE / limit))));
}

static void
add_channel(Reader *self, Track *track, MyakuSetup *setup)
{
  const MyakuColumn *column = &self->layout->grid->columns[track->column];
  g_autofree char *numbered = g_strdup_printf("column %u", track->column + 1);

  track->steps_per_unit = choose_steps_per_unit(track);

  MyakuChannel channel = {
      .name = *column->name ? column->name : numbered,
      .unit = column->unit,
      .role = column->role ? column->role : myaku_label_get_role(column->name),
      .rate_hz = track->fit.rate_hz,
      .offset_s = track->fit.offset_s,
      .scale = 1 / track->steps_per_unit,
      .n_samples = track->fit.n_samples,
  };

  /* Polar numbers its photodiodes and gives raw light, which falls in systole. */
  if (g_ascii_strncasecmp(channel.name, "channel ", strlen("channel ")) == 0 &&
      myaku_layout_find_column(self->layout, "ambient") >= 0) {
    channel.role = MYAKU_ROLE_PPG;
    channel.scale = -channel.scale;
  }
  track->channel = (int)myaku_setup_add_channel(setup, &channel);
}

static void
add_channels(Reader *self, MyakuFileSource *source)
{
  const MyakuGrid *grid = self->layout->grid;

  for (const MyakuColumn *column = grid->columns; column < grid->columns + grid->n_columns;
       column++)
    if (column->kind == MYAKU_CELL_TEXT && myaku_label_get_role(column->name) != MYAKU_ROLE_OTHER)
      myaku_source_warn(MYAKU_SOURCE(source), _("The column “%s” has no values and was left out"),
                        column->name);
  for (Track *track = self->tracks; track < self->tracks + self->n_tracks; track++) {
    track->channel = -1;
    if (track->n_values > 0)
      add_channel(self, track, myaku_file_source_get_draft(source));
    else
      myaku_source_warn(MYAKU_SOURCE(source), _("The column “%s” has no values and was left out"),
                        grid->columns[track->column].name);
  }
}

/* Where no heart signal is labelled, the first column that looks like one is taken. */
static void
name_unlabelled(const Reader *self, MyakuFileSource *source, const MyakuOpenOptions *options)
{
  MyakuSetup *setup = myaku_file_source_get_draft(source);
  MyakuRole wanted = options->unlabelled_role;
  MyakuChannel *first = NULL;

  if (myaku_file_has_heart_signal(setup) || (options->channel && wanted))
    return;
  for (const Track *track = self->tracks; track < self->tracks + self->n_tracks; track++) {
    MyakuChannel *channel = track->channel >= 0 ? &setup->channels[track->channel] : NULL;
    const GArray *samples = self->layout->samples[track->column];

    if (!channel || channel->role != MYAKU_ROLE_OTHER ||
        (options->channel && myaku_file_find_channel(setup, options->channel) != track->channel) ||
        (!wanted && !myaku_label_is_generic(channel->name)))
      continue;

    MyakuRole role =
        myaku_shape_guess_role((const double *)samples->data, samples->len, channel->rate_hz);

    first = first ? first : channel;
    if (role == MYAKU_ROLE_OTHER || (wanted && role != wanted))
      continue;
    channel->role = role;
    if (!wanted)
      myaku_source_warn(MYAKU_SOURCE(source),
                        role == MYAKU_ROLE_ECG
                            ? _("“%s” is not labelled; by its shape it was taken as an ECG")
                            : _("“%s” is not labelled; by its shape it was taken as a PPG"),
                        channel->name);
    return;
  }
  if (first)
    first->role = wanted;
}

static void
warn_of_timing(const Reader *self, MyakuSource *source, const MyakuOpenOptions *options)
{
  double unevenness = 0;

  for (guint i = 0; i < self->n_tracks; i++)
    unevenness =
        fmax(unevenness, self->tracks[i].n_values > 1 ? self->tracks[i].fit.unevenness : 0);
  if (options->rate_hz > 0 && fabs(options->rate_hz / self->fit.rate_hz - 1) > NOTABLE_UNEVENNESS)
    myaku_source_warn(source, _("The file’s own rate of %g Hz was used, not the %g Hz given"),
                      self->fit.rate_hz, options->rate_hz);
  if (unevenness > NOTABLE_UNEVENNESS)
    myaku_source_warn(source, _("The sampling rate varies by %.0f%%; its mean was used"),
                      unevenness * 100);
  if (self->fit.n_steps_back > 0)
    myaku_source_warn(source, _("The time column runs backwards in places; each became a gap"));
}

static void
flush_run(Track *track, MyakuFileSource *source)
{
  myaku_file_source_push(source, track->channel, track->run_index, track->run, track->run_length);
  track->run_length = 0;
}

static void
decode_row(Reader *self, MyakuFileSource *source)
{
  gint64 row_index = myaku_clock_next(self->clock, &self->cursor);

  for (Track *track = self->tracks; track < self->tracks + self->n_tracks; track++) {
    double sample = self->rows->cells[track->column].value * track->steps_per_unit;

    if (isnan(sample) || track->channel < 0)
      continue;

    gint64 index = track->clock ? myaku_clock_next(track->clock, &track->cursor) : row_index;

    if (index < 0 || fabs(sample) > MAX_SAMPLE)
      continue;
    if (index != track->run_index + (gint64)track->run_length || track->run_length == 0) {
      flush_run(track, source);
      track->run_index = index;
    }
    track->run[track->run_length++] = (gint32)(sample + copysign(0.5, sample));
  }
}

static double
get_next_time_s(Reader *self, Track *track, const MyakuSetup *setup)
{
  gint64 index = track->clock ? myaku_clock_peek(track->clock, &track->cursor)
                              : myaku_clock_peek(self->clock, &self->cursor);

  return index < 0 ? INFINITY : myaku_channel_time_s(&setup->channels[track->channel], index);
}

static gboolean
decode(gpointer state, MyakuFileSource *source, double *horizon_s, GError **error)
{
  Reader *self = state;
  Track *end = self->tracks + self->n_tracks;
  guint n_rows = 0;

  for (Track *track = self->tracks; track < end; track++)
    if (track->channel < 0 || myaku_source_skips_channel(MYAKU_SOURCE(source), track->channel))
      track->channel = -1;
  for (; n_rows < BLOCK_ROWS && myaku_rows_next(self->rows, self->lines); n_rows++)
    if (has_time(self))
      decode_row(self, source);
  *horizon_s = INFINITY;
  for (Track *track = self->tracks; track < end; track++) {
    if (track->channel < 0) {
      /* The first cell is still read, for it may say that the row is a total. */
      self->rows->wanted[track->column] = track->column == 0;
      continue;
    }
    flush_run(track, source);
    if (n_rows == BLOCK_ROWS)
      *horizon_s =
          fmin(*horizon_s, get_next_time_s(self, track, myaku_file_source_get_draft(source)));
  }
  return myaku_lines_finish(self->lines, error);
}

static gboolean
has_steady_rate(const Reader *self)
{
  for (const Track *track = self->tracks; track < self->tracks + self->n_tracks; track++)
    if (track->n_values > 1 && track->fit.unevenness > MAX_UNEVENNESS)
      return FALSE;
  return self->fit.rate_hz > 0;
}

gboolean
myaku_text_read_waveforms(MyakuFileSource *source, MyakuLines *lines, MyakuLayout *layout,
                          const MyakuOpenOptions *options, GError **error)
{
  static const MyakuFileDecoder decoder = {decode, free_reader};
  Reader *self = g_new0(Reader, 1);

  self->lines = lines;
  self->layout = layout;
  myaku_file_source_set_decoder(source, &decoder, self);
  if (!survey(self, options->progress, error))
    return FALSE;
  if (!has_steady_rate(self) && layout->time_column >= 0) {
    if (layout->rate_hz == 0)
      return myaku_file_ask(options, MYAKU_QUESTION_RATE,
                            _("The time column gives no steady sampling rate.\n"
                              "If the samples were taken evenly, give their rate with --rate"),
                            error);
    layout->time_column = -1;
    if (!survey(self, options->progress, error))
      return FALSE;
  }
  if (!has_steady_rate(self))
    return myaku_file_fail(error, MYAKU_ERROR_DAMAGED, _("The file holds too few samples"));
  myaku_rows_warn(self->rows, MYAKU_SOURCE(source));
  warn_of_timing(self, MYAKU_SOURCE(source), options);
  add_channels(self, source);
  name_unlabelled(self, source, options);
  myaku_lines_rewind(lines);
  return TRUE;
}
