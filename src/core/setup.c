#include "core/setup.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Absorbs rounding, so that a sample's own time always leads back to its index. */
#define INDEX_TOLERANCE 1e-6
/* Stands for "never", and leaves room to add counts without overflow. */
#define LAST_INDEX ((double)(G_GINT64_CONSTANT(1) << 60))

static void
clear_setup(gpointer data)
{
  MyakuSetup *self = data;

  for (guint i = 0; i < self->n_channels; i++) {
    g_free((char *)self->channels[i].name);
    g_free((char *)self->channels[i].unit);
  }
  for (guint i = 0; i < self->n_controls; i++)
    g_free((char *)self->controls[i].name);
  g_free(self->channels);
  g_free(self->controls);
  g_free(self->name);
}

MyakuSetup *
myaku_setup_new(const char *name, MyakuOrigin origin)
{
  MyakuSetup *self = g_atomic_rc_box_new0(MyakuSetup);

  self->name = g_strdup(name);
  self->origin = origin;
  return self;
}

MyakuSetup *
myaku_setup_ref(MyakuSetup *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
myaku_setup_unref(MyakuSetup *self)
{
  g_atomic_rc_box_release_full(self, clear_setup);
}

guint
myaku_setup_add_channel(MyakuSetup *self, const MyakuChannel *channel)
{
  MyakuChannel copy = *channel;

  copy.name = g_strdup(channel->name ? channel->name : myaku_role_to_name(channel->role));
  copy.unit = g_strdup(channel->unit ? channel->unit : "");
  self->channels = g_renew(MyakuChannel, self->channels, self->n_channels + 1);
  self->channels[self->n_channels] = copy;
  return self->n_channels++;
}

void
myaku_setup_add_control(MyakuSetup *self, const MyakuControl *control)
{
  MyakuControl copy = *control;

  copy.name = g_strdup(control->name);
  self->controls = g_renew(MyakuControl, self->controls, self->n_controls + 1);
  self->controls[self->n_controls++] = copy;
}

int
myaku_setup_find_role(const MyakuSetup *self, MyakuRole role)
{
  for (guint i = 0; i < self->n_channels; i++)
    if (self->channels[i].role == role)
      return (int)i;
  return -1;
}

const MyakuControl *
myaku_setup_find_control(const MyakuSetup *self, const char *name)
{
  for (guint i = 0; i < self->n_controls; i++)
    if (g_str_equal(self->controls[i].name, name))
      return &self->controls[i];
  return NULL;
}

const char *
myaku_origin_to_name(MyakuOrigin origin)
{
  static const char *const names[] = {"live", "simulated", "file"};

  return names[origin];
}

const char *
myaku_origin_get_label(MyakuOrigin origin)
{
  if (origin == MYAKU_ORIGIN_LIVE)
    return NULL;
  return origin == MYAKU_ORIGIN_SIMULATED ? _("Simulated data") : _("Replayed from a file");
}

double
myaku_channel_time_s(const MyakuChannel *self, gint64 index)
{
  return (double)index / self->rate_hz + self->offset_s;
}

gint64
myaku_channel_index_at(const MyakuChannel *self, double time_s)
{
  double index = ceil((time_s - self->offset_s) * self->rate_hz - INDEX_TOLERANCE);

  return (gint64)CLAMP(index, 0, LAST_INDEX);
}
