#include "store/internal/checksum.h"
#include "store/internal/codec.h"
#include "support/fuzz.h"

#define MAX_COUNT 512

static void
assert_round_trip(const gint32 *values, gsize count)
{
  g_autoptr(GBytes) packed = myaku_codec_encode(values, count);
  g_autofree gint32 *decoded = g_new(gint32, count);

  g_assert_true(
      myaku_codec_decode(g_bytes_get_data(packed, NULL), g_bytes_get_size(packed), decoded, count));
  g_assert_cmpmem(decoded, count * sizeof *values, values, count * sizeof *values);
}

/* The first byte gives the count. The rest gets a true checksum, or nothing would pass that. */
static void
take_as_packed(const uint8_t *data, size_t size)
{
  gsize count = data[0] + 1;
  g_autofree gint32 *values = g_new(gint32, count);
  g_autoptr(GBytes) sealed =
      myaku_checksum_seal(g_byte_array_append(g_byte_array_new(), data + 1, size - 1));

  if (myaku_codec_decode(g_bytes_get_data(sealed, NULL), g_bytes_get_size(sealed), values, count))
    assert_round_trip(values, count);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  gsize count = MIN(size / sizeof(gint32), MAX_COUNT);
  g_autofree gint32 *samples = g_memdup2(data, count * sizeof(gint32));

  if (count > 0) {
    take_as_packed(data, size);
    assert_round_trip(samples, count);
  }
  return 0;
}
