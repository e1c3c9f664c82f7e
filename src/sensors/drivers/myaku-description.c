#include "sensors/drivers/myaku-description.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "core/error.h"

#define PROTOCOL_VERSION 1
#define MIN_RATE_HZ 0.001
#define MAX_RATE_HZ 100000.0
#define MAX_OFFSET_MS 60000.0
#define MAX_MEMORIES 1000
/* Ten years: a greater age is a clock that was never set. */
#define MAX_AGE_S 3.2e8

MyakuDescription *
myaku_description_new(const MyakuLine *line, GError **error)
{
  double version;

  if (line->n_fields < 3 || !myaku_line_get_number(line, 1, &version))
    return NULL;
  if (floor(version) != PROTOCOL_VERSION) {
    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_UNSUPPORTED,
                _("The sensor speaks version %g of the Myaku protocol, and this program version "
                  "%d. Install a newer Myaku."),
                version, PROTOCOL_VERSION);
    return NULL;
  }

  MyakuDescription *self = g_new0(MyakuDescription, 1);
  g_autofree char *name = g_utf8_make_valid(line->fields[2], -1);

  self->setup = myaku_setup_new(name, MYAKU_ORIGIN_LIVE);
  self->channel_ids = g_ptr_array_new_with_free_func(g_free);
  self->memories = g_array_new(FALSE, FALSE, sizeof(MyakuMemory));
  return self;
}

void
myaku_description_free(MyakuDescription *self)
{
  myaku_setup_unref(self->setup);
  g_ptr_array_unref(self->channel_ids);
  g_array_unref(self->memories);
  g_free(self);
}

static gboolean
get_limit(const MyakuLine *line, guint field, gint32 *limit)
{
  double value;

  if (!myaku_line_get_number(line, field, &value))
    return FALSE;
  *limit = (gint32)CLAMP(value, G_MININT32, G_MAXINT32);
  return TRUE;
}

static gboolean
read_channel(const MyakuLine *line, MyakuChannel *channel)
{
  double offset_ms;

  if (myaku_line_get_option(line, "offset_ms", &offset_ms))
    channel->offset_s = offset_ms / 1000;
  return myaku_line_get_number(line, 3, &channel->rate_hz) && get_limit(line, 4, &channel->min) &&
         get_limit(line, 5, &channel->max) && myaku_line_get_number(line, 7, &channel->scale) &&
         channel->rate_hz >= MIN_RATE_HZ && channel->rate_hz <= MAX_RATE_HZ &&
         channel->min <= channel->max && channel->scale != 0 &&
         fabs(channel->offset_s) <= MAX_OFFSET_MS / 1000;
}

/* The role's name, and from the second of a role on, its number too. */
static char *
name_channel(const MyakuSetup *setup, MyakuRole role)
{
  guint number = 1;

  for (guint i = 0; i < setup->n_channels; i++)
    number += setup->channels[i].role == role;
  return number == 1 ? g_strdup(myaku_role_to_name(role))
                     : g_strdup_printf("%s-%u", myaku_role_to_name(role), number);
}

static gboolean
add_channel(MyakuDescription *self, const MyakuLine *line)
{
  MyakuChannel channel = {.role = myaku_role_from_name(line->fields[2])};

  if (channel.role == MYAKU_ROLE_OTHER || myaku_description_find_channel(self, line) >= 0)
    return TRUE;
  if (!read_channel(line, &channel) || self->setup->n_channels == MYAKU_MAX_CHANNELS)
    return FALSE;

  g_autofree char *name = name_channel(self->setup, channel.role);
  g_autofree char *unit = g_utf8_make_valid(line->fields[6], -1);

  channel.name = name;
  channel.unit = unit;
  myaku_setup_add_channel(self->setup, &channel);
  g_ptr_array_add(self->channel_ids, g_strdup(line->fields[1]));
  return TRUE;
}

static gboolean
add_control(MyakuDescription *self, const MyakuLine *line)
{
  MyakuControl control = {.name = line->fields[1]};

  if (!get_limit(line, 2, &control.min) || !get_limit(line, 3, &control.max) ||
      !get_limit(line, 4, &control.value) || control.min > control.max ||
      !g_str_is_ascii(control.name) || self->setup->n_controls == MYAKU_MAX_CONTROLS)
    return FALSE;
  if (!myaku_setup_find_control(self->setup, control.name))
    myaku_setup_add_control(self->setup, &control);
  return TRUE;
}

static gboolean
add_memory(MyakuDescription *self, const MyakuLine *line)
{
  MyakuMemory memory = {0};

  if (g_strlcpy(memory.id, line->fields[1], sizeof memory.id) >= sizeof memory.id ||
      !g_str_is_ascii(memory.id) || !myaku_line_get_number(line, 2, &memory.duration_s) ||
      memory.duration_s <= 0 || memory.duration_s > MAX_AGE_S ||
      self->memories->len == MAX_MEMORIES)
    return FALSE;
  if (!myaku_line_get_option(line, "age_s", &memory.age_s) || memory.age_s > MAX_AGE_S)
    memory.age_s = -1;
  g_array_append_val(self->memories, memory);
  return TRUE;
}

gboolean
myaku_description_add(MyakuDescription *self, const MyakuLine *line)
{
  gboolean has_fields = line->n_fields >= 3;

  if (myaku_line_is(line, "CHANNEL"))
    return has_fields && add_channel(self, line);
  if (myaku_line_is(line, "CONTROL"))
    return has_fields && add_control(self, line);
  if (myaku_line_is(line, "MEMORY"))
    return has_fields && add_memory(self, line);
  return TRUE;
}

int
myaku_description_find_channel(const MyakuDescription *self, const MyakuLine *line)
{
  guint found;

  if (line->n_fields < 2 ||
      !g_ptr_array_find_with_equal_func(self->channel_ids, line->fields[1], g_str_equal, &found))
    return -1;
  return (int)found;
}

gboolean
myaku_setups_match(const MyakuSetup *first, const MyakuSetup *second)
{
  if (!g_str_equal(first->name, second->name) || first->n_channels != second->n_channels)
    return FALSE;
  for (guint i = 0; i < first->n_channels; i++) {
    const MyakuChannel *a = &first->channels[i];
    const MyakuChannel *b = &second->channels[i];

    if (a->role != b->role || a->rate_hz != b->rate_hz || a->offset_s != b->offset_s ||
        a->scale != b->scale || !g_str_equal(a->unit, b->unit))
      return FALSE;
  }
  return TRUE;
}
