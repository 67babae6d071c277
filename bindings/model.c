/* perilune.core.model: a model as a read-only Lua value. */
#include "model.h"

#include "protocol/files.h"

#include <stdio.h>

static const char TYPE[] = "perilune.model";

const pl_model *pl_lua_check_model(lua_State *L, int index) {
  return luaL_checkudata(L, index, TYPE);
}

static void push_firmware(lua_State *L, const pl_model *model) {
  char text[16];
  snprintf(text, sizeof text, "%x.%x", model->firmware >> 4, model->firmware & 15);
  lua_pushstring(L, text);
}

static void push_keys(lua_State *L, const pl_model *model) {
  lua_newtable(L);
  for (int i = 0; i < pl_model_key_places(model); i++) {
    const char *name = pl_model_key_name(model, i);
    if (!name) continue;
    lua_pushstring(L, name);
    lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
  }
}

static void push_key_codes(lua_State *L, const pl_model *model) {
  lua_newtable(L);
  for (int i = 0; i < pl_model_key_places(model); i++)
    if (pl_model_key_name(model, i)) pl_lua_set_integer(L, pl_model_key_name(model, i), 'A' + i);
}

static void set_quirk_field(lua_State *L, const char *key, const pl_quirk *quirk, int value) {
  if (quirk->highest == 1)
    pl_lua_set_boolean(L, key, value);
  else
    pl_lua_set_integer(L, key, value);
}

static void push_baud_codes(lua_State *L, const pl_model *model) {
  lua_newtable(L);
  if (!pl_command_for(model, PL_CMD_SET_BAUD_CODE)) return;
  for (int code = 0; code <= UINT8_MAX; code++) {
    int rate = pl_baud_from_code(pl_model_has(model, PL_GRAPHIC), code);
    if (!rate) continue;
    lua_pushinteger(L, code);
    lua_rawseti(L, -2, rate);
  }
}

static const char *technology_of(const pl_model *model) {
  if (pl_model_has(model, PL_VFD)) return "vfd";
  return pl_model_has(model, PL_OLED) ? "oled" : "lcd";
}

static const char *family_of(const pl_model *model) {
  if (pl_model_has(model, PL_GRAPHIC)) return "graphic";
  if (pl_model_has(model, PL_CLASSIC)) return "classic";
  if (pl_model_has(model, PL_ECONOMY)) return "economy";
  return pl_model_has(model, PL_BACKPACK) ? "backpack" : "generic";
}

static void push_fields(lua_State *L, const pl_model *model) {
  lua_newtable(L);
  pl_lua_set_string(L, "name", model->name);
  pl_lua_set_string(L, "kind", pl_model_has(model, PL_GRAPHIC) ? "graphic" : "character");
  pl_lua_set_string(L, "glass", technology_of(model));
  pl_lua_set_string(L, "family", family_of(model));
  pl_lua_set_string(L, "evidence", pl_evidence_names[model->product->evidence]);
  pl_lua_set_boolean(L, "touch", pl_model_has(model, PL_TOUCH));
  pl_lua_set_boolean(L, "legacy", pl_model_is_legacy(model));
  pl_lua_set_integer(L, "module_type", model->product->module_type);
  pl_lua_set_integer(L, "i2c_address", model->i2c_address);
  pl_lua_set_integer(L, "key_grid", model->key_grid);
  pl_lua_set_integer(L, "baud", model->baud);
  pl_lua_set_integer(L, "width", model->width);
  pl_lua_set_integer(L, "height", model->height);
  pl_lua_set_integer(L, "outputs", model->outputs);
  pl_lua_set_integer(L, "leds", model->leds);
  pl_lua_set_integer(L, "buffer", model->buffer);
  pl_lua_set_integer(L, "storage", (lua_Integer)model->storage);
  push_firmware(L, model);
  lua_setfield(L, -2, "firmware");
  push_keys(L, model);
  lua_setfield(L, -2, "keys");
  push_baud_codes(L, model);
  lua_setfield(L, -2, "baud_codes");
  push_key_codes(L, model);
  lua_setfield(L, -2, "key_codes");

  lua_newtable(L);
  pl_lua_set_integer(L, "ink", model->colors.ink);
  pl_lua_set_integer(L, "paper", model->colors.paper);
  lua_setfield(L, -2, "colors");

  lua_newtable(L);
  for (int i = 0; i < PL_QUIRK_COUNT; i++)
    set_quirk_field(L, pl_quirks[i].name, &pl_quirks[i], model->quirks[i]);
  lua_setfield(L, -2, "quirks");
}

static int has(lua_State *L) {
  lua_pushboolean(L, pl_command_named(pl_lua_check_model(L, 1), luaL_checkstring(L, 2), NULL) != 0);
  return 1;
}

static int get_member(lua_State *L) {
  pl_lua_check_model(L, 1);
  lua_getiuservalue(L, 1, 1);
  lua_pushvalue(L, 2);
  lua_rawget(L, -2);
  return 1;
}

static int to_string(lua_State *L) {
  const pl_model *model = pl_lua_check_model(L, 1);
  lua_pushfstring(L, "%s firmware ", model->name);
  push_firmware(L, model);
  lua_concat(L, 2);
  return 1;
}

void pl_lua_push_model(lua_State *L, const pl_model *model) {
  static const luaL_Reg metamethods[] = {
      {"__index", get_member}, {"__tostring", to_string}, {NULL, NULL}};
  static const luaL_Reg methods[] = {{"has", has},
                                     {"encode", pl_lua_model_encode},
                                     {"encode_text", pl_lua_model_encode_text},
                                     {"decode", pl_lua_model_decode},
                                     {"commands", pl_lua_model_commands},
                                     {NULL, NULL}};
  pl_lua_define_type(L, TYPE, metamethods);
  *(pl_model *)pl_lua_new(L, TYPE, sizeof *model, 1) = *model;
  push_fields(L, model);
  luaL_setfuncs(L, methods, 0);
  lua_setiuservalue(L, -2, 1);
}

static void apply_quirks(lua_State *L, int index, pl_model *model) {
  luaL_checktype(L, index, LUA_TTABLE);
  for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
    luaL_argcheck(L, lua_type(L, -2) == LUA_TSTRING, index, "quirks are given by name");
    int is_integer = lua_isboolean(L, -1);
    lua_Integer value = is_integer ? lua_toboolean(L, -1) : lua_tointegerx(L, -1, &is_integer);
    if (!is_integer || value != (int)value) value = -1;
    pl_error error;
    if (!pl_model_set_quirk(model, lua_tostring(L, -2), (int)value, &error))
      luaL_error(L, "%s", error.message);
  }
}

/* new(part_number or model, firmware?, quirks?) */
static int new_model(lua_State *L) {
  pl_model model;
  pl_error error;
  int firmware = 0;
  if (!lua_isnoneornil(L, 2) && !pl_firmware_parse(luaL_checkstring(L, 2), &firmware, &error))
    return luaL_error(L, "%s", error.message);

  const pl_model *original = luaL_testudata(L, 1, TYPE);
  if (original)
    model = *original;
  else if (!pl_model_from_name(&model, luaL_checkstring(L, 1), 0, &error))
    return luaL_error(L, "%s", error.message);

  if (firmware) pl_model_set_firmware(&model, firmware);
  if (!lua_isnoneornil(L, 3)) apply_quirks(L, 3, &model);
  pl_lua_push_model(L, &model);
  return 1;
}

/* identify(module_type) -> model | nil, message */
static int identify(lua_State *L) {
  pl_model model;
  pl_error error;
  if (!pl_model_from_answers(&model, pl_lua_check_range(L, 1, 0, UINT8_MAX), 0, &error))
    return pl_lua_push_failure(L, &error);
  pl_lua_push_model(L, &model);
  return 1;
}

static void push_quirks(lua_State *L) {
  lua_newtable(L);
  for (int i = 0; i < PL_QUIRK_COUNT; i++) {
    lua_newtable(L);
    pl_lua_set_string(L, "name", pl_quirks[i].name);
    pl_lua_set_string(L, "meaning", pl_quirks[i].meaning);
    set_quirk_field(L, "default", &pl_quirks[i], pl_quirks[i].initial);
    lua_rawseti(L, -2, i + 1);
  }
}

PL_MODULE(model) {
  static const luaL_Reg functions[] = {{"new", new_model}, {"identify", identify}, {NULL, NULL}};
  luaL_newlib(L, functions);
  pl_lua_set_string(L, "version", PL_VERSION);
  pl_lua_set_integer(L, "HIGHEST_FILE_ID", PL_HIGHEST_FILE_ID);
  pl_lua_set_string(L, "DEFAULT", pl_products[0].name);
  push_quirks(L);
  lua_setfield(L, -2, "quirks");

  lua_newtable(L);
  for (size_t i = 0; i < pl_product_count; i++) {
    lua_pushstring(L, pl_products[i].name);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  lua_setfield(L, -2, "products");

  lua_newtable(L);
  for (size_t i = 0; i < pl_command_forms; i++) {
    lua_pushstring(L, pl_commands[i].name);
    lua_rawseti(L, -2, (lua_Integer)pl_commands[i].id + 1);
  }
  lua_setfield(L, -2, "command_names");

  lua_newtable(L);
  for (int i = 0; i < PL_FILE_KINDS; i++) pl_lua_set_integer(L, pl_file_kind_names[i], i);
  lua_setfield(L, -2, "file_kinds");

  lua_newtable(L);
  for (int code = 0; code <= UINT8_MAX; code++) {
    for (int graphic = 0; graphic <= 1; graphic++) {
      if (!pl_baud_from_code(graphic, code)) continue;
      lua_pushboolean(L, true);
      lua_rawseti(L, -2, pl_baud_from_code(graphic, code));
    }
  }
  lua_setfield(L, -2, "baud_rates");
  return 1;
}
