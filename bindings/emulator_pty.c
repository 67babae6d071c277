/* The pseudo-terminal on which perilune.pty serves an emulator. */
#include "binding.h"

/* The kernel's own termios, since the C library's cannot tell a rate such as 14400. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PTY "perilune.pty"

/* Holding the client's end open too keeps the pair, and its settings, alive between clients. */
typedef struct pty {
  bool open;
  int server, client;
} pty;

static int pty_close(lua_State *L) {
  pty *self = luaL_checkudata(L, 1, PTY);
  if (self->open) {
    close(self->server);
    if (self->client >= 0) close(self->client);
  }
  self->open = false;
  return 0;
}

static bool make_raw(int fd, int baud) {
  struct termios2 settings;
  if (ioctl(fd, TCGETS2, &settings) != 0) return false;
  settings.c_iflag = settings.c_oflag = settings.c_lflag = 0;
  settings.c_cflag = CS8 | CREAD | CLOCAL | BOTHER;
  settings.c_ispeed = settings.c_ospeed = (speed_t)baud;
  settings.c_cc[VMIN] = 1;
  settings.c_cc[VTIME] = 0;
  return ioctl(fd, TCSETS2, &settings) == 0;
}

/* open(baud) -> pty, fd, path | nil, message */
static int pty_open(lua_State *L) {
  int baud = pl_lua_check_range(L, 1, 1, 4000000);
  pty *self = pl_lua_new(L, PTY, sizeof *self, 0);
  char path[64];
  self->client = -1;
  self->server = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  self->open = self->server >= 0;
  if (self->open && grantpt(self->server) == 0 && unlockpt(self->server) == 0 &&
      ptsname_r(self->server, path, sizeof path) == 0)
    self->client = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
  if (self->client < 0 || !make_raw(self->client, baud)) {
    pl_error error;
    pl_fail(&error, "cannot make a pseudo-terminal: %s", strerror(errno));
    return pl_lua_push_failure(L, &error);
  }
  lua_pushinteger(L, self->server);
  lua_pushstring(L, path);
  return 3;
}

static pty *check_open(lua_State *L) {
  pty *self = luaL_checkudata(L, 1, PTY);
  luaL_argcheck(L, self->open, 1, "the pseudo-terminal is closed");
  return self;
}

/* baud() -> the rate that the client has set, or nothing if it has hung up */
static int pty_baud(lua_State *L) {
  struct termios2 settings;
  if (ioctl(check_open(L)->client, TCGETS2, &settings) != 0 || settings.c_ospeed == 0) return 0;
  lua_pushinteger(L, settings.c_ospeed);
  return 1;
}

PL_MODULE(emulator_pty) {
  static const luaL_Reg methods[] = {
      {"baud", pty_baud}, {"close", pty_close}, {"__gc", pty_close}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"open", pty_open}, {NULL, NULL}};
  pl_lua_define_type(L, PTY, methods);
  luaL_newlib(L, functions);
  return 1;
}
