/* The pseudo-terminal on which perilune.pty serves an emulator. */
#include "binding.h"

/* The kernel's own termios, since the C library's cannot tell a rate such as 14400. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define PTY "perilune.pty"

/* Holding the client's end open too keeps the pair, and its settings, alive between clients. */
typedef struct pty {
  int server, client;
  int visits; /* inotify, for clients opening and closing; -1 if the system has no more to give */
} pty;

static void close_all(pty *self) {
  if (self->server >= 0) close(self->server);
  if (self->client >= 0) close(self->client);
  if (self->visits >= 0) close(self->visits);
  *self = (pty){-1, -1, -1};
}

static int pty_close(lua_State *L) {
  close_all(luaL_checkudata(L, 1, PTY));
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

/* open(baud) -> pty, fd, path, fd that is readable when `visited` has news? | nil, message */
static int pty_open(lua_State *L) {
  int baud = pl_lua_check_range(L, 1, 1, 4000000);
  pty *self = pl_lua_new(L, PTY, sizeof *self, 0);
  char path[64];
  *self = (pty){-1, -1, -1};
  self->server = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  if (self->server >= 0 && grantpt(self->server) == 0 && unlockpt(self->server) == 0 &&
      ptsname_r(self->server, path, sizeof path) == 0)
    self->client = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
  if (self->client < 0 || !make_raw(self->client, baud)) {
    pl_error error;
    pl_fail(&error, "cannot make a pseudo-terminal: %s", strerror(errno));
    close_all(self);
    return pl_lua_push_failure(L, &error);
  }
  lua_pushinteger(L, self->server);
  lua_pushstring(L, path);
  self->visits = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  if (self->visits < 0 || inotify_add_watch(self->visits, path, IN_OPEN | IN_CLOSE) < 0) return 3;
  lua_pushinteger(L, self->visits);
  return 4;
}

static pty *check_open(lua_State *L) {
  pty *self = luaL_checkudata(L, 1, PTY);
  luaL_argcheck(L, self->server >= 0, 1, "the pseudo-terminal is closed");
  return self;
}

/* baud() -> the rate that the client has set, or nothing if it has hung up */
static int pty_baud(lua_State *L) {
  struct termios2 settings;
  if (ioctl(check_open(L)->client, TCGETS2, &settings) != 0 || settings.c_ospeed == 0) return 0;
  lua_pushinteger(L, settings.c_ospeed);
  return 1;
}

/* visited() -> whether a client has opened it since the last call. A real port forgets a client's
 * claim to it alone at the last close, which never comes here, so that is lifted too. */
static int pty_visited(lua_State *L) {
  const pty *self = check_open(L);
  struct inotify_event event;
  uint32_t last = 0, all = 0;
  while (read(self->visits, &event, sizeof event) == sizeof event) all |= last = event.mask;
  if (last & IN_CLOSE) ioctl(self->client, TIOCNXCL);
  lua_pushboolean(L, (all & IN_OPEN) != 0);
  return 1;
}

PL_MODULE(emulator_pty) {
  static const luaL_Reg methods[] = {{"baud", pty_baud},
                                     {"visited", pty_visited},
                                     {"close", pty_close},
                                     {"__gc", pty_close},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"open", pty_open}, {NULL, NULL}};
  pl_lua_define_type(L, PTY, methods);
  luaL_newlib(L, functions);
  return 1;
}
