/* A FHIR R4 Bundle under construction, and the data types that its resources share. */
#pragma once

#include <json-glib/json-glib.h>

#include "report/subject.h"

#define MYAKU_FHIR_LOINC "http://loinc.org"
/* For what no public code system names. The codes are the keys of the command line's JSON. */
#define MYAKU_FHIR_MEASURES "urn:myaku:measure"
#define MYAKU_FHIR_METHODS "urn:myaku:method"

typedef struct {
  const char *system;
  const char *code;
  const char *display;
} MyakuCoding;

typedef struct {
  const MyakuSubject *subject;
  JsonObject *root;
  const char *patient_url;
  const char *device_url;
} MyakuBundle;

/* It begins with the patient and the program. */
MyakuBundle *myaku_bundle_new(const MyakuSubject *subject);
void myaku_bundle_free(MyakuBundle *self);

/* Adds an observation of the patient over a stretch of the recording, or at a moment if the times
 * are equal. It takes `code`. The bundle owns the result and `url`, which may be NULL. */
JsonObject *myaku_bundle_add_observation(MyakuBundle *self, const char *category, JsonObject *code,
                                         gint64 from_unix_s, gint64 to_unix_s, const char **url);

/* A CodeableConcept. The codings end with an empty one; either argument may be NULL. */
JsonObject *myaku_fhir_concept(const MyakuCoding *codings, const char *text);
JsonObject *myaku_fhir_quantity(double value, const char *unit, const char *ucum);
JsonObject *myaku_fhir_reference(const char *url);
/* Appends to the list of that name, which is made on first use as FHIR allows no empty one. */
JsonObject *myaku_fhir_append(JsonObject *parent, const char *name, JsonObject *element);
/* Empty text adds nothing. */
void myaku_fhir_add_note(JsonObject *observation, const char *text);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(MyakuBundle, myaku_bundle_free)
