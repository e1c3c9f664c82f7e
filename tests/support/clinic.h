/* Patients and recordings for tests that need a clinic. */
#pragma once

#include "monitor/visit.h"

MyakuStore *myaku_test_store_new(void);
/* A woman born on 4 March 1975. Returns her key. */
gint64 myaku_test_add_patient(MyakuStore *store, const char *id, const char *name);

/* A visit on an unpaced sensor that ends by itself; it is not started. */
MyakuVisit *myaku_test_visit_new(MyakuStore *store, const char *address, gint64 patient_key,
                                 double duration_s);
void myaku_test_visit_await(MyakuVisit *visit);
/* All of it in one. Returns the recording's id. */
gint64 myaku_test_record(MyakuStore *store, const char *address, gint64 patient_key,
                         double duration_s);
