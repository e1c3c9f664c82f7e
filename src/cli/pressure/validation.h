/* Prints how models fared, for `train` and `model`. */
#pragma once

#include "analysis/pressure/learning/population.h"
#include "cli/cli.h"

/* Adds a member; null for errors that were not measured. */
void myaku_cli_add_errors(JsonBuilder *builder, const char *name, const MyakuErrors *errors);
void myaku_cli_add_baselines(JsonBuilder *builder, const MyakuBaselines *baselines);

/* A table of errors: for each target, a heading with the baselines and then a row for each model.
 */
void myaku_table_add_baselines(MyakuTable *table, MyakuTarget target,
                               const MyakuBaselines *baselines);
void myaku_table_add_method(MyakuTable *table, MyakuMethod method, MyakuGiven given,
                            const MyakuErrors *errors, const char *remark);

void myaku_cli_print_population(const MyakuCli *cli, const char *sensor,
                                const MyakuPopulation *population);
