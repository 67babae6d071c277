/* Preloaded into perilune, so that libserialport and the I2C code run on devices that a test made.
 *
 * Every serial port, I2C bus and tty entry in sysfs is looked for below $SHIM_ROOT instead, so the
 * machine's own are out of reach. A port there is a link to a pseudo-terminal. A bus is a plain
 * file, whose transactions go to the socket $SHIM_ROOT/bus. What happens is logged in
 * $SHIM_ROOT/log. */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/serial.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, #name))
#define MOVED(path) moved(path, (char[PATH_MAX]){0})

static int bus = -1, bus_socket = -1;
static unsigned char bus_address;

static bool begins(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

static const char *moved(const char *path, char *room) {
  bool is_port = begins(path, "/dev/tty") && path[strlen("/dev/tty")] != '\0';
  if (!is_port && !begins(path, "/dev/i2c") && !begins(path, "/sys/class/tty")) return path;
  snprintf(room, PATH_MAX, "%s%s", getenv("SHIM_ROOT"), path);
  return room;
}

static void note(const char *what, const char *detail) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/log", getenv("SHIM_ROOT"));
  FILE *log = REAL(fopen)(path, "a");
  fprintf(log, "%s %s\n", what, detail);
  fclose(log);
}

static void join_bus(int descriptor) {
  /* Relative, because the path of a socket must be short. */
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  int root = REAL(open)(getenv("SHIM_ROOT"), O_PATH);
  snprintf(address.sun_path, sizeof address.sun_path, "/proc/self/fd/%d/bus", root);
  bus = descriptor;
  bus_socket = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connect(bus_socket, (struct sockaddr *)&address, sizeof address) != 0) note("no", "bus");
  close(root);
}

int open(const char *path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  int mode = flags & O_CREAT ? va_arg(rest, int) : 0;
  va_end(rest);
  const char *place = MOVED(path);
  if (place != path) note("open", path);
  const char *forbidden = getenv("SHIM_FORBIDDEN"); /* root may open anything, so pretend */
  if (forbidden && strcmp(path, forbidden) == 0) {
    errno = EACCES;
    return -1;
  }
  int descriptor = REAL(open)(place, flags, mode);
  if (descriptor >= 0 && begins(path, "/dev/i2c")) join_bus(descriptor);
  return descriptor;
}

int open64(const char *path, int flags, ...) __attribute__((alias("open")));

/* NOLINTBEGIN(bugprone-reserved-identifier): libserialport was linked against these names. */
int __open_2(const char *path, int flags) {
  return open(path, flags);
}

int __open64_2(const char *path, int flags) __attribute__((alias("__open_2")));

int __lxstat(int version, const char *path, struct stat *status) {
  (void)version;
  return lstat(MOVED(path), status);
}
/* NOLINTEND(bugprone-reserved-identifier) */

int stat(const char *path, struct stat *status) {
  return REAL(stat)(MOVED(path), status);
}

int access(const char *path, int mode) {
  return REAL(access)(MOVED(path), mode);
}

FILE *fopen(const char *path, const char *mode) {
  return REAL(fopen)(MOVED(path), mode);
}

DIR *opendir(const char *path) {
  return REAL(opendir)(MOVED(path));
}

int scandir(const char *path, struct dirent ***entries, int (*keep)(const struct dirent *),
            int (*compare)(const struct dirent **, const struct dirent **)) {
  return REAL(scandir)(MOVED(path), entries, keep, compare);
}

ssize_t readlink(const char *path, char *target, size_t size) {
  return REAL(readlink)(begins(path, "/sys") ? MOVED(path) : path, target, size);
}

char *realpath(const char *path, char *resolved) {
  if (MOVED(path) == path) return REAL(realpath)(path, resolved);
  return resolved ? memcpy(resolved, path, strlen(path) + 1) : strdup(path);
}

int ioctl(int descriptor, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *argument = va_arg(rest, void *);
  va_end(rest);
  switch (request) {
  case TIOCMGET: /* only libserialport asks, and a pseudo-terminal has no modem lines */
    note("ioctl", "TIOCMGET");
    *(int *)argument = 0;
    return 0;
  case TIOCGSERIAL: *(struct serial_struct *)argument = (struct serial_struct){0}; return 0;
  case TIOCSSERIAL:
    if (((struct serial_struct *)argument)->flags & ASYNC_LOW_LATENCY) note("low", "latency");
    return 0;
  case TIOCMBIS:
  case TIOCMBIC: return 0;
  case I2C_FUNCS: *(unsigned long *)argument = I2C_FUNC_I2C; return 0;
  case I2C_SLAVE: bus_address = (unsigned char)(unsigned long)argument; return 0;
  default: return REAL(ioctl)(descriptor, request, argument);
  }
}

/* Sends the direction, address, byte, size and time; the answer is an acknowledgement and a byte.
 */
static ssize_t transact(char direction, unsigned char *byte, size_t size) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  long long microseconds = now.tv_sec * 1000000LL + now.tv_nsec / 1000;
  unsigned char request[4 + sizeof microseconds] = {direction, bus_address, *byte, size}, answer[2];
  memcpy(request + 4, &microseconds, sizeof microseconds);
  if (send(bus_socket, request, sizeof request, MSG_NOSIGNAL) < 0 ||
      recv(bus_socket, answer, sizeof answer, MSG_WAITALL) != sizeof answer || !answer[0]) {
    errno = EREMOTEIO;
    return -1;
  }
  *byte = answer[1];
  return 1;
}

ssize_t write(int descriptor, const void *bytes, size_t size) {
  if (descriptor != bus) return REAL(write)(descriptor, bytes, size);
  unsigned char byte = *(const unsigned char *)bytes;
  return transact('w', &byte, size);
}

ssize_t read(int descriptor, void *bytes, size_t size) {
  if (descriptor != bus) return REAL(read)(descriptor, bytes, size);
  *(unsigned char *)bytes = 0;
  return transact('r', bytes, size);
}
