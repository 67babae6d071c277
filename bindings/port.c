/* perilune.core.port: opens and sets up devices. luv moves the bytes, so that every handle on its
 * loop is its own. */
#include "link/port.h"
#include "binding.h"
#include "link/i2c.h"
#include "link/scan.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <string.h>

#define PORT "perilune.port"
enum { MOST_PORTS = 256 };

static pl_port *check_open(lua_State *L) {
  pl_port *port = luaL_checkudata(L, 1, PORT);
  luaL_argcheck(L, port->descriptor >= 0, 1, "the port is closed");
  return port;
}

static int push_outcome(lua_State *L, bool done, const pl_error *error) {
  if (!done) return pl_lua_push_failure(L, error);
  lua_pushboolean(L, true);
  return 1;
}

/* open(path, baud) -> port, and a copy of its descriptor for the caller to close */
static int port_open(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  int baud = pl_lua_check_range(L, 2, 1, INT_MAX);
  pl_port *port = pl_lua_new(L, PORT, sizeof *port, 0);
  pl_error error;
  if (!pl_port_open(port, path, baud, &error)) return pl_lua_push_failure(L, &error);
  int copy = fcntl(port->descriptor, F_DUPFD_CLOEXEC, 3);
  if (copy < 0) {
    pl_fail(&error, "cannot open %s: %s", path, strerror(errno));
    pl_port_close(port);
    return pl_lua_push_failure(L, &error);
  }
  lua_pushinteger(L, copy);
  return 2;
}

static int port_set_baud(lua_State *L) {
  pl_port *port = check_open(L);
  pl_error error;
  return push_outcome(L, pl_port_set_baud(port, pl_lua_check_range(L, 2, 1, INT_MAX), &error),
                      &error);
}

static int port_close(lua_State *L) {
  pl_port_close(luaL_checkudata(L, 1, PORT));
  return 0;
}

/* open_i2c(bus, address) -> descriptor, for the caller to close */
static int open_i2c(lua_State *L) {
  int bus = pl_lua_check_range(L, 1, 0, INT_MAX);
  pl_error error;
  int descriptor = pl_i2c_open(bus, pl_lua_check_range(L, 2, 0, 254), &error);
  if (descriptor < 0) return pl_lua_push_failure(L, &error);
  lua_pushinteger(L, descriptor);
  return 1;
}

static int select_i2c(lua_State *L) {
  int descriptor = pl_lua_check_range(L, 1, 0, INT_MAX);
  pl_error error;
  return push_outcome(L, pl_i2c_select(descriptor, pl_lua_check_range(L, 2, 0, 254), &error),
                      &error);
}

/* libuv leaves SIGPIPE to its host, and a plain Lua interpreter would die of a closed socket. */
static int survive_broken_pipes(lua_State *L) {
  (void)L;
  struct sigaction present;
  if (sigaction(SIGPIPE, NULL, &present) == 0 && present.sa_handler == SIG_DFL)
    signal(SIGPIPE, SIG_IGN);
  return 0;
}

static int scan(lua_State *L) {
  pl_found_port *ports = lua_newuserdatauv(L, MOST_PORTS * sizeof *ports, 0);
  int count = pl_scan_ports(ports, MOST_PORTS);
  lua_createtable(L, count, 0);
  for (int i = 0; i < count; i++) {
    lua_newtable(L);
    pl_lua_set_string(L, "path", ports[i].path);
    pl_lua_set_string(L, "description", ports[i].description);
    pl_lua_set_integer(L, "vendor", ports[i].vendor);
    pl_lua_set_integer(L, "product", ports[i].product);
    pl_lua_set_boolean(L, "display", ports[i].display);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

PL_MODULE(port) {
  static const luaL_Reg methods[] = {
      {"set_baud", port_set_baud}, {"close", port_close}, {"__gc", port_close}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"open", port_open},
                                       {"open_i2c", open_i2c},
                                       {"select_i2c", select_i2c},
                                       {"scan", scan},
                                       {"survive_broken_pipes", survive_broken_pipes},
                                       {NULL, NULL}};
  pl_lua_define_type(L, PORT, methods);
  luaL_newlib(L, functions);
  return 1;
}
