/* perilune.core.http_server: libmicrohttpd on the loopback address, turned by the caller's loop.
 *
 *   listen(port) -> server, port, descriptor | nil, message     port 0 takes a free one
 *   server:run(answer) -> ms until it must run again or nil, the count and the set of open
 *                         streams
 *   server:wake()     asks every waiting stream for more, at the next run
 *   server:close()
 *
 * Run it whenever the descriptor is readable. `answer(request)` returns a status, headers and a
 * body. A body that is a function is a stream: it is asked for a string only when the reader has
 * taken the last, and returns nil to wait for `wake`. Request bodies are never read. */
#include "binding.h"

#include <errno.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

static const char TYPE[] = "perilune.http_server";
enum { MOST_CONNECTIONS = 64, REQUEST_BYTES = 32768, SOCKET_BYTES = 65536, SILENCE_SECONDS = 30 };
enum { ANSWER = 2 }; /* the argument of run */

typedef struct stream stream;

typedef struct server {
  struct MHD_Daemon *daemon;
  int events;   /* an epoll set: the daemon's own, and hang-ups on the sockets it has suspended */
  lua_State *L; /* while inside the daemon */
  stream *streams;
} server;

struct stream {
  server *owner;
  stream *next;
  struct MHD_Connection *connection;
  int socket;
  int source, piece; /* in the registry: the function, and the string that is being sent */
  const char *unsent;
  size_t unsent_size;
  bool suspended, ended;
};

typedef struct exchange {
  server *owner;
  struct MHD_Connection *connection;
  const char *method, *path;
  bool has_body;
  unsigned status;
  struct MHD_Response *response;
} exchange;

static void resume(stream *self) {
  if (self->suspended) MHD_resume_connection(self->connection);
  self->suspended = false;
}

static int fetch_piece(lua_State *L) {
  stream *self = lua_touserdata(L, 1);
  luaL_unref(L, LUA_REGISTRYINDEX, self->piece);
  self->piece = LUA_NOREF;
  lua_rawgeti(L, LUA_REGISTRYINDEX, self->source);
  lua_call(L, 0, 1);
  self->unsent = luaL_optlstring(L, -1, NULL, &self->unsent_size);
  self->piece = luaL_ref(L, LUA_REGISTRYINDEX);
  return 0;
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
  (void)position;
  stream *self = context;
  lua_State *L = self->owner->L;
  if (!self->ended && self->unsent_size == 0) {
    int top = lua_gettop(L);
    lua_pushcfunction(L, fetch_piece);
    lua_pushlightuserdata(L, self);
    self->ended = lua_pcall(L, 1, 0, 0) != LUA_OK;
    lua_settop(L, top);
  }
  if (self->ended) return MHD_CONTENT_READER_END_WITH_ERROR;
  if (self->unsent_size == 0) {
    MHD_suspend_connection(self->connection);
    self->suspended = true;
    return 0;
  }
  size_t size = self->unsent_size < room ? self->unsent_size : room;
  memcpy(out, self->unsent, size);
  self->unsent += size;
  self->unsent_size -= size;
  return (ssize_t)size;
}

static void free_stream(void *context) {
  stream *self = context, **place = &self->owner->streams;
  while (*place != self) place = &(*place)->next;
  *place = self->next;
  luaL_unref(self->owner->L, LUA_REGISTRYINDEX, self->source);
  luaL_unref(self->owner->L, LUA_REGISTRYINDEX, self->piece);
  free(self);
}

/* Takes the function on top of the stack. */
static struct MHD_Response *open_stream(lua_State *L, server *owner, struct MHD_Connection *to) {
  int source = luaL_ref(L, LUA_REGISTRYINDEX);
  int socket = MHD_get_connection_info(to, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
  stream *self = malloc(sizeof *self);
  if (!self) {
    luaL_unref(L, LUA_REGISTRYINDEX, source);
    return NULL;
  }
  *self = (stream){owner, owner->streams, to, socket, source, .piece = LUA_NOREF};
  owner->streams = self;
  struct epoll_event hangup = {.events = EPOLLRDHUP | EPOLLONESHOT, .data.fd = socket};
  epoll_ctl(owner->events, EPOLL_CTL_ADD, socket, &hangup);
  struct MHD_Response *response =
      MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BUFSIZ, read_stream, self, free_stream);
  if (!response) free_stream(self);
  return response;
}

static const char *header(struct MHD_Connection *connection, const char *name) {
  return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

static void push_request(lua_State *L, const exchange *self) {
  lua_newtable(L);
  pl_lua_set_string(L, "method", self->method);
  pl_lua_set_string(L, "path", self->path);
  pl_lua_set_string(L, "host", header(self->connection, "Host"));
  pl_lua_set_string(L, "origin", header(self->connection, "Origin"));
  pl_lua_set_boolean(L, "has_body", self->has_body);
}

static int ask_lua(lua_State *L) {
  enum { STATUS = 2, HEADERS, BODY };
  exchange *self = lua_touserdata(L, 1);
  push_request(L, self);
  lua_call(L, 1, 3);
  self->status = (unsigned)luaL_checkinteger(L, STATUS);
  luaL_checktype(L, HEADERS, LUA_TTABLE);
  if (lua_isfunction(L, BODY)) {
    self->response = open_stream(L, self->owner, self->connection);
  } else {
    size_t size;
    const char *body = luaL_checklstring(L, BODY, &size);
    self->response = MHD_create_response_from_buffer(size, (void *)body, MHD_RESPMEM_MUST_COPY);
  }
  for (lua_pushnil(L); self->response && lua_next(L, HEADERS); lua_pop(L, 1)) {
    luaL_checktype(L, -2, LUA_TSTRING);
    MHD_add_response_header(self->response, lua_tostring(L, -2), luaL_checkstring(L, -1));
  }
  return 0;
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *upload, size_t *upload_size, void **seen) {
  (void)version, (void)upload;
  const char *length = header(connection, "Content-Length");
  exchange self = {context, connection, method, path, .has_body = *upload_size > 0};
  self.has_body |= header(connection, "Transfer-Encoding") || (length && strcmp(length, "0") != 0);
  /* An answer at the first call ends the connection, which is how a body is left unread. */
  if (!*seen && !self.has_body) {
    *seen = context;
    return MHD_YES;
  }

  lua_State *L = self.owner->L;
  int top = lua_gettop(L);
  lua_pushcfunction(L, ask_lua);
  lua_pushlightuserdata(L, &self);
  lua_pushvalue(L, ANSWER);
  bool answered = lua_pcall(L, 2, 0, 0) == LUA_OK && self.response;
  lua_settop(L, top);
  answered = answered && MHD_queue_response(connection, self.status, self.response);
  if (self.response) MHD_destroy_response(self.response);
  return answered ? MHD_YES : MHD_NO;
}

static server *check_open(lua_State *L) {
  server *self = luaL_checkudata(L, 1, TYPE);
  luaL_argcheck(L, self->daemon, 1, "the server is closed");
  return self;
}

static void end_abandoned_streams(server *self) {
  struct epoll_event ready[MOST_CONNECTIONS + 1];
  int count = epoll_wait(self->events, ready, MOST_CONNECTIONS + 1, 0);
  for (int i = 0; i < count; i++)
    for (stream *each = self->streams; each; each = each->next) {
      if (each->socket != ready[i].data.fd) continue;
      each->ended = true;
      resume(each);
    }
}

static int run(lua_State *L) {
  server *self = check_open(L);
  luaL_checktype(L, ANSWER, LUA_TFUNCTION);
  luaL_argcheck(L, !self->L, 1, "the server is already running");
  end_abandoned_streams(self);
  self->L = L;
  MHD_run(self->daemon);
  self->L = NULL;

  MHD_UNSIGNED_LONG_LONG ms;
  if (MHD_get_timeout(self->daemon, &ms))
    lua_pushinteger(L, (lua_Integer)ms);
  else
    lua_pushnil(L);
  lua_newtable(L);
  lua_Integer count = 0;
  for (stream *each = self->streams; each; each = each->next) {
    if (each->ended) continue;
    count++;
    lua_rawgeti(L, LUA_REGISTRYINDEX, each->source);
    lua_pushboolean(L, true);
    lua_rawset(L, -3);
  }
  lua_pushinteger(L, count);
  lua_insert(L, -2);
  return 3;
}

static int wake(lua_State *L) {
  for (stream *each = check_open(L)->streams; each; each = each->next) resume(each);
  return 0;
}

static int close_server(lua_State *L) {
  server *self = luaL_checkudata(L, 1, TYPE);
  luaL_argcheck(L, !self->L, 1, "the server cannot be closed while it runs");
  if (self->daemon) {
    for (stream *each = self->streams; each; each = each->next) {
      each->ended = true;
      resume(each); /* the daemon aborts if it is stopped with a connection suspended */
    }
    self->L = L;
    MHD_stop_daemon(self->daemon);
  }
  if (self->events >= 0) close(self->events);
  *self = (server){.events = -1};
  return 0;
}

/* Returns the socket and updates `port`, or returns a negative errno. */
static int open_socket(uint16_t *port) {
  struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons(*port), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t size = sizeof address;
  int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (listener < 0) return -errno;
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
  /* Left to grow, the kernel's buffer would hold megabytes of stale frames for a slow reader. */
  setsockopt(listener, SOL_SOCKET, SO_SNDBUF, &(int){SOCKET_BYTES}, sizeof(int));
  if (bind(listener, (struct sockaddr *)&address, size) || listen(listener, MOST_CONNECTIONS) ||
      getsockname(listener, (struct sockaddr *)&address, &size)) {
    int problem = errno;
    close(listener);
    return -problem;
  }
  *port = ntohs(address.sin_port);
  return listener;
}

/* Returns 0 or an errno. */
static int start(server *self, uint16_t *port) {
  self->events = epoll_create1(EPOLL_CLOEXEC);
  if (self->events < 0) return errno;
  int listener = open_socket(port);
  if (listener < 0) return -listener;
  struct MHD_OptionItem options[] = {
      {MHD_OPTION_LISTEN_SOCKET, listener, NULL},
      {MHD_OPTION_CONNECTION_LIMIT, MOST_CONNECTIONS, NULL},
      {MHD_OPTION_CONNECTION_MEMORY_LIMIT, REQUEST_BYTES, NULL},
      {MHD_OPTION_CONNECTION_TIMEOUT, SILENCE_SECONDS, NULL},
      {MHD_OPTION_END, 0, NULL},
  };
  self->daemon = MHD_start_daemon(MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
                                  on_request, self, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
  if (!self->daemon) return errno ? errno : ENOMEM;
  int own = MHD_get_daemon_info(self->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
  struct epoll_event readable = {.events = EPOLLIN, .data.fd = own};
  return epoll_ctl(self->events, EPOLL_CTL_ADD, own, &readable) ? errno : 0;
}

static int listen_on(lua_State *L) {
  uint16_t port = (uint16_t)pl_lua_check_range(L, 1, 0, UINT16_MAX);
  server *self = pl_lua_new(L, TYPE, sizeof *self, 0);
  int problem = start(self, &port);
  errno = problem;
  if (problem) return luaL_fileresult(L, false, NULL);
  lua_pushinteger(L, port);
  lua_pushinteger(L, self->events);
  return 3;
}

PL_MODULE(http_server) {
  static const luaL_Reg methods[] = {
      {"run", run}, {"wake", wake}, {"close", close_server}, {"__gc", close_server}, {NULL, NULL}};
  static const luaL_Reg functions[] = {{"listen", listen_on}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, functions);
  return 1;
}
