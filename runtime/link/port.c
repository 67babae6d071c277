#include "link/port.h"

#include "link/device.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

static bool lock(int descriptor) {
  return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/* Hands the port over to libserialport, if that knows the device. */
static bool adopt(pl_port *port, const char *path, pl_error *error) {
  char target[PATH_MAX]; /* libserialport follows only one link, and only within /dev */
  if (!realpath(path, target) || sp_get_port_by_name(target, &port->serial) != SP_OK) return true;

  flock(port->descriptor, LOCK_UN); /* from 0.1.2, sp_open takes this lock too */
  if (sp_open(port->serial, SP_MODE_READ_WRITE) != SP_OK) {
    int cause = sp_last_error_code();
    sp_free_port(port->serial);
    port->serial = NULL;
    if (cause != ENOTTY && cause != EINVAL) /* those mean only that it has no modem lines */
      return pl_fail(error, "cannot open %s: %s", path, strerror(cause));
  } else {
    close(port->descriptor);
    sp_get_port_handle(port->serial, &port->descriptor);
    fcntl(port->descriptor, F_SETFD, FD_CLOEXEC);
    ioctl(port->descriptor, TIOCEXCL); /* keeps out programs that ignore locks */
  }
  return lock(port->descriptor) || pl_device_busy(path, error);
}

static bool set_framing(struct sp_port *serial) {
  return sp_set_bits(serial, 8) == SP_OK && sp_set_parity(serial, SP_PARITY_NONE) == SP_OK &&
         sp_set_stopbits(serial, 1) == SP_OK &&
         sp_set_flowcontrol(serial, SP_FLOWCONTROL_NONE) == SP_OK;
}

/* Serial ports need this too: libserialport leaves VMIN at 0, with which a read of nothing cannot
 * be told from a device that has gone. */
static bool make_raw(int descriptor) {
  struct termios settings;
  if (tcgetattr(descriptor, &settings) != 0) return false;
  cfmakeraw(&settings);
  settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
  settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
  return tcsetattr(descriptor, TCSANOW, &settings) == 0 && tcflush(descriptor, TCIFLUSH) == 0;
}

static bool configure(pl_port *port, const char *path, int baud, pl_error *error) {
  if (!isatty(port->descriptor))
    return pl_fail(error, "%s is not a serial port; `perilune ports` lists those", path);
  if (!lock(port->descriptor)) return pl_device_busy(path, error);
  if (!adopt(port, path, error)) return false;
  if ((port->serial && !set_framing(port->serial)) || !make_raw(port->descriptor))
    return pl_fail(error, "cannot set up %s: %s", path, strerror(errno));
  return pl_port_set_baud(port, baud, error);
}

bool pl_port_open(pl_port *port, const char *path, int baud, pl_error *error) {
  const char *advice = "check the cable and the power, and look for it with `perilune ports`";
  *port = (pl_port){.descriptor = pl_device_open(path, advice, error)};
  if (port->descriptor < 0) return false;
  if (configure(port, path, baud, error)) return true;
  pl_port_close(port);
  return false;
}

/* A pseudo-terminal has no wire, so a rate that termios cannot name does no harm. */
static bool set_nominal_baud(int descriptor, int baud) {
  struct termios settings;
  if (tcgetattr(descriptor, &settings) != 0) return false;
  return cfsetspeed(&settings, (speed_t)baud) != 0 ||
         tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

bool pl_port_set_baud(pl_port *port, int baud, pl_error *error) {
  bool set = port->serial ? sp_set_baudrate(port->serial, baud) == SP_OK
                          : set_nominal_baud(port->descriptor, baud);
  return set || pl_fail(error, "the port cannot run at %d baud; try 19200 or 115200", baud);
}

void pl_port_close(pl_port *port) {
  if (port->serial) {
    ioctl(port->descriptor, TIOCNXCL);
    sp_close(port->serial);
    sp_free_port(port->serial);
  } else if (port->descriptor >= 0) {
    close(port->descriptor);
  }
  *port = (pl_port){.descriptor = -1};
}
