#include "formats/packing.h"

static inline gint32
extend_sign(guint32 value, guint bits)
{
  return (gint32)(value << (32 - bits)) >> (32 - bits);
}

static inline guint32
word_at(const guint8 *bytes)
{
  return bytes[0] | (guint32)bytes[1] << 8;
}

static void
unpack_8(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++)
    samples[i] = extend_sign(bytes[i], 8);
}

static void
unpack_16(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 2)
    samples[i] = extend_sign(word_at(bytes), 16);
}

static void
unpack_24(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 3)
    samples[i] = extend_sign(word_at(bytes) | (guint32)bytes[2] << 16, 24);
}

static void
unpack_32(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 4)
    samples[i] = (gint32)(word_at(bytes) | word_at(bytes + 2) << 16);
}

static void
unpack_61(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 2)
    samples[i] = extend_sign((guint32)bytes[0] << 8 | bytes[1], 16);
}

static void
unpack_80(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++)
    samples[i] = bytes[i] + G_MININT8;
}

static void
unpack_160(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 2)
    samples[i] = (gint32)word_at(bytes) + G_MININT16;
}

static inline void
split_212(guint32 group, gint32 *samples)
{
  samples[0] = extend_sign(group, 12);
  samples[1] = extend_sign(((group >> 4) & 0xf00) | ((group >> 16) & 0xff), 12);
}

/* Long records come in this format, so four groups are taken at a time, which the compiler turns
 * into vector instructions. Each is read with the byte after it, which the last group lacks. */
static void
unpack_212(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (; n_groups > 4; n_groups -= 4, bytes += 12, samples += 8) {
    guint32 groups[4];

#pragma GCC unroll 4
    for (gsize lane = 0; lane < 4; lane++)
      memcpy(&groups[lane], bytes + 3 * lane, sizeof *groups);
    for (gsize lane = 0; lane < 4; lane++)
      split_212(GUINT32_FROM_LE(groups[lane]), samples + 2 * lane);
  }
  for (; n_groups > 0; n_groups--, bytes += 3, samples += 2)
    split_212(word_at(bytes) | (guint32)bytes[2] << 16, samples);
}

static void
unpack_310(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 4, samples += 3) {
    guint32 first = word_at(bytes);
    guint32 second = word_at(bytes + 2);

    samples[0] = extend_sign(first >> 1, 10);
    samples[1] = extend_sign(second >> 1, 10);
    samples[2] = extend_sign(first >> 11 | (second >> 11) << 5, 10);
  }
}

static void
unpack_311(const guint8 *bytes, gsize n_groups, gint32 *samples)
{
  for (gsize i = 0; i < n_groups; i++, bytes += 4, samples += 3) {
    guint32 word = word_at(bytes) | word_at(bytes + 2) << 16;

    samples[0] = extend_sign(word, 10);
    samples[1] = extend_sign(word >> 10, 10);
    samples[2] = extend_sign(word >> 20, 10);
  }
}

const MyakuPacking *
myaku_packing_find(guint format)
{
  static const MyakuPacking packings[] = {
      {8, 32, 1, 1, TRUE, unpack_8},      {16, 16, 1, 2, FALSE, unpack_16},
      {24, 24, 1, 3, FALSE, unpack_24},   {32, 32, 1, 4, FALSE, unpack_32},
      {61, 16, 1, 2, FALSE, unpack_61},   {80, 8, 1, 1, FALSE, unpack_80},
      {160, 16, 1, 2, FALSE, unpack_160}, {212, 12, 2, 3, FALSE, unpack_212},
      {310, 10, 3, 4, FALSE, unpack_310}, {311, 10, 3, 4, FALSE, unpack_311},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(packings); i++)
    if (packings[i].format == format)
      return &packings[i];
  return NULL;
}
