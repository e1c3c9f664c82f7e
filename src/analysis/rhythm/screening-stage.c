#include "analysis/rhythm/screening-stage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#include "analysis/rhythm/run.h"

/* A guided run stops waiting for normal beats once this many have shown an irregular rhythm. */
#define GIVE_UP_BEATS 150
/* The pulse is taken at once, but an ECG that completes its run this soon after replaces it. */
#define ECG_GRACE_S 120.0

typedef struct {
  gboolean exists;
  gboolean guided;
  MyakuSignal source;
  MyakuRun run; /* complete, or given up */
} Outcome;

typedef struct {
  MyakuIntervalReader reader;
  MyakuPerson person;
  MyakuRhythmTracker trackers[MYAKU_N_BEAT_SIGNALS];
  MyakuRhythmTally tallies[MYAKU_N_BEAT_SIGNALS];
  MyakuRun runs[MYAKU_N_BEAT_SIGNALS];

  MyakuScreeningPhase phase;
  double phase_start_s;
  double rest_end_s;
  double paced_end_s;
  Outcome resting;
  Outcome paced;
} Screening;

static double
get_time_s(const Screening *self)
{
  return myaku_analyzer_get_time_s(self->reader.analyzer);
}

static void
begin_runs(Screening *self, double start_s)
{
  for (MyakuSignal signal = 0; signal < MYAKU_N_BEAT_SIGNALS; signal++)
    self->runs[signal] = (MyakuRun){.start_s = start_s};
}

static gpointer
create(MyakuAnalyzer *analyzer)
{
  g_autofree Screening *self = g_new0(Screening, 1);

  begin_runs(self, -INFINITY);
  return myaku_interval_reader_init(&self->reader, analyzer) ? g_steal_pointer(&self) : NULL;
}

static void
configure(gpointer data, const MyakuPerson *person, GVariant *settings)
{
  Screening *self = data;

  self->person = *person;
}

static void
enter(Screening *self, MyakuScreeningPhase phase, double time_s)
{
  if (self->phase == MYAKU_SCREENING_PACED)
    self->paced_end_s = time_s;
  self->phase = phase;
  self->phase_start_s = time_s;
  begin_runs(self,
             phase == MYAKU_SCREENING_RESTING || phase == MYAKU_SCREENING_DONE ? INFINITY : time_s);
}

static void
end_test(Screening *self, double time_s)
{
  enter(self, self->resting.exists ? MYAKU_SCREENING_DONE : MYAKU_SCREENING_AUTOMATIC, time_s);
}

static void
receive(gpointer data, const MyakuPacket *packet)
{
  Screening *self = data;

  if (packet->kind != MYAKU_PACKET_COMMAND)
    return;
  if (g_str_equal(packet->name, MYAKU_COMMAND_SCREENING_START)) {
    if (self->phase != MYAKU_SCREENING_RESTING)
      enter(self, MYAKU_SCREENING_RESTING, packet->time_s);
    self->rest_end_s = packet->time_s + fmax(packet->value, 0);
  } else if (g_str_equal(packet->name, MYAKU_COMMAND_SCREENING_PACED)) {
    enter(self, MYAKU_SCREENING_PACED, packet->time_s);
  } else if (g_str_equal(packet->name, MYAKU_COMMAND_SCREENING_CANCEL) &&
             myaku_screening_phase_is_test(self->phase)) {
    end_test(self, packet->time_s);
  }
}

static void
take_interval(gpointer data, MyakuSignal signal, const MyakuInterval *interval)
{
  Screening *self = data;

  myaku_rhythm_tracker_add(&self->trackers[signal], interval);
  myaku_rhythm_tally_add(&self->tallies[signal], interval, &self->trackers[signal]);
  myaku_run_add(&self->runs[signal], interval, &self->trackers[signal]);
}

/* The pulse cannot overrule an irregular ECG: it misses the weaker beats. */
static MyakuSignal
choose_source(const Screening *self)
{
  const MyakuRun *ecg = &self->runs[MYAKU_SIGNAL_ECG];

  if (myaku_run_is_complete(ecg) || myaku_rhythm_is_irregular(myaku_run_get_rhythm(ecg)))
    return MYAKU_SIGNAL_ECG;
  return myaku_interval_reader_get_source(&self->reader);
}

static void
conclude_by_itself(Screening *self, double time_s)
{
  MyakuSignal source = choose_source(self);
  const MyakuRun *run = &self->runs[source];

  if (!myaku_run_is_complete(run))
    return;
  self->resting = (Outcome){.exists = TRUE, .source = source, .run = *run};
  self->phase = MYAKU_SCREENING_DONE;
  self->phase_start_s = time_s;
  if (source == MYAKU_SIGNAL_ECG || time_s > run->to_s + ECG_GRACE_S)
    begin_runs(self, INFINITY);
}

static void
conclude_test(Screening *self, double time_s)
{
  MyakuSignal source = choose_source(self);
  const MyakuRun *run = &self->runs[source];
  gboolean irregular = myaku_rhythm_is_irregular(myaku_run_get_rhythm(run));
  gboolean paced = self->phase == MYAKU_SCREENING_PACED;
  MyakuPhrase notice = paced ? MYAKU_PHRASE(N_("Paced breathing finished: breathe normally"))
                             : MYAKU_PHRASE(N_("Screening test finished"));

  if (!myaku_run_is_complete(run) && !(irregular && run->tally.n_beats >= GIVE_UP_BEATS))
    return;
  *(paced ? &self->paced : &self->resting) =
      (Outcome){.exists = TRUE, .guided = TRUE, .source = source, .run = *run};
  myaku_analyzer_note(self->reader.analyzer, MYAKU_EVENT_NOTICE,
                      irregular ? MYAKU_PHRASE(N_("Screening test ended: the rhythm is irregular"))
                                : notice);
  end_test(self, time_s);
}

static void
step(Screening *self, gboolean at_end)
{
  double time_s = get_time_s(self);

  if (self->phase == MYAKU_SCREENING_RESTING && time_s >= self->rest_end_s)
    enter(self, MYAKU_SCREENING_COUNTING, self->rest_end_s);
  myaku_interval_reader_read(&self->reader, at_end, take_interval, self);
  if (myaku_screening_phase_is_test(self->phase))
    conclude_test(self, time_s);
  else
    conclude_by_itself(self, time_s);
}

static void
advance(gpointer data, double time_s)
{
  step(data, FALSE);
}

static void
finish(gpointer data)
{
  step(data, TRUE);
}

MyakuPhrase
myaku_screening_get_objection(const MyakuPerson *person, MyakuRhythm rhythm)
{
  if (person->has_pacemaker)
    return MYAKU_PHRASE(N_("A pacemaker sets the rhythm"));
  return myaku_rhythm_get_objection(rhythm);
}

static MyakuPhrase
name_source(const Screening *self, const Outcome *outcome)
{
  /* Ready-made intervals are taken for an ECG's, but nothing shows that they are. */
  if (outcome->source == MYAKU_SIGNAL_ECG &&
      myaku_interval_reader_is_ready_made(&self->reader, MYAKU_SIGNAL_ECG))
    return outcome->guided ? MYAKU_PHRASE(N_("From beat intervals, in a guided test"))
                           : MYAKU_PHRASE(N_("From beat intervals"));
  if (outcome->source == MYAKU_SIGNAL_ECG)
    return outcome->guided ? MYAKU_PHRASE(N_("From the ECG, in a guided test"))
                           : MYAKU_PHRASE(N_("From the ECG"));
  return outcome->guided
             ? MYAKU_PHRASE(N_("From the pulse, in a guided test; it reads higher than an ECG"))
             : MYAKU_PHRASE(N_("From the pulse, which reads higher than an ECG"));
}

/* Ectopy before a clean run leaves its figure sound, though not fit for a grade. */
static MyakuMeasure
measure_outcome(const Screening *self, const Outcome *outcome)
{
  MyakuRhythm rhythm = myaku_run_get_rhythm(&outcome->run);
  MyakuMeasure cvrr;

  if (self->person.has_pacemaker || rhythm == MYAKU_RHYTHM_FIBRILLATION ||
      !myaku_run_is_complete(&outcome->run))
    return myaku_measure_reason(myaku_screening_get_objection(&self->person, rhythm));
  cvrr = myaku_measure_value(myaku_run_get_cvrr(&outcome->run));
  cvrr.note = name_source(self, outcome);
  return cvrr;
}

static MyakuPhrase
explain_wait(const Screening *self, MyakuScope scope)
{
  MyakuSignal source = choose_source(self);
  const MyakuRun *run = &self->runs[source];
  MyakuPhrase objection = myaku_screening_get_objection(&self->person, myaku_run_get_rhythm(run));
  MyakuPhrase trouble = myaku_interval_reader_get_trouble(&self->reader, source);

  if (objection.text)
    return objection;
  if (trouble.text && (scope == MYAKU_SCOPE_NOW || run->longest == 0))
    return trouble;
  if (run->was_noisy)
    return myaku_interval_reader_explain_jitter(&self->reader, source);
  if (self->phase == MYAKU_SCREENING_RESTING)
    return MYAKU_PHRASE(N_("The rest before the test is not over"));
  return MYAKU_PHRASE(N_("Needs {1} consecutive normal beats, has {2}"), MYAKU_CVRR_INTERVALS,
                      scope == MYAKU_SCOPE_NOW ? run->count : run->longest);
}

static void
describe_outcome(const Screening *self, MyakuMeasure *of, MyakuScreeningDetail *detail)
{
  const MyakuRun *run = &self->resting.run;
  MyakuPhrase objection = myaku_screening_get_objection(&self->person, myaku_run_get_rhythm(run));

  /* A calm minute that nobody chose does not speak for a recording that is irregular overall. */
  if (!objection.text && !self->resting.guided)
    objection =
        myaku_rhythm_get_objection(myaku_rhythm_tally_get(&self->tallies[self->resting.source]));
  of[MYAKU_MEASURE_CVRR] = measure_outcome(self, &self->resting);
  if (objection.text) {
    of[MYAKU_MEASURE_DIABETES_RISK] = of[MYAKU_MEASURE_STRESS] = myaku_measure_reason(objection);
  } else {
    of[MYAKU_MEASURE_DIABETES_RISK] =
        myaku_grade_diabetes_risk(of[MYAKU_MEASURE_CVRR].value, &self->person);
    of[MYAKU_MEASURE_STRESS] = myaku_grade_stress(of[MYAKU_MEASURE_CVRR].value);
  }
  detail->guided = self->resting.guided;
  detail->source = self->resting.source;
  if (myaku_run_is_complete(run)) {
    detail->from_s = run->from_s;
    detail->to_s = run->to_s;
  }
}

/* A test under way hides the earlier result on screen, but one left unfinished does not lose it. */
static void
describe_resting(const Screening *self, MyakuScope scope, MyakuMeasure *of,
                 MyakuScreeningDetail *detail)
{
  gboolean paced = self->phase == MYAKU_SCREENING_PACED;

  if (self->resting.exists &&
      (scope == MYAKU_SCOPE_WHOLE || paced || !myaku_screening_phase_is_test(self->phase)))
    describe_outcome(self, of, detail);
  else
    of[MYAKU_MEASURE_CVRR] = of[MYAKU_MEASURE_DIABETES_RISK] = of[MYAKU_MEASURE_STRESS] =
        myaku_measure_reason(paced ? MYAKU_PHRASE(N_("Needs a run at rest, with free breathing"))
                                   : explain_wait(self, scope));
  if (paced && scope == MYAKU_SCOPE_NOW)
    of[MYAKU_MEASURE_STRESS] =
        myaku_measure_reason(MYAKU_PHRASE(N_("Not graded during paced breathing")));
}

static MyakuRhythm
get_rhythm(const Screening *self, MyakuSignal signal, MyakuScope scope)
{
  return scope == MYAKU_SCOPE_NOW ? myaku_screening_get_signal_rhythm(self, signal)
                                  : myaku_rhythm_tally_get(&self->tallies[signal]);
}

/* A beat that comes early ejects little, so the pulse can be far slower than the heart. */
static void
qualify_pulse_rate(const Screening *self, MyakuScope scope, MyakuMeasure *rate)
{
  if (rate->has_value && !rate->note.text &&
      (myaku_rhythm_is_irregular(get_rhythm(self, MYAKU_SIGNAL_PULSE, scope)) ||
       myaku_rhythm_is_irregular(get_rhythm(self, MYAKU_SIGNAL_ECG, scope))))
    rate->note = MYAKU_PHRASE(N_("Irregular rhythm: the heart may be faster"));
}

static void
describe(gpointer data, MyakuScope scope, MyakuResults *results, gpointer room)
{
  const Screening *self = data;
  MyakuMeasure *of = results->measures.of;
  MyakuSignal source = choose_source(self);
  gboolean paced = self->phase == MYAKU_SCREENING_PACED;
  MyakuScreeningDetail *detail = room;

  *detail = (MyakuScreeningDetail){
      .phase = self->phase,
      .phase_start_s = self->phase_start_s,
      .rest_end_s = self->rest_end_s,
      .n_intervals = self->runs[source].count,
      .n_restarts = self->runs[source].n_restarts,
      .source = source,
      .paced_end_s = paced ? results->time_s : self->paced_end_s,
      .rhythm = get_rhythm(self, source, scope),
      .person = self->person,
  };
  of[MYAKU_MEASURE_RHYTHM] = myaku_rhythm_to_measure(detail->rhythm);
  qualify_pulse_rate(self, scope, &of[MYAKU_MEASURE_PULSE_RATE]);
  describe_resting(self, scope, of, detail);
  if (self->paced.exists && (scope == MYAKU_SCOPE_WHOLE || !paced))
    of[MYAKU_MEASURE_CVRR_PACED] = measure_outcome(self, &self->paced);
  else if (paced)
    of[MYAKU_MEASURE_CVRR_PACED] = myaku_measure_reason(explain_wait(self, scope));
}

MyakuRhythm
myaku_screening_get_signal_rhythm(gconstpointer stage, MyakuSignal signal)
{
  const Screening *self = stage;

  return self ? myaku_rhythm_tracker_get(&self->trackers[signal], get_time_s(self))
              : MYAKU_RHYTHM_UNKNOWN;
}

MyakuRhythm
myaku_screening_get_rhythm(gconstpointer stage)
{
  return stage ? myaku_screening_get_signal_rhythm(stage, choose_source(stage))
               : MYAKU_RHYTHM_UNKNOWN;
}

const MyakuStage myaku_screening_stage = {
    .detail_size = sizeof(MyakuScreeningDetail),
    .create = create,
    .destroy = g_free,
    .configure = configure,
    .receive = receive,
    .advance = advance,
    .finish = finish,
    .describe = describe,
};
