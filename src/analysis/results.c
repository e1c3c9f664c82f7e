#include "analysis/results.h"

#include "analysis/stage.h"

G_DEFINE_BOXED_TYPE(MyakuResults, myaku_results, myaku_results_ref, myaku_results_unref)

static void
clear_results(gpointer data)
{
  g_hash_table_unref(((MyakuResults *)data)->details);
}

MyakuResults *
myaku_results_new(double time_s)
{
  MyakuResults *self = g_atomic_rc_box_new0(MyakuResults);

  self->time_s = time_s;
  self->details = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  return self;
}

MyakuResults *
myaku_results_ref(MyakuResults *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
myaku_results_unref(MyakuResults *self)
{
  g_atomic_rc_box_release_full(self, clear_results);
}

gconstpointer
myaku_results_get_detail(const MyakuResults *self, const MyakuStage *stage)
{
  return g_hash_table_lookup(self->details, stage);
}

gpointer
myaku_results_add_detail(MyakuResults *self, const MyakuStage *stage)
{
  gpointer detail = g_malloc0(stage->detail_size);

  g_hash_table_insert(self->details, (gpointer)stage, detail);
  return detail;
}
