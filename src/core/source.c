#include "core/source.h"

#include <math.h>

typedef struct {
  MyakuSetup *setup;
  double duration_s;
  double position_s;
  gboolean finished;
  gboolean *skipped;
  char **warnings;
} MyakuSourcePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(MyakuSource, myaku_source, G_TYPE_OBJECT)

static MyakuSourcePrivate *
private_of(MyakuSource *self)
{
  return myaku_source_get_instance_private(self);
}

static void
myaku_source_finalize(GObject *object)
{
  MyakuSourcePrivate *priv = private_of(MYAKU_SOURCE(object));

  g_clear_pointer(&priv->setup, myaku_setup_unref);
  g_free(priv->skipped);
  g_strfreev(priv->warnings);
  G_OBJECT_CLASS(myaku_source_parent_class)->finalize(object);
}

static void
myaku_source_class_init(MyakuSourceClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = myaku_source_finalize;
}

static void
myaku_source_init(MyakuSource *self)
{
  private_of(self)->warnings = g_new0(char *, 1);
}

gboolean
myaku_progress_update(const MyakuProgress *self, double fraction, GError **error)
{
  if (!self)
    return TRUE;
  if (self->report)
    self->report(CLAMP(fraction, 0, 1), self->user_data);
  return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
}

MyakuSetup *
myaku_source_get_setup(MyakuSource *self)
{
  return private_of(self)->setup;
}

double
myaku_source_get_duration_s(MyakuSource *self)
{
  return private_of(self)->duration_s;
}

double
myaku_source_get_position_s(MyakuSource *self)
{
  return private_of(self)->position_s;
}

gboolean
myaku_source_is_finished(MyakuSource *self)
{
  return private_of(self)->finished;
}

const char *const *
myaku_source_get_warnings(MyakuSource *self)
{
  return (const char *const *)private_of(self)->warnings;
}

void
myaku_source_skip_channel(MyakuSource *self, guint channel)
{
  MyakuSourcePrivate *priv = private_of(self);

  g_return_if_fail(channel < priv->setup->n_channels);

  priv->skipped[channel] = TRUE;
}

gboolean
myaku_source_read(MyakuSource *self, double until_s, const MyakuSink *sink, GError **error)
{
  MyakuSourcePrivate *priv = private_of(self);
  gboolean reaches_end = until_s >= priv->duration_s;

  g_return_val_if_fail(isfinite(MIN(until_s, priv->duration_s)), FALSE);

  if (priv->finished)
    return TRUE;
  if (!MYAKU_SOURCE_GET_CLASS(self)->read(self, reaches_end ? INFINITY : until_s, sink, error))
    return FALSE;
  priv->position_s = CLAMP(until_s, priv->position_s, priv->duration_s);
  priv->finished = reaches_end;
  return TRUE;
}

void
myaku_source_set_control(MyakuSource *self, const char *name, gint32 value)
{
  if (MYAKU_SOURCE_GET_CLASS(self)->set_control)
    MYAKU_SOURCE_GET_CLASS(self)->set_control(self, name, value);
}

void
myaku_source_describe(MyakuSource *self, MyakuSetup *setup, double duration_s)
{
  MyakuSourcePrivate *priv = private_of(self);

  g_return_if_fail(priv->setup == NULL);

  priv->setup = myaku_setup_ref(setup);
  priv->duration_s = duration_s;
  priv->skipped = g_new0(gboolean, setup->n_channels);
}

gboolean
myaku_source_skips_channel(MyakuSource *self, guint channel)
{
  return private_of(self)->skipped[channel];
}

void
myaku_source_warn(MyakuSource *self, const char *format, ...)
{
  MyakuSourcePrivate *priv = private_of(self);
  guint count = g_strv_length(priv->warnings);
  va_list arguments;

  priv->warnings = g_renew(char *, priv->warnings, count + 2);
  va_start(arguments, format);
  priv->warnings[count] = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  priv->warnings[count + 1] = NULL;
}
