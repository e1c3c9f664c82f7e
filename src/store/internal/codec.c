#include "store/internal/codec.h"

#include "store/internal/checksum.h"

#define LAYOUT_PLAIN 1
#define LAYOUT_RANKED 2
#define FRAME_LENGTH 64
#define N_ORDERS 4
#define ORDER_BITS 2
#define PARAMETER_BITS 5
#define ALL_ZERO 31
#define ESCAPE_ZEROS 24
#define SAMPLE_BITS 32
/* An escaped sample takes 7 bytes; one more covers the frames' headers. */
#define MAX_BYTES_PER_SAMPLE 8
/* Ranks are tried only where they may pay: for samples that pack badly, and repeat often. */
#define MIN_BITS_TO_RANK 6
#define MIN_USES_TO_RANK 4

typedef struct {
  guint8 *at;
  guint64 bits;
  guint n_bits;
} Writer;

typedef struct {
  const guint8 *at;
  const guint8 *end;
  guint64 bits;
  int n_bits; /* negative once more was taken than there is */
} Reader;

/* The latest sample, and its first, second and third difference. */
typedef struct {
  guint32 of[N_ORDERS];
} History;

static inline guint32
zigzag(guint32 difference)
{
  return (difference << 1) ^ (0U - (difference >> (SAMPLE_BITS - 1)));
}

static inline guint32
unzigzag(guint32 code)
{
  return (code >> 1) ^ (0U - (code & 1));
}

static inline guint32
low_bits(guint64 value, guint count)
{
  return (guint32)(value & ((G_GUINT64_CONSTANT(1) << count) - 1));
}

/* Takes in a sample, and gives its first to fourth difference. */
static inline void
advance(History *history, guint32 value, guint32 *differences)
{
  for (guint order = 0; order < N_ORDERS; order++) {
    differences[order] = value - history->of[order];
    history->of[order] = value;
    value = differences[order];
  }
}

static inline void
put(Writer *writer, guint32 value, guint count)
{
  writer->bits |= (guint64)value << writer->n_bits;
  for (writer->n_bits += count; writer->n_bits >= CHAR_BIT; writer->n_bits -= CHAR_BIT) {
    *writer->at++ = (guint8)writer->bits;
    writer->bits >>= CHAR_BIT;
  }
}

static inline void
put_code(Writer *writer, guint32 code, guint parameter)
{
  guint32 zeros = code >> parameter;

  if (zeros < ESCAPE_ZEROS) {
    put(writer, 1U << zeros, zeros + 1);
    put(writer, low_bits(code, parameter), parameter);
  } else {
    put(writer, 0, ESCAPE_ZEROS);
    put(writer, code, SAMPLE_BITS);
  }
}

static guint
choose_parameter(guint64 sum, gsize count)
{
  guint parameter = 0;

  if (sum == 0)
    return ALL_ZERO;
  while (parameter < ALL_ZERO - 1 && (guint64)count << (parameter + 1) < sum)
    parameter++;
  return parameter;
}

static void
encode_frame(Writer *writer, History *history, const gint32 *values, gsize count)
{
  guint32 differences[FRAME_LENGTH][N_ORDERS];
  guint64 sums[N_ORDERS] = {0};
  guint best = 0;

  for (gsize i = 0; i < count; i++) {
    advance(history, (guint32)values[i], differences[i]);
    for (guint order = 0; order < N_ORDERS; order++)
      sums[order] += zigzag(differences[i][order]);
  }
  for (guint order = 1; order < N_ORDERS; order++)
    if (sums[order] < sums[best])
      best = order;

  guint parameter = choose_parameter(sums[best], count);

  put(writer, best, ORDER_BITS);
  put(writer, parameter, PARAMETER_BITS);
  for (gsize i = 0; i < count && parameter != ALL_ZERO; i++)
    put_code(writer, zigzag(differences[i][best]), parameter);
}

static void
put_series(Writer *writer, const gint32 *values, gsize count)
{
  History history = {{(guint32)values[0]}};

  put(writer, (guint32)values[0], SAMPLE_BITS);
  for (gsize i = 1; i < count; i += FRAME_LENGTH)
    encode_frame(writer, &history, values + i, MIN(FRAME_LENGTH, count - i));
}

/* With levels, the series is that of their ranks. */
static GBytes *
pack(const GArray *levels, const gint32 *series, gsize count)
{
  GByteArray *bytes = g_byte_array_new();

  g_byte_array_set_size(bytes, (1 + (levels ? levels->len : 0) + count) * MAX_BYTES_PER_SAMPLE);

  Writer writer = {.at = bytes->data};

  put(&writer, levels ? LAYOUT_RANKED : LAYOUT_PLAIN, CHAR_BIT);
  if (levels) {
    put(&writer, levels->len, SAMPLE_BITS);
    put_series(&writer, &g_array_index(levels, gint32, 0), levels->len);
  }
  put_series(&writer, series, count);
  put(&writer, 0, CHAR_BIT - 1);
  g_byte_array_set_size(bytes, writer.at - bytes->data);
  return myaku_checksum_seal(bytes);
}

static int
compare_samples(gconstpointer a, gconstpointer b)
{
  return (*(const gint32 *)a > *(const gint32 *)b) - (*(const gint32 *)a < *(const gint32 *)b);
}

/* NULL if too many values are distinct. */
static GBytes *
pack_ranked(const gint32 *values, gsize count)
{
  g_autoptr(GHashTable) rank_of = g_hash_table_new(NULL, NULL);
  g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(gint32));

  for (gsize i = 0; i < count; i++) {
    if (g_hash_table_add(rank_of, GINT_TO_POINTER(values[i])))
      g_array_append_val(levels, values[i]);
    if (levels->len > count / MIN_USES_TO_RANK)
      return NULL;
  }

  g_autofree gint32 *ranks = g_new0(gint32, count);

  g_array_sort(levels, compare_samples);
  for (guint i = 0; i < levels->len; i++)
    g_hash_table_insert(rank_of, GINT_TO_POINTER(g_array_index(levels, gint32, i)),
                        GUINT_TO_POINTER(i));
  for (gsize i = 0; i < count; i++)
    ranks[i] = GPOINTER_TO_INT(g_hash_table_lookup(rank_of, GINT_TO_POINTER(values[i])));
  return pack(levels, ranks, count);
}

GBytes *
myaku_codec_encode(const gint32 *values, gsize count)
{
  g_autoptr(GBytes) plain = pack(NULL, values, count);
  gsize size = g_bytes_get_size(plain);
  g_autoptr(GBytes) ranked =
      size * CHAR_BIT > count * MIN_BITS_TO_RANK ? pack_ranked(values, count) : NULL;

  return g_bytes_ref(ranked && g_bytes_get_size(ranked) < size ? ranked : plain);
}

static inline void
refill(Reader *reader)
{
  for (; reader->n_bits < SAMPLE_BITS && reader->at < reader->end; reader->n_bits += CHAR_BIT)
    reader->bits |= (guint64)*reader->at++ << reader->n_bits;
}

static inline guint32
take(Reader *reader, guint count)
{
  refill(reader);

  guint32 value = low_bits(reader->bits, count);

  reader->bits >>= count;
  reader->n_bits -= (int)count;
  return value;
}

static inline guint32
take_code(Reader *reader, guint parameter)
{
  refill(reader);

  guint zeros = (guint)__builtin_ctzll(reader->bits | 1U << ESCAPE_ZEROS);

  if (zeros == ESCAPE_ZEROS) {
    take(reader, ESCAPE_ZEROS);
    return take(reader, SAMPLE_BITS);
  }
  take(reader, zeros + 1);
  return zeros << parameter | take(reader, parameter);
}

static void
decode_frame(Reader *reader, History *history, gint32 *values, gsize count)
{
  guint best = take(reader, ORDER_BITS);
  guint parameter = take(reader, PARAMETER_BITS);

  for (gsize i = 0; i < count; i++) {
    guint32 value = parameter == ALL_ZERO ? 0 : unzigzag(take_code(reader, parameter));
    guint32 differences[N_ORDERS];

    for (guint order = 0; order <= best; order++)
      value += history->of[order];
    advance(history, value, differences);
    values[i] = (gint32)value;
  }
}

static gboolean
take_series(Reader *reader, gint32 *values, gsize count)
{
  History history = {{take(reader, SAMPLE_BITS)}};

  values[0] = (gint32)history.of[0];
  for (gsize i = 1; i < count && reader->n_bits >= 0; i += FRAME_LENGTH)
    decode_frame(reader, &history, values + i, MIN(FRAME_LENGTH, count - i));
  return reader->n_bits >= 0;
}

static gboolean
take_ranked(Reader *reader, gint32 *values, gsize count)
{
  guint32 n_levels = take(reader, SAMPLE_BITS);

  if (n_levels == 0 || n_levels > count)
    return FALSE;

  g_autofree gint32 *levels = g_new0(gint32, n_levels);

  if (!take_series(reader, levels, n_levels) || !take_series(reader, values, count))
    return FALSE;
  for (gsize i = 0; i < count; i++) {
    if ((guint32)values[i] >= n_levels)
      return FALSE;
    values[i] = levels[values[i]];
  }
  return TRUE;
}

gboolean
myaku_codec_decode(const guint8 *data, gsize size, gint32 *values, gsize count)
{
  if (count == 0 || !myaku_checksum_matches(data, size))
    return FALSE;

  Reader reader = {.at = data, .end = data + size - MYAKU_CHECKSUM_SIZE};
  guint32 layout = take(&reader, CHAR_BIT);
  gboolean is_read = layout == LAYOUT_RANKED
                         ? take_ranked(&reader, values, count)
                         : layout == LAYOUT_PLAIN && take_series(&reader, values, count);

  return is_read && reader.at == reader.end && reader.n_bits < CHAR_BIT;
}
