#include "store/internal/shared.h"

/* The position is the number in the database. Events have a table of their own. */
static const MyakuPacketKind stored_kinds[] = {
    MYAKU_PACKET_INTERVAL, MYAKU_PACKET_READING, MYAKU_PACKET_STATE,
    MYAKU_PACKET_CONTROL,  MYAKU_PACKET_COMMAND, MYAKU_PACKET_EVENT,
};

void
myaku_sql_add_packet(MyakuTransaction *sql, gint64 recording_id, gint64 number,
                     const MyakuPacket *packet)
{
  if (packet->kind == MYAKU_PACKET_EVENT) {
    myaku_sql_run(sql, "INSERT INTO events VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)",
                  SQL_INT(recording_id), SQL_REAL(packet->time_s),
                  SQL_TEXT(myaku_text_or_empty(packet->name)), SQL_REAL(packet->value),
                  SQL_PHRASE(packet->phrase), SQL_TEXT(packet->text));
    return;
  }
  for (guint kind = 0; kind < G_N_ELEMENTS(stored_kinds); kind++)
    if (stored_kinds[kind] == packet->kind)
      myaku_sql_run(sql, "INSERT INTO packets VALUES (?, ?, ?, ?, ?, ?)", SQL_INT(recording_id),
                    SQL_REAL(packet->time_s), SQL_INT(number), SQL_INT(kind),
                    SQL_TEXT(packet->name), SQL_REAL(packet->value));
}

void
myaku_sql_load_packets(MyakuTransaction *sql, gint64 recording_id, double from_s, double until_s,
                       GQueue *packets)
{
  g_autoptr(MyakuQuery) rows = myaku_sql_query(
      sql,
      "SELECT kind, time_s, name, value, NULL, 0, 0, NULL, 0 AS is_event, number FROM packets"
      "  WHERE recording = ?1 AND time_s >= ?2 AND time_s < ?3 "
      "UNION ALL "
      "SELECT ?4, time_s, category, value, phrase, number_1, number_2, text, 1, key FROM events"
      "  WHERE recording = ?1 AND time_s >= ?2 AND time_s < ?3 "
      "ORDER BY time_s, is_event, number",
      SQL_INT(recording_id), SQL_REAL(from_s), SQL_REAL(until_s),
      SQL_INT(G_N_ELEMENTS(stored_kinds) - 1));

  while (myaku_query_next(rows)) {
    guint64 kind = (guint64)myaku_query_int(rows, 0);
    const char *name = myaku_query_text(rows, 2);

    if (kind >= G_N_ELEMENTS(stored_kinds) ||
        (!name && stored_kinds[kind] != MYAKU_PACKET_INTERVAL)) {
      myaku_sql_fail_as_damaged(sql);
      return;
    }

    MyakuPacket packet = {
        .kind = stored_kinds[kind],
        .time_s = myaku_query_real(rows, 1),
        .name = name,
        .value = myaku_query_real(rows, 3),
        .phrase = myaku_query_phrase(rows, 4),
        .text = myaku_query_text(rows, 7),
    };

    g_queue_push_tail(packets, myaku_packet_copy(&packet));
  }
}
