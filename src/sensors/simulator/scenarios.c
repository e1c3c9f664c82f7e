#include <glib/gi18n-lib.h>

#include "sensors/simulator/script.h"

#define RADIO "ecg=no,optics=no,radio=haemoglobin"

static const MyakuScenario scenarios[] = {
    {"rest", N_("A healthy adult at rest"), ""},
    {"low-variability", N_("Little variation between beats, as in autonomic neuropathy"),
     "age=62,cvrr=1.2,rate=80"},
    {"high-variability", N_("A young adult with strong sinus arrhythmia"), "age=22,cvrr=8,rate=62"},
    {"paced-breathing", N_("Deep breathing, six times a minute"), "breathing=6,paced,cvrr=8"},
    {"fibrillation", N_("Atrial fibrillation"), "age=74,fibrillation,rate=95"},
    {"ectopy", N_("Frequent premature ventricular beats"), "age=66,ectopy=0.12"},
    {"slow", N_("A slow heart, 35 beats a minute"), "rate=35"},
    {"fast", N_("A fast heart, 160 beats a minute"), "rate=160,cvrr=1,arrival=0.26"},
    {"asystole", N_("The heart stops after 30 seconds"), "asystole"},
    {"exercise", N_("Rate and pressure rise after a minute, and recover"),
     "from=60,until=180,ramp=40,rate-change=45,pressure-change=30"},
    {"pressure-swing", N_("Systolic pressure rises by 40 mmHg and falls again, in six minutes"),
     "systolic=110,diastolic=72,from=60,until=240,ramp=120,pressure-change=40"},
    /* xgettext:no-c-format */
    {"desaturation", N_("SpO₂ falls to 80% and recovers"), "until=90,ramp=30,spo2-change=-17.5"},
    {"lead-off", N_("An electrode is loose from 30 to 45 seconds"), "lead-off,until=45"},
    {"finger-off", N_("The finger is out of the probe from 30 to 45 seconds"),
     "finger-off,until=45"},
    {"motion", N_("The hand moves from 30 to 45 seconds"), "motion=4,until=45"},
    {"cold-finger", N_("A cold finger with a weak pulse"), "optics=ac,amplifier,temperature=18"},
    {"dark-skin", N_("Deeply pigmented skin, which needs more light"), "skin=6"},
    {"low-perfusion", N_("A pulse too weak for oximetry"), "perfusion=0.04"},
    {"wrist", N_("Three electrodes and an AC-coupled pulse sensor"),
     "ecg=three-electrodes,optics=ac"},
    {"ecg-only", N_("An ECG and no pulse sensor"), "optics=no"},
    {"pulse-only", N_("An oximeter and no ECG"), "ecg=no"},
    {"hum", N_("Mains hum on the ECG"), "hum=0.2"},
    {"flicker", N_("Lamp flicker and drifting daylight, on an oximeter with dark samples"),
     "optics=dark,flicker=5,daylight=10"},
    {"two-stage", N_("An oximeter with DC and AC channels, two amplifiers and an offset"),
     "optics=two-stage,amplifier,flicker=1,daylight=2"},
    {"swapped", N_("A probe whose red and infrared are swapped"), "swapped"},
    {"fixed-led", N_("A sensor whose LED cannot be set"), "control=no"},
    {"stuck-led", N_("A dim sensor that ignores the request for more light"),
     "control=ignored,brightness=0.3"},
    {"low-battery", N_("A sensor whose battery is nearly empty"), "battery=5"},
    {"contactless", N_("A person resting on the contactless sensor"), RADIO},
    {"contactless-drift", N_("A resonance that drifts across half the band"), RADIO ",drift=0.25"},
    {"contactless-away", N_("The person leaves the contactless sensor from 30 to 40 seconds"),
     RADIO ",leaves,until=40"},
    {"contactless-empty", N_("A contactless sensor with no resonance in its band"),
     RADIO ",resonance=5"},
    {"contactless-stepping", N_("The person steps in place from 30 to 150 seconds"),
     RADIO ",stepping=3,until=150,ramp=40,rate-change=15"},
    {"contactless-drowsy", N_("The pulse slows after three minutes, as in drowsiness"),
     RADIO ",from=180,ramp=60,rate-change=-10"},
    {"contactless-cuff", N_("The contactless sensor under a deflating cuff"), RADIO ",cuff=3"},
    {NULL},
};

const MyakuScenario *
myaku_scenarios_get(void)
{
  return scenarios;
}
