#include "sensors/drivers/text-line.h"

#include <math.h>

#define SEPARATORS " \t,;:=[]>"
#define MAX_MAGNITUDE 2e9

static const struct {
  const char *label;
  MyakuTextField field;
} labels[] = {
    {"ecg", MYAKU_TEXT_ECG},
    {"ekg", MYAKU_TEXT_ECG},
    {"ppg", MYAKU_TEXT_PPG},
    {"pleth", MYAKU_TEXT_PPG},
    {"signal", MYAKU_TEXT_PPG},
    {"s", MYAKU_TEXT_PPG},
    {"red", MYAKU_TEXT_RED},
    {"r", MYAKU_TEXT_RED},
    {"ir", MYAKU_TEXT_IR},
    {"green", MYAKU_TEXT_GREEN},
    {"g", MYAKU_TEXT_GREEN},
    {"resp", MYAKU_TEXT_RESPIRATION},
    {"respiration", MYAKU_TEXT_RESPIRATION},
    /* Of "BPM=72.29, Avg BPM=71", the later and steadier one stands. */
    {"bpm", MYAKU_TEXT_PULSE_RATE},
    {"b", MYAKU_TEXT_PULSE_RATE},
    {"hr", MYAKU_TEXT_PULSE_RATE},
    {"hrvalid", MYAKU_TEXT_PULSE_RATE_VALID},
    {"spo2", MYAKU_TEXT_SPO2},
    {"spo2valid", MYAKU_TEXT_SPO2_VALID},
    {"ibi", MYAKU_TEXT_INTERVAL},
    {"q", MYAKU_TEXT_INTERVAL},
    /* The chip's own temperature, not the patient's. */
    {"temperaturec", MYAKU_TEXT_IGNORED},
    {"temperaturef", MYAKU_TEXT_IGNORED},
    {"time", MYAKU_TEXT_IGNORED},
    {"millis", MYAKU_TEXT_IGNORED},
    {"ms", MYAKU_TEXT_IGNORED},
    {"t", MYAKU_TEXT_IGNORED},
};

/* What a line holds, before its columns are given a meaning. */
typedef struct {
  MyakuTextField fields[MYAKU_MAX_COLUMNS];
  double values[MYAKU_MAX_COLUMNS];
  guint n_values;
  guint n_labelled; /* of the values, by any label */
  MyakuTextHeader words;
  gboolean has_prose; /* a number follows a word that does not label it */
} Columns;

static MyakuTextField
find_label(const char *text, gsize length)
{
  for (gsize i = 0; i < G_N_ELEMENTS(labels); i++)
    if (strlen(labels[i].label) == length &&
        g_ascii_strncasecmp(labels[i].label, text, length) == 0)
      return labels[i].field;
  return MYAKU_TEXT_UNKNOWN;
}

static gboolean
read_number(const char *text, gsize length, double *value)
{
  char *end;

  if (length == 0 || strspn(text, "0123456789+-.") < length)
    return FALSE;
  *value = g_ascii_strtod(text, &end);
  return end == text + length && fabs(*value) < MAX_MAGNITUDE;
}

static void
add_value(Columns *columns, MyakuTextField field, double value)
{
  if (columns->n_values < MYAKU_MAX_COLUMNS) {
    columns->fields[columns->n_values] = field;
    columns->values[columns->n_values++] = value;
  }
}

static void
split(const char *text, Columns *columns)
{
  MyakuTextField label = MYAKU_TEXT_UNKNOWN;
  const char *label_end = NULL;
  double value;

  for (gsize length; *(text += strspn(text, SEPARATORS)); text += length) {
    length = strcspn(text, SEPARATORS);
    if (read_number(text, length, &value)) {
      /* Only a known label may be set off by a mere space, as in "Signal 512". */
      columns->has_prose |= label_end && label == MYAKU_TEXT_UNKNOWN && !strchr(":=[", *label_end);
      columns->n_labelled += label_end != NULL;
      add_value(columns, label_end ? label : MYAKU_TEXT_UNKNOWN, value);
      label_end = NULL;
    } else if (strchr("SBQ", *text) && read_number(text + 1, length - 1, &value)) {
      columns->n_labelled++;
      add_value(columns, find_label(text, 1), value);
    } else {
      label = find_label(text, length);
      label_end = text + length;
      if (columns->words.count < MYAKU_MAX_COLUMNS)
        columns->words.fields[columns->words.count++] = label;
    }
  }
  /* A number without any label, beside words, is part of a sentence. */
  columns->has_prose |= columns->words.count > 0 && columns->n_labelled < columns->n_values;
}

static gboolean
names_a_wave(const MyakuTextField *fields, guint count)
{
  for (guint i = 0; i < count; i++)
    if (fields[i] < MYAKU_N_TEXT_WAVES)
      return TRUE;
  return FALSE;
}

/* The PulseSensor's rate, interval and signal, by which a time stamp and two waves are told apart.
 */
static gboolean
is_pulse_sensor_row(const Columns *columns)
{
  return columns->n_values == 3 && columns->values[0] <= 300 && columns->values[1] <= 3000 &&
         columns->values[2] <= 4095;
}

static void
label_columns(Columns *columns, const MyakuTextHeader *header)
{
  static const MyakuTextField pulse_sensor[] = {MYAKU_TEXT_PULSE_RATE, MYAKU_TEXT_INTERVAL,
                                                MYAKU_TEXT_PPG};
  MyakuTextField spare = MYAKU_TEXT_FIRST;

  if (columns->n_labelled == 0 && header->count == columns->n_values)
    memcpy(columns->fields, header->fields, sizeof header->fields);
  else if (columns->n_labelled == 0 && is_pulse_sensor_row(columns))
    memcpy(columns->fields, pulse_sensor, sizeof pulse_sensor);
  if (names_a_wave(columns->fields, columns->n_values))
    return;
  for (guint i = 0; i < columns->n_values && spare <= MYAKU_TEXT_SECOND; i++)
    if (columns->fields[i] == MYAKU_TEXT_UNKNOWN)
      columns->fields[i] = spare++;
}

gboolean
myaku_text_line_read(MyakuTextLine *self, const char *text, gsize length, MyakuTextHeader *header)
{
  Columns columns = {0};

  for (gsize i = 0; i < length; i++)
    if (!g_ascii_isprint(text[i]) && text[i] != '\t')
      return FALSE;
  *self = (MyakuTextLine){
      .lead_off = g_str_equal(text, "!"),
      .no_finger = strstr(text, "No finger") != NULL,
  };
  split(text, &columns);
  if (columns.n_values == 0 && names_a_wave(columns.words.fields, columns.words.count))
    *header = columns.words;
  if (columns.n_values == 0 || columns.has_prose)
    return TRUE;
  label_columns(&columns, header);
  for (guint i = 0; i < columns.n_values; i++) {
    if (columns.fields[i] != MYAKU_TEXT_UNKNOWN) {
      self->present |= 1 << columns.fields[i];
      self->values[columns.fields[i]] = columns.values[i];
    }
  }
  return TRUE;
}
