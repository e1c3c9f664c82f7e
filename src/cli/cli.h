/* What every command of myaku-cli shares: options, the database and output. */
#pragma once

#include <json-glib/json-glib.h>

#include "core/measure.h"

typedef struct {
  char *command; /* as typed so far: "myaku-cli patient add" */
  char **words;  /* what follows it; after parsing, only the operands */
  gboolean json;
  char *db_path; /* NULL for the default */
} MyakuCli;

/* An error in the G_OPTION_ERROR domain is wrong usage, exit status 2; any other gives 1. */
typedef gboolean (*MyakuCommandFunc)(MyakuCli *cli, GError **error);

typedef struct {
  const char *name;
  MyakuCommandFunc run;
  const char *summary; /* marked with N_() */
} MyakuCommand;

/* Runs the command that the next word names, from a table that ends with an empty row. */
gboolean myaku_cli_dispatch(MyakuCli *cli, const MyakuCommand *commands, GError **error);

/* Parses --json, --db and the command's own options (or NULL), and counts the operands, which
 * `operands` names for --help. With --json, all later text is English and numbers have a dot. */
gboolean myaku_cli_parse(MyakuCli *cli, const GOptionEntry *entries, const char *operands,
                         guint min_operands, guint max_operands, GError **error);
/* Sets a usage error and returns FALSE. */
gboolean myaku_cli_usage_error(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Adds a member to the object being built. NULL and numbers that are not finite become null. */
void myaku_cli_add_string(JsonBuilder *builder, const char *name, const char *value);
void myaku_cli_add_number(JsonBuilder *builder, const char *name, double value);
void myaku_cli_add_integer(JsonBuilder *builder, const char *name, gint64 value);
void myaku_cli_add_boolean(JsonBuilder *builder, const char *name, gboolean value);
void myaku_cli_add_measures(JsonBuilder *builder, const MyakuMeasures *measures);
/* Prints what was built on one line, and flushes it. */
void myaku_cli_print_json(JsonBuilder *builder);

/* A table whose columns line up in a terminal, whatever the script. Rows end with NULL. */
typedef struct _MyakuTable MyakuTable;

MyakuTable *myaku_table_new(void);
void myaku_table_add_row(MyakuTable *self, const char *first_cell, ...) G_GNUC_NULL_TERMINATED;
void myaku_table_print(MyakuTable *self);
void myaku_table_free(MyakuTable *self);
void myaku_cli_print_measures(const MyakuMeasures *measures);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuTable, myaku_table_free)
