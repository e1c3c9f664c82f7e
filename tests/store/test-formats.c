/* Every format that was ever released opens whole. formats/N.db is a backup that a version of that
 * format wrote, and formats/N.txt tells all that it holds. Neither may ever change. */
#include <math.h>

#include "store/audit.h"
#include "store/backup.h"
#include "store/clinic.h"
#include "store/cuff.h"
#include "store/findings.h"
#include "store/internal/schema.h"
#include "store/replay.h"
#include "store/settings.h"
#include "store/waveforms.h"

#define add_line(text, format, ...) g_string_append_printf(text, format "\n", __VA_ARGS__)

static const char *
or_dash(const char *text)
{
  return text ? text : "-";
}

/* Takes the value over. */
static void
add_variant(GString *text, const char *label, GVariant *value)
{
  g_autofree char *printed = g_variant_print(value, TRUE);

  add_line(text, "  %s %s", label, printed);
  g_variant_unref(value);
}

static void
add_patient(GString *text, MyakuStore *store, gint64 key)
{
  g_autoptr(MyakuPatient) p = myaku_store_get_patient(store, key, NULL);
  g_autofree char *born = myaku_patient_format_born(p);
  g_autoptr(GArray) found = myaku_store_search_patients(store, p->name, MYAKU_PATIENTS_ALL, NULL);

  g_assert_true(found->len == 1 && g_array_index(found, gint64, 0) == key);
  add_line(text, "patient %d %s “%s” %s %s %s skin %u %g cm %g kg pacemaker %d archived %d “%s”",
           (int)key, p->id, p->name, or_dash(born), or_dash(myaku_sex_to_name(p->sex)),
           or_dash(myaku_race_to_name(p->race)), p->skin_type, p->height_cm, p->weight_kg,
           p->has_pacemaker, p->archived, p->notes);
  add_variant(text, "settings", myaku_store_get_settings(store, key, NULL, NULL));
  add_variant(text, "on the sensor", myaku_store_get_settings(store, key, "Test sensor", NULL));
}

static void
add_packet(const MyakuPacket *packet, gpointer text)
{
  static const char *const kinds[] = {
      [MYAKU_PACKET_INTERVAL] = "interval", [MYAKU_PACKET_READING] = "reading",
      [MYAKU_PACKET_STATE] = "state",       [MYAKU_PACKET_CONTROL] = "control",
      [MYAKU_PACKET_COMMAND] = "command",   [MYAKU_PACKET_EVENT] = "event",
  };
  const MyakuSamples *samples = &packet->samples;
  g_autofree char *phrase = myaku_phrase_to_english(&packet->phrase);

  for (gsize i = 0; i < samples->count; i++)
    g_assert_cmpint(samples->values[i], ==,
                    clinic_sample(samples->channel, samples->index + (gint64)i));
  if (packet->kind == MYAKU_PACKET_SAMPLES)
    add_line(text, "  samples of %u from %d: %zu", samples->channel, (int)samples->index,
             samples->count);
  else
    add_line(text, "  %s at %g %s %g “%s” %s", kinds[packet->kind], packet->time_s,
             or_dash(packet->name), packet->value, phrase, or_dash(packet->text));
}

static void
add_signals(GString *text, MyakuStore *store, gint64 id)
{
  g_autoptr(MyakuSource) source = myaku_store_open_source(store, id, 0, NULL);
  g_autoptr(MyakuWaveforms) waveforms = myaku_store_open_waveforms(store, id, NULL);
  const MyakuSetup *setup = myaku_source_get_setup(source);
  MyakuSink sink = {add_packet, text};

  for (guint i = 0; i < setup->n_channels; i++) {
    const MyakuChannel *c = &setup->channels[i];
    double low = 0;
    double high = 0;

    assert_succeeds(myaku_waveforms_read_envelope(waveforms, i, 0, 100, &low, &high, 1, &error));
    add_line(text, "  channel %s %s %s %g Hz +%g s ×%g -%g %d…%d, holds %g…%g", c->name, c->unit,
             myaku_role_to_name(c->role), c->rate_hz, c->offset_s, c->scale, c->baseline, c->min,
             c->max, low, high);
  }
  for (const MyakuControl *c = setup->controls; c < setup->controls + setup->n_controls; c++)
    add_line(text, "  control %s %d…%d at %d", c->name, c->min, c->max, c->value);
  assert_succeeds(myaku_source_read(source, INFINITY, &sink, &error));
}

static void
add_beats(GString *text, MyakuStore *store, gint64 id, MyakuSignal signal)
{
  g_autoptr(GArray) noise = myaku_store_get_noise(store, id, signal, NULL);

  for (MyakuBeatList list = MYAKU_BEATS_DETECTED; list <= MYAKU_BEATS_EDITED; list++) {
    g_autoptr(GArray) beats = NULL;

    assert_succeeds(myaku_store_get_beats(store, id, signal, list, &beats, &error));
    for (guint i = 0; beats && i < beats->len; i++) {
      const MyakuBeat *b = myaku_beats_at(beats, i);

      add_line(text, "  beat of %d, edited %d: %g %g %g %g %s %d", signal, list, b->time_s,
               b->lead_s, b->amplitude, b->quality, myaku_beat_kind_to_name(b->kind), b->after_gap);
    }
  }
  for (guint i = 0; i < noise->len; i++)
    add_line(text, "  noise of %d: %g…%g", signal, g_array_index(noise, MyakuNoiseSpan, i).from_s,
             g_array_index(noise, MyakuNoiseSpan, i).to_s);
}

static int
compare_keys(const void *a, const void *b)
{
  return strcmp(myaku_measure_id_to_key(*(const MyakuMeasureId *)a),
                myaku_measure_id_to_key(*(const MyakuMeasureId *)b));
}

/* By key, as the order of the ids is free to change. */
static void
add_results(GString *text, MyakuStore *store, gint64 recording_id)
{
  MyakuMeasureId ids[MYAKU_N_MEASURES];
  MyakuMeasures measures;

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++)
    ids[id] = id;
  qsort(ids, G_N_ELEMENTS(ids), sizeof *ids, compare_keys);
  assert_succeeds(myaku_store_get_results(store, recording_id, &measures, &error));
  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    const MyakuMeasure *m = &measures.of[ids[i]];
    g_autofree char *phrase = myaku_phrase_to_english(m->has_value ? &m->note : &m->reason);

    if (myaku_measure_applies(m))
      add_line(text, "  %s %d %g ±%g %s “%s”", myaku_measure_id_to_key(ids[i]), m->has_value,
               m->value, m->uncertainty, or_dash(m->grade), phrase);
  }
}

static void
add_recording(GString *text, MyakuStore *store, const MyakuRecording *r)
{
  add_line(text, "recording %d of %s %s “%s” %s at %d for %g s complete %d version %s “%s”",
           (int)r->id, or_dash(r->patient_id), myaku_origin_to_name(r->origin), r->sensor,
           r->address, (int)r->started_unix_s, r->duration_s, r->state == MYAKU_RECORDING_COMPLETE,
           or_dash(r->results_version), r->notes);
  add_signals(text, store, r->id);
  add_beats(text, store, r->id, MYAKU_SIGNAL_ECG);
  add_beats(text, store, r->id, MYAKU_SIGNAL_PULSE);
  add_variant(text, "details", myaku_store_get_recording_details(store, r->id, NULL));
  add_results(text, store, r->id);
}

static void
add_reading(GString *text, const MyakuCuffReading *r)
{
  add_line(text, "  %g/%g (%g) pulse %g at %d user %d %u flags %d%d%d", r->systolic_mmhg,
           r->diastolic_mmhg, r->mean_mmhg, r->pulse_bpm, (int)r->taken_unix_s, r->has_user,
           r->user, r->moved, r->loose_cuff, r->irregular_pulse);
}

static void
add_cuff_readings(GString *text, MyakuStore *store)
{
  g_autoptr(GPtrArray) entries = myaku_store_list_cuffs(store, MYAKU_ANY_PATIENT, NULL);
  g_autoptr(GArray) inbox = myaku_store_list_inbox(store, NULL);

  for (guint i = 0; i < entries->len; i++) {
    const MyakuCuffEntry *e = g_ptr_array_index(entries, i);

    add_line(text, "cuff of %d arm %d posture %d exercise %d source %d excluded %d %s in %d at %g",
             (int)e->patient_key, e->arm, e->posture, e->after_exercise, e->source, e->excluded,
             or_dash(e->note), (int)e->recording_id, e->at_s);
    add_reading(text, &e->reading);
    if (e->pairing)
      add_variant(text, "pairing", g_variant_ref(e->pairing));
  }
  for (guint i = 0; i < inbox->len; i++) {
    add_line(text, "inbox from %s", g_array_index(inbox, MyakuInboxReading, i).device);
    add_reading(text, &g_array_index(inbox, MyakuInboxReading, i).reading);
  }
}

static char *
describe_clinic(MyakuStore *store)
{
  g_autoptr(GArray) keys = myaku_store_search_patients(store, NULL, MYAKU_PATIENTS_ALL, NULL);
  g_autoptr(GPtrArray) recordings = myaku_store_list_recordings(store, MYAKU_ANY_PATIENT, NULL);
  g_autoptr(GPtrArray) trail = myaku_store_list_audit(store, MYAKU_ANY_PATIENT, 0, NULL);
  GString *text = g_string_new("clinic\n");

  add_variant(text, "settings", myaku_store_get_settings(store, 0, NULL, NULL));
  add_variant(text, "on the sensor", myaku_store_get_settings(store, 0, "Test sensor", NULL));
  for (guint i = 0; i < keys->len; i++)
    add_patient(text, store, g_array_index(keys, gint64, i));
  for (guint i = 0; i < recordings->len; i++)
    add_recording(text, store, g_ptr_array_index(recordings, i));
  add_cuff_readings(text, store);
  for (guint i = trail->len; i-- > 0;) {
    const MyakuAuditEntry *e = g_ptr_array_index(trail, i);

    if (!g_str_equal(e->action, "restored"))
      add_line(text, "audit %s %d %d “%s”", e->action, (int)e->patient_key, (int)e->recording_id,
               e->detail);
  }
  return g_string_free(text, FALSE);
}

static char *
get_fixture_path(guint format, const char *extension)
{
  g_autofree char *name = g_strdup_printf("store/formats/%u.%s", format, extension);

  return myaku_test_source_path(name);
}

static void
assert_whole(const char *file_name, guint format)
{
  g_autoptr(MyakuStore) store = clinic_open(file_name);
  g_autofree char *found = describe_clinic(store);
  g_autofree char *path = get_fixture_path(format, "txt");
  g_autofree char *wanted = NULL;

  assert_succeeds(g_file_get_contents(path, &wanted, NULL, &error));
  g_assert_cmpstr(found, ==, wanted);
  clinic_record(store, clinic_add_patient(store, "new", "New", 0), 1);
  clinic_assert_sound(myaku_store_get_path(store));
}

static void
test_format(gconstpointer data)
{
  guint format = GPOINTER_TO_UINT(data);
  g_autofree char *path = get_fixture_path(format, "db");
  g_autoptr(GBytes) bytes = clinic_read_file(path);
  g_autofree char *copy = myaku_test_write_file("copy.db", g_bytes_get_data(bytes, NULL),
                                                (gssize)g_bytes_get_size(bytes));
  g_autofree char *restored = myaku_test_scratch_path("restored.db");
  g_autofree char *kept = NULL;

  assert_succeeds(myaku_backup_restore(copy, restored, &kept, NULL, &error));
  assert_whole("restored.db", format);
  assert_whole("copy.db", format);
}

int
main(int argc, char **argv)
{
  myaku_test_init(&argc, &argv);
  for (guint format = 1; format <= myaku_schema_get_format(); format++) {
    g_autofree char *name = g_strdup_printf("/formats/%u", format);

    g_test_add_data_func(name, GUINT_TO_POINTER(format), test_format);
  }
  return g_test_run();
}
