#include <glib/gi18n-lib.h>

#include "cli/cli.h"

#define COLUMN_GAP 2

struct _MyakuTable {
  GPtrArray *rows; /* of string vectors */
  GArray *widths;  /* of guint, in terminal cells */
};

static guint
terminal_width(const char *text)
{
  guint width = 0;

  for (; *text; text = g_utf8_next_char(text)) {
    gunichar character = g_utf8_get_char(text);

    if (!g_unichar_iszerowidth(character))
      width += g_unichar_iswide(character) ? 2 : 1;
  }
  return width;
}

/* A line break or an escape sequence in someone's text must not reach the terminal. */
static char *
printable_copy(const char *text)
{
  char *copy = g_utf8_make_valid(text, -1);

  for (char *at = copy; *at; at++)
    if (g_ascii_iscntrl(*at))
      *at = ' ';
  return copy;
}

MyakuTable *
myaku_table_new(void)
{
  MyakuTable *self = g_new0(MyakuTable, 1);

  self->rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  self->widths = g_array_new(FALSE, TRUE, sizeof(guint));
  return self;
}

void
myaku_table_add_row(MyakuTable *self, const char *first_cell, ...)
{
  g_autoptr(GStrvBuilder) row = g_strv_builder_new();
  guint column = 0;
  va_list cells;

  va_start(cells, first_cell);
  for (const char *cell = first_cell; cell; cell = va_arg(cells, const char *), column++) {
    g_autofree char *printable = printable_copy(cell);

    g_array_set_size(self->widths, MAX(self->widths->len, column + 1));

    guint *width = &g_array_index(self->widths, guint, column);

    *width = MAX(*width, terminal_width(printable));
    g_strv_builder_add(row, printable);
  }
  va_end(cells);
  g_ptr_array_add(self->rows, g_strv_builder_end(row));
}

void
myaku_table_print(MyakuTable *self)
{
  for (guint i = 0; i < self->rows->len; i++) {
    char **row = g_ptr_array_index(self->rows, i);
    g_autoptr(GString) line = g_string_new(NULL);

    for (guint column = 0; row[column]; column++) {
      guint padding = g_array_index(self->widths, guint, column) - terminal_width(row[column]);

      g_string_append_printf(line, "%s%*s", row[column], (int)padding + COLUMN_GAP, "");
    }
    g_print("%s\n", g_strchomp(line->str));
  }
}

void
myaku_table_free(MyakuTable *self)
{
  g_ptr_array_unref(self->rows);
  g_array_unref(self->widths);
  g_free(self);
}

void
myaku_cli_print_measures(const MyakuMeasures *measures)
{
  g_autoptr(MyakuTable) table = myaku_table_new();

  for (MyakuMeasureId id = 0; id < MYAKU_N_MEASURES; id++) {
    const MyakuMeasure *measure = &measures->of[id];
    g_autofree char *value = measure->has_value ? myaku_measure_describe(id, measure)
                                                : myaku_measure_format(id, measure);
    g_autofree char *remark =
        myaku_phrase_translate(measure->has_value ? &measure->note : &measure->reason);

    if (myaku_measure_applies(measure))
      myaku_table_add_row(table, myaku_measure_id_get_label(id), value, remark, NULL);
  }
  myaku_table_print(table);
}
