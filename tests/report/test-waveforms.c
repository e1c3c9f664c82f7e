/* EDF+, BDF+ and CSV, read back by an outside reader and by our own. */
#include <math.h>

#include "formats/open.h"
#include "report/exporting.h"
#include "store/recorder.h"

#define LENGTH_S 10
#define N_MARKS 25

static const MyakuChannel channels[] = {
    {"II", "mV", MYAKU_ROLE_ECG, 250, .scale = 0.0029, .baseline = 512, .max = 1023},
    {"ir", "count", MYAKU_ROLE_IR, 62.5, .scale = 1, .max = 262143},
    {"red", "count", MYAKU_ROLE_RED, 62.5, .scale = 1, .max = 262143},
};

/* Infrared lies past 16 bits but spans fewer; red spans all 18. */
static gint32
sample_of(guint channel, gint64 index)
{
  static const gint32 lows[] = {0, 150000, 0}, spans[] = {1024, 30000, 262144};

  return lows[channel] + (gint32)(index * 7919 % spans[channel]);
}

/* All lose the fifth and sixth second, and the ECG the ninth too. */
static gboolean
is_lost(guint channel, gint64 index)
{
  double time_s = (double)index / channels[channel].rate_hz;

  return (time_s >= 4 && time_s < 6) || (channel == 0 && time_s >= 8 && time_s < 9);
}

static gint64
record(MyakuStore *store)
{
  g_autoptr(MyakuSetup) setup = myaku_setup_new("bench", MYAKU_ORIGIN_SIMULATED);

  for (guint c = 0; c < G_N_ELEMENTS(channels); c++)
    myaku_setup_add_channel(setup, &channels[c]);

  MyakuRecorderOptions options = {myaku_test_add_patient(store, "A 7", "Zoë Müller")};
  g_autoptr(MyakuRecorder) recorder = myaku_recorder_new(store, setup, &options);
  MyakuSink sink = myaku_recorder_get_sink(recorder);

  for (guint c = 0; c < G_N_ELEMENTS(channels); c++)
    for (gint64 i = 0; i < lround(LENGTH_S * channels[c].rate_hz); i++)
      if (!is_lost(c, i))
        myaku_sink_send_samples(&sink, c, i, &(gint32){sample_of(c, i)}, 1);
  for (guint i = 0; i < N_MARKS; i++)
    myaku_sink_send(&sink,
                    &(MyakuPacket){MYAKU_PACKET_EVENT, .time_s = i * 0.25, .name = MYAKU_EVENT_MARK,
                                   .text = i == 1 ? TEST_MARK : "Cough"});
  g_assert_true(myaku_recorder_finish(recorder, 0, NULL));
  return myaku_recorder_get_id(recorder);
}

/* `steps` is the resolution that the format leaves, in the sensor's own steps. */
static void
assert_sample(guint channel, gint64 index, double value, double steps)
{
  g_assert_cmpfloat_with_epsilon(
      value, myaku_channel_physical(&channels[channel], sample_of(channel, index)),
      channels[channel].scale * (steps > 1 ? steps / 2 + 0.01 : 0.01));
}

static void
assert_channel(JsonObject *read, guint channel, double steps)
{
  JsonArray *values = json_object_get_array_member(read, "values");
  double per_unit = channel == 0 ? 1000 : 1; /* MNE gives volts */

  g_assert_cmpfloat(json_object_get_double_member(read, "rate_hz"), ==, channels[channel].rate_hz);
  g_assert_cmpuint(json_array_get_length(values), ==, lround(LENGTH_S * channels[channel].rate_hz));
  for (guint i = 0; i < json_array_get_length(values); i++)
    if (!is_lost(channel, i))
      assert_sample(channel, i, json_array_get_double_element(values, i) * per_unit, steps);
}

static void
test_outside_reader(gconstpointer data)
{
  MyakuExportFormat format = GPOINTER_TO_UINT(data);
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autoptr(GPtrArray) warnings = g_ptr_array_new_with_free_func(g_free);
  g_autofree char *path =
      myaku_test_export(store, record(store), (MyakuExportOptions){format, .warnings = warnings});
  g_autofree char *printed = myaku_test_read_outside(path);
  g_autoptr(JsonNode) root = json_from_string(printed, NULL);
  JsonArray *read = json_object_get_array_member(json_node_get_object(root), "channels");
  const char *annotations =
      json_object_get_string_member(json_node_get_object(root), "annotations");
  g_auto(GStrv) between_coughs = g_strsplit(annotations, "Cough", -1);

  for (guint c = 0; c < G_N_ELEMENTS(channels); c++)
    assert_channel(json_array_get_object_element(read, c), c,
                   c == 2 && format == MYAKU_EXPORT_EDF ? 4 : 1);
  g_assert_cmpuint(warnings->len, ==, format == MYAKU_EXPORT_EDF);
  g_assert_cmpuint(g_strv_length(between_coughs), ==, N_MARKS);
  myaku_assert_contains(annotations, "4.000+2.000 Gap\n");
  myaku_assert_contains(annotations, "8.000+1.000 Gap ECG II");
  myaku_assert_contains(annotations, "めまい");
  myaku_assert_contains(annotations, "down again");
}

static void
test_identity(void)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  gint64 id = record(store);
  g_autofree char *path = myaku_test_export(store, id, (MyakuExportOptions){MYAKU_EXPORT_EDF});
  g_autofree char *header = myaku_test_read_file(path);

  g_assert_true(g_str_has_prefix(header, "0       A_7 F 04-MAR-1975 Zoe_Muller "));
  g_free(myaku_test_export(store, id, (MyakuExportOptions){MYAKU_EXPORT_EDF, .anonymous = TRUE}));

  g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, NULL);
  const char *bytes = g_mapped_file_get_contents(file);

  g_assert_true(g_str_has_prefix(bytes, "0       X F X X "));
  g_assert_null(memmem(bytes, g_mapped_file_get_length(file), "dizzy", 5));
}

typedef struct {
  const MyakuSetup *setup;
  gint64 counts[G_N_ELEMENTS(channels)];
} Reading;

static void
check_packet(const MyakuPacket *packet, gpointer user_data)
{
  Reading *reading = user_data;
  const MyakuSamples *samples = &packet->samples;

  for (gsize i = 0; packet->kind == MYAKU_PACKET_SAMPLES && i < samples->count; i++) {
    gint64 index = samples->index + (gint64)i;

    g_assert_false(is_lost(samples->channel, index));
    assert_sample(
        samples->channel, index,
        myaku_channel_physical(&reading->setup->channels[samples->channel], samples->values[i]), 1);
    reading->counts[samples->channel]++;
  }
}

static void
test_own_reader(gconstpointer data)
{
  g_autoptr(MyakuStore) store = myaku_test_store_new();
  g_autofree char *path =
      myaku_test_export(store, record(store), (MyakuExportOptions){GPOINTER_TO_UINT(data)});
  g_autoptr(GError) error = NULL;
  g_autoptr(MyakuSource) source = myaku_open_file(path, NULL, &error);

  g_assert_no_error(error);

  Reading reading = {myaku_source_get_setup(source)};

  g_assert_cmpint(reading.setup->origin, ==, MYAKU_ORIGIN_SIMULATED);
  g_assert_cmpuint(reading.setup->n_channels, ==, G_N_ELEMENTS(channels));
  g_assert_true(myaku_source_read(source, INFINITY, &(MyakuSink){check_packet, &reading}, NULL));
  for (guint c = 0; c < G_N_ELEMENTS(channels); c++) {
    g_assert_cmpint(reading.setup->channels[c].role, ==, channels[c].role);
    g_assert_cmpint(reading.counts[c], ==, lround((c == 0 ? 7 : 8) * channels[c].rate_hz));
  }
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_data_func("/waveforms/outside-reader/edf", GUINT_TO_POINTER(MYAKU_EXPORT_EDF),
                       test_outside_reader);
  g_test_add_data_func("/waveforms/outside-reader/bdf", GUINT_TO_POINTER(MYAKU_EXPORT_BDF),
                       test_outside_reader);
  g_test_add_func("/waveforms/identity", test_identity);
  g_test_add_data_func("/waveforms/own-reader/bdf", GUINT_TO_POINTER(MYAKU_EXPORT_BDF),
                       test_own_reader);
  g_test_add_data_func("/waveforms/own-reader/csv", GUINT_TO_POINTER(MYAKU_EXPORT_CSV),
                       test_own_reader);
  return g_test_run();
}
