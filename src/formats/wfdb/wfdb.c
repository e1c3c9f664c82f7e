#include "formats/wfdb/wfdb.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "formats/bytes.h"
#include "formats/labels.h"
#include "formats/wfdb/annotations.h"
#include "formats/wfdb/signal-file.h"

/* What the format prescribes where a header states no rate. */
#define DEFAULT_RATE_HZ 250
#define NOTHING "~"

typedef struct {
  char *folder;
  double rate_hz;
  GPtrArray *headers; /* the record's, then its segments' */
  GPtrArray *files;
  MyakuWfdbSignalFile *current; /* the one that lags most */
  GError *first_problem;
} Record;

static char *
replace_extension(const char *path, const char *extension)
{
  const char *dot = strrchr(path, '.');
  g_autofree char *stem = g_strndup(path, dot ? (gsize)(dot - path) : strlen(path));

  return g_strconcat(stem, extension, NULL);
}

static gboolean
has_extension(const char *path, const char *extensions)
{
  const char *dot = strrchr(path, '.');
  g_autofree char *extension = g_ascii_strdown(dot ? dot + 1 : "", -1);

  return myaku_label_is(extension, extensions);
}

char *
myaku_wfdb_find_header(const char *path)
{
  if (has_extension(path, "hea"))
    return g_strdup(path);

  g_autofree char *header = replace_extension(path, ".hea");

  if (has_extension(path, "dat|mat|atr|qrs") && g_file_test(header, G_FILE_TEST_IS_REGULAR))
    return g_steal_pointer(&header);
  return NULL;
}

static void
free_record(gpointer data)
{
  Record *self = data;

  g_ptr_array_unref(self->files);
  g_ptr_array_unref(self->headers);
  g_clear_error(&self->first_problem);
  g_free(self->folder);
  g_free(self);
}

static gint64
choose_lagging_file(Record *self)
{
  gint64 least = G_MAXINT64;

  for (guint i = 0; i < self->files->len; i++) {
    gint64 horizon = myaku_wfdb_signal_file_get_horizon(self->files->pdata[i]);

    if (horizon < least) {
      least = horizon;
      self->current = self->files->pdata[i];
    }
  }
  return least;
}

static gboolean
decode(gpointer state, MyakuFileSource *source, double *horizon_s, GError **error)
{
  Record *self = state;

  if (!myaku_wfdb_signal_file_decode(self->current, source, error))
    return FALSE;

  gint64 horizon = choose_lagging_file(self);

  *horizon_s = horizon == G_MAXINT64 ? INFINITY : (double)horizon / self->rate_hz;
  return TRUE;
}

static guint
add_channel(const Record *self, MyakuSetup *setup, const MyakuWfdbSignal *signal)
{
  g_autofree char *numbered = g_strdup_printf("signal %u", setup->n_channels + 1);
  MyakuChannel channel = {
      .name = *signal->name ? signal->name : numbered,
      .unit = signal->unit,
      .role = myaku_label_get_role(signal->name),
      .rate_hz = self->rate_hz * signal->per_frame,
      .scale = 1 / signal->gain,
      .baseline = signal->baseline,
  };

  /* The format began with ECGs: older records leave them unnamed, in its default unit. */
  if (channel.role == MYAKU_ROLE_OTHER && g_str_equal(signal->unit, "mV") &&
      (!*signal->name || g_str_has_prefix(signal->name, "record ")))
    channel.role = MYAKU_ROLE_ECG;
  return myaku_setup_add_channel(setup, &channel);
}

/* Segments share a channel by its name. */
static int
find_channel(const Record *self, const MyakuSetup *setup, const MyakuWfdbSignal *signal,
             gint64 first_frame)
{
  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *channel = &setup->channels[i];

    if ((!*signal->name || g_str_equal(channel->name, signal->name)) &&
        g_str_equal(channel->unit, signal->unit) &&
        channel->rate_hz == self->rate_hz * signal->per_frame &&
        channel->n_samples <= first_frame * signal->per_frame)
      return (int)i;
  }
  return -1;
}

/* One file that cannot be read does not block the rest. */
static void
note_problem(Record *self, MyakuFileSource *source, const GError *problem)
{
  myaku_source_warn(MYAKU_SOURCE(source), _("Part of the record was left out. %s"),
                    problem->message);
  if (!self->first_problem)
    self->first_problem = g_error_copy(problem);
}

static void
add_file(Record *self, MyakuFileSource *source, const MyakuWfdbSignal *signals, guint n_signals,
         gint64 first_frame, gint64 n_frames)
{
  MyakuSetup *setup = myaku_file_source_get_draft(source);
  g_autoptr(GError) problem = NULL;
  MyakuWfdbSignalFile *file =
      myaku_wfdb_signal_file_new(self->folder, signals, n_signals, first_frame, n_frames, &problem);

  if (!file) {
    note_problem(self, source, problem);
    return;
  }

  gint64 held = myaku_wfdb_signal_file_count_frames(file);

  g_ptr_array_add(self->files, file);
  if (held < n_frames)
    myaku_source_warn(
        MYAKU_SOURCE(source),
        _("The file is cut off: it holds %.1f s of the %.1f s that its header states"),
        (double)held / self->rate_hz, (double)n_frames / self->rate_hz);
  for (guint i = 0; i < n_signals; i++) {
    int found = find_channel(self, setup, &signals[i], first_frame);

    if (found < 0 && setup->n_channels == MYAKU_FILE_MAX_CHANNELS)
      continue;

    guint channel = found >= 0 ? (guint)found : add_channel(self, setup, &signals[i]);

    setup->channels[channel].n_samples = (first_frame + held) * signals[i].per_frame;
    myaku_wfdb_signal_file_route(file, i, channel);
  }
}

static void
add_signals(Record *self, MyakuFileSource *source, const MyakuWfdbHeader *header,
            gint64 first_frame, gint64 n_frames)
{
  const MyakuWfdbSignal *signals = (const MyakuWfdbSignal *)header->signals->data;

  for (guint first = 0, end = 0; first < header->signals->len; first = end) {
    while (end < header->signals->len &&
           g_str_equal(signals[end].file_name, signals[first].file_name))
      end++;
    if (!g_str_equal(signals[first].file_name, NOTHING))
      add_file(self, source, signals + first, end - first, first_frame, n_frames);
  }
}

static void
add_segment(Record *self, MyakuFileSource *source, const MyakuWfdbSegment *segment,
            gint64 first_frame)
{
  g_autofree char *name = g_path_get_basename(segment->name);
  g_autofree char *path = g_strconcat(self->folder, G_DIR_SEPARATOR_S, name, ".hea", NULL);
  g_autoptr(GError) problem = NULL;
  MyakuWfdbHeader *header = myaku_wfdb_header_read(path, &problem);

  if (header) {
    g_ptr_array_add(self->headers, header);
    add_signals(self, source, header, first_frame, segment->n_frames);
  } else {
    myaku_file_name_in_error(&problem, path);
    note_problem(self, source, problem);
  }
}

static void
add_segments(Record *self, MyakuFileSource *source, const GArray *segments)
{
  gint64 first_frame = 0;

  for (guint i = 0; i < segments->len; i++) {
    const MyakuWfdbSegment *segment = &g_array_index(segments, MyakuWfdbSegment, i);

    if ((double)first_frame > MYAKU_FILE_MAX_DURATION_S * MYAKU_FILE_MAX_RATE_HZ)
      break;
    if (segment->n_frames > 0 && !g_str_equal(segment->name, NOTHING))
      add_segment(self, source, segment, first_frame);
    first_frame += segment->n_frames;
  }
}

/* Rhythm labels and comments become notes. Beats are found afresh. */
static void
add_notes(MyakuFileSource *source, const char *header_path, double rate_hz)
{
  g_autofree char *path = replace_extension(header_path, ".atr");
  g_autoptr(GArray) annotations = myaku_wfdb_read_annotations(path, NULL);

  for (guint i = 0; annotations && i < annotations->len; i++) {
    const MyakuWfdbAnnotation *label = &g_array_index(annotations, MyakuWfdbAnnotation, i);

    if (label->note && *label->note && *label->note != '#' && !myaku_wfdb_code_is_beat(label->code))
      myaku_file_source_add_note(source, (double)label->sample / rate_hz,
                                 label->note + (*label->note == '('));
  }
}

static gboolean
read_labelled_beats(MyakuFileSource *source, const char *path, double rate_hz, GError **error)
{
  static const char resolution_note[] = "## time resolution:";
  g_autoptr(GArray) annotations = myaku_wfdb_read_annotations(path, error);
  const MyakuWfdbAnnotation *last = NULL;

  for (guint i = 0; annotations && i < annotations->len; i++) {
    const MyakuWfdbAnnotation *beat = &g_array_index(annotations, MyakuWfdbAnnotation, i);

    if (beat->note && g_str_has_prefix(beat->note, resolution_note))
      rate_hz = fmax(g_ascii_strtod(beat->note + strlen(resolution_note), NULL), 1);
    if (!myaku_wfdb_code_is_beat(beat->code) || beat->sample <= (last ? last->sample : -1))
      continue;
    if (last)
      myaku_file_source_add_interval(source, (double)beat->sample / rate_hz,
                                     1000 * (double)(beat->sample - last->sample) / rate_hz,
                                     !myaku_wfdb_code_is_sinus_beat(beat->code));
    last = beat;
  }
  if (last)
    myaku_file_source_get_draft(source)->intervals = MYAKU_INTERVALS_ECG;
  return annotations != NULL;
}

gboolean
myaku_wfdb_read(MyakuFileSource *source, const char *header_path, const char *chosen_path,
                const MyakuOpenOptions *options, GError **error)
{
  static const MyakuFileDecoder decoder = {decode, free_record};
  g_autoptr(MyakuWfdbHeader) header = myaku_wfdb_header_read(header_path, error);

  if (!header)
    return FALSE;
  if (header->rate_hz == 0)
    header->rate_hz = options->rate_hz > 0 ? options->rate_hz : DEFAULT_RATE_HZ;
  myaku_file_source_set_start(source, header->start_unix_s);
  if (has_extension(chosen_path, "atr|qrs"))
    return read_labelled_beats(source, chosen_path, header->rate_hz, error);

  Record *self = g_new0(Record, 1);

  self->folder = g_path_get_dirname(header_path);
  self->rate_hz = header->rate_hz;
  self->headers = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_wfdb_header_free);
  self->files = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_wfdb_signal_file_free);
  myaku_file_source_set_decoder(source, &decoder, self);
  add_signals(self, source, header, 0, header->n_frames);
  add_segments(self, source, header->segments);
  g_ptr_array_add(self->headers, g_steal_pointer(&header));
  if (self->files->len == 0 && self->first_problem) {
    g_propagate_error(error, g_steal_pointer(&self->first_problem));
    return FALSE;
  }
  if (self->files->len == 0)
    return myaku_file_fail(error, MYAKU_ERROR_UNSUPPORTED, _("The record holds no signals"));
  choose_lagging_file(self);
  add_notes(source, header_path, self->rate_hz);
  return TRUE;
}
