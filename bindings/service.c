/* perilune.core.service: what a service needs and libuv lacks. */
#include "binding.h"

#include <errno.h>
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

PL_MODULE(service) {
  static const luaL_Reg functions[] = {{"send", send_datagram}, {"exit", exit_now}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
