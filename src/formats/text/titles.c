#include "formats/text/titles.h"

#include <json-glib/json-glib.h>

#include "formats/dates.h"
#include "formats/labels.h"
#include "formats/text/cells.h"
#include "formats/text/encoding.h"
#include "formats/text/numbers.h"

#define RATE_WORDS                                                                                 \
  "sample rate|sampling rate|samplerate|samplingrate|sampling frequency|sample frequency|fs|"      \
  "abtastrate|abtastfrequenz|messrate|サンプルレート|サンプリング|標本化"
#define PERIOD_WORDS                                                                               \
  "sample interval|sampling interval|sample period|sampling period|abtastintervall|サンプリング間隔|サンプリング周期"
/* Apple Watch spells the unit out in the user's language, whatever it calls the rate. */
#define HERTZ_WORDS "hertz|hercios|герц|герца|ヘルツ|赫兹|赫茲|헤르츠"
#define PER_SAMPLE_WORDS "ms sample|msec sample|s sample|sec sample"
#define UNIT_WORDS "unit|units|einheit|unité|unidad|unità|unidade|eenheid|単位|单位|單位|단위"
#define START_WORDS                                                                                 \
  "recorded date|recorded|start|started|start time|date|aufzeichnungsdatum|datum|beginn|記録日|" \
  "記録日時|測定日時|開始|開始日時"
/* Empatica's files begin with two bare numbers: the Unix time and the rate. */
#define MIN_UNIX_S 1e9
#define MAX_UNIX_S 4e9
#define MAX_BARE_RATE_HZ 2048

static void
rename_text(char **text, const char *replacement)
{
  g_free(*text);
  *text = g_strdup(replacement);
}

static MyakuColumn *
find_only_column(MyakuGrid *grid)
{
  MyakuColumn *found = NULL;

  for (guint i = 0; i < grid->n_columns; i++) {
    if (grid->columns[i].kind == MYAKU_CELL_NUMBER && found)
      return NULL;
    found = grid->columns[i].kind == MYAKU_CELL_NUMBER ? &grid->columns[i] : found;
  }
  return found;
}

/* From a rate such as "513,625 Hertz", or from the time between samples, such as "8 ms". */
static double
parse_rate(const char *digits, gboolean is_period)
{
  char mark = digits[strspn(digits, "0123456789")] == ',' ? ',' : '.';
  MyakuNumber number;
  const char *end = myaku_number_scan(digits, mark, &number);

  if (!end || number.value == 0)
    return 0;

  g_autofree char *unit = myaku_label_fold(end);

  if (is_period && myaku_label_is(unit, "ms|msec|ms sample|msec sample|ミリ秒"))
    return 1000 / number.value;
  if (is_period)
    return myaku_label_is(unit, "s|sec|s sample|sec sample|秒") ? 1 / number.value : 0;
  /* "1,000 Hz" is a thousand; no signal is sampled once a second to three decimals. */
  if ((number.decimals == 3 && number.value < 10) || g_str_has_prefix(unit, "khz"))
    return number.value * 1000;
  return number.value;
}

/* The number after the words that name the rate, in a line that may say much else; or 0. */
static double
find_rate(const char *line)
{
  for (const char *at = line; (at = strpbrk(at, "0123456789")); at += strspn(at, "0123456789.,")) {
    const char *start = at;

    while (start > line && !g_ascii_isdigit(start[-1]))
      start--;

    g_autofree char *before = g_strndup(start, at - start);
    g_autofree char *folded = myaku_label_fold(before);
    g_autofree char *after = myaku_label_fold(at + strspn(at, "0123456789.,"));
    g_autofree char *next_word = g_strndup(after, strcspn(after, " "));

    if (myaku_label_has(folded, PERIOD_WORDS) || myaku_label_is(after, PER_SAMPLE_WORDS))
      return parse_rate(at, TRUE);
    if (myaku_label_has(folded, RATE_WORDS) || myaku_label_is(folded, "rate|rate hz") ||
        myaku_label_is(next_word, HERTZ_WORDS))
      return parse_rate(at, FALSE);
  }
  return 0;
}

static gint64
parse_start(const char *text)
{
  MyakuDate date;

  return myaku_date_parse(text, MYAKU_DATE_ORDER_UNKNOWN, &date, NULL) ? myaku_date_to_unix_s(&date)
                                                                       : 0;
}

/* A line such as "Unit,µV" or "# Start: 2024-11-21 11:40". */
static void
read_pair(MyakuTitles *self, MyakuGrid *grid, const char *line)
{
  gsize key_length = strcspn(line, ":=,;\t");
  g_autofree char *written_key = g_strndup(line, key_length);
  g_autofree char *key = myaku_label_fold(written_key);
  const char *rest = line + key_length + strspn(line + key_length, ":=,;\t ");
  g_autofree char *value = myaku_cell_dup(rest, rest + strcspn(rest, ";\t"));
  MyakuColumn *column = find_only_column(grid);

  g_strchomp(g_strdelimit(value, ",\"", ' '));
  if (myaku_label_is(key, START_WORDS) && !self->start_unix_s)
    self->start_unix_s = parse_start(value);
  if (!column || !*value)
    return;
  if (myaku_label_is(key, UNIT_WORDS) && !*column->unit)
    rename_text(&column->unit, value);
  if (!*column->name && myaku_label_is(key, MYAKU_LEAD_WORDS "|signal|label|labels|channel"))
    rename_text(&column->name, value);
}

static const char *
get_json_string(JsonObject *object, const char *member, guint index)
{
  JsonNode *node = json_object_get_member(object, member);

  if (node && JSON_NODE_HOLDS_ARRAY(node)) {
    JsonArray *array = json_node_get_array(node);

    node = index < json_array_get_length(array) ? json_array_get_element(array, index) : NULL;
  }
  return node && json_node_get_value_type(node) == G_TYPE_STRING ? json_node_get_string(node)
                                                                 : NULL;
}

/* An analogue column takes the role of its sensor. The others are counters and
 * digital pins. Returns the number of the device's columns. */
static guint
name_device_columns(MyakuGrid *grid, JsonObject *device, guint first)
{
  guint count = 0;
  guint n_analogue = 0;

  for (const char *name;
       first + count < grid->n_columns && (name = get_json_string(device, "column", count));
       count++) {
    MyakuColumn *column = &grid->columns[first + count];
    gboolean is_analogue = g_strcmp0(name, get_json_string(device, "label", n_analogue)) == 0;
    const char *sensor = is_analogue ? get_json_string(device, "sensor", n_analogue++) : NULL;

    rename_text(&column->name, name);
    column->kind = is_analogue ? column->kind : MYAKU_CELL_TEXT;
    column->role = myaku_label_get_role(sensor ? sensor : "");
  }
  return count;
}

/* OpenSignals describes each device in one line of JSON. */
static void
read_opensignals(MyakuTitles *self, MyakuGrid *grid, const char *json)
{
  g_autoptr(JsonNode) root = json_from_string(json, NULL);
  g_autoptr(GList) devices = root && JSON_NODE_HOLDS_OBJECT(root)
                                 ? json_object_get_values(json_node_get_object(root))
                                 : NULL;
  guint first = 0;

  for (const GList *device = devices; device; device = device->next) {
    if (!JSON_NODE_HOLDS_OBJECT(device->data))
      continue;

    JsonObject *object = json_node_get_object(device->data);
    g_autofree char *start = g_strjoin(" ", get_json_string(object, "date", 0),
                                       get_json_string(object, "time", 0), NULL);

    first += name_device_columns(grid, object, first);
    self->start_unix_s = parse_start(start);
  }
}

static void
read_bare_numbers(MyakuTitles *self, MyakuGrid *grid)
{
  if (grid->titles->len > 0 || grid->n_columns != 1 || grid->preview->len < 3)
    return;

  double start = g_ascii_strtod(grid->preview->pdata[0], NULL);
  double rate_hz = g_ascii_strtod(grid->preview->pdata[1], NULL);

  if (start >= MIN_UNIX_S && start < MAX_UNIX_S && rate_hz >= 1 && rate_hz <= MAX_BARE_RATE_HZ) {
    self->start_unix_s = (gint64)start;
    self->rate_hz = rate_hz;
    grid->first_line += 2;
    g_ptr_array_remove_range(grid->preview, 0, 2);
  }
}

/* PhysioNet's tables number their rows under "sample interval", with "0.008 sec" for a unit. */
static void
read_period_in_header(MyakuTitles *self, MyakuGrid *grid)
{
  MyakuColumn *first = grid->columns;
  g_autofree char *folded = myaku_label_fold(first->name);

  if (self->rate_hz == 0 && myaku_label_is(folded, PERIOD_WORDS) && g_ascii_isdigit(*first->unit)) {
    self->rate_hz = parse_rate(first->unit, TRUE);
    rename_text(&first->unit, "");
  }
}

/* "ECG (250 Hz)". */
static void
read_rate_in_header(MyakuTitles *self, MyakuGrid *grid)
{
  MyakuColumn *column = find_only_column(grid);

  if (column && self->rate_hz == 0 && g_ascii_isdigit(*column->unit) &&
      g_str_has_suffix(column->unit, "Hz")) {
    self->rate_hz = parse_rate(column->unit, FALSE);
    rename_text(&column->unit, "");
  }
}

MyakuTitles
myaku_titles_read(MyakuGrid *grid)
{
  MyakuTitles self = {0};

  for (guint i = 0; i < grid->titles->len; i++) {
    const char *raw = grid->titles->pdata[i];
    g_autofree char *valid = myaku_encoding_repair(raw, strlen(raw));
    g_autofree char *normal = g_utf8_normalize(valid, -1, G_NORMALIZE_NFKC);
    g_autofree char *folded = myaku_label_fold(normal);
    const char *line = normal + strspn(normal, "#%/\" ");
    double rate_hz = find_rate(line);

    if (self.rate_hz == 0)
      self.rate_hz = rate_hz;
    /* Titles may also follow the names. */
    if (i >= grid->first_stray && rate_hz > 0)
      grid->n_strays = 0;
    self.simulated |= myaku_label_marks_simulation(line);
    self.mention_intervals |= myaku_label_names_intervals(folded);
    if (*line == '{')
      read_opensignals(&self, grid, line);
    else
      read_pair(&self, grid, line);
  }
  read_bare_numbers(&self, grid);
  read_period_in_header(&self, grid);
  read_rate_in_header(&self, grid);
  return self;
}
