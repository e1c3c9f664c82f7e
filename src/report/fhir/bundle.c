#include "report/fhir/bundle.h"

#define UCUM "http://unitsofmeasure.org"
#define TERMINOLOGY "http://terminology.hl7.org/CodeSystem/"

static JsonObject *
object_with(const char *name, const char *text)
{
  JsonObject *object = json_object_new();

  json_object_set_string_member(object, name, text);
  return object;
}

JsonObject *
myaku_fhir_append(JsonObject *parent, const char *name, JsonObject *element)
{
  if (!json_object_has_member(parent, name))
    json_object_set_array_member(parent, name, json_array_new());
  json_array_add_object_element(json_object_get_array_member(parent, name), element);
  return element;
}

static JsonObject *
coding_new(const MyakuCoding *coding)
{
  JsonObject *object = object_with("system", coding->system);

  json_object_set_string_member(object, "code", coding->code);
  if (coding->display)
    json_object_set_string_member(object, "display", coding->display);
  return object;
}

JsonObject *
myaku_fhir_concept(const MyakuCoding *codings, const char *text)
{
  JsonObject *concept = json_object_new();

  for (; codings && codings->code; codings++)
    myaku_fhir_append(concept, "coding", coding_new(codings));
  if (text)
    json_object_set_string_member(concept, "text", text);
  return concept;
}

JsonObject *
myaku_fhir_quantity(double value, const char *unit, const char *ucum)
{
  JsonObject *quantity = json_object_new();

  json_object_set_double_member(quantity, "value", value);
  json_object_set_string_member(quantity, "unit", *unit ? unit : ucum);
  json_object_set_string_member(quantity, "system", UCUM);
  json_object_set_string_member(quantity, "code", ucum);
  return quantity;
}

JsonObject *
myaku_fhir_reference(const char *url)
{
  return object_with("reference", url);
}

void
myaku_fhir_add_note(JsonObject *observation, const char *text)
{
  if (text && *text)
    myaku_fhir_append(observation, "note", object_with("text", text));
}

static void
set_time(JsonObject *object, const char *name, gint64 unix_s)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(unix_s);
  g_autofree char *text = g_date_time_format(time, "%Y-%m-%dT%H:%M:%S%:z");

  json_object_set_string_member(object, name, text);
}

/* On the bundle and on every resource, since a receiver may take them apart. */
static void
label_origin(const MyakuBundle *self, JsonObject *resource)
{
  MyakuOrigin origin = self->subject->recording->origin;
  const char *tag = myaku_origin_get_tag(origin);

  if (!tag)
    return;

  JsonObject *meta = json_object_new();

  myaku_fhir_append(meta, "tag", coding_new(&(MyakuCoding){"urn:myaku:origin", tag}));
  if (origin == MYAKU_ORIGIN_SIMULATED)
    myaku_fhir_append(
        meta, "security",
        coding_new(&(MyakuCoding){TERMINOLOGY "v3-ActReason", "HTEST", "test health data"}));
  json_object_set_object_member(resource, "meta", meta);
}

static JsonObject *
add_resource(MyakuBundle *self, const char *type, const char **url)
{
  g_autofree char *id = g_uuid_string_random();
  g_autofree char *full_url = g_strconcat("urn:uuid:", id, NULL);
  JsonObject *entry = myaku_fhir_append(self->root, "entry", object_with("fullUrl", full_url));
  JsonObject *resource = object_with("resourceType", type);

  json_object_set_string_member(resource, "id", id);
  json_object_set_object_member(entry, "resource", resource);
  if (url)
    *url = json_object_get_string_member(entry, "fullUrl");
  return resource;
}

static void
add_patient(MyakuBundle *self)
{
  const MyakuPatient *patient = self->subject->patient;
  const char *sex = myaku_sex_to_name(self->subject->person.sex);
  g_autofree char *born = patient ? myaku_patient_format_born(patient) : NULL;
  JsonObject *resource = add_resource(self, "Patient", &self->patient_url);

  if (patient) {
    myaku_fhir_append(resource, "identifier", object_with("value", patient->id));
    myaku_fhir_append(resource, "name", object_with("text", patient->name));
  }
  json_object_set_string_member(resource, "gender", sex ? sex : "unknown");
  if (born)
    json_object_set_string_member(resource, "birthDate", born);
}

static void
add_device(MyakuBundle *self)
{
  JsonObject *resource = add_resource(self, "Device", &self->device_url);
  const char *const names[] = {"Myaku", self->subject->recording->sensor};

  for (gsize i = 0; i < G_N_ELEMENTS(names) && *names[i]; i++)
    json_object_set_string_member(
        myaku_fhir_append(resource, "deviceName", object_with("name", names[i])), "type",
        i == 0 ? "model-name" : "other");
  myaku_fhir_append(resource, "version", object_with("value", MYAKU_VERSION));
  myaku_fhir_add_note(resource, "Not a certified medical device");
}

MyakuBundle *
myaku_bundle_new(const MyakuSubject *subject)
{
  MyakuBundle *self = g_new0(MyakuBundle, 1);

  self->subject = subject;
  self->root = object_with("resourceType", "Bundle");
  label_origin(self, self->root);
  json_object_set_string_member(self->root, "type", "collection");
  set_time(self->root, "timestamp", g_get_real_time() / G_USEC_PER_SEC);
  add_patient(self);
  add_device(self);
  return self;
}

void
myaku_bundle_free(MyakuBundle *self)
{
  json_object_unref(self->root);
  g_free(self);
}

JsonObject *
myaku_bundle_add_observation(MyakuBundle *self, const char *category, JsonObject *code,
                             gint64 from_unix_s, gint64 to_unix_s, const char **url)
{
  JsonObject *resource = add_resource(self, "Observation", url);

  label_origin(self, resource);
  json_object_set_string_member(resource, "status", "final");
  myaku_fhir_append(
      resource, "category",
      myaku_fhir_concept((MyakuCoding[]){{TERMINOLOGY "observation-category", category}, {0}},
                         NULL));
  json_object_set_object_member(resource, "code", code);
  json_object_set_object_member(resource, "subject", myaku_fhir_reference(self->patient_url));
  if (from_unix_s == to_unix_s) {
    set_time(resource, "effectiveDateTime", from_unix_s);
  } else {
    JsonObject *period = json_object_new();

    set_time(period, "start", from_unix_s);
    set_time(period, "end", to_unix_s);
    json_object_set_object_member(resource, "effectivePeriod", period);
  }
  return resource;
}
