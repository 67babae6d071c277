#include "link/i2c.h"

#include "link/device.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

bool pl_i2c_select(int descriptor, int address, pl_error *error) {
  /* Displays share a bus, so the lock covers one byte of it: the one numbered by the address. */
  struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = address, .l_len = 1};
  if (fcntl(descriptor, F_OFD_SETLK, &lock) != 0 && errno == EAGAIN)
    return pl_fail(error, "I2C address %d is busy: another Perilune is using it", address);
  if (ioctl(descriptor, I2C_SLAVE, (unsigned long)address >> 1) == 0) return true;
  if (errno == EBUSY)
    return pl_fail(error, "I2C address %d is busy: a kernel driver has claimed it", address);
  return pl_fail(error, "cannot use I2C address %d: %s", address, strerror(errno));
}

int pl_i2c_open(int bus, int address, pl_error *error) {
  char path[32];
  snprintf(path, sizeof path, "/dev/i2c-%d", bus);
  int descriptor = pl_device_open(
      path, "run `sudo modprobe i2c-dev`, and list the buses with `i2cdetect -l`", error);
  if (descriptor < 0) return -1;

  unsigned long abilities = 0;
  if (ioctl(descriptor, I2C_FUNCS, &abilities) != 0 || !(abilities & I2C_FUNC_I2C))
    pl_fail(error, "%s speaks only SMBus; connect the display to a true I2C bus", path);
  else if (pl_i2c_select(descriptor, address, error))
    return descriptor;
  close(descriptor);
  return -1;
}
