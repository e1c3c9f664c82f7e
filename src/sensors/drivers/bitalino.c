/* BITalino (r)evolution. Its frames have no start mark and only four bits of CRC, so their place is
 * found by a run of good frames with consecutive numbers. */
#include <glib/gi18n-lib.h>

#include "core/error.h"
#include "sensors/drivers/framing.h"

#define N_PORTS 6
#define N_WIDE_SLOTS 4
#define FULL_SIZE 8
#define N_SEQUENCE 16
/* Noise passes for such a run once in 16^7 places. */
#define RUN_TO_BELIEVE 4
#define RATE_HZ 1000
/* The ECG sensor's gain is 1100 on a supply of 3.3 V. */
#define ECG_SPAN_MV 3.0
#define VERSION_MARK "BITalino"
#define MAX_VERSION_LENGTH 32
#define STATUS_SIZE 17
#define STATUS_BATTERY_AT 12
/* The readings for 3.4 V and 4.2 V, between which a lithium cell is roughly empty and full. */
#define BATTERY_EMPTY 527.0
#define BATTERY_FULL 652.0
#define COMMAND_EVERY_S 0.1

enum {
  COMMAND_START = 0x01, /* with the ports' mask from bit 2 up */
  COMMAND_STATUS = 0x0B,
  COMMAND_1000_HZ = 0xC3,
  COMMAND_STOP = 0xFF,
};

#define N_COMMANDS 4

static const guint8 frame_sizes[N_PORTS + 1] = {0, 3, 4, 6, 7, 8, 8};

typedef struct {
  MyakuRole roles[N_PORTS]; /* of the ports in use, in ascending order, as they are in a frame */
  guint n_slots;            /* 0 while a capture has not shown it */
  guint mask;
  guint next_command;
  double commanded_s;
  gboolean has_sequence;
  guint sequence; /* expected next */
} Bitalino;

static gboolean
crc_matches(const guint8 *frame, gsize size)
{
  guint crc = 0;

  for (gsize i = 0; i < size; i++) {
    guint byte = i == size - 1 ? frame[i] & 0xF0 : frame[i];

    for (int bit = 7; bit >= 0; bit--)
      crc = (crc << 1 | (byte >> bit & 1)) ^ (crc & 0x08 ? 0x13 : 0);
  }
  return crc == (frame[size - 1] & 0x0Fu);
}

static guint
sequence_of(const guint8 *frame, gsize size)
{
  return frame[size - 1] >> 4;
}

static gboolean
is_run(const guint8 *bytes, gsize size, gsize n_frames)
{
  for (gsize i = 0; i < n_frames; i++)
    if (!crc_matches(bytes + i * size, size) ||
        sequence_of(bytes + i * size, size) != (sequence_of(bytes, size) + i) % N_SEQUENCE)
      return FALSE;
  return TRUE;
}

static void
describe(MyakuDecoder *decoder)
{
  static const char *const spare_names[N_PORTS] = {"slot-1", "slot-2", "slot-3",
                                                   "slot-4", "slot-5", "slot-6"};
  const Bitalino *self = decoder->state;
  MyakuChannel channels[N_PORTS];

  for (guint i = 0; i < self->n_slots; i++) {
    MyakuRole role = self->roles[i];
    gint32 levels = i < N_WIDE_SLOTS ? 1024 : 64;

    channels[i] = (MyakuChannel){role == MYAKU_ROLE_OTHER ? spare_names[i] : NULL,
                                 role == MYAKU_ROLE_ECG ? "mV" : "count",
                                 role,
                                 RATE_HZ,
                                 .scale = role == MYAKU_ROLE_ECG ? ECG_SPAN_MV / levels : 1,
                                 .baseline = role == MYAKU_ROLE_ECG ? levels / 2.0 : 0,
                                 .max = levels - 1};
  }
  myaku_decoder_describe_channels(decoder, channels, self->n_slots);
}

/* The number tells how many frames were lost, but only up to 15; the junk's length tells the rest.
 */
static void
follow_sequence(MyakuDecoder *decoder, guint sequence, gsize size)
{
  Bitalino *self = decoder->state;
  gint64 lost = (sequence - self->sequence) % N_SEQUENCE;
  gint64 beyond = (gint64)(decoder->junk_run / size) - lost;

  if (self->has_sequence)
    myaku_decoder_lose_all(decoder, lost + (MAX(beyond, 0) + 8) / N_SEQUENCE * N_SEQUENCE);
  self->has_sequence = TRUE;
  self->sequence = (sequence + 1) % N_SEQUENCE;
  decoder->junk_run = 0;
  decoder->in_step = TRUE;
}

static void
take_frame(MyakuDecoder *decoder, const guint8 *frame, gsize size)
{
  static const guint8 first_bits[N_PORTS] = {42, 32, 22, 12, 6, 0};
  Bitalino *self = decoder->state;

  g_assert(size > 0 && size <= FULL_SIZE);

  guint64 word = myaku_read_unsigned(frame, size) << 8 * (FULL_SIZE - size);

  myaku_decoder_count_frame(decoder);
  /* Five and six slots fill the same bytes; in a capture, only a sixth value tells them apart. */
  if (self->n_slots == N_PORTS - 1 && (word & 0x3F) != 0)
    decoder->next_index[self->n_slots++] = decoder->next_index[0];
  if (!decoder->setup || decoder->setup->n_channels != self->n_slots)
    describe(decoder);
  follow_sequence(decoder, sequence_of(frame, size), size);
  for (guint i = 0; i < self->n_slots; i++) {
    gint32 value = (gint32)(word >> first_bits[i] & (i < N_WIDE_SLOTS ? 0x3FF : 0x3F));

    myaku_decoder_put(decoder, i, &value, 1);
  }
}

/* The size of a version or status reply, or one of MYAKU_FRAME_*. */
static gssize
take_reply(MyakuDecoder *decoder, const guint8 *bytes, gsize size)
{
  if (memcmp(bytes, VERSION_MARK, MIN(size, strlen(VERSION_MARK))) == 0) {
    const guint8 *end = memchr(bytes, '\n', MIN(size, MAX_VERSION_LENGTH));

    return end                         ? end + 1 - bytes
           : size < MAX_VERSION_LENGTH ? MYAKU_FRAME_PARTIAL
                                       : MYAKU_FRAME_NONE;
  }
  /* Seven readings of ten bits, then a threshold of six. */
  for (gsize i = 1; i < MIN(size, STATUS_BATTERY_AT + 2); i += 2)
    if (bytes[i] > 0x03)
      return MYAKU_FRAME_NONE;
  if (size < STATUS_SIZE)
    return MYAKU_FRAME_PARTIAL;

  /* Firmware before 5.2 sends one byte fewer. */
  gssize length = crc_matches(bytes, STATUS_SIZE) ? STATUS_SIZE : STATUS_SIZE - 1;
  double battery = (double)myaku_read_unsigned(bytes + STATUS_BATTERY_AT, 2);

  if (!crc_matches(bytes, length))
    return MYAKU_FRAME_NONE;
  if (battery > 0)
    myaku_decoder_put_state(
        decoder, MYAKU_STATE_BATTERY,
        (int)(100 * CLAMP((battery - BATTERY_EMPTY) / (BATTERY_FULL - BATTERY_EMPTY), 0, 1)));
  return length;
}

/* Whether frames begin here, trying every size until one is known. At the end of a capture, a run
 * that fills all the rest will do, though behind junk not a lone frame. */
static gssize
find_run(MyakuDecoder *decoder, const guint8 *bytes, gsize left, gboolean at_end)
{
  Bitalino *self = decoder->state;
  gsize shortest = decoder->junk_run > 0 ? 2 : 1;
  guint first = self->n_slots ? self->n_slots : 1;
  guint last = self->n_slots ? self->n_slots : N_PORTS - 1;
  gssize verdict = MYAKU_FRAME_NONE;

  for (guint n_slots = first; n_slots <= last; n_slots++) {
    gsize size = frame_sizes[n_slots];
    gsize n_frames = MIN(left / size, RUN_TO_BELIEVE);

    if (!is_run(bytes, size, n_frames))
      continue;
    if (n_frames == RUN_TO_BELIEVE || (at_end && left % size == 0 && n_frames >= shortest)) {
      self->n_slots = n_slots;
      return (gssize)size;
    }
    if (!at_end)
      verdict = MYAKU_FRAME_PARTIAL;
  }
  return verdict;
}

/* Takes what the bytes begin with. Returns its size, or one of MYAKU_FRAME_*. */
static gssize
take_next(MyakuDecoder *decoder, const guint8 *bytes, gsize left, gboolean at_end)
{
  Bitalino *self = decoder->state;
  gssize size = frame_sizes[self->n_slots];

  if (decoder->in_step && left < (gsize)size)
    return at_end ? MYAKU_FRAME_NONE : MYAKU_FRAME_PARTIAL;
  if (!decoder->in_step || !crc_matches(bytes, size) ||
      sequence_of(bytes, size) != self->sequence) {
    gssize reply = self->has_sequence ? MYAKU_FRAME_NONE : take_reply(decoder, bytes, left);

    if (reply > 0) {
      myaku_decoder_count_frame(decoder);
      decoder->junk_run = 0;
    }
    if (reply > 0 || (reply == MYAKU_FRAME_PARTIAL && !at_end))
      return reply;
    size = find_run(decoder, bytes, left, at_end);
  }
  if (size > 0)
    take_frame(decoder, bytes, size);
  return size;
}

static void
take_pending(MyakuDecoder *decoder, gboolean at_end)
{
  GByteArray *pending = decoder->pending;
  gsize at = 0;

  while (at < pending->len) {
    gssize size = take_next(decoder, pending->data + at, pending->len - at, at_end);

    if (size == MYAKU_FRAME_PARTIAL)
      break;
    if (size == MYAKU_FRAME_NONE) {
      decoder->in_step = FALSE;
      decoder->counts.junk_bytes++;
      decoder->counts.errors += decoder->junk_run++ == 0;
    }
    at += MAX(size, 1);
  }
  g_byte_array_remove_range(pending, 0, at);
}

static void
decode(MyakuDecoder *decoder, const MyakuChunk *chunk)
{
  /* Until the status is asked for, what comes is left over from before, and of unknown ports. */
  if (myaku_decoder_is_live(decoder) && ((Bitalino *)decoder->state)->next_command < 2)
    return;
  g_byte_array_append(decoder->pending, chunk->bytes, chunk->size);
  take_pending(decoder, FALSE);
}

static void
finish(MyakuDecoder *decoder)
{
  take_pending(decoder, TRUE);
}

static gboolean
read_port(MyakuDecoder *decoder, MyakuRole role, MyakuRole *roles_by_port, GError **error)
{
  const char *key = myaku_role_to_name(role);
  const char *text = myaku_decoder_get_option(decoder, key);
  guint64 port;

  if (!text)
    return TRUE;
  if (g_ascii_toupper(*text) == 'A' &&
      g_ascii_string_to_unsigned(text + 1, 10, 1, N_PORTS, &port, NULL) &&
      roles_by_port[port - 1] == MYAKU_ROLE_OTHER) {
    roles_by_port[port - 1] = role;
    return TRUE;
  }
  g_set_error(error, MYAKU_ERROR, MYAKU_ERROR_INVALID,
              _("“%s” must be a free port from A1 to A6, not “%s”."), key, text);
  return FALSE;
}

/* The vendor's boards have the ECG on A2. A capture does not say which ports it holds. */
static gboolean
init(MyakuDecoder *decoder, GError **error)
{
  Bitalino *self = decoder->state;
  MyakuRole roles_by_port[N_PORTS] = {MYAKU_ROLE_OTHER};

  if (!read_port(decoder, MYAKU_ROLE_ECG, roles_by_port, error) ||
      !read_port(decoder, MYAKU_ROLE_PPG, roles_by_port, error) ||
      !read_port(decoder, MYAKU_ROLE_RESPIRATION, roles_by_port, error))
    return FALSE;
  for (guint port = 0; port < N_PORTS; port++) {
    if (roles_by_port[port] != MYAKU_ROLE_OTHER) {
      self->roles[self->n_slots++] = roles_by_port[port];
      self->mask |= 1 << port;
    }
  }
  if (self->n_slots == 0) {
    self->roles[0] = MYAKU_ROLE_ECG;
    self->mask = 1 << 1;
    self->n_slots = myaku_decoder_is_live(decoder) ? 1 : 0;
  }
  return TRUE;
}

static void
reset(MyakuDecoder *decoder)
{
  Bitalino *self = decoder->state;

  self->has_sequence = FALSE;
  self->next_command = 0;
}

/* The board needs time between commands. */
static void
tick(MyakuDecoder *decoder)
{
  Bitalino *self = decoder->state;
  guint8 commands[N_COMMANDS] = {COMMAND_STOP, COMMAND_STATUS, COMMAND_1000_HZ,
                                 self->mask << 2 | COMMAND_START};

  if (self->next_command == N_COMMANDS ||
      (self->next_command > 0 && decoder->now_s - self->commanded_s < COMMAND_EVERY_S))
    return;
  self->commanded_s = decoder->now_s;
  myaku_decoder_write(decoder, &commands[self->next_command++], 1);
}

static void
stop(MyakuDecoder *decoder)
{
  myaku_decoder_write(decoder, (guint8[]){COMMAND_STOP}, 1);
}

const MyakuDriver myaku_bitalino_driver = {
    .name = "bitalino",
    .label = N_("BITalino"),
    .modes = {{115200}},
    .ble = {.service = "c566488a-0882-4e1b-a6d0-0b717e652234",
            .inputs = {"40fdba6b-672e-47c4-808a-e529adff3633"},
            .output = "4051eb11-bf0a-4c74-8730-a48f4193fcea"},
    .name_hints = {"bitalino"},
    .greeting = "\xFF\x07",
    .options = {"ecg", "ppg", "respiration"},
    .state_size = sizeof(Bitalino),
    .decode = decode,
    .init = init,
    .reset = reset,
    .start = tick,
    .tick = tick,
    .stop = stop,
    .finish = finish,
};
