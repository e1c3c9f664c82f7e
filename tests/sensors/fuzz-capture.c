/* The text of a capture, with the address in its first line. */
#include <sys/mman.h>
#include <unistd.h>

#include "sensors/devices/capture.h"
#include "support/fuzz.h"

static void
on_described(MyakuSetup *setup, gpointer user_data)
{
  g_assert_true(g_utf8_validate(setup->name, -1, NULL));
}

static void
on_received(const MyakuPacket *packet, gpointer user_data)
{
  g_assert_cmpint(packet->samples.index, >=, 0);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  int fd = memfd_create("capture", MFD_CLOEXEC);
  g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fd);

  g_assert_cmpint(write(fd, data, size), ==, size);
  for (const MyakuDriver *const *driver = myaku_drivers_get(); *driver; driver++) {
    g_autoptr(MyakuCapture) capture = myaku_capture_open(path, NULL);
    g_autoptr(MyakuDecoder) decoder =
        myaku_decoder_new(*driver, myaku_capture_get_options(capture, *driver),
                          &(MyakuDecoderHost){on_described, on_received}, NULL);

    if (decoder)
      myaku_capture_decode(capture, decoder, NULL);
  }
  close(fd);
  return 0;
}
