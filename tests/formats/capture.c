#include "formats/capture.h"

#include <math.h>

#include "core/error.h"

#define STEP_S 0.37
#define TOLERANCE_S 1e-6

static void
receive(const MyakuPacket *packet, gpointer user_data)
{
  Capture *self = user_data;
  const MyakuSamples *samples = &packet->samples;

  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    g_ptr_array_add(self->others, myaku_packet_copy(packet));
    return;
  }

  const MyakuChannel *channel = &self->setup->channels[samples->channel];
  GArray *values = self->channels->pdata[samples->channel];
  gint64 end = samples->index + (gint64)samples->count;

  g_assert_cmpint(samples->index, >=, values->len);
  g_assert_cmpint(end, <=, channel->n_samples);
  g_assert_cmpfloat(myaku_channel_time_s(channel, samples->index), >=,
                    self->until_s - STEP_S - TOLERANCE_S);
  if (self->until_s < myaku_source_get_duration_s(self->source))
    g_assert_cmpfloat(myaku_channel_time_s(channel, end - 1), <, self->until_s);
  for (gint64 i = values->len; i < end; i++) {
    double value = i < samples->index
                       ? NAN
                       : myaku_channel_physical(channel, samples->values[i - samples->index]);

    g_array_append_val(values, value);
  }
}

Capture *
capture_source(MyakuSource *source)
{
  Capture *self = g_new0(Capture, 1);

  self->source = g_object_ref(source);
  self->setup = myaku_source_get_setup(source);
  self->channels = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  self->others = g_ptr_array_new_with_free_func((GDestroyNotify)myaku_packet_free);
  for (guint i = 0; i < self->setup->n_channels; i++)
    g_ptr_array_add(self->channels, g_array_new(FALSE, FALSE, sizeof(double)));
  while (!myaku_source_is_finished(source)) {
    self->until_s += STEP_S;
    g_assert_true(myaku_source_read(source, self->until_s, &(MyakuSink){receive, self}, NULL));
  }
  self->warnings = g_strjoinv("\n", (char **)myaku_source_get_warnings(source));
  return self;
}

Capture *
capture_file(const char *path, const MyakuOpenOptions *options)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_open_file(path, options, &error);

  g_assert_no_error(error);
  return capture_source(source);
}

void
capture_free(Capture *self)
{
  g_object_unref(self->source);
  g_ptr_array_unref(self->channels);
  g_ptr_array_unref(self->others);
  g_free(self->warnings);
  g_free(self);
}

guint
capture_count(const Capture *self, guint channel)
{
  g_assert_cmpuint(channel, <, self->channels->len);
  return ((const GArray *)self->channels->pdata[channel])->len;
}

double
capture_value(const Capture *self, guint channel, guint index)
{
  g_assert_cmpuint(index, <, capture_count(self, channel));
  return g_array_index((GArray *)self->channels->pdata[channel], double, index);
}

const MyakuPacket *
capture_other(const Capture *self, guint index)
{
  g_assert_cmpuint(index, <, self->others->len);
  return self->others->pdata[index];
}

void
assert_has(const char *text, const char *words)
{
  if (!strstr(text, words))
    g_error("“%s” is not in “%s”", words, text);
}

void
assert_refused(const char *path, const MyakuOpenOptions *options, int code, const char *words)
{
  g_autoptr(GError) error = NULL;

  g_assert_null(myaku_open_file(path, options, &error));
  assert_has(error->message, words);
  g_assert_error(error, MYAKU_ERROR, code);
}
