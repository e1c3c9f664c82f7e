#include "store/internal/running.h"

#include <fcntl.h>
#include <unistd.h>

static struct flock
describe_lock(short type, gint64 recording_id)
{
  /* A length of 0 reaches to the end of any file. */
  return (struct flock){
      .l_type = type, .l_whence = SEEK_SET, .l_start = recording_id, .l_len = recording_id > 0};
}

static char *
get_lock_path(const char *database_path)
{
  return g_strconcat(database_path, MYAKU_RUNNING_SUFFIX, NULL);
}

int
myaku_running_claim(const char *database_path, gint64 recording_id)
{
  g_autofree char *path = get_lock_path(database_path);
  struct flock lock = describe_lock(F_RDLCK, recording_id);
  int fd = open(path, O_RDONLY | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);

  /* Unlike a process's lock, that of a descriptor is also seen by the process itself. */
  if (fd >= 0 && fcntl(fd, F_OFD_SETLK, &lock) != 0) {
    close(fd);
    return -1;
  }
  return fd;
}

gboolean
myaku_running_is_claimed(const char *database_path, gint64 recording_id)
{
  g_autofree char *path = get_lock_path(database_path);
  struct flock lock = describe_lock(F_WRLCK, recording_id);
  int fd = open(path, O_RDONLY | O_CLOEXEC);

  if (fd < 0)
    return FALSE;

  gboolean is_claimed = fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;

  close(fd);
  return is_claimed;
}
