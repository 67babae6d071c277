/* perilune.core.service: what a service needs and libuv lacks. */
#include "binding.h"

#include <errno.h>
#include <luv/luv.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static int push_problem(lua_State *L, int problem) {
  lua_pushnil(L);
  lua_pushstring(L, strerror(problem));
  return 2;
}

/* send(path, message) -> true | nil, reason. A path that begins with @ is an abstract name. */
static int send_datagram(lua_State *L) {
  size_t path_size, size;
  const char *path = luaL_checklstring(L, 1, &path_size);
  const char *message = luaL_checklstring(L, 2, &size);
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (path_size >= sizeof address.sun_path) return push_problem(L, ENAMETOOLONG);
  memcpy(address.sun_path, path, path_size);
  if (path[0] == '@') address.sun_path[0] = '\0';

  int descriptor = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (descriptor < 0) return push_problem(L, errno);
  socklen_t address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + path_size);
  ssize_t sent = sendto(descriptor, message, size, 0, (struct sockaddr *)&address, address_size);
  int problem = errno;
  close(descriptor);
  if (sent < 0) return push_problem(L, problem);
  lua_pushboolean(L, true);
  return 1;
}

/* exit([status]). Unlike os.exit it does not wait for libuv's threads, which may be blocked. */
static int exit_now(lua_State *L) {
  int status = (int)luaL_optinteger(L, 1, 0);
  fflush(NULL);
  _exit(status);
}

static const char ERROR_HANDLER[] = "perilune.service.error_handler";

/* Calls one of luv's callbacks. The contract is that of luv_CFpcall. */
static int call_with_handler(lua_State *L, int arguments, int results, int flags) {
  (void)flags;
  int handler = lua_gettop(L) - arguments;
  lua_getfield(L, LUA_REGISTRYINDEX, ERROR_HANDLER);
  lua_insert(L, handler);
  int status = lua_pcall(L, arguments, results, handler);
  lua_remove(L, handler);
  if (status == LUA_OK) return lua_gettop(L) - handler + 1;
  lua_pop(L, 1);
  return -status;
}

/* on_callback_error(handler). luv ends the process at once when a callback raises an error. After
 * this, `handler` is given the error instead, as xpcall's would be, and the loop keeps running. */
static int on_callback_error(lua_State *L) {
  luaL_checktype(L, 1, LUA_TFUNCTION);
  lua_settop(L, 1);
  lua_setfield(L, LUA_REGISTRYINDEX, ERROR_HANDLER);
  luv_set_callback(L, call_with_handler);
  return 0;
}

PL_MODULE(service) {
  static const luaL_Reg functions[] = {{"send", send_datagram},
                                       {"exit", exit_now},
                                       {"on_callback_error", on_callback_error},
                                       {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
