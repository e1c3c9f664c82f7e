#include "app/screening/grade-panel.h"

#include "app/ui.h"
#include "app/widgets/helpers.h"

/* By row, the best grade first. */
static const char *const row_classes[MYAKU_GRADE_TABLE_ROWS] = {NULL, "success", "warning",
                                                                "error"};

struct _MyakuGradePanel {
  GtkBox parent_instance;

  GtkLabel *title;
  GtkLabel *grade;
  GtkLabel *reason;
  GtkGrid *grid;
};

G_DEFINE_FINAL_TYPE(MyakuGradePanel, myaku_grade_panel, GTK_TYPE_BOX)

static GtkWidget *
get_cell(MyakuGradePanel *self, int row, int column)
{
  GtkWidget *cell = gtk_grid_get_child_at(self->grid, column, row);

  if (!cell) {
    cell = g_object_new(GTK_TYPE_LABEL, "xalign", column == 0 ? 0.0 : 0.5, "hexpand", column > 0,
                        "wrap", TRUE, "justify", GTK_JUSTIFY_CENTER, NULL);
    gtk_widget_add_css_class(cell, row == 0 ? "header" : "cell");
    gtk_grid_attach(self->grid, cell, column, row, 1, 1);
  }
  return cell;
}

static void
colour(GtkWidget *widget, guint row)
{
  for (guint each = 1; each < MYAKU_GRADE_TABLE_ROWS; each++)
    myaku_widget_set_class(widget, row_classes[each], each == row);
}

static void
show_cell(MyakuGradePanel *self, const MyakuGradeTable *table, guint row, guint column)
{
  GtkWidget *cell = get_cell(self, (int)row, (int)column);
  gboolean in_row = row > 0 && row == table->marked_row;
  gboolean marked = in_row && column == table->marked_column;
  g_autofree char *text = g_strconcat(marked ? "▸ " : "", table->cells[row][column], NULL);

  myaku_label_set(GTK_LABEL(cell), text);
  myaku_widget_set_class(cell, "marked", marked);
  myaku_widget_set_class(cell, "heading", in_row && column == 0);
  colour(cell, marked ? row : 0);
}

void
myaku_grade_panel_show(MyakuGradePanel *self, const MyakuGradeTable *table)
{
  myaku_label_set(self->title, table->title);
  myaku_label_set_or_hide(self->grade, table->marked_row ? table->verdict : NULL);
  myaku_label_set_or_hide(self->reason, table->marked_row ? NULL : table->verdict);
  colour(GTK_WIDGET(self->grade), table->marked_row);
  for (guint row = 0; row < MYAKU_GRADE_TABLE_ROWS; row++)
    for (guint column = 0; column < table->n_columns; column++)
      show_cell(self, table, row, column);
}

static void
myaku_grade_panel_class_init(MyakuGradePanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget_class, MYAKU_UI("screening/grade-panel.ui"));
  gtk_widget_class_bind_template_child(widget_class, MyakuGradePanel, title);
  gtk_widget_class_bind_template_child(widget_class, MyakuGradePanel, grade);
  gtk_widget_class_bind_template_child(widget_class, MyakuGradePanel, reason);
  gtk_widget_class_bind_template_child(widget_class, MyakuGradePanel, grid);
}

static void
myaku_grade_panel_init(MyakuGradePanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
