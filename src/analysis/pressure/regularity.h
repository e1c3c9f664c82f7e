/* Neither method of estimating pressure holds in an irregular rhythm. */
#pragma once

#include "analysis/rhythm/rhythm.h"
#include "analysis/stage.h"

/* The rhythm as the screening stage gave it in these results. */
MyakuRhythm myaku_regularity_get_rhythm(const MyakuResults *results);

/* Why there can be no estimate; no phrase if there can. Until screening has enough beats to name
 * the rhythm, the latest intervals must be plainly even, if there are enough to tell. */
MyakuPhrase myaku_regularity_get_objection(MyakuAnalyzer *analyzer, MyakuRhythm rhythm);
