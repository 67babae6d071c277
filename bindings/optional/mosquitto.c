/* perilune.core.mosquitto: one connection to an MQTT broker, turned by the caller's loop.
 *
 *   connect("HOST:PORT", client_id, keepalive_seconds, username, password, tls, ca_file,
 *           will_topic, will_payload, will_qos, will_retain) -> session, descriptor | nil, message
 *   session:run() -> "connecting" | "open", events | "closed", events, reason
 *   session:publish(topic, payload, qos, retain) -> id | nil
 *   session:subscribe(filter) -> id | nil
 *   session:unsubscribe(filter)
 *   session:close()
 *
 * Call `run` whenever the descriptor is readable, and a few times in each keep-alive period. Each
 * event is packed as "<c1 I2 s4 s4": its kind, an id, a topic and a payload.
 *
 * libmosquitto blocks while it looks up a name and reads certificates. So a thread takes the
 * connection as far as the broker's answer, and only then does the caller's thread touch it. */
#include "binding.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <mosquitto.h>
#include <netdb.h>
#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/x509.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static const char TYPE[] = "perilune.mqtt";
enum { ANSWER_SECONDS = 10, HANDSHAKE_POLL_MS = 250, PACKETS_PER_RUN = 16, MOST_BYTES = 4 << 20 };
enum { MESSAGE = 'm', TOO_LARGE = 'l', CONFIRMED = 'c', REFUSED = 'r' };
enum { SUBSCRIPTION_REFUSED = 0x80 };

/* Shared by the thread and the session. Whichever lets go last frees it. */
typedef struct connection {
  atomic_int holders;
  atomic_bool thread_done, abandoned;
  int done_signal; /* an eventfd that the thread writes at its end */
  struct mosquitto *client;
  char *host;
  int port, keepalive;
  bool accepted;
  char reason[200];  /* why it failed or ended */
  char details[200]; /* libmosquitto's first complaint, which tells more than a TLS error code */
  pl_buffer events;
} connection;

typedef struct session {
  connection *shared;
  int watched; /* an epoll set: `done_signal` at first, and then the socket */
  int socket;  /* -1 until the thread has handed it over */
} session;

/* Tells the broker that this is a tidy end, so that it does not publish the will. */
static void say_goodbye(connection *self) {
  if (self->accepted) mosquitto_disconnect(self->client);
  self->accepted = false;
}

static void let_go(connection *self) {
  if (atomic_fetch_sub(&self->holders, 1) > 1) return;
  say_goodbye(self);
  mosquitto_destroy(self->client);
  if (self->done_signal >= 0) close(self->done_signal);
  pl_buffer_free(&self->events);
  free(self->host);
  free(self);
}

static void fail(connection *self, const char *reason) {
  if (!self->reason[0]) snprintf(self->reason, sizeof self->reason, "%s", reason);
}

static void check(connection *self, int code) {
  if (code == MOSQ_ERR_SUCCESS) return;
  if (self->details[0])
    fail(self, self->details);
  else if (code == MOSQ_ERR_EAI)
    fail(self, gai_strerror(errno));
  else if (code == MOSQ_ERR_KEEPALIVE)
    fail(self, "the broker stopped answering");
  else
    fail(self, mosquitto_strerror(code));
}

static void add_event(connection *self, uint8_t kind, int id, const char *topic,
                      const void *payload, size_t size) {
  pl_buffer_add_byte(&self->events, kind);
  pl_buffer_add_number(&self->events, (uint32_t)id, 2);
  pl_buffer_add_number(&self->events, (uint32_t)strlen(topic), 4);
  pl_buffer_add(&self->events, topic, strlen(topic));
  pl_buffer_add_number(&self->events, (uint32_t)size, 4);
  if (size > 0) pl_buffer_add(&self->events, payload, size);
}

static void on_connect(struct mosquitto *client, void *context, int answer) {
  (void)client;
  connection *self = context;
  self->accepted = answer == 0;
  if (!self->accepted) fail(self, mosquitto_connack_string(answer));
}

static void on_message(struct mosquitto *client, void *context,
                       const struct mosquitto_message *message) {
  (void)client;
  if (message->payloadlen > MOST_BYTES)
    add_event(context, TOO_LARGE, 0, message->topic, NULL, 0);
  else
    add_event(context, MESSAGE, 0, message->topic, message->payload, (size_t)message->payloadlen);
}

static void on_publish(struct mosquitto *client, void *context, int id) {
  (void)client;
  add_event(context, CONFIRMED, id, "", NULL, 0);
}

static void on_subscribe(struct mosquitto *client, void *context, int id, int count,
                         const int *granted) {
  (void)client;
  if (count > 0 && granted[0] == SUBSCRIPTION_REFUSED) add_event(context, REFUSED, id, "", NULL, 0);
}

static void on_log(struct mosquitto *client, void *context, int level, const char *line) {
  (void)client;
  connection *self = context;
  if (level == MOSQ_LOG_ERR && !self->details[0])
    snprintf(self->details, sizeof self->details, "%s", line);
}

static time_t seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec;
}

/* It never waits for the socket to be writable. That is always so during a TLS handshake, and
 * libmosquitto does not notice when the other end hangs up in one. Either would make this spin. */
static void await_answer(connection *self) {
  struct pollfd socket = {mosquitto_socket(self->client), POLLIN | POLLRDHUP, 0};
  fcntl(socket.fd, F_SETFD, FD_CLOEXEC);
  time_t deadline = seconds_now() + ANSWER_SECONDS;
  while (!self->accepted && !self->reason[0] && !self->abandoned) {
    poll(&socket, 1, HANDSHAKE_POLL_MS);
    check(self, mosquitto_loop_read(self->client, 1));
    if (self->accepted || self->reason[0]) return;
    check(self, mosquitto_loop_write(self->client, 1));
    int unread = 0;
    ioctl(socket.fd, FIONREAD, &unread);
    if (socket.revents & (POLLRDHUP | POLLHUP | POLLERR | POLLNVAL) && unread == 0)
      fail(self, "the broker closed the connection");
    if (seconds_now() > deadline) fail(self, "the broker did not answer");
  }
}

static void *connect_on_thread(void *context) {
  connection *self = context;
  check(self, mosquitto_connect(self->client, self->host, self->port, self->keepalive));
  if (!self->reason[0]) await_answer(self);
  self->thread_done = true;
  eventfd_write(self->done_signal, 1);
  let_go(self);
  return NULL;
}

/* Returns 0 or an errno. The thread blocks every signal, so that they all reach the loop. */
static int start_thread(connection *self) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread;
  self->holders++;
  int problem = pthread_create(&thread, NULL, connect_on_thread, self);
  if (problem)
    self->holders--;
  else
    pthread_detach(thread);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return problem;
}

typedef struct settings {
  const char *address, *client_id, *username, *password, *ca_file, *will_topic, *will_payload;
  size_t will_size;
  int keepalive, will_qos;
  bool tls, will_retain;
} settings;

static settings check_settings(lua_State *L) {
  settings given = {.address = luaL_checkstring(L, 1)};
  luaL_argcheck(L, strchr(given.address, ':'), 1, "must be HOST:PORT");
  given.client_id = luaL_optstring(L, 2, NULL);
  given.keepalive = pl_lua_check_range(L, 3, 5, UINT16_MAX);
  given.username = luaL_optstring(L, 4, NULL);
  given.password = luaL_optstring(L, 5, NULL);
  given.tls = lua_toboolean(L, 6);
  given.ca_file = luaL_optstring(L, 7, NULL);
  given.will_topic = luaL_optstring(L, 8, NULL);
  if (!given.will_topic) return given;
  given.will_payload = luaL_checklstring(L, 9, &given.will_size);
  luaL_argcheck(L, given.will_size <= MOST_BYTES, 9, "is too large");
  given.will_qos = pl_lua_check_range(L, 10, 0, 1);
  given.will_retain = lua_toboolean(L, 11);
  return given;
}

static bool has_hashed_certificates(const char *folder) {
  char pattern[PATH_MAX];
  snprintf(pattern, sizeof pattern, "%s/????????.0", folder);
  glob_t found = {0};
  bool has_any = glob(pattern, GLOB_NOSORT, NULL, &found) == 0;
  globfree(&found);
  return has_any;
}

/* Reading the system's whole bundle takes about 40 ms at each attempt, and freeing it holds up the
 * caller's loop. From a hashed folder, OpenSSL reads only the certificate that it needs. */
static int trust_system(struct mosquitto *client) {
  const char *folder = getenv(X509_get_default_cert_dir_env());
  if (!folder) folder = X509_get_default_cert_dir();
  if (getenv(X509_get_default_cert_file_env()) || !has_hashed_certificates(folder))
    return mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, 1);
  return mosquitto_tls_set(client, NULL, folder, NULL, NULL, NULL);
}

static void configure(connection *self, const settings *given) {
  struct mosquitto *client = self->client;
  mosquitto_connect_callback_set(client, on_connect);
  mosquitto_message_callback_set(client, on_message);
  mosquitto_publish_callback_set(client, on_publish);
  mosquitto_subscribe_callback_set(client, on_subscribe);
  mosquitto_log_callback_set(client, on_log);
  mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
  mosquitto_int_option(client, MOSQ_OPT_SEND_MAXIMUM, UINT16_MAX); /* the caller keeps count */
  if (given->username)
    check(self, mosquitto_username_pw_set(client, given->username, given->password));
  if (given->will_topic)
    check(self, mosquitto_will_set(client, given->will_topic, (int)given->will_size,
                                   given->will_payload, given->will_qos, given->will_retain));
  if (!given->tls) return;
  if (!given->ca_file)
    check(self, trust_system(client));
  else if (mosquitto_tls_set(client, given->ca_file, NULL, NULL, NULL, NULL))
    fail(self, "cannot read the ca_file");
}

static bool watch(session *self, int operation, int descriptor, uint32_t events) {
  return !epoll_ctl(self->watched, operation, descriptor, &(struct epoll_event){.events = events});
}

static void start(session *self, const settings *given) {
  connection *shared = self->shared;
  const char *colon = strrchr(given->address, ':');
  shared->host = strndup(given->address, (size_t)(colon - given->address));
  shared->port = (uint16_t)strtol(colon + 1, NULL, 10);
  shared->keepalive = given->keepalive;
  shared->done_signal = eventfd(0, EFD_CLOEXEC);
  self->watched = epoll_create1(EPOLL_CLOEXEC);
  shared->client = mosquitto_new(given->client_id, true, shared);
  if (!shared->host || !shared->client || !watch(self, EPOLL_CTL_ADD, shared->done_signal, EPOLLIN))
    fail(shared, strerror(errno));
  else
    configure(shared, given);
}

static int close_session(lua_State *L) {
  session *self = luaL_checkudata(L, 1, TYPE);
  if (!self->shared) return 0;
  if (self->watched >= 0) close(self->watched);
  self->shared->abandoned = true;
  /* A thread that is done may not have let go yet, and the process could end before it does. */
  if (self->shared->thread_done) say_goodbye(self->shared);
  let_go(self->shared);
  self->shared = NULL;
  return 0;
}

static int connect_to(lua_State *L) {
  settings given = check_settings(L);
  session *self = pl_lua_new(L, TYPE, sizeof *self, 0);
  *self = (session){calloc(1, sizeof(connection)), .watched = -1, .socket = -1};
  if (!self->shared) return luaL_error(L, "not enough memory");
  self->shared->holders = 1;
  start(self, &given);
  if (self->shared->reason[0]) {
    luaL_pushfail(L);
    lua_pushstring(L, self->shared->reason);
    return 2;
  }
  errno = start_thread(self->shared);
  if (errno) return luaL_fileresult(L, false, NULL);
  lua_pushinteger(L, self->watched);
  return 2;
}

/* The connection, if it is open and the caller's thread may use it. */
static connection *usable(session *self) {
  connection *shared = self->shared;
  if (!shared || !shared->thread_done || shared->reason[0]) return NULL;
  /* libmosquitto would take an error that libcurl left in this thread's queue for its own. */
  ERR_clear_error();
  if (self->socket >= 0) return shared;
  self->socket = mosquitto_socket(shared->client);
  watch(self, EPOLL_CTL_DEL, shared->done_signal, 0);
  if (watch(self, EPOLL_CTL_ADD, self->socket, EPOLLIN)) return shared;
  fail(shared, strerror(errno));
  return NULL;
}

static void watch_for_room(session *self) {
  bool has_unsent = mosquitto_want_write(self->shared->client);
  watch(self, EPOLL_CTL_MOD, self->socket, EPOLLIN | (has_unsent ? EPOLLOUT : 0));
}

static void exchange(session *self) {
  connection *shared = self->shared;
  struct pollfd socket = {self->socket, POLLIN | POLLRDHUP, 0};
  for (int i = 0; i < PACKETS_PER_RUN && !shared->reason[0] && poll(&socket, 1, 0) > 0; i++) {
    int unread = 0;
    ioctl(socket.fd, FIONREAD, &unread);
    check(shared, mosquitto_loop_read(shared->client, 1));
    if (socket.revents != POLLIN && unread == 0) fail(shared, "the broker closed the connection");
  }
  if (!shared->reason[0]) check(shared, mosquitto_loop_write(shared->client, 1));
  if (!shared->reason[0]) check(shared, mosquitto_loop_misc(shared->client));
  if (mosquitto_socket(shared->client) < 0) fail(shared, "the broker stopped answering");
  if (!shared->reason[0]) watch_for_room(self);
}

static int run(lua_State *L) {
  session *self = luaL_checkudata(L, 1, TYPE);
  if (self->shared && !self->shared->thread_done) {
    lua_pushliteral(L, "connecting");
    return 1;
  }
  if (usable(self)) exchange(self);

  /* A push may run a finalizer that closes the session, so all is copied or moved out first. */
  char reason[sizeof self->shared->reason] = "the connection is closed";
  pl_buffer events = {0};
  if (self->shared) {
    memcpy(reason, self->shared->reason, sizeof reason);
    events = self->shared->events;
    self->shared->events = (pl_buffer){0};
  }
  pl_lua_push_buffer(L, &events);
  lua_pushstring(L, reason[0] ? "closed" : "open");
  lua_insert(L, -2);
  lua_pushstring(L, reason);
  return 3;
}

/* After a failure the socket may be gone, so the descriptor is made readable for `run` to tell. */
static int push_id(lua_State *L, session *self, int code, int id) {
  check(self->shared, code);
  if (code != MOSQ_ERR_SUCCESS) {
    watch(self, EPOLL_CTL_ADD, self->shared->done_signal, EPOLLIN);
    return 0;
  }
  watch_for_room(self);
  lua_pushinteger(L, id);
  return 1;
}

static int publish(lua_State *L) {
  session *self = luaL_checkudata(L, 1, TYPE);
  const char *topic = luaL_checkstring(L, 2);
  size_t size;
  const char *payload = luaL_checklstring(L, 3, &size);
  luaL_argcheck(L, size <= MOST_BYTES, 3, "is too large");
  int id = 0, qos = pl_lua_check_range(L, 4, 0, 1);
  if (!usable(self)) return 0;
  int code = mosquitto_publish(self->shared->client, &id, topic, (int)size, payload, qos,
                               lua_toboolean(L, 5));
  return push_id(L, self, code, id);
}

static int subscribe(lua_State *L) {
  session *self = luaL_checkudata(L, 1, TYPE);
  const char *filter = luaL_checkstring(L, 2);
  if (!usable(self)) return 0;
  int id = 0;
  int code = mosquitto_subscribe(self->shared->client, &id, filter, 1);
  return push_id(L, self, code, id);
}

static int unsubscribe(lua_State *L) {
  session *self = luaL_checkudata(L, 1, TYPE);
  const char *filter = luaL_checkstring(L, 2);
  if (!usable(self)) return 0;
  int id = 0;
  int code = mosquitto_unsubscribe(self->shared->client, &id, filter);
  return push_id(L, self, code, id);
}

/* libmosquitto opens its sockets without close-on-exec. A program that was started during an
 * attempt would keep the connection open after a crash, and so delay the will. This runs in each
 * child. */
static void close_descriptors_on_exec(void) {
#ifdef SYS_close_range
  enum { ONLY_ON_EXEC = 4 }; /* CLOSE_RANGE_CLOEXEC, since Linux 5.11 */
  syscall(SYS_close_range, STDERR_FILENO + 1, UINT_MAX, ONLY_ON_EXEC);
#endif
}

static void watch_forks(void) {
  pthread_atfork(NULL, NULL, close_descriptors_on_exec);
}

PL_MODULE(mosquitto) {
  static pthread_once_t watching = PTHREAD_ONCE_INIT;
  static const luaL_Reg methods[] = {
      {"run", run},
      {"publish", publish},
      {"subscribe", subscribe},
      {"unsubscribe", unsubscribe},
      {"close", close_session},
      {"__gc", close_session},
      {NULL, NULL},
  };
  static const luaL_Reg functions[] = {{"connect", connect_to}, {NULL, NULL}};
  /* A thread may still be using OpenSSL when the process exits. */
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);
  if (mosquitto_lib_init()) return luaL_error(L, "cannot start libmosquitto");
  pthread_once(&watching, watch_forks);
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, functions);
  return 1;
}
