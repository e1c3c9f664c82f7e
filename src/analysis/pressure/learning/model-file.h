/* Pulse shape models as JSON. docs/pressure.md describes the format. */
#pragma once

#include "analysis/pressure/learning/model.h"

#define MYAKU_MODEL_FORMAT "myaku-shape-model"
#define MYAKU_MODEL_VERSION 1

char *myaku_shape_model_to_json(const MyakuShapeModel *self);
/* A length of -1 is a string's. The error says what is wrong, but not in which file. */
MyakuShapeModel *myaku_shape_model_from_json(const char *json, gssize length, GError **error);

/* The model that is compiled in. Any thread may use it. */
const MyakuShapeModel *myaku_shape_model_get_shipped(void);
/* The clinic's own model, which may be NULL, if it has a fit for this; else the shipped one. */
const MyakuShapeModel *myaku_shape_model_choose(const MyakuShapeModel *own, MyakuTarget target,
                                                const MyakuPerson *person);
