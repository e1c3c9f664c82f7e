/* Series of beat intervals (GArrays of seconds), and their analysis. */
#pragma once

#include "analysis/analyzer.h"

typedef struct {
  double frequency_hz;
  double amplitude_s;
} MyakuTestWave;

GArray *myaku_test_series_new(void);
/* Appends intervals that swing about a mean by the sum of two waves. */
void myaku_test_series_add_waves(GArray *self, guint count, double mean_s, MyakuTestWave first,
                                 MyakuTestWave second);
/* Appends a breathing rhythm whose CVR-R is exactly this. */
void myaku_test_series_add_sinus(GArray *self, guint count, double cvrr);
void myaku_test_series_add_fibrillation(GArray *self, guint count, guint32 seed);
/* Moves the beat that ends an interval earlier by this share of it. */
void myaku_test_series_hasten(GArray *self, guint index, double share);

/* An analyzer for someone aged 45 that has been pushed the series, and has not advanced yet. */
MyakuAnalyzer *myaku_test_series_start(const GArray *self, MyakuIntervalKind kind);
MyakuResults *myaku_test_finish(MyakuAnalyzer *analyzer);
MyakuResults *myaku_test_series_analyze(const GArray *self);

#define myaku_assert_value(results, id, expected, tolerance)                                       \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_assert_cmpstr((results)->measures.of[id].reason.text, ==, NULL);                             \
    g_assert_true((results)->measures.of[id].has_value);                                           \
    g_assert_cmpfloat((results)->measures.of[id].value, >=, (expected) - (tolerance));             \
    g_assert_cmpfloat((results)->measures.of[id].value, <=, (expected) + (tolerance));             \
  }                                                                                                \
  G_STMT_END

/* The measure has no value, and its reason holds these words. */
void myaku_assert_reason(const MyakuResults *results, MyakuMeasureId id, const char *words);
