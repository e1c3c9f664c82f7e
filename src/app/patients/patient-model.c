#include "app/patients/patient-model.h"

#include "app/widgets/helpers.h"

#define KEY_DATA "patient-key"

struct _MyakuPatientModel {
  GObject parent_instance;

  MyakuWorkspace *workspace;
  GArray *keys;
};

static gint64
key_at(const GArray *keys, guint position)
{
  return g_array_index(keys, gint64, position);
}

static GType
get_item_type(GListModel *model)
{
  return G_TYPE_OBJECT;
}

static guint
get_n_items(GListModel *model)
{
  return MYAKU_PATIENT_MODEL(model)->keys->len;
}

static gpointer
get_item(GListModel *model, guint position)
{
  if (position >= get_n_items(model))
    return NULL;

  GObject *item = g_object_new(G_TYPE_OBJECT, NULL);
  gint64 key = key_at(MYAKU_PATIENT_MODEL(model)->keys, position);

  g_object_set_data_full(item, KEY_DATA, g_memdup2(&key, sizeof key), g_free);
  return item;
}

static void
init_list_model(GListModelInterface *iface)
{
  iface->get_item_type = get_item_type;
  iface->get_n_items = get_n_items;
  iface->get_item = get_item;
}

static gboolean
is_selected(GtkSelectionModel *model, guint position)
{
  MyakuPatientModel *self = MYAKU_PATIENT_MODEL(model);

  return position < self->keys->len &&
         key_at(self->keys, position) == myaku_workspace_get_patient_key(self->workspace);
}

static gboolean
select_item(GtkSelectionModel *model, guint position, gboolean unselect_rest)
{
  MyakuPatientModel *self = MYAKU_PATIENT_MODEL(model);

  if (position < self->keys->len)
    myaku_workspace_choose_patient(self->workspace, key_at(self->keys, position));
  return TRUE;
}

static void
init_selection_model(GtkSelectionModelInterface *iface)
{
  iface->is_selected = is_selected;
  iface->select_item = select_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(MyakuPatientModel, myaku_patient_model, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, init_list_model)
                                  G_IMPLEMENT_INTERFACE(GTK_TYPE_SELECTION_MODEL,
                                                        init_selection_model))

static void
on_patient_changed(MyakuPatientModel *self)
{
  if (self->keys->len > 0)
    gtk_selection_model_selection_changed(GTK_SELECTION_MODEL(self), 0, self->keys->len);
}

static void
myaku_patient_model_finalize(GObject *object)
{
  g_array_unref(MYAKU_PATIENT_MODEL(object)->keys);
  G_OBJECT_CLASS(myaku_patient_model_parent_class)->finalize(object);
}

static void
myaku_patient_model_class_init(MyakuPatientModelClass *class)
{
  G_OBJECT_CLASS(class)->finalize = myaku_patient_model_finalize;
}

static void
myaku_patient_model_init(MyakuPatientModel *self)
{
  self->keys = g_array_new(FALSE, FALSE, sizeof(gint64));
}

MyakuPatientModel *
myaku_patient_model_new(MyakuWorkspace *workspace)
{
  MyakuPatientModel *self = g_object_new(MYAKU_TYPE_PATIENT_MODEL, NULL);

  self->workspace = workspace;
  myaku_follow(workspace, "patient-changed", on_patient_changed, self);
  return self;
}

void
myaku_patient_model_set_keys(MyakuPatientModel *self, GArray *keys)
{
  guint n_shared = MIN(self->keys->len, keys->len);
  guint head = 0;
  guint tail = 0;

  /* What stays at either end keeps its rows, and so the scrolling and the focus. */
  while (head < n_shared && key_at(self->keys, head) == key_at(keys, head))
    head++;
  while (head + tail < n_shared &&
         key_at(self->keys, self->keys->len - 1 - tail) == key_at(keys, keys->len - 1 - tail))
    tail++;

  guint n_removed = self->keys->len - head - tail;
  guint n_added = keys->len - head - tail;

  /* In two steps, or the view would fetch every new item to look for the old ones among them. */
  if (n_removed > 0) {
    g_array_remove_range(self->keys, head, n_removed);
    g_list_model_items_changed(G_LIST_MODEL(self), head, n_removed, 0);
  }
  if (n_added > 0) {
    g_array_insert_vals(self->keys, head, &g_array_index(keys, gint64, head), n_added);
    g_list_model_items_changed(G_LIST_MODEL(self), head, 0, n_added);
  }
}

guint
myaku_patient_model_get_selected(MyakuPatientModel *self)
{
  gint64 chosen = myaku_workspace_get_patient_key(self->workspace);

  for (guint i = 0; i < self->keys->len; i++)
    if (key_at(self->keys, i) == chosen)
      return i;
  return GTK_INVALID_LIST_POSITION;
}

gint64
myaku_patient_model_get_item_key(gpointer item)
{
  return *(const gint64 *)g_object_get_data(item, KEY_DATA);
}
