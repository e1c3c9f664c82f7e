/* Any bytes as a recording. If they hold a form feed, what precedes it is a WFDB header and what
 * follows is its signal and annotation file. */
#include <math.h>

#include "formats/open.h"
#include "formats/scratch-folder.h"
#include "support/fuzz.h"

typedef struct {
  const MyakuSetup *setup;
  gint64 next[MYAKU_FILE_MAX_CHANNELS];
} Check;

static void
check_packet(const MyakuPacket *packet, gpointer user_data)
{
  Check *check = user_data;
  const MyakuSamples *samples = &packet->samples;

  if (packet->kind != MYAKU_PACKET_SAMPLES) {
    g_assert_true(packet->time_s >= 0 && isfinite(packet->value));
    g_assert_true(!packet->text || g_utf8_validate(packet->text, -1, NULL));
    return;
  }
  g_assert_cmpuint(samples->channel, <, check->setup->n_channels);
  g_assert_cmpint(samples->index, >=, check->next[samples->channel]);
  check->next[samples->channel] = samples->index + (gint64)samples->count;
}

static void
read_file(const char *path, double rate_hz)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source =
      myaku_open_file(path, &(MyakuOpenOptions){rate_hz, .any_content = TRUE}, &error);

  g_assert_true(source ? !error : g_utf8_validate(error->message, -1, NULL));
  if (!source)
    return;

  Check check = {myaku_source_get_setup(source)};

  for (guint i = 0; i < check.setup->n_channels; i++)
    g_assert_true(g_utf8_validate(check.setup->channels[i].name, -1, NULL));
  myaku_source_read(source, 1, &(MyakuSink){check_packet, &check}, NULL);
  myaku_source_read(source, INFINITY, &(MyakuSink){check_packet, &check}, NULL);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_auto(ScratchFolder) folder = {0};
  const uint8_t *feed = size > 0 ? memchr(data, '\f', size) : NULL;
  g_autofree char *path = scratch_folder_write(&folder, "any", data, size);

  read_file(path, size % 2 ? 100 : 0);
  if (feed) {
    gsize n_after = data + size - feed - 1;
    g_autofree char *header = scratch_folder_write(&folder, "r.hea", data, feed - data);
    g_autofree char *labels = scratch_folder_write(&folder, "r.atr", feed + 1, n_after);

    g_free(scratch_folder_write(&folder, "r.dat", feed + 1, n_after));
    read_file(header, 0);
    read_file(labels, 0);
  }
  return 0;
}
