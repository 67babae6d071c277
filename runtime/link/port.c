#include "link/port.h"

#include "base/common.h"
#include "link/device.h"

/* The kernel's own termios, since the C library's cannot name a rate such as 14400. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool lock(int descriptor) {
  return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

/* Hands the port over to libserialport, if that knows the device. */
static bool adopt(pl_port *port, const char *path, pl_error *error) {
  char target[PATH_MAX]; /* libserialport follows only one link, and only within /dev */
  if (!realpath(path, target) || sp_get_port_by_name(target, &port->serial) != SP_OK) return true;

  flock(port->descriptor, LOCK_UN); /* from 0.1.2, sp_open takes this lock too */
  enum sp_return opened = sp_open(port->serial, SP_MODE_READ_WRITE);
  if (opened != SP_OK) {
    int cause = opened == SP_ERR_FAIL ? sp_last_error_code() : ENOTTY;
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
  struct termios2 settings;
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return false;
  settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
  settings.c_cflag &= ~(tcflag_t)(CSIZE | PARENB | CSTOPB | CRTSCTS);
  settings.c_cflag |= CS8 | CLOCAL | CREAD;
  settings.c_cc[VMIN] = 1;
  settings.c_cc[VTIME] = 0;
  return ioctl(descriptor, TCSETS2, &settings) == 0 && ioctl(descriptor, TCFLSH, TCIFLUSH) == 0;
}

/* An FTDI adapter otherwise holds a short answer back for 16 ms, which is longer than the XModem
 * block that it acknowledges takes at 115200 baud. A port that refuses is only slower. */
static void ask_for_low_latency(int descriptor) {
  struct serial_struct settings;
  if (ioctl(descriptor, TIOCGSERIAL, &settings) != 0) return;
  settings.flags |= ASYNC_LOW_LATENCY;
  ioctl(descriptor, TIOCSSERIAL, &settings);
}

static bool configure(pl_port *port, const char *path, int baud, pl_error *error) {
  if (!isatty(port->descriptor))
    return pl_fail(error, "%s is not a serial port; `perilune ports` lists those", path);
  if (!lock(port->descriptor)) return pl_device_busy(path, error);
  if (!adopt(port, path, error)) return false;
  if ((port->serial && !set_framing(port->serial)) || !make_raw(port->descriptor))
    return pl_fail(error, "cannot set up %s: %s", path, strerror(errno));
  ask_for_low_latency(port->descriptor);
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

static bool set_tty_baud(int descriptor, int baud) {
  /* Where a rate has a name, use it: the C library at the other end of a pty knows no others. */
  static const struct {
    int rate;
    tcflag_t name;
  } names[] = {{1200, B1200},   {2400, B2400},   {4800, B4800},   {9600, B9600},
               {19200, B19200}, {38400, B38400}, {57600, B57600}, {115200, B115200}};
  tcflag_t name = BOTHER;
  for (size_t i = 0; i < PL_COUNT(names); i++)
    if (names[i].rate == baud) name = names[i].name;

  struct termios2 settings;
  if (ioctl(descriptor, TCGETS2, &settings) != 0) return false;
  settings.c_cflag = (settings.c_cflag & ~(tcflag_t)(CBAUD | CIBAUD)) | name;
  settings.c_ispeed = settings.c_ospeed = (speed_t)baud;
  return ioctl(descriptor, TCSETS2, &settings) == 0;
}

bool pl_port_set_baud(pl_port *port, int baud, pl_error *error) {
  bool set = port->serial ? sp_set_baudrate(port->serial, baud) == SP_OK
                          : set_tty_baud(port->descriptor, baud);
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
