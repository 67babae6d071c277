/* perilune.core.curl: libcurl's multi-socket interface, turned by the caller's loop.
 *
 *   descriptor() -> the one to watch
 *   run() -> ms until it must run again, or nil
 *   parse(url) -> scheme, host, port | nil, message
 *   start(url, method, headers, body, most_bytes, ca_file, direct) -> transfer | nil, message
 *   transfer:result() -> nothing yet | status, head, body, redirect | false, message
 *   transfer:close()
 *
 * Call `run` whenever the descriptor is readable, and after `start`. `headers` has a line for each.
 * Redirects are not followed. libcurl's callbacks never enter Lua. */
#include "binding.h"

#include <curl/curl.h>
#include <errno.h>
#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

static const char CLIENT[] = "perilune.curl", TRANSFER[] = "perilune.transfer";
enum {
  EVENTS_PER_RUN = 8,
  READ_BYTES = 1024,
  MOST_IDLE_CONNECTIONS = 8,
  MOST_HEAD_BYTES = 256 << 10
};

typedef struct transfer transfer;

typedef struct client {
  CURLM *multi;
  int events; /* an epoll set of the sockets that libcurl waits for */
  transfer *transfers;
} client;

struct transfer {
  client *owner;
  transfer *next;
  CURL *easy;
  struct curl_slist *headers;
  pl_buffer head, body;
  size_t head_bytes, most_bytes;
  bool done, too_large;
  CURLcode code;
  char problem[CURL_ERROR_SIZE];
};

static int watch_socket(CURL *easy, curl_socket_t socket, int what, void *context, void *unused) {
  (void)easy, (void)unused;
  const client *self = context;
  struct epoll_event event = {.data.fd = socket};
  if (what & CURL_POLL_IN) event.events |= EPOLLIN;
  if (what & CURL_POLL_OUT) event.events |= EPOLLOUT;
  if (what == CURL_POLL_REMOVE)
    epoll_ctl(self->events, EPOLL_CTL_DEL, socket, NULL);
  else if (epoll_ctl(self->events, EPOLL_CTL_MOD, socket, &event))
    epoll_ctl(self->events, EPOLL_CTL_ADD, socket, &event);
  return 0;
}

/* Without this, every program that the app runs would inherit the connection. */
static int close_on_exec(void *context, curl_socket_t socket, curlsocktype purpose) {
  (void)context, (void)purpose;
  fcntl(socket, F_SETFD, FD_CLOEXEC);
  return CURL_SOCKOPT_OK;
}

/* Returning fewer bytes than were given ends the transfer. */
static size_t keep_head(char *bytes, size_t one, size_t size, void *context) {
  (void)one;
  transfer *self = context;
  self->head_bytes += size;
  self->too_large = self->head_bytes > MOST_HEAD_BYTES;
  if (self->too_large) return 0;
  bool starts_reply = size > 5 && memcmp(bytes, "HTTP/", 5) == 0;
  if (starts_reply) pl_buffer_free(&self->head); /* drops a 100 Continue, or a proxy's answer */
  pl_buffer_add(&self->head, bytes, size);
  return self->head.failed ? 0 : size;
}

static size_t keep_body(char *bytes, size_t one, size_t size, void *context) {
  (void)one;
  transfer *self = context;
  self->too_large = size > self->most_bytes - self->body.size;
  if (self->too_large) return 0;
  pl_buffer_add(&self->body, bytes, size);
  return self->body.failed ? 0 : size;
}

static void release(transfer *self) {
  if (self->owner) {
    transfer **place = &self->owner->transfers;
    while (*place != self) place = &(*place)->next;
    *place = self->next;
    curl_multi_remove_handle(self->owner->multi, self->easy);
  }
  curl_easy_cleanup(self->easy);
  curl_slist_free_all(self->headers);
  pl_buffer_free(&self->head);
  pl_buffer_free(&self->body);
  *self = (transfer){0};
}

static int close_transfer(lua_State *L) {
  release(luaL_checkudata(L, 1, TRANSFER));
  return 0;
}

static int push_failure(lua_State *L, const char *message) {
  luaL_pushfail(L);
  lua_pushstring(L, message);
  return 2;
}

static client *check_client(lua_State *L) {
  client *self = lua_touserdata(L, lua_upvalueindex(1));
  if (!self->multi) luaL_error(L, "libcurl is closed");
  return self;
}

static bool add_headers(transfer *self, const char *lines) {
  while (*lines) {
    size_t size = strcspn(lines, "\n");
    char *line = strndup(lines, size);
    struct curl_slist *longer = line ? curl_slist_append(self->headers, line) : NULL;
    free(line);
    if (!longer) return false;
    self->headers = longer;
    lines += size + (lines[size] == '\n');
  }
  return curl_easy_setopt(self->easy, CURLOPT_HTTPHEADER, self->headers) == CURLE_OK;
}

static bool set_trust(CURL *easy, const char *ca_file) {
  if (ca_file) {
    curl_easy_setopt(easy, CURLOPT_CAPATH, NULL);
    return curl_easy_setopt(easy, CURLOPT_CAINFO, ca_file) == CURLE_OK;
  }
  /* Reading the whole bundle blocks for about 40 ms. A hashed folder is read one file at a time. */
  const char *folder = NULL;
  curl_easy_getinfo(easy, CURLINFO_CAPATH, &folder);
  if (folder) curl_easy_setopt(easy, CURLOPT_CAINFO, NULL);
  return true;
}

static bool set_method(CURL *easy, const char *method, const char *body, size_t size) {
  if (strcmp(method, "HEAD") == 0) return curl_easy_setopt(easy, CURLOPT_NOBODY, 1L) == CURLE_OK;
  if (body) {
    curl_easy_setopt(easy, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)size);
    if (curl_easy_setopt(easy, CURLOPT_COPYPOSTFIELDS, body) != CURLE_OK) return false;
  }
  return curl_easy_setopt(easy, CURLOPT_CUSTOMREQUEST, method) == CURLE_OK;
}

static bool set_defaults(transfer *self) {
  CURL *easy = self->easy;
  curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
  /* Otherwise closing a transfer waits for its name lookup, however long that takes. */
  curl_easy_setopt(easy, CURLOPT_QUICK_EXIT, 1L);
  /* libcurl reads up to 100 buffers in one run. Small ones keep a fast server from holding the
   * loop. */
  curl_easy_setopt(easy, CURLOPT_BUFFERSIZE, (long)READ_BYTES);
  curl_easy_setopt(easy, CURLOPT_ACCEPT_ENCODING, "");
  curl_easy_setopt(easy, CURLOPT_USERAGENT, "perilune/" PL_VERSION);
  curl_easy_setopt(easy, CURLOPT_ERRORBUFFER, self->problem);
  curl_easy_setopt(easy, CURLOPT_SOCKOPTFUNCTION, close_on_exec);
  curl_easy_setopt(easy, CURLOPT_HEADERFUNCTION, keep_head);
  curl_easy_setopt(easy, CURLOPT_HEADERDATA, self);
  curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, keep_body);
  curl_easy_setopt(easy, CURLOPT_WRITEDATA, self);
  return curl_easy_setopt(easy, CURLOPT_PROTOCOLS_STR, "http,https") == CURLE_OK;
}

static int start(lua_State *L) {
  const char *url = luaL_checkstring(L, 1);
  const char *method = luaL_checkstring(L, 2);
  const char *headers = luaL_checkstring(L, 3);
  size_t body_size;
  const char *body = luaL_optlstring(L, 4, NULL, &body_size);
  int most_bytes = pl_lua_check_range(L, 5, 0, INT32_MAX);
  const char *ca_file = luaL_optstring(L, 6, NULL);
  bool direct = lua_toboolean(L, 7);
  transfer *self = pl_lua_new(L, TRANSFER, sizeof *self, 0);
  client *owner = check_client(L);

  self->most_bytes = (size_t)most_bytes;
  self->easy = curl_easy_init();
  if (self->easy && direct) curl_easy_setopt(self->easy, CURLOPT_PROXY, "");
  bool started = self->easy && set_defaults(self) && set_trust(self->easy, ca_file) &&
                 set_method(self->easy, method, body, body_size) && add_headers(self, headers) &&
                 curl_easy_setopt(self->easy, CURLOPT_URL, url) == CURLE_OK &&
                 curl_multi_add_handle(owner->multi, self->easy) == CURLM_OK;
  if (!started) {
    release(self);
    return push_failure(L, "libcurl could not start the request");
  }
  self->owner = owner;
  self->next = owner->transfers;
  owner->transfers = self;
  return 1;
}

static void note_finished(client *self) {
  int left;
  const CURLMsg *message;
  while ((message = curl_multi_info_read(self->multi, &left))) {
    for (transfer *each = self->transfers; each; each = each->next) {
      if (each->easy != message->easy_handle) continue;
      each->done = true;
      each->code = message->data.result;
    }
  }
}

static int run(lua_State *L) {
  client *self = check_client(L);
  struct epoll_event ready[EVENTS_PER_RUN];
  int running, count = epoll_wait(self->events, ready, EVENTS_PER_RUN, 0);
  for (int i = 0; i < count; i++)
    curl_multi_socket_action(self->multi, ready[i].data.fd, 0, &running);
  /* Each action also deals with the timers that are due. */
  if (count <= 0) curl_multi_socket_action(self->multi, CURL_SOCKET_TIMEOUT, 0, &running);
  note_finished(self);

  long ms = -1;
  curl_multi_timeout(self->multi, &ms);
  if (ms < 0) return 0;
  lua_pushinteger(L, ms);
  return 1;
}

static void push_problem(lua_State *L, const transfer *self) {
  char problem[CURL_ERROR_SIZE];
  memcpy(problem, self->problem, sizeof problem);
  if (self->head_bytes > MOST_HEAD_BYTES)
    lua_pushliteral(L, "the reply's headers are too large");
  else if (self->too_large)
    lua_pushfstring(L, "the reply is larger than %d bytes; raise max_size if that is expected",
                    (int)self->most_bytes);
  else
    lua_pushstring(L, problem[0] ? problem : curl_easy_strerror(self->code));
}

/* A push may run a finalizer that closes the transfer, so each buffer is moved out first. */
static void push_and_clear(lua_State *L, pl_buffer *buffer) {
  pl_buffer moved = *buffer;
  *buffer = (pl_buffer){0};
  pl_lua_push_buffer(L, &moved);
}

static int result(lua_State *L) {
  transfer *self = luaL_checkudata(L, 1, TRANSFER);
  if (!self->done) return 0;
  if (self->code != CURLE_OK) {
    lua_pushboolean(L, false);
    push_problem(L, self);
    return 2;
  }
  long status = 0;
  curl_easy_getinfo(self->easy, CURLINFO_RESPONSE_CODE, &status);
  lua_pushinteger(L, status);
  push_and_clear(L, &self->head);
  push_and_clear(L, &self->body);
  const char *redirect = NULL;
  if (self->easy) curl_easy_getinfo(self->easy, CURLINFO_REDIRECT_URL, &redirect);
  lua_pushstring(L, redirect);
  return 4;
}

static CURLUcode copy_part(CURLU *url, CURLUPart part, char *out, size_t room) {
  char *text = NULL;
  CURLUcode code = curl_url_get(url, part, &text, CURLU_DEFAULT_PORT);
  if (code == CURLUE_OK && (size_t)snprintf(out, room, "%s", text) >= room)
    code = CURLUE_MALFORMED_INPUT;
  curl_free(text);
  return code;
}

static int parse(lua_State *L) {
  const char *text = luaL_checkstring(L, 1);
  char scheme[48], host[1024], port[8];
  CURLU *url = curl_url();
  CURLUcode code = url ? curl_url_set(url, CURLUPART_URL, text, 0) : CURLUE_OUT_OF_MEMORY;
  if (code == CURLUE_OK) code = copy_part(url, CURLUPART_SCHEME, scheme, sizeof scheme);
  if (code == CURLUE_OK) code = copy_part(url, CURLUPART_HOST, host, sizeof host);
  if (code == CURLUE_OK) code = copy_part(url, CURLUPART_PORT, port, sizeof port);
  curl_url_cleanup(url);
  if (code != CURLUE_OK) return push_failure(L, curl_url_strerror(code));
  lua_pushstring(L, scheme);
  lua_pushstring(L, host);
  lua_pushstring(L, port);
  return 3;
}

static int descriptor(lua_State *L) {
  lua_pushinteger(L, check_client(L)->events);
  return 1;
}

static int close_client(lua_State *L) {
  client *self = luaL_checkudata(L, 1, CLIENT);
  while (self->transfers) release(self->transfers);
  if (self->multi) curl_multi_cleanup(self->multi);
  if (self->events >= 0) close(self->events);
  *self = (client){.events = -1};
  return 0;
}

static void push_client(lua_State *L) {
  client *self = pl_lua_new(L, CLIENT, sizeof *self, 0);
  self->events = epoll_create1(EPOLL_CLOEXEC);
  if (self->events < 0) luaL_error(L, "cannot start libcurl: %s", strerror(errno));
  self->multi = curl_multi_init();
  if (!self->multi) luaL_error(L, "cannot start libcurl");
  curl_multi_setopt(self->multi, CURLMOPT_SOCKETFUNCTION, watch_socket);
  curl_multi_setopt(self->multi, CURLMOPT_SOCKETDATA, self);
  curl_multi_setopt(self->multi, CURLMOPT_MAXCONNECTS, (long)MOST_IDLE_CONNECTIONS);
}

/* OpenSSL builds its tables of algorithms when they are first needed, which would add about 10 ms
 * to the first handshake. Writing a greeting to nowhere, and reading a key, builds them now. */
static void prepare_openssl(void) {
  SSL_CTX *context = SSL_CTX_new(TLS_client_method());
  SSL *connection = context ? SSL_new(context) : NULL;
  if (connection) {
    SSL_set_bio(connection, BIO_new(BIO_s_null()), BIO_new(BIO_s_null()));
    SSL_connect(connection);
  }
  SSL_free(connection);
  SSL_CTX_free(context);

  EVP_PKEY *key = EVP_PKEY_Q_keygen(NULL, NULL, "EC", "P-256");
  unsigned char *encoded = NULL;
  int size = key ? i2d_PUBKEY(key, &encoded) : 0;
  const unsigned char *cursor = encoded;
  if (size > 0) EVP_PKEY_free(d2i_PUBKEY(NULL, &cursor, size));
  OPENSSL_free(encoded);
  EVP_PKEY_free(key);
  ERR_clear_error();
}

PL_MODULE(curl) {
  static pthread_once_t prepared = PTHREAD_ONCE_INIT;
  static const luaL_Reg methods[] = {
      {"result", result}, {"close", close_transfer}, {"__gc", close_transfer}, {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"descriptor", descriptor}, {"run", run}, {"parse", parse}, {"start", start}, {NULL, NULL}};
  /* A broker connection may still be using OpenSSL on its thread when the process exits. */
  OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, NULL);
  if (curl_global_init(CURL_GLOBAL_DEFAULT)) return luaL_error(L, "cannot start libcurl");
  pthread_once(&prepared, prepare_openssl); /* the first load is on another thread */
  pl_lua_define_type(L, CLIENT, (const luaL_Reg[]){{"__gc", close_client}, {NULL, NULL}});
  pl_lua_define_type(L, TRANSFER, methods);
  luaL_newlibtable(L, functions);
  push_client(L);
  luaL_setfuncs(L, functions, 1);
  return 1;
}
