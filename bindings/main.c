/* The executable: finds Perilune's modules beside itself and hands the arguments to them. */
#include "base/pool.h"

#include <fcntl.h>
#include <lauxlib.h>
#include <limits.h>
#include <lualib.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static void prepend_path(lua_State *L, const char *field, const char *patterns, const char *home) {
  lua_getglobal(L, "package");
  luaL_gsub(L, patterns, "!", home);
  lua_getfield(L, -2, field);
  lua_concat(L, 2);
  lua_setfield(L, -2, field);
  lua_pop(L, 1);
}

/* Modules lie below the executable in a build, and beside its bin folder once installed. */
static void find_modules(lua_State *L) {
  char home[PATH_MAX];
  ssize_t size = readlink("/proc/self/exe", home, sizeof home - 1);
  home[size > 0 ? size : 0] = '\0';
  char *name = strrchr(home, '/');
  if (!name) return;
  *name = '\0';

  bool installed = access(lua_pushfstring(L, "%s/lib/perilune.so", home), F_OK) != 0;
  lua_pop(L, 1);
  const char *sources = lua_pushfstring(L, installed ? "%s/../share/lua/5.4" : "%s/lua", home);
  const char *libraries = lua_pushfstring(L, installed ? "%s/../lib/lua/5.4" : "%s/lib", home);
  prepend_path(L, "path", "!/?.lua;!/?/init.lua;", sources);
  prepend_path(L, "cpath", "!/?.so;", libraries);

  lua_getglobal(L, "require");
  lua_pushliteral(L, "perilune.util.precompiled");
  lua_call(L, 1, 1);
  lua_getfield(L, -1, "use");
  lua_pushstring(L, sources);
  lua_pushstring(L, libraries);
  lua_call(L, 2, 0);
  lua_pop(L, 3);
}

static int protected_main(lua_State *L) {
  char **arguments = lua_touserdata(L, 1);
  luaL_openlibs(L);
  find_modules(L);

  lua_getglobal(L, "require");
  lua_pushliteral(L, "perilune.cli.subcommands");
  lua_call(L, 1, 1);
  lua_getfield(L, -1, "main");
  lua_newtable(L);
  for (int i = 0; arguments[i]; i++) {
    lua_pushstring(L, arguments[i]);
    lua_rawseti(L, -2, i);
  }
  lua_call(L, 1, 2);
  return 2;
}

static volatile sig_atomic_t status = EXIT_FAILURE;

static void leave(int number) {
  (void)number;
  _exit(status);
}

/* Closing waits for finalizers and for libuv's threads, and one of those may be blocked for good,
 * in a name lookup or a read. With a limit of 0 it is waited for. */
static void close_within(lua_State *L, lua_Integer ms) {
  if (ms > 0) {
    fflush(NULL);
    signal(SIGALRM, leave);
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = {ms / 1000, ms % 1000 * 1000}}, NULL);
  }
  lua_close(L);
  setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
}

/* A closed standard stream would give its number to the next file, which may be the display's port.
 * libuv also aborts when it closes one of those numbers. */
static void open_closed_streams(void) {
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) return;
}

/* AddressSanitizer can check only the blocks that come from malloc. */
static void use_pool(lua_State *L) {
#ifdef __SANITIZE_ADDRESS__
  (void)L;
#else
  static pl_pool pool;
  lua_setallocf(L, pl_pool_resize, &pool);
#endif
}

int main(int count, char **arguments) {
  (void)count;
  open_closed_streams();
  signal(SIGPIPE, SIG_IGN); /* a closed socket is an error to handle, not a reason to die */

  lua_State *L = luaL_newstate();
  if (!L) {
    fputs("perilune: not enough memory to start\n", stderr);
    return EXIT_FAILURE;
  }
  use_pool(L);
  lua_pushcfunction(L, protected_main);
  lua_pushlightuserdata(L, arguments);
  lua_Integer close_limit = 0;
  if (lua_pcall(L, 1, 2, 0) == LUA_OK) {
    status = (int)lua_tointeger(L, -2);
    close_limit = lua_tointeger(L, -1);
  } else {
    fprintf(stderr, "perilune: %s\n",
            lua_isstring(L, -1) ? lua_tostring(L, -1) : "an error with no message");
  }
  close_within(L, close_limit);
  return status;
}
