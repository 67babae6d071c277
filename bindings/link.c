/* perilune.core.link: the connection's state machine. It calls nothing back: Lua pulls its output
 * and its notices. Times are milliseconds. */
#include "link/link.h"
#include "model.h"
#include "reply.h"

#include <math.h>

static const char TYPE[] = "perilune.link";

static pl_link *check_link(lua_State *L) {
  pl_link **link = luaL_checkudata(L, 1, TYPE);
  luaL_argcheck(L, *link, 1, "the link is closed");
  return *link;
}

static pl_time check_time(lua_State *L, int index) {
  lua_Number ms = luaL_checknumber(L, index);
  luaL_argcheck(L, ms >= 0 && ms < 1e15, index, "not a time");
  return (pl_time)llround(ms * PL_MILLISECOND);
}

static int push_time(lua_State *L, pl_time time) {
  if (time == PL_NEVER)
    lua_pushnil(L);
  else
    lua_pushnumber(L, (lua_Number)time / PL_MILLISECOND);
  return 1;
}

static bool get_flag(lua_State *L, int table, const char *name) {
  lua_getfield(L, table, name);
  bool flag = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return flag;
}

/* link:start(now, model, baud, { named, fixed_firmware, polled, traced, brief, redraws }) */
static int start(lua_State *L) {
  luaL_checktype(L, 5, LUA_TTABLE);
  pl_link_options options = {.model = *pl_lua_check_model(L, 3),
                             .baud = pl_lua_check_range(L, 4, 1, INT32_MAX),
                             .named = get_flag(L, 5, "named"),
                             .polled = get_flag(L, 5, "polled"),
                             .traced = get_flag(L, 5, "traced"),
                             .brief = get_flag(L, 5, "brief"),
                             .redraws = get_flag(L, 5, "redraws")};
  if (get_flag(L, 5, "fixed_firmware")) options.firmware = options.model.firmware;
  pl_link_start(check_link(L), &options, check_time(L, 2));
  return 0;
}

static int stop(lua_State *L) {
  const char *reason = luaL_checkstring(L, 2);
  pl_link_stop(check_link(L), reason);
  return 0;
}

/* link:submit(id, bytes, confirm?, download_size?, gives_way?) -> whether it was queued */
static int submit(lua_State *L) {
  pl_order order = {.id = luaL_checkinteger(L, 2), .confirm = lua_toboolean(L, 4)};
  order.bytes = (const uint8_t *)luaL_checklstring(L, 3, &order.size);
  if (!lua_isnoneornil(L, 5)) order.download_size = (size_t)pl_lua_check_range(L, 5, 0, INT32_MAX);
  order.gives_way = lua_toboolean(L, 6);
  lua_pushboolean(L, pl_link_submit(check_link(L), &order));
  return 1;
}

static int abandon_transfers(lua_State *L) {
  pl_link_abandon_transfers(check_link(L));
  return 0;
}

static int keep_alive(lua_State *L) {
  pl_link_keep_alive(check_link(L), lua_toboolean(L, 2));
  return 0;
}

static int spare_flash(lua_State *L) {
  pl_link_spare_flash(check_link(L), (uint8_t)luaL_checkinteger(L, 2));
  return 0;
}

static int trace(lua_State *L) {
  pl_link_trace(check_link(L));
  return 0;
}

/* link:receive(now, bytes) */
static int receive(lua_State *L) {
  size_t size;
  const char *bytes = luaL_checklstring(L, 3, &size);
  pl_link_receive(check_link(L), (const uint8_t *)bytes, size, check_time(L, 2));
  return 0;
}

/* link:run(now) -> deadline?, output? */
static int run(lua_State *L) {
  pl_link *link = check_link(L);
  push_time(L, pl_link_run(link, check_time(L, 2)));
  pl_buffer output = *pl_link_output(link);
  if (output.size == 0) return 1;
  *pl_link_output(link) = (pl_buffer){0};
  pl_lua_push_buffer(L, &output);
  return 2;
}

static void push_data(lua_State *L, const pl_buffer *data) {
  /* A copy, because making the string may run a finaliser that takes the next notice. */
  pl_buffer copy = {0};
  if (data->size) pl_buffer_add(&copy, data->bytes, data->size);
  pl_lua_push_buffer(L, &copy);
}

/* link:next() -> nothing, or a kind and then: name, event | id, data, number, total */
static int next(lua_State *L) {
  static const char *const kinds[] = {"ready", "lost",    "unusable", "event",
                                      "done",  "refused", "broken",   "progress",
                                      "baud",  "address", "sent",     "warning"};
  pl_link *link = check_link(L);
  const pl_link_notice *found = pl_link_next_notice(link);
  if (!found) return 0;
  pl_link_notice notice = *found;
  pl_model model = *pl_link_model(link);
  push_data(L, &notice.data);
  int data = lua_gettop(L);
  lua_pushstring(L, kinds[notice.kind]);
  if (notice.kind == PL_LINK_EVENT) {
    notice.event.payload = (const uint8_t *)lua_tostring(L, data);
    notice.event.payload_size = lua_rawlen(L, data);
    pl_lua_push_event(L, &notice.event, &model);
    return 3;
  }
  lua_pushinteger(L, notice.id);
  lua_pushvalue(L, data);
  lua_pushinteger(L, (lua_Integer)notice.number);
  lua_pushinteger(L, (lua_Integer)notice.total);
  return 5;
}

static int model(lua_State *L) {
  pl_model copy = *pl_link_model(check_link(L));
  if (!copy.product) return 0;
  pl_lua_push_model(L, &copy);
  return 1;
}

/* link:polled_key(byte) -> the event in an answer to poll_key, if any */
static int polled_key(lua_State *L) {
  uint8_t byte = (uint8_t)pl_lua_check_range(L, 2, 0, UINT8_MAX);
  pl_input input = *pl_link_input(check_link(L));
  pl_event event;
  if (!input.model.product || !pl_input_polled_key(&input, byte, &event)) return 0;
  pl_lua_push_event(L, &event, &input.model);
  pl_lua_set_boolean(L, "more", event.more);
  return 1;
}

static int is_answered(lua_State *L) {
  lua_pushboolean(L, pl_link_is_answered(check_link(L)));
  return 1;
}

static int backlog(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)pl_link_backlog(check_link(L)));
  return 1;
}

static int read_interval(lua_State *L) {
  return push_time(L, pl_link_read_interval(check_link(L)));
}

static int collect(lua_State *L) {
  pl_link **link = luaL_checkudata(L, 1, TYPE);
  pl_link_free(*link);
  *link = NULL;
  return 0;
}

static int new_link(lua_State *L) {
  pl_link **link = pl_lua_new(L, TYPE, sizeof *link, 0);
  *link = pl_link_new();
  return *link ? 1 : luaL_error(L, "not enough memory");
}

PL_MODULE(link) {
  static const luaL_Reg methods[] = {{"start", start},
                                     {"stop", stop},
                                     {"submit", submit},
                                     {"abandon_transfers", abandon_transfers},
                                     {"keep_alive", keep_alive},
                                     {"spare_flash", spare_flash},
                                     {"trace", trace},
                                     {"receive", receive},
                                     {"run", run},
                                     {"next", next},
                                     {"model", model},
                                     {"polled_key", polled_key},
                                     {"is_answered", is_answered},
                                     {"backlog", backlog},
                                     {"read_interval", read_interval},
                                     {"__gc", collect},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {
      {"new", new_link}, {"directory", pl_lua_read_directory}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, functions);
  pl_lua_set_integer(L, "KEY_REPEAT_DELAY_MS", PL_KEY_REPEAT_DELAY_MS);
  pl_lua_set_integer(L, "KEY_REPEAT_INTERVAL_MS", PL_KEY_REPEAT_INTERVAL_MS);
  return 1;
}
