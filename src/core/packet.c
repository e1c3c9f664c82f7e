#include "core/packet.h"

MyakuPacket *
myaku_packet_copy(const MyakuPacket *self)
{
  MyakuPacket *copy = g_memdup2(self, sizeof *self);

  copy->samples.values = g_memdup2(self->samples.values, self->samples.count * sizeof(gint32));
  copy->name = g_strdup(self->name);
  copy->text = g_strdup(self->text);
  copy->cuff = g_memdup2(self->cuff, sizeof *self->cuff);
  return copy;
}

void
myaku_packet_free(MyakuPacket *self)
{
  g_free((gpointer)self->samples.values);
  g_free((gpointer)self->name);
  g_free((gpointer)self->text);
  g_free((gpointer)self->cuff);
  g_free(self);
}

void
myaku_sink_send(const MyakuSink *self, const MyakuPacket *packet)
{
  self->receive(packet, self->user_data);
}

void
myaku_sink_send_samples(const MyakuSink *self, guint channel, gint64 index, const gint32 *values,
                        gsize count)
{
  MyakuPacket packet = {.kind = MYAKU_PACKET_SAMPLES, .samples = {channel, index, count, values}};

  if (count > 0)
    myaku_sink_send(self, &packet);
}

void
myaku_sink_send_value(const MyakuSink *self, MyakuPacketKind kind, double time_s, const char *name,
                      double value)
{
  myaku_sink_send(self,
                  &(MyakuPacket){.kind = kind, .time_s = time_s, .name = name, .value = value});
}
