#include "monitor/import/preview.h"

#include <math.h>

#include "formats/text/encoding.h"
#include "formats/text/lines.h"

#define N_LINES 14
#define MAX_LINE_BYTES 200
#define PROBE_BYTES 4096
#define WAVE_S 10
#define INTERVALS_S 300

static char *
read_first_lines(const char *path)
{
  g_autoptr(MyakuLines) lines = myaku_lines_open(path, NULL, PROBE_BYTES, NULL);
  const char *line;

  if (!lines)
    return NULL;

  GString *text = g_string_new(NULL);

  for (guint i = 0; i < N_LINES && (line = myaku_lines_next(lines)); i++) {
    g_autofree char *valid = myaku_encoding_repair(line, strnlen(line, MAX_LINE_BYTES));

    g_string_append_printf(text, "%s\n", valid);
  }
  return g_strchomp(g_string_free(text, FALSE));
}

static void
add_point(MyakuFilePreview *self, double time_s, double value)
{
  g_array_append_val(self->times, time_s);
  g_array_append_val(self->values, value);
}

static void
collect(const MyakuPacket *packet, gpointer user_data)
{
  MyakuFilePreview *self = user_data;
  const MyakuSamples *samples = &packet->samples;

  if (packet->kind == MYAKU_PACKET_INTERVAL)
    add_point(self, packet->time_s, packet->value);
  if (packet->kind != MYAKU_PACKET_SAMPLES || (int)samples->channel != self->channel)
    return;

  const MyakuChannel *channel = &self->setup->channels[self->channel];
  double due_s = myaku_channel_time_s(channel, samples->index - 1);

  if (self->times->len > 0 && g_array_index(self->times, double, self->times->len - 1) < due_s)
    add_point(self, due_s, NAN);
  for (gsize i = 0; i < samples->count; i++)
    add_point(self, myaku_channel_time_s(channel, samples->index + (gint64)i),
              myaku_channel_physical(channel, samples->values[i]));
}

static int
choose_channel(const MyakuSetup *setup, const MyakuOpenOptions *options)
{
  const MyakuRole roles[] = {options->unlabelled_role, MYAKU_ROLE_ECG, MYAKU_ROLE_PPG,
                             MYAKU_ROLE_IR, MYAKU_ROLE_RED};
  int found = options->channel ? myaku_file_find_channel(setup, options->channel) : -1;

  for (gsize i = 0; found < 0 && i < G_N_ELEMENTS(roles); i++)
    found = roles[i] == MYAKU_ROLE_OTHER ? -1 : myaku_setup_find_role(setup, roles[i]);
  return found < 0 && setup->n_channels > 0 ? 0 : found;
}

static void
describe(MyakuFilePreview *self, MyakuSource *source, const MyakuOpenOptions *options)
{
  self->setup = myaku_setup_ref(myaku_source_get_setup(source));
  self->duration_s = myaku_source_get_duration_s(source);
  self->start_unix_s = myaku_file_get_start_unix_s(source);
  self->channel = choose_channel(self->setup, options);
  myaku_source_read(source, self->channel < 0 ? INTERVALS_S : WAVE_S, &(MyakuSink){collect, self},
                    self->problem ? NULL : &self->problem);
  self->warnings = g_strjoinv("\n", (char **)myaku_source_get_warnings(source));
}

MyakuFilePreview *
myaku_file_preview_new(const char *path, const MyakuOpenOptions *options)
{
  MyakuFilePreview *self = g_new0(MyakuFilePreview, 1);
  MyakuOpenOptions own = *options;

  self->times = g_array_new(FALSE, FALSE, sizeof(double));
  self->values = g_array_new(FALSE, FALSE, sizeof(double));
  self->first_lines = read_first_lines(path);
  own.question = &self->question;

  g_autoptr(MyakuSource) source = myaku_open_file(path, &own, &self->problem);

  /* Its channels are still worth showing, for one of them may be a heart signal. */
  if (!source && self->question == MYAKU_QUESTION_SIGNAL) {
    own.any_content = TRUE;
    source = myaku_open_file(path, &own, NULL);
  }
  if (source)
    describe(self, source, options);
  return self;
}

void
myaku_file_preview_free(MyakuFilePreview *self)
{
  g_free(self->first_lines);
  g_clear_error(&self->problem);
  g_clear_pointer(&self->setup, myaku_setup_unref);
  g_free(self->warnings);
  g_array_unref(self->times);
  g_array_unref(self->values);
  g_free(self);
}
