/* perilune.core.planner: lua/perilune/render/planner.lua describes it. */
#include "render/planner.h"

#include "frame.h"
#include "model.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static const char TYPE[] = "perilune.planner";

typedef struct handle {
  pl_model model;
  pl_planner planner;
} handle;

static handle *check_handle(lua_State *L) {
  return luaL_checkudata(L, 1, TYPE);
}

static handle *push_handle(lua_State *L, const pl_model *model, pl_medium medium) {
  handle *self = pl_lua_new(L, TYPE, sizeof *self, 0);
  self->model = *model;
  self->planner.medium = medium;
  return self;
}

static const pl_frame *check_frame_for(lua_State *L, int index, const pl_model *model) {
  const pl_frame *frame = pl_lua_turned_frame(L, index);
  if (!frame) luaL_error(L, "expected a frame, got %s", luaL_typename(L, index));
  /* NOLINTNEXTLINE(clang-analyzer-core.N*): luaL_error does not return */
  if (strcmp(frame->model.name, model->name) != 0 || frame->model.firmware != model->firmware)
    luaL_error(L, "the frame was made for another model or firmware than this planner's %s",
               model->name);
  return frame;
}

static bool push_plan(lua_State *L, bool in_pieces) {
  handle *self = check_handle(L);
  const pl_frame *frame = check_frame_for(L, 2, &self->model);
  pl_buffer out = {0};
  bool finished = pl_planner_plan(&self->planner, frame, in_pieces, &out);
  pl_lua_push_buffer(L, &out);
  return finished;
}

static int plan(lua_State *L) {
  push_plan(L, false);
  return 1;
}

static int plan_piece(lua_State *L) {
  lua_pushboolean(L, push_plan(L, true));
  return 2;
}

static int refresh(lua_State *L) {
  handle *self = check_handle(L);
  const pl_frame *frame = check_frame_for(L, 2, &self->model);
  int limit = lua_isnoneornil(L, 3) ? INT_MAX : pl_lua_check_range(L, 3, 1, INT_MAX);
  pl_buffer out = {0};
  bool ended = pl_planner_refresh(&self->planner, frame, limit, &out);
  pl_lua_push_buffer(L, &out);
  lua_pushboolean(L, ended);
  return 2;
}

static int forget(lua_State *L) {
  pl_planner_forget(&check_handle(L)->planner);
  return 0;
}

static int forget_modes(lua_State *L) {
  pl_planner_forget_modes(&check_handle(L)->planner);
  return 0;
}

static int forget_assets(lua_State *L) {
  pl_planner_forget_assets(&check_handle(L)->planner);
  return 0;
}

static int integer_field(lua_State *L, int table, const char *name, int otherwise) {
  lua_getfield(L, table, name);
  int value = lua_isnil(L, -1) ? otherwise : pl_lua_check_range(L, lua_gettop(L), 0, UINT8_MAX);
  lua_pop(L, 1);
  return value;
}

/* A file that has no `codes` holds the whole page. */
static void read_codes(lua_State *L, int table, pl_stored_asset *file) {
  size_t size = 0;
  lua_getfield(L, table, "codes");
  const uint8_t *codes = (const uint8_t *)lua_tolstring(L, -1, &size);
  luaL_argcheck(L, !codes || size == sizeof file->codes, table, "codes must be 256 bytes");
  for (size_t code = 0; code < sizeof file->codes; code++)
    file->codes[code] = codes ? codes[code] : (uint8_t)code;
  lua_pop(L, 1);
}

static int provide(lua_State *L) {
  enum { FILE_TABLE = 2, ID, KIND, KEY };
  static const char *const kinds[] = {"font", "bitmap", NULL};
  handle *self = check_handle(L);
  luaL_checktype(L, FILE_TABLE, LUA_TTABLE);
  lua_settop(L, ID);
  lua_getfield(L, FILE_TABLE, "kind");
  lua_getfield(L, FILE_TABLE, "key");
  luaL_argcheck(L, lua_type(L, KIND) == LUA_TSTRING && lua_type(L, KEY) == LUA_TSTRING, FILE_TABLE,
                "expected one of a frame's assets, or a part of one");
  bool is_font = luaL_checkoption(L, KIND, NULL, kinds) == 0;
  pl_parameter parameter = {.type = is_font ? PL_FONT_ID : PL_FILE_ID};
  pl_stored_asset file = {.key = strtoull(lua_tostring(L, KEY), NULL, 16)};
  file.id = pl_lua_check_range(L, ID, 0, pl_parameter_shape(&parameter, &self->model).highest);
  file.top = integer_field(L, FILE_TABLE, "top", 0);
  file.rows = integer_field(L, FILE_TABLE, "rows", UINT8_MAX);
  read_codes(L, FILE_TABLE, &file);
  pl_planner_provide(&self->planner, &file);
  return 0;
}

static int savings(lua_State *L) {
  const handle *self = check_handle(L);
  const pl_frame *frame = check_frame_for(L, 2, &self->model);
  pl_buffer found = {0};
  pl_planner_savings(&self->planner, frame, lua_toboolean(L, 3), &found);
  pl_lua_push_buffer(L, &found); /* as a string, so that an error below leaks nothing */
  size_t size;
  const char *list = lua_tolstring(L, -1, &size);
  lua_newtable(L);
  for (size_t at = 0; at < size; at += sizeof(pl_asset_saving)) {
    pl_asset_saving saving;
    memcpy(&saving, list + at, sizeof saving);
    lua_createtable(L, 0, 5);
    pl_lua_push_key(L, saving.key);
    lua_setfield(L, -2, "key");
    pl_lua_set_integer(L, "bytes", saving.bytes);
    pl_lua_set_integer(L, "x", saving.area.x);
    pl_lua_set_integer(L, "y", saving.area.y);
    pl_lua_set_integer(L, "code", saving.code);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
  }
  return 1;
}

static int copy(lua_State *L) {
  const handle *self = check_handle(L);
  handle *duplicate = push_handle(L, &self->model, PL_LIVE);
  if (!pl_planner_copy(&duplicate->planner, &self->planner))
    return luaL_error(L, "not enough memory");
  return 1;
}

static int collect(lua_State *L) {
  pl_planner_free(&check_handle(L)->planner);
  return 0;
}

static int new_planner(lua_State *L) {
  push_handle(L, pl_lua_check_model(L, 1), PL_LIVE);
  return 1;
}

/* script(model, predecessors?, frame): the bytes, and a list of { at, asset, x, y } for the
 * commands that must be put among them. */
static int script(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  luaL_argcheck(L, pl_model_has(model, PL_GRAPHIC), 1, "a character display has no scripts");
  if (!lua_isnil(L, 2)) luaL_checktype(L, 2, LUA_TTABLE);
  const pl_frame *frame = check_frame_for(L, 3, model);
  pl_planner *planner = &push_handle(L, model, PL_SCRIPT)->planner;
  for (lua_Unsigned i = 1; i <= lua_rawlen(L, 2); i++) {
    lua_rawgeti(L, 2, (lua_Integer)i);
    pl_planner_add_predecessor(planner, check_frame_for(L, -1, model));
    lua_pop(L, 1);
  }
  pl_buffer out = {0};
  pl_planner_plan(planner, frame, false, &out);
  pl_lua_push_buffer(L, &out);

  lua_newtable(L);
  for (PL_EACH(const pl_asset_request, request, &planner->requests)) {
    lua_newtable(L);
    pl_lua_set_integer(L, "at", (lua_Integer)request->at);
    pl_lua_set_integer(L, "x", request->x);
    pl_lua_set_integer(L, "y", request->y);
    pl_lua_push_asset(L, request->asset);
    lua_setfield(L, -2, "asset");
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
  }
  return 2;
}

PL_MODULE(planner) {
  static const luaL_Reg methods[] = {{"plan", plan},
                                     {"plan_piece", plan_piece},
                                     {"refresh", refresh},
                                     {"forget", forget},
                                     {"forget_assets", forget_assets},
                                     {"forget_modes", forget_modes},
                                     {"provide", provide},
                                     {"savings", savings},
                                     {"copy", copy},
                                     {"__gc", collect},
                                     {NULL, NULL}};
  static const luaL_Reg functions[] = {{"new", new_planner}, {"script", script}, {NULL, NULL}};
  pl_lua_define_type(L, TYPE, methods);
  luaL_newlib(L, functions);
  return 1;
}
