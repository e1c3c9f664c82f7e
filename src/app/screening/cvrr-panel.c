#include "app/screening/cvrr-panel.h"

#include <glib/gi18n-lib.h>

#include "app/ui.h"
#include "app/widgets/helpers.h"
#include "core/calendar.h"
#include "report/screening-tables.h"
#include "store/findings.h"

#define N_EARLIER_SHOWN 2

struct _MyakuCvrrPanel {
  GtkBox parent_instance;

  MyakuWorkspace *workspace;
  gboolean filling; /* the fields are being set by us, not by the user */

  GtkWidget *stranger;
  GtkEditable *age;
  GtkCheckButton *pacemaker;
  GtkLabel *value;
  GtkLabel *standing;
  GtkLabel *source;
  GtkLabel *norm;
  GtkLabel *paced;
  GtkBox *earlier;
  GtkLabel *earlier_title;
};

G_DEFINE_FINAL_TYPE(MyakuCvrrPanel, myaku_cvrr_panel, GTK_TYPE_BOX)

/* Normalizing takes the full-width digits of a Japanese keyboard. */
static MyakuPerson
read_fields(MyakuCvrrPanel *self)
{
  g_autofree char *text = g_utf8_normalize(gtk_editable_get_text(self->age), -1, G_NORMALIZE_NFKC);
  MyakuPerson person = {.has_pacemaker = gtk_check_button_get_active(self->pacemaker)};
  guint64 years = 0;

  person.has_age =
      g_ascii_string_to_unsigned(g_strstrip(text), 10, 0, MYAKU_MAX_AGE_YEARS, &years, NULL);
  person.age_years = (guint)years;
  return person;
}

static gboolean
is_age_mistyped(MyakuCvrrPanel *self)
{
  return *gtk_editable_get_text(self->age) && !read_fields(self).has_age;
}

static void
on_typed(MyakuCvrrPanel *self)
{
  MyakuPerson person = read_fields(self);

  myaku_widget_set_class(GTK_WIDGET(self->age), "error", is_age_mistyped(self));
  if (!self->filling) {
    myaku_workspace_set_typed_person(self->workspace, &person);
    myaku_cvrr_panel_update(self);
  }
}

static void
fill_fields(MyakuCvrrPanel *self)
{
  gboolean registered = myaku_workspace_get_patient_key(self->workspace) != 0;
  MyakuPerson person = registered ? (MyakuPerson){0} : myaku_workspace_get_person(self->workspace);
  MyakuPerson shown = read_fields(self);
  g_autofree char *age = g_strdup_printf("%u", person.age_years);

  gtk_widget_set_visible(self->stranger, !registered);
  self->filling = TRUE;
  if (registered || shown.has_age != person.has_age || shown.age_years != person.age_years)
    gtk_editable_set_text(self->age, person.has_age ? age : "");
  gtk_check_button_set_active(self->pacemaker, person.has_pacemaker);
  self->filling = FALSE;
}

static char *
format_percent(const MyakuMeasure *cvrr)
{
  g_autofree char *number = myaku_measure_format(MYAKU_MEASURE_CVRR, cvrr);

  return cvrr->has_value ? g_strdup_printf(_("%s%%"), number) : g_steal_pointer(&number);
}

static void
show_norm(MyakuCvrrPanel *self, const MyakuMeasure *cvrr)
{
  MyakuPerson person = myaku_workspace_get_person(self->workspace);
  const char *standing = myaku_screening_compare_with_norm(cvrr, &person);
  gboolean low = standing && myaku_cvrr_is_below_limit(cvrr->value, myaku_cvrr_find_norm(&person));
  g_autofree char *norm =
      is_age_mistyped(self)
          ? g_strdup_printf(_("The age must be a whole number from 0 to %d"), MYAKU_MAX_AGE_YEARS)
          : myaku_screening_describe_norm(&person);

  myaku_label_set(self->norm, norm);
  myaku_label_set_or_hide(self->standing, standing);
  myaku_widget_set_class(GTK_WIDGET(self->standing), "warning", low);
}

void
myaku_cvrr_panel_update(MyakuCvrrPanel *self)
{
  MyakuResults *results = myaku_workspace_get_results(self->workspace);
  MyakuMeasure cvrr = results ? results->measures.of[MYAKU_MEASURE_CVRR] : (MyakuMeasure){0};
  MyakuMeasure paced = results ? results->measures.of[MYAKU_MEASURE_CVRR_PACED] : (MyakuMeasure){0};
  g_autofree char *value = format_percent(&cvrr);
  g_autofree char *source = myaku_phrase_translate(cvrr.has_value ? &cvrr.note : &cvrr.reason);
  g_autofree char *paced_value =
      paced.has_value ? format_percent(&paced) : myaku_phrase_translate(&paced.reason);
  g_autofree char *paced_line = g_strdup_printf(_("With paced breathing: %s"), paced_value);

  myaku_label_set(self->value, value);
  myaku_widget_set_class(GTK_WIDGET(self->value), "dim-label", !cvrr.has_value);
  myaku_label_set(self->source, *source ? source : _("Variation of 100 beat intervals at rest"));
  myaku_label_set_or_hide(self->paced, myaku_measure_applies(&paced) ? paced_line : NULL);
  show_norm(self, &cvrr);
}

static GtkWidget *
make_visit(const MyakuTrendPoint *point)
{
  g_autofree char *date = myaku_format_day(point->started_unix_s);
  g_autofree char *value = format_percent(&point->measure);
  g_autofree char *source = myaku_phrase_translate(&point->measure.note);
  const char *origin = myaku_origin_get_label(point->origin);
  g_autofree char *markup =
      g_markup_printf_escaped("<b>%s</b> <small>%s\n%s</small>", value, origin ? origin : "", date);

  return g_object_new(GTK_TYPE_LABEL, "label", markup, "use-markup", TRUE, "tooltip-text", source,
                      "ellipsize", PANGO_ELLIPSIZE_END, "yalign", 0.0, NULL);
}

void
myaku_cvrr_panel_set_earlier(MyakuCvrrPanel *self, const GArray *trend)
{
  GtkWidget *visit;

  while ((visit = gtk_widget_get_next_sibling(GTK_WIDGET(self->earlier_title))))
    gtk_box_remove(self->earlier, visit);
  for (guint i = 1; i <= MIN(trend->len, N_EARLIER_SHOWN); i++)
    gtk_box_append(self->earlier,
                   make_visit(&g_array_index(trend, MyakuTrendPoint, trend->len - i)));
  myaku_label_set(self->earlier_title, trend->len > 0 ? _("Earlier") : _("No earlier values"));
  gtk_widget_set_visible(GTK_WIDGET(self->earlier),
                         myaku_workspace_get_patient_key(self->workspace) != 0);
}

static void
myaku_cvrr_panel_class_init(MyakuCvrrPanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("screening/cvrr-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, stranger);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, age);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, pacemaker);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, value);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, standing);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, source);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, norm);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, paced);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, earlier);
  gtk_widget_class_bind_template_child(widget_class, MyakuCvrrPanel, earlier_title);
  gtk_widget_class_bind_template_callback(widget_class, on_typed);
}

static void
myaku_cvrr_panel_init(MyakuCvrrPanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

void
myaku_cvrr_panel_attach(MyakuCvrrPanel *self, MyakuWorkspace *workspace)
{
  self->workspace = workspace;
  myaku_follow(workspace, "patient-changed", fill_fields, self);
  fill_fields(self);
}
