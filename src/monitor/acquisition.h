/* The thread behind a monitor: it runs the sensor and the analysis, and is reached by letters. */
#pragma once

#include "monitor/mailbox.h"
#include "monitor/monitor.h"
#include "monitor/traces.h"

typedef struct _MyakuAcquisition MyakuAcquisition;

/* All of it must outlive the acquisition. */
typedef struct {
  MyakuSensor *sensor;
  MyakuMonitorTap tap;
  double limit_s;
  MyakuTraces *traces;
  MyakuMailbox *outbox;
} MyakuAcquisitionPlan;

MyakuAcquisition *myaku_acquisition_new(void);
/* Letters may be posted before the start and after the end. */
void myaku_acquisition_post(MyakuAcquisition *self, MyakuLetter letter);
void myaku_acquisition_start(MyakuAcquisition *self, const MyakuAcquisitionPlan *plan);
/* Waits for the thread, if it runs. By then its last letter is in the outbox. */
void myaku_acquisition_stop(MyakuAcquisition *self);
void myaku_acquisition_free(MyakuAcquisition *self);
