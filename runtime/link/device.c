#include "link/device.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <string.h>
#include <sys/stat.h>

static void explain_refusal(const char *path, pl_error *error) {
  struct stat status;
  const struct group *group = stat(path, &status) == 0 ? getgrgid(status.st_gid) : NULL;
  pl_fail(error, "no permission to open %s: ", path);
  if (group && group->gr_gid != 0 && (status.st_mode & S_IWGRP))
    pl_error_add(error, "join the group %s (sudo usermod -aG %s $USER) and log in again",
                 group->gr_name, group->gr_name);
  else
    pl_error_add(error, "give it to a group that you are in, such as dialout, with a udev rule");
}

int pl_device_open(const char *path, const char *if_missing, pl_error *error) {
  int descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor >= 0) return descriptor;
  switch (errno) {
  case ENOENT:
  case ENODEV:
  case ENXIO: pl_fail(error, "no such device: %s; %s", path, if_missing); break;
  case EACCES:
  case EPERM: explain_refusal(path, error); break;
  case EBUSY: pl_device_busy(path, error); break;
  default: pl_fail(error, "cannot open %s: %s", path, strerror(errno));
  }
  return -1;
}

bool pl_device_busy(const char *path, pl_error *error) {
  return pl_fail(error,
                 "%s is busy: another program, perhaps another Perilune, has it open; "
                 "`fuser -v %s` names it",
                 path, path);
}
