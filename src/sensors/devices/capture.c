#include "sensors/devices/capture.h"

#include <glib/gi18n-lib.h>
#include <stdio.h>

#include "core/error.h"
#include "sensors/devices/device-address.h"

#define ADDRESS_MARK "# Myaku capture 1 of "
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define SEPARATORS " \t\r\n,:-"

struct _MyakuCapture {
  char *name;
  FILE *file;
  char *line; /* the next one */
  size_t room;
  gssize length; /* negative at the end */
  guint64 number;
  MyakuDeviceAddress *address;
};

GString *
myaku_capture_begin(const char *address)
{
  g_autofree char *safe = g_strdelimit(g_strdup(address), "\r\n", ' ');
  GString *text = g_string_new(NULL);

  g_string_printf(text, ADDRESS_MARK "%s\n", safe);
  return text;
}

void
myaku_capture_add(GString *text, const MyakuChunk *chunk, gboolean is_sent)
{
  static const char digits[] = "0123456789ABCDEF";

  if (is_sent)
    g_string_append(text, "# sent ");
  for (gsize i = 0; i < chunk->size; i++) {
    if (i > 0)
      g_string_append_c(text, ' ');
    g_string_append_c(text, digits[chunk->bytes[i] >> 4]);
    g_string_append_c(text, digits[chunk->bytes[i] & 0x0F]);
  }
  if (chunk->uuid)
    g_string_append_printf(text, " # %s", chunk->uuid);
  g_string_append_c(text, '\n');
}

static gboolean
fail_to_read(MyakuCapture *self, GError **error)
{
  g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(errno), _("Cannot read %s: %s"),
              self->name, g_strerror(errno));
  return FALSE;
}

static gboolean
advance(MyakuCapture *self, GError **error)
{
  self->number++;
  self->length = getline(&self->line, &self->room, self->file);
  return !ferror(self->file) || fail_to_read(self, error);
}

MyakuCapture *
myaku_capture_open(const char *path, GError **error)
{
  g_autoptr(MyakuCapture) self = g_new0(MyakuCapture, 1);

  self->name = g_filename_display_name(path);
  self->file = fopen(path, "re");
  if (!(self->file ? advance(self, error) : fail_to_read(self, error)))
    return NULL;
  if (self->length > 0 && g_str_has_prefix(self->line, BYTE_ORDER_MARK))
    memset(self->line, ' ', strlen(BYTE_ORDER_MARK));
  if (self->length > 0 && g_str_has_prefix(self->line, ADDRESS_MARK))
    self->address = myaku_device_address_parse(g_strchomp(self->line + strlen(ADDRESS_MARK)), NULL);
  return g_steal_pointer(&self);
}

void
myaku_capture_free(MyakuCapture *self)
{
  if (self->file)
    (void)fclose(self->file);
  g_clear_pointer(&self->address, myaku_device_address_free);
  free(self->line);
  g_free(self->name);
  g_free(self);
}

const MyakuDriver *
myaku_capture_get_driver(MyakuCapture *self)
{
  return self->address ? self->address->driver : NULL;
}

GHashTable *
myaku_capture_get_options(MyakuCapture *self, const MyakuDriver *driver)
{
  return self->address && self->address->driver == driver ? self->address->options : NULL;
}

/* Turns the text into its bytes in place. Returns how many, or -1. */
static gssize
read_hex(char *text, const char *end)
{
  gssize size = 0;

  for (const char *at = text; (at += strspn(at, SEPARATORS)) < end; at += 2) {
    if (at[0] == '0' && g_ascii_tolower(at[1]) == 'x')
      at += 2;
    if (!g_ascii_isxdigit(at[0]) || !g_ascii_isxdigit(at[1]))
      return -1;
    text[size++] = (char)(g_ascii_xdigit_value(at[0]) << 4 | g_ascii_xdigit_value(at[1]));
  }
  return size;
}

static gboolean
decode_line(MyakuCapture *self, MyakuDecoder *decoder, GError **error)
{
  char *comment = strchr(self->line, '#');
  g_autofree char *uuid = comment ? g_strstrip(g_ascii_strdown(comment + 1, -1)) : NULL;
  gssize size = read_hex(self->line, comment ? comment : self->line + self->length);

  if (size < 0) {
    g_autofree char *number = g_strdup_printf("%" G_GUINT64_FORMAT, self->number);

    g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
                _("Line %s of %s is not bytes in hex, such as “0A FA 14”."), number, self->name);
    return FALSE;
  }
  myaku_decoder_decode(
      decoder,
      &(MyakuChunk){(guint8 *)self->line, size, uuid && g_uuid_string_is_valid(uuid) ? uuid : NULL},
      0);
  return TRUE;
}

gboolean
myaku_capture_decode(MyakuCapture *self, MyakuDecoder *decoder, GError **error)
{
  while (self->length >= 0)
    if (!decode_line(self, decoder, error) || !advance(self, error))
      return FALSE;
  myaku_decoder_finish(decoder);
  if (decoder->error)
    g_propagate_error(error, g_error_copy(decoder->error));
  return !decoder->error;
}
