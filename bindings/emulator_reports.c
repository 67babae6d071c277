/* What an emulator shows and holds, as Lua values. Making a value may run a finalizer that changes
 * the emulator, so no view of its memory is kept across one. */
#include "emulator.h"

#include "graphics.h"

int pl_lua_emulator_canvas(lua_State *L) {
  pl_rect area = pl_emulator_area(pl_lua_check_emulator(L));
  pl_canvas *canvas = pl_lua_new_canvas(L, area.w, area.h);
  pl_emulator_draw(pl_lua_check_emulator(L), canvas);
  return 1;
}

int pl_lua_emulator_text(lua_State *L) {
  pl_buffer text = {0};
  pl_emulator_text(pl_lua_check_emulator(L), &text);
  pl_lua_push_buffer(L, &text);
  return 1;
}

static void set_lights(lua_State *L, const pl_model *model, const pl_emulator_panel *panel) {
  pl_lua_set_boolean(L, "backlight", panel->backlight);
  pl_lua_set_integer(L, "brightness", panel->brightness);
  pl_lua_set_integer(L, "contrast", panel->contrast);
  pl_lua_set_integer(L, "keypad_brightness", panel->keypad_brightness);

  lua_createtable(L, model->outputs, 0);
  for (int i = 0; i < model->outputs; i++) {
    lua_pushboolean(L, panel->outputs >> i & 1);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setfield(L, -2, "outputs");

  lua_createtable(L, model->leds, 0);
  for (int i = 0; i < model->leds; i++) {
    lua_pushstring(L, pl_led_color_names[panel->leds[i]]);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setfield(L, -2, "leds");

  lua_createtable(L, 3, 0);
  for (int i = 0; i < 3; i++) {
    lua_pushinteger(L, panel->color[i]);
    lua_rawseti(L, -2, i + 1);
  }
  lua_setfield(L, -2, "color");
}

static void push_point(lua_State *L, int x, int y) {
  lua_createtable(L, 0, 2);
  pl_lua_set_integer(L, "x", x);
  pl_lua_set_integer(L, "y", y);
}

static void set_marks(lua_State *L, const pl_emulator *e, const pl_emulator_panel *panel) {
  int x, y;
  if (panel->block_cursor || panel->underline_cursor) {
    push_point(L, panel->cursor_x, panel->cursor_y);
    pl_lua_set_boolean(L, "block", panel->block_cursor);
    pl_lua_set_boolean(L, "underline", panel->underline_cursor);
    lua_setfield(L, -2, "cursor");
  }
  if (pl_emulator_target(e, &x, &y)) {
    push_point(L, x, y);
    lua_setfield(L, -2, "target");
  }
  lua_newtable(L);
  for (int id = 0, value; id < PL_EMU_REGIONS; id++) {
    if (!pl_emulator_slider(e, id, &value)) continue;
    lua_pushinteger(L, value);
    lua_rawseti(L, -2, id);
  }
  lua_setfield(L, -2, "sliders");
}

int pl_lua_emulator_status(lua_State *L) {
  const pl_emulator *e = pl_lua_check_emulator(L);
  pl_emulator_panel panel = pl_emulator_look(e);
  lua_createtable(L, 0, 24);
  set_lights(L, &e->model, &panel);
  set_marks(L, e, &panel);
  pl_lua_set_boolean(L, "powered", panel.powered);
  pl_lua_set_boolean(L, "busy", pl_emulator_busy(e));
  if (panel.buzzer_hz)
    pl_lua_set_integer(L, "buzzer", panel.buzzer_hz);
  else
    pl_lua_set_boolean(L, "buzzer", false);
  pl_lua_set_integer(L, "baud", e->settings.baud);
  pl_lua_set_integer(L, "i2c_address", e->settings.i2c_address);
  pl_lua_set_integer(L, "beeps", (lua_Integer)e->counts.beeps);
  pl_lua_set_integer(L, "received", (lua_Integer)e->counts.received);
  pl_lua_set_integer(L, "lost", (lua_Integer)e->counts.lost);
  pl_lua_set_integer(L, "ignored", (lua_Integer)e->counts.ignored);
  pl_lua_set_integer(L, "flash_writes", (lua_Integer)e->counts.flash_writes);
  return 1;
}

int pl_lua_emulator_file(lua_State *L) {
  int kind = luaL_checkoption(L, 2, NULL, pl_file_kind_names),
      id = pl_lua_check_range(L, 3, 0, INT16_MAX);
  pl_stored_file file = pl_volume_find(pl_emulator_files(pl_lua_check_emulator(L)), kind, id);
  pl_buffer bytes = {0};
  pl_buffer_add(&bytes, file.bytes, file.size);
  if (file.bytes)
    pl_lua_push_buffer(L, &bytes);
  else
    lua_pushnil(L);
  return 1;
}

int pl_lua_emulator_files(lua_State *L) {
  lua_newtable(L);
  for (size_t i = 0;; i++) {
    pl_stored_file file = pl_volume_at(pl_emulator_files(pl_lua_check_emulator(L)), i);
    if (!file.bytes) return 1;
    lua_createtable(L, 0, 3);
    pl_lua_set_string(L, "kind", pl_file_kind_names[file.kind]);
    pl_lua_set_integer(L, "id", file.id);
    pl_lua_set_integer(L, "size", (lua_Integer)file.size);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
}
