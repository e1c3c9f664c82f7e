/* myaku-cli decode, upload and record, as a user runs them. */
#include <math.h>

#include "sensors/fake-device.h"
#include "support/support.h"

static MyakuTestRun *
decode(const char *driver, const char *capture)
{
  g_autofree char *path = myaku_test_write_file("capture.hex", capture, -1);

  return myaku_test_run_cli("decode", driver, path, NULL);
}

static void
test_decode(void)
{
  g_autoptr(MyakuTestRun) wave =
      decode("berrymed", "8631 07\r\n\n# note\n0x48,0x62\n90:00:50:7f:7f");
  g_autoptr(MyakuTestRun) strap = decode("heart-rate", "10 49 00 03 00 04\n04 FF\n");
  g_autoptr(MyakuTestRun) cuff = decode("cuff", "04 7C 00 56 00 FF 07 33 00\n");

  g_assert_cmpstr(wave->out, ==,
                  "{\"readings\":{\"pulse_rate\":72,\"spo2\":98}}\n"
                  "{\"role\":\"ppg\",\"samples\":[49],\"name\":\"ppg\",\"index\":0,\"scale\":1,"
                  "\"unit\":\"count\"}\n");
  g_assert_cmpstr(strap->out, ==, "{\"readings\":{\"intervals\":[750,1000],\"heart_rate\":73}}\n");
  g_assert_true(g_str_has_prefix(
      cuff->out, "{\"readings\":{\"systolic\":124,\"diastolic\":86,\"pulse_rate\":51}"));
}

static void
test_decode_refusals(void)
{
  g_autoptr(MyakuTestRun) not_hex = decode("contec", "0C 80\nhello\n");
  g_autoptr(MyakuTestRun) no_driver = decode("acme", "");
  g_autoptr(MyakuTestRun) no_file = myaku_test_run_cli("decode", "cuff", NULL);

  g_assert_true(not_hex->status == 1 && strstr(not_hex->err, "Line 2"));
  g_assert_true(no_driver->status == 1 && strstr(no_driver->err, "healthypi"));
  g_assert_cmpint(no_file->status, ==, 2);
}

static void
test_decode_without_driver(void)
{
  g_autofree char *saved = myaku_test_write_file(
      "saved.hex", "# Myaku capture 1 of heart-rate@ble:C0:00:00:00:00:02\n00 49\n", -1);
  g_autofree char *bare = myaku_test_write_file("bare.hex", "00 49\n", -1);
  g_autoptr(MyakuTestRun) named = myaku_test_run_cli("decode", saved, NULL);
  g_autoptr(MyakuTestRun) unnamed = myaku_test_run_cli("decode", bare, NULL);

  g_assert_cmpstr(named->out, ==, "{\"readings\":{\"heart_rate\":73}}\n");
  g_assert_true(unnamed->status == 2 && strstr(unnamed->err, "driver"));
}

static char *
address_of(const FakeDevice *fake)
{
  return g_strconcat("--sensor=myaku@", fake_device_get_address(fake), NULL);
}

static JsonObject *
first_of(JsonNode *list)
{
  return json_array_get_object_element(json_node_get_array(list), 0);
}

static JsonNode *
run_upload(const FakeDevice *fake, const char *option)
{
  g_autofree char *sensor = address_of(fake);
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("upload", "--json", sensor, option, NULL);

  return myaku_test_run_json(run);
}

static void
test_upload(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_tcp(
      &(FakeKind){FAKE_MYAKU, frames_myaku, 250, .n_stored = 17500, .n_lossy_uploads = 2});
  g_autoptr(MyakuTestRun) added =
      myaku_test_run_cli("patient", "add", "--id=T1", "--name=Test Patient", NULL);
  g_autoptr(JsonNode) listed = run_upload(fake, "--list");
  g_autoptr(JsonNode) first = run_upload(fake, "--patient=T1");
  g_autoptr(JsonNode) again = run_upload(fake, "--patient=T1");
  g_autoptr(MyakuTestRun) run = myaku_test_run_cli("recordings", "--patient=T1", "--json", NULL);
  g_autoptr(JsonNode) recordings = myaku_test_run_json(run);

  g_assert_cmpint(added->status, ==, 0);
  g_assert_true(json_object_get_null_member(first_of(listed), "recording"));
  g_assert_true(json_object_get_boolean_member(first_of(first), "uploaded"));
  g_assert_cmpint(json_object_get_int_member(first_of(first), "missing_samples"), ==, 0);
  g_assert_false(json_object_get_boolean_member(first_of(again), "uploaded"));
  g_assert_cmpuint(json_array_get_length(json_node_get_array(recordings)), ==, 1);
  g_assert_true(json_object_get_boolean_member(first_of(recordings), "complete"));
  g_assert_cmpfloat(json_object_get_double_member(first_of(recordings), "duration_s"), ==, 70);

  g_autoptr(GDateTime) started =
      g_date_time_new_from_iso8601(json_object_get_string_member(first_of(first), "started"), NULL);

  g_assert_cmpfloat_with_epsilon(g_get_real_time() / 1e6 - g_date_time_to_unix(started), 3600, 120);
}

static void
test_upload_with_hole(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_tcp(
      &(FakeKind){FAKE_MYAKU, frames_myaku, 250, .n_stored = 500, .dead_frame = 77});
  g_autoptr(JsonNode) result = run_upload(fake, NULL);
  g_autofree char *sensor = address_of(fake);
  g_autoptr(MyakuTestRun) unknown = myaku_test_run_cli("upload", sensor, "--memory=swim", NULL);

  g_assert_cmpint(json_object_get_int_member(first_of(result), "missing_samples"), ==, 1);
  g_assert_true(unknown->status == 1 && strstr(unknown->err, "“swim”"));
}

/* 75 beats a minute between wrist and fingers, under a hum that all three electrodes share. */
static void
three_electrodes(GByteArray *out, guint index)
{
  double from_peak = (double)(index % 200) - 100;
  int hum = (int)(2000 * sin(index * 2 * G_PI / 5.1));
  int wave = (int)(1000 * exp(-from_peak * from_peak / 12));

  frames_add_lines(out, "D 1 %u %d|D 2 %u %d|D 3 %u %d", index, hum + wave, index, hum, index, hum);
}

static void
test_record_fast_sensor(void)
{
  g_autoptr(FakeDevice) fake = fake_device_new_tcp(&(FakeKind){
      FAKE_MYAKU, three_electrodes, 250 * 50,
      .description = "SENSOR 1 wrist|CHANNEL 1 e1 250 -9999 9999 uV 1|"
                     "CHANNEL 2 e2 250 -9999 9999 uV 1|CHANNEL 3 e3 250 -9999 9999 uV 1"});
  g_autofree char *sensor = address_of(fake);
  g_autoptr(MyakuTestRun) run =
      myaku_test_run_cli("record", sensor, "--seconds=20", "--json", NULL);

  g_assert_cmpint(run->status, ==, 0);
  g_assert_nonnull(strstr(strstr(run->out, "\"time_s\":19"), "\"heart_rate\":{\"value\":75"));
  g_assert_true(fake_device_has_heard(fake, "STOP*"));
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  g_test_add_func("/commands/decode", test_decode);
  g_test_add_func("/commands/decode-without-driver", test_decode_without_driver);
  g_test_add_func("/commands/decode-refusals", test_decode_refusals);
  g_test_add_func("/commands/upload", test_upload);
  g_test_add_func("/commands/upload-with-hole", test_upload_with_hole);
  g_test_add_func("/commands/record-fast-sensor", test_record_fast_sensor);
  return g_test_run();
}
