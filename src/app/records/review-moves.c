/* The review view's actions that move the cursor, the calipers and the view. */
#include "app/records/review-view-private.h"

#include <math.h>

#include "app/widgets/waveform.h"

#define COARSE_STEP_PX 8
#define ZOOM_STEP 2.0

static MyakuTape *
get_tape(GtkWidget *widget)
{
  return MYAKU_REVIEW_VIEW(widget)->tape;
}

/* From where it is, unless the view has been scrolled away from it. */
static double
get_origin_s(MyakuTape *tape)
{
  double span_s = myaku_tape_get_span_s(tape);
  double offset_s = tape->cursor_s - tape->from_s;

  return offset_s >= 0 && offset_s * tape->px_per_s <= tape->width_px + 1
             ? tape->cursor_s
             : tape->from_s + span_s / 2;
}

static void
on_step(GtkWidget *widget, const char *name, GVariant *pixels)
{
  MyakuTape *tape = get_tape(widget);

  myaku_tape_set_cursor(tape, tape->lane,
                        get_origin_s(tape) + g_variant_get_int32(pixels) / tape->px_per_s);
}

static void
on_turn(GtkWidget *widget, const char *name, GVariant *direction)
{
  MyakuTape *tape = get_tape(widget);
  double shift_s = g_variant_get_int32(direction) * myaku_tape_get_span_s(tape);
  double cursor_s = get_origin_s(tape) + shift_s;

  myaku_tape_pan(tape, tape->from_s + shift_s);
  myaku_tape_set_cursor(tape, tape->lane, cursor_s);
}

static void
on_end(GtkWidget *widget, const char *name, GVariant *direction)
{
  MyakuTape *tape = get_tape(widget);

  myaku_tape_set_cursor(tape, tape->lane,
                        g_variant_get_int32(direction) * tape->recording->duration_s);
}

static void
on_beat(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuTape *tape = get_tape(widget);
  gboolean any = g_str_equal(name, "review.beat");
  int direction = g_variant_get_int32(parameter);

  if (tape->lane >= MYAKU_N_BEAT_SIGNALS)
    return;

  const GArray *beats = myaku_editing_get_beats(tape->editing, tape->lane);
  double from_s = get_origin_s(tape);
  gint64 i = direction > 0 ? myaku_beats_find(beats, nextafter(from_s, INFINITY))
                           : (gint64)myaku_beats_find(beats, from_s) - 1;

  for (; i >= 0 && i < beats->len; i += direction) {
    if (any || myaku_beats_at(beats, i)->kind != MYAKU_BEAT_NORMAL) {
      myaku_tape_set_cursor(tape, tape->lane, myaku_beats_at(beats, i)->time_s);
      return;
    }
  }
  gtk_widget_error_bell(widget);
}

static void
on_lane(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuTape *tape = get_tape(widget);
  int direction = g_variant_get_int32(parameter);

  for (int lane = (int)tape->lane + direction; lane >= 0 && lane < MYAKU_N_SIGNALS;
       lane += direction) {
    if (myaku_tape_has_lane(tape, lane)) {
      myaku_tape_set_cursor(tape, lane, get_origin_s(tape));
      return;
    }
  }
}

/* No direction is the standard speed. */
static void
on_zoom(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuTape *tape = get_tape(widget);
  int direction = g_variant_get_int32(parameter);

  myaku_tape_zoom(tape,
                  direction ? tape->px_per_s * pow(ZOOM_STEP, direction)
                            : MYAKU_REVIEW_SPEED_MM_S * myaku_widget_get_px_per_mm(widget),
                  get_origin_s(tape));
}

static void
on_calipers(GtkWidget *widget, const char *name, GVariant *parameter)
{
  MyakuTape *tape = get_tape(widget);

  myaku_tape_set_anchor(tape, isnan(tape->anchor_s) ? get_origin_s(tape) : NAN);
  gtk_widget_grab_focus(widget);
}

static gboolean
on_escape(GtkWidget *widget, GVariant *arguments, gpointer user_data)
{
  if (isnan(get_tape(widget)->anchor_s))
    return gtk_widget_activate_action(widget, "records.back", NULL);
  myaku_tape_set_anchor(get_tape(widget), NAN);
  return TRUE;
}

void
myaku_review_view_install_moves(GtkWidgetClass *class)
{
  static const struct {
    const char *name;
    GtkWidgetActionActivateFunc activate;
    guint back_key;
    guint on_key;
    GdkModifierType modifiers;
    int amount;
  } moves[] = {
      {"review.step", on_step, GDK_KEY_Left, GDK_KEY_Right, 0, COARSE_STEP_PX},
      {"review.nudge", on_step, GDK_KEY_Left, GDK_KEY_Right, GDK_SHIFT_MASK, 1},
      {"review.beat", on_beat, GDK_KEY_Left, GDK_KEY_Right, GDK_CONTROL_MASK, 1},
      {"review.unusual-beat", on_beat, GDK_KEY_bracketleft, GDK_KEY_bracketright, 0, 1},
      {"review.lane", on_lane, GDK_KEY_Up, GDK_KEY_Down, 0, 1},
      {"review.turn", on_turn, GDK_KEY_Page_Up, GDK_KEY_Page_Down, 0, 1},
      {"review.end", on_end, GDK_KEY_Home, GDK_KEY_End, 0, 1},
      {"review.zoom", on_zoom, GDK_KEY_minus, GDK_KEY_plus, 0, 1},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(moves); i++) {
    gtk_widget_class_install_action(class, moves[i].name, "i", moves[i].activate);
    gtk_widget_class_add_binding_action(class, moves[i].back_key, moves[i].modifiers, moves[i].name,
                                        "i", -moves[i].amount);
    gtk_widget_class_add_binding_action(class, moves[i].on_key, moves[i].modifiers, moves[i].name,
                                        "i", moves[i].amount);
  }
  gtk_widget_class_add_binding_action(class, GDK_KEY_equal, 0, "review.zoom", "i", 1);
  gtk_widget_class_add_binding_action(class, GDK_KEY_KP_Add, 0, "review.zoom", "i", 1);
  gtk_widget_class_add_binding_action(class, GDK_KEY_KP_Subtract, 0, "review.zoom", "i", -1);
  gtk_widget_class_add_binding_action(class, GDK_KEY_0, 0, "review.zoom", "i", 0);
  gtk_widget_class_install_action(class, "review.calipers", NULL, on_calipers);
  gtk_widget_class_add_binding_action(class, GDK_KEY_c, 0, "review.calipers", NULL);
  gtk_widget_class_add_binding(class, GDK_KEY_Escape, 0, on_escape, NULL);
}
