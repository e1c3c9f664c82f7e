/* Lets the real libserialport open a pseudo-terminal, which has no entry in sysfs and no modem
 * lines. It is linked into tests only. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#define PTY_IN_SYSFS "/sys/class/tty/pts/"
#define VIRTUAL_DEVICE "../../devices/virtual/tty/pts"

/* What lstat() compiles to in libraries built against an older glibc, such as Debian's. */
int __lxstat(int version, const char *path, struct stat *status);

static bool
is_pty_entry(const char *path)
{
  return strncmp(path, PTY_IN_SYSFS, strlen(PTY_IN_SYSFS)) == 0;
}

static int
describe(const char *path, struct stat *status)
{
  if (!is_pty_entry(path))
    return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
  *status = (struct stat){.st_mode = S_IFLNK | S_IRWXU};
  return 0;
}

int
lstat(const char *path, struct stat *status)
{
  return describe(path, status);
}

int
__lxstat(int version, const char *path, struct stat *status)
{
  return describe(path, status);
}

ssize_t
readlink(const char *path, char *target, size_t size)
{
  if (!is_pty_entry(path) || size < sizeof VIRTUAL_DEVICE)
    return readlinkat(AT_FDCWD, path, target, size);
  memcpy(target, VIRTUAL_DEVICE, sizeof VIRTUAL_DEVICE);
  return sizeof VIRTUAL_DEVICE - 1;
}

int
ioctl(int fd, unsigned long request, ...)
{
  int (*real_ioctl)(int, unsigned long, ...) = dlsym(RTLD_NEXT, "ioctl");
  va_list arguments;

  va_start(arguments, request);
  void *argument = va_arg(arguments, void *);
  va_end(arguments);

  int result = real_ioctl(fd, request, argument);
  bool is_modem_request =
      request == TIOCMGET || request == TIOCMSET || request == TIOCMBIS || request == TIOCMBIC;

  if (result == 0 || errno != ENOTTY || !is_modem_request)
    return result;
  if (request == TIOCMGET)
    *(int *)argument = 0;
  return 0;
}
