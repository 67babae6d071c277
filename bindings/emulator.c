/* The emulator's state machine for perilune.emulator, which gives it a clock. Times are whole
 * microseconds since it was made. */
#include "emulator.h"

#include "graphics.h"
#include "model.h"

#include <string.h>

#define EMULATOR "perilune.core.emulator"

enum { LOWEST_BAUD = 1, HIGHEST_BAUD = 4000000 };

pl_emulator *pl_lua_check_emulator(lua_State *L) {
  pl_emulator *e = luaL_checkudata(L, 1, EMULATOR);
  luaL_argcheck(L, e->flash, 1, "the emulator is gone");
  return e;
}

/* new(model, baud, paced, i2c, module_type) */
static int emulator_new(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  pl_emulator_options options = {
      .baud = pl_lua_check_range(L, 2, LOWEST_BAUD, HIGHEST_BAUD),
      .paced = lua_toboolean(L, 3),
      .i2c = lua_toboolean(L, 4),
      .module_type = lua_isnoneornil(L, 5) ? 0 : pl_lua_check_range(L, 5, 1, UINT8_MAX),
  };
  pl_emulator *e = pl_lua_new(L, EMULATOR, sizeof *e, 0);
  return pl_emulator_init(e, model, options) ? 1 : luaL_error(L, "not enough memory");
}

static int copy(lua_State *L) {
  pl_emulator *twin = pl_lua_new(L, EMULATOR, sizeof *twin, 0);
  return pl_emulator_copy(twin, pl_lua_check_emulator(L)) ? 1 : luaL_error(L, "not enough memory");
}

static int collect(lua_State *L) {
  pl_emulator_free(luaL_checkudata(L, 1, EMULATOR));
  return 0;
}

static int advance(lua_State *L) {
  lua_Integer now = luaL_checkinteger(L, 2);
  pl_emulator_advance(pl_lua_check_emulator(L), now > 0 ? (pl_time)now : 0);
  return 0;
}

/* next() -> when something next happens, or nothing */
static int next(lua_State *L) {
  pl_time due = pl_emulator_next(pl_lua_check_emulator(L));
  if (due != PL_NEVER) lua_pushinteger(L, (lua_Integer)due);
  return due != PL_NEVER;
}

static int open_port(lua_State *L) {
  pl_emulator_open(pl_lua_check_emulator(L));
  return 0;
}

static int cut_wire(lua_State *L) {
  pl_emulator_cut_wire(pl_lua_check_emulator(L));
  return 0;
}

static int set_baud(lua_State *L) {
  pl_emulator_set_host_baud(pl_lua_check_emulator(L),
                            pl_lua_check_range(L, 2, LOWEST_BAUD, HIGHEST_BAUD));
  return 0;
}

static int set_paced(lua_State *L) {
  pl_emulator_set_paced(pl_lua_check_emulator(L), lua_toboolean(L, 2));
  return 0;
}

static int pass_bytes(lua_State *L, void (*take)(pl_emulator *, const uint8_t *, size_t)) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 2, &size);
  take(pl_lua_check_emulator(L), bytes, size);
  return 0;
}

static int write_bytes(lua_State *L) {
  return pass_bytes(L, pl_emulator_write);
}

static int send_to_host(lua_State *L) {
  return pass_bytes(L, pl_emulator_send_to_host);
}

static int backlog(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)pl_emulator_backlog(pl_lua_check_emulator(L)));
  return 1;
}

static int readable(lua_State *L) {
  lua_pushboolean(L, pl_emulator_readable(pl_lua_check_emulator(L)));
  return 1;
}

static int read_bytes(lua_State *L) {
  pl_buffer bytes = pl_emulator_read(pl_lua_check_emulator(L));
  pl_lua_push_buffer(L, &bytes);
  return 1;
}

static int i2c_read(lua_State *L) {
  pl_emulator *e = pl_lua_check_emulator(L);
  pl_buffer bytes = {0};
  for (int count = pl_lua_check_range(L, 2, 0, UINT16_MAX); count > 0; count--)
    pl_buffer_add_byte(&bytes, pl_emulator_i2c_read(e));
  pl_lua_push_buffer(L, &bytes);
  return 1;
}

static int power(lua_State *L) {
  luaL_checktype(L, 2, LUA_TBOOLEAN);
  pl_emulator_power(pl_lua_check_emulator(L), lua_toboolean(L, 2));
  return 0;
}

static int touch(lua_State *L) {
  static const char *const names[] = {"press", "release", "drag", NULL};
  static const pl_emulator_action actions[] = {PL_EMULATOR_PRESS, PL_EMULATOR_RELEASE,
                                               PL_EMULATOR_DRAG};
  pl_emulator_action action = actions[luaL_checkoption(L, 2, NULL, names)];
  int x = pl_lua_check_coordinate(L, 3), y = pl_lua_check_coordinate(L, 4);
  int pressure = lua_isnoneornil(L, 5) ? UINT16_MAX : pl_lua_check_range(L, 5, 0, UINT16_MAX);
  pl_emulator_touch(pl_lua_check_emulator(L), action, x, y, pressure);
  return 0;
}

/* key(name, down) -> whether the model has that key */
static int key(lua_State *L) {
  const char *wanted = luaL_checkstring(L, 2);
  luaL_checktype(L, 3, LUA_TBOOLEAN);
  pl_emulator *e = pl_lua_check_emulator(L);
  for (int place = 0; place < pl_model_key_places(&e->model); place++) {
    const char *name = pl_model_key_name(&e->model, place);
    if (!name || strcmp(name, wanted) != 0) continue;
    pl_emulator_key(e, place, lua_toboolean(L, 3));
    lua_pushboolean(L, true);
    return 1;
  }
  return 0;
}

/* thermometer(rom, celsius): a ROM of seven bytes gets its CRC, and no temperature removes it. */
static int thermometer(lua_State *L) {
  size_t size;
  const uint8_t *bytes = pl_lua_check_bytes(L, 2, &size);
  uint8_t rom[PL_ONE_WIRE_ROM_SIZE];
  luaL_argcheck(L, size == sizeof rom || size == sizeof rom - 1, 2,
                "a ROM code is 8 bytes or 16 hexadecimal digits; its last byte may be left off");
  rom[sizeof rom - 1] = pl_crc8(bytes, sizeof rom - 1);
  memcpy(rom, bytes, size);
  if (lua_isnoneornil(L, 3))
    pl_emulator_remove_thermometer(pl_lua_check_emulator(L), rom);
  else if (!pl_emulator_set_thermometer(pl_lua_check_emulator(L), rom, luaL_checknumber(L, 3)))
    return luaL_error(L, "the 1-Wire bus holds at most %d devices", PL_EMU_THERMOMETERS);
  return 0;
}

static int store(lua_State *L) {
  pl_stored_file file = {.kind = luaL_checkoption(L, 2, NULL, pl_file_kind_names),
                         .id = pl_lua_check_range(L, 3, 0, INT16_MAX)};
  pl_error error;
  if (!lua_isnoneornil(L, 4)) file.bytes = pl_lua_check_bytes(L, 4, &file.size);
  if (!pl_emulator_store(pl_lua_check_emulator(L), file, &error))
    return pl_lua_push_failure(L, &error);
  lua_pushboolean(L, true);
  return 1;
}

static int fingerprint(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)(pl_emulator_fingerprint(pl_lua_check_emulator(L)) >> 1));
  return 1;
}

/* fault(name, value, moment?) sets a member of pl_emulator_faults. */
static int fault(lua_State *L) {
  static const char *const moments[] = {"open", "clear", "save", "restart", "baud", NULL};
  static const char *const names[] = {"deaf",
                                      "busy",
                                      "byte_time",
                                      "command_time",
                                      "power_cut",
                                      "drop_incoming",
                                      "drop_outgoing",
                                      "mute",
                                      "swallowed_replies",
                                      "lost_releases",
                                      "size_error",
                                      "failed_transfers",
                                      "failure_offset",
                                      "corrupted_uploads",
                                      "damaged_files",
                                      NULL};
  int which = luaL_checkoption(L, 2, NULL, names), moment = luaL_checkoption(L, 4, "open", moments);
  uint32_t value = (uint32_t)pl_lua_check_range(L, 3, INT32_MIN, INT32_MAX); /* size_error wraps */
  pl_emulator_faults *f = &pl_lua_check_emulator(L)->faults;
  uint32_t *const members[PL_COUNT(names) - 1] = {
      &f->deaf[moment],      &f->busy[moment],      &f->byte_time,     &f->command_time,
      &f->power_cut,         &f->drop_incoming,     &f->drop_outgoing, &f->mute,
      &f->swallowed_replies, &f->lost_releases,     &f->size_error,    &f->failed_transfers,
      &f->failure_offset,    &f->corrupted_uploads, &f->damaged_files};
  *members[which] = value;
  return 0;
}

static int clear_faults(lua_State *L) {
  pl_lua_check_emulator(L)->faults = (pl_emulator_faults){0};
  return 0;
}

PL_MODULE(emulator) {
  static const luaL_Reg methods[] = {
      {"__gc", collect},
      {"copy", copy},
      {"advance", advance},
      {"next", next},
      {"open", open_port},
      {"cut_wire", cut_wire},
      {"set_baud", set_baud},
      {"set_paced", set_paced},
      {"write", write_bytes},
      {"send_to_host", send_to_host},
      {"backlog", backlog},
      {"readable", readable},
      {"read", read_bytes},
      {"i2c_read", i2c_read},
      {"power", power},
      {"touch", touch},
      {"key", key},
      {"thermometer", thermometer},
      {"store", store},
      {"fingerprint", fingerprint},
      {"fault", fault},
      {"clear_faults", clear_faults},
      {"canvas", pl_lua_emulator_canvas},
      {"text", pl_lua_emulator_text},
      {"status", pl_lua_emulator_status},
      {"file", pl_lua_emulator_file},
      {"files", pl_lua_emulator_files},
      {NULL, NULL},
  };
  static const luaL_Reg functions[] = {{"new", emulator_new}, {NULL, NULL}};
  pl_lua_define_type(L, EMULATOR, methods);
  luaL_newlib(L, functions);
  return 1;
}
