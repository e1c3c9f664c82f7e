#include "app/alarms/siren.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

#define RATE_HZ 22050
#define LOUDNESS 0.5
#define EDGE_S 0.02
/* Overtones make a tone easier to locate in a room. */
#define N_HARMONICS 5
#define MAX_PULSES 10

static const char *const players[][8] = {
    {"pacat", "--raw", "--format=s16le", "--channels=1", "--rate", G_STRINGIFY(RATE_HZ),
     "--client-name=Myaku"},
    {"aplay", "--quiet", "--file-type=raw", "--format=S16_LE", "--channels=1", "--rate",
     G_STRINGIFY(RATE_HZ)},
};

static const struct {
  guint repeat_s;
  guint n_pulses;
  double pitch_hz;
  double pulse_s;
  double starts_s[MAX_PULSES];
} bursts[] = {
    [MYAKU_PRIORITY_LOW] = {30, 1, 440, 0.22, {0}},
    [MYAKU_PRIORITY_MEDIUM] = {15, 3, 523, 0.2, {0, 0.38, 0.76}},
    [MYAKU_PRIORITY_HIGH] = {7, 10, 784, 0.13, {0, 0.2, 0.4, 0.8, 1, 1.8, 2, 2.2, 2.6, 2.8}},
};

struct _MyakuSiren {
  GObject parent_instance;

  GdkDisplay *display;
  MyakuPriority priority;
  guint timer;

  /* Of the burst that is playing. */
  MyakuPriority playing;
  gsize player;
  GSubprocess *process;
  GCancellable *cancellable;
};

G_DEFINE_FINAL_TYPE(MyakuSiren, myaku_siren, G_TYPE_OBJECT)

static gint16
make_sample(double pitch_hz, double time_s, double pulse_s)
{
  double envelope = fmin(fmin(time_s, pulse_s - time_s) / EDGE_S, 1);
  double wave = 0;

  for (int harmonic = 1; harmonic <= N_HARMONICS; harmonic++)
    wave += sin(2 * G_PI * harmonic * pitch_hz * time_s) / harmonic;
  return GINT16_TO_LE((gint16)(G_MAXINT16 * LOUDNESS * envelope * wave));
}

/* A file in memory that holds the burst, or -1. Unlike a pipe, it is written without waiting. */
static int
make_burst(MyakuPriority priority)
{
  double pulse_s = bursts[priority].pulse_s;
  gsize count = (gsize)(pulse_s * RATE_HZ);
  g_autofree gint16 *pulse = g_new(gint16, count);
  int file = memfd_create("alarm", MFD_CLOEXEC);

  for (gsize i = 0; i < count; i++)
    pulse[i] = make_sample(bursts[priority].pitch_hz, (double)i / RATE_HZ, pulse_s);
  for (guint i = 0; file >= 0 && i < bursts[priority].n_pulses; i++) {
    off_t start = (off_t)(bursts[priority].starts_s[i] * RATE_HZ) * (off_t)sizeof *pulse;

    if (pwrite(file, pulse, count * sizeof *pulse, start) < 0) {
      close(file);
      return -1;
    }
  }
  return file;
}

static GSubprocess *
spawn_player(const char *const *command, MyakuPriority priority)
{
  g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(
      G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_autofree char *program = g_find_program_in_path(command[0]);
  int burst = program ? make_burst(priority) : -1;

  if (burst < 0)
    return NULL;
  g_subprocess_launcher_take_stdin_fd(launcher, burst);
  return g_subprocess_launcher_spawnv(launcher, command, NULL);
}

static void
stop_playing(MyakuSiren *self)
{
  g_cancellable_cancel(self->cancellable);
  g_clear_object(&self->cancellable);
  if (self->process)
    g_subprocess_force_exit(self->process);
  g_clear_object(&self->process);
}

static void on_played(GObject *process, GAsyncResult *result, gpointer user_data);

static void
play_from(MyakuSiren *self, gsize first_player)
{
  stop_playing(self);
  for (self->player = first_player; self->player < G_N_ELEMENTS(players); self->player++) {
    self->process = spawn_player(players[self->player], self->playing);
    if (self->process) {
      self->cancellable = g_cancellable_new();
      g_subprocess_wait_async(self->process, self->cancellable, on_played, self);
      return;
    }
  }
  gdk_display_beep(self->display);
}

static void
on_played(GObject *process, GAsyncResult *result, gpointer user_data)
{
  /* Once cancelled, the siren may be gone. */
  if (!g_subprocess_wait_finish(G_SUBPROCESS(process), result, NULL))
    return;

  MyakuSiren *self = user_data;

  if (!g_subprocess_get_successful(G_SUBPROCESS(process)))
    play_from(self, self->player + 1);
}

void
myaku_siren_sound_once(MyakuSiren *self, MyakuPriority priority)
{
  g_return_if_fail(priority != MYAKU_PRIORITY_NONE);

  self->playing = priority;
  play_from(self, 0);
}

static gboolean
on_timer(gpointer user_data)
{
  MyakuSiren *self = user_data;

  myaku_siren_sound_once(self, self->priority);
  return G_SOURCE_CONTINUE;
}

void
myaku_siren_set_priority(MyakuSiren *self, MyakuPriority priority)
{
  if (priority == self->priority)
    return;
  self->priority = priority;
  g_clear_handle_id(&self->timer, g_source_remove);
  stop_playing(self);
  if (priority == MYAKU_PRIORITY_NONE)
    return;
  self->timer = g_timeout_add_seconds(bursts[priority].repeat_s, on_timer, self);
  myaku_siren_sound_once(self, priority);
}

static void
myaku_siren_finalize(GObject *object)
{
  MyakuSiren *self = MYAKU_SIREN(object);

  g_clear_handle_id(&self->timer, g_source_remove);
  stop_playing(self);
  g_object_unref(self->display);
  G_OBJECT_CLASS(myaku_siren_parent_class)->finalize(object);
}

static void
myaku_siren_class_init(MyakuSirenClass *class)
{
  G_OBJECT_CLASS(class)->finalize = myaku_siren_finalize;
}

static void
myaku_siren_init(MyakuSiren *self)
{
}

MyakuSiren *
myaku_siren_new(GdkDisplay *display)
{
  MyakuSiren *self = g_object_new(MYAKU_TYPE_SIREN, NULL);

  self->display = g_object_ref(display);
  return self;
}
