#include "store/internal/checksum.h"

/* 32-bit FNV-1a, stored little-endian. */
#define FNV_OFFSET 2166136261U
#define FNV_PRIME 16777619U

static guint32
compute(const guint8 *data, gsize size)
{
  guint32 sum = FNV_OFFSET;

  for (gsize i = 0; i < size; i++)
    sum = (sum ^ data[i]) * FNV_PRIME;
  return GUINT32_TO_LE(sum);
}

GBytes *
myaku_checksum_seal(GByteArray *content)
{
  guint32 sum = compute(content->data, content->len);

  g_byte_array_append(content, (const guint8 *)&sum, sizeof sum);
  return g_byte_array_free_to_bytes(content);
}

gboolean
myaku_checksum_matches(const guint8 *data, gsize size)
{
  if (size < MYAKU_CHECKSUM_SIZE)
    return FALSE;

  guint32 sum = compute(data, size - MYAKU_CHECKSUM_SIZE);

  return memcmp(data + size - MYAKU_CHECKSUM_SIZE, &sum, sizeof sum) == 0;
}
