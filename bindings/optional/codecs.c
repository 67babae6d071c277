/* perilune.core.codecs: the world's image files, in and out. It is apart from
 * perilune.core.graphics because the libraries behind it cost memory merely by being loaded. */
#include "graphics.h"

#include "graphics/gif.h"
#include "graphics/halftone.h"
#include "graphics/panel.h"
#include "graphics/png_file.h"

#include <stdlib.h>

static const char FRAMES_TYPE[] = "perilune.frames";

/* Owns canvases made in C until Lua has its copies, so that an error between leaks nothing. */
typedef struct frames {
  pl_halftone how;
  pl_error error;
  int count;
  struct {
    pl_canvas ink, mask;
    int delay;
  } * items;
} frames;

static void free_frames(frames *list) {
  for (int i = 0; i < list->count; i++) {
    pl_canvas_free(&list->items[i].ink);
    pl_canvas_free(&list->items[i].mask);
  }
  free(list->items);
  list->items = NULL;
  list->count = 0;
}

static int close_frames(lua_State *L) {
  free_frames(luaL_checkudata(L, 1, FRAMES_TYPE));
  return 0;
}

static frames *push_frames(lua_State *L, size_t capacity) {
  static const luaL_Reg methods[] = {{"__close", close_frames}, {"__gc", close_frames}, {0}};
  pl_lua_define_type(L, FRAMES_TYPE, methods);
  frames *list = pl_lua_new(L, FRAMES_TYPE, sizeof *list, 0);
  lua_toclose(L, -1);
  list->items = calloc(capacity, sizeof *list->items);
  if (!list->items) luaL_error(L, "not enough memory");
  return list;
}

static bool add_frame(void *context, pl_image image, int delay) {
  frames *list = context;
  pl_canvas *ink = &list->items[list->count].ink, *mask = &list->items[list->count].mask;
  if (!pl_halftone_image(image, &list->how, ink, mask, &list->error)) return false;
  list->items[list->count++].delay = delay;
  return pl_image_check_size(ink->width, ink->height, list->count, PL_IMAGE_MAX_PIXELS,
                             &list->error);
}

static bool add_canvas(frames *list, const pl_canvas *canvas) {
  int width = canvas->width, height = canvas->height;
  if (!pl_image_check_size(width, height, 1, PL_IMAGE_MAX_PIXELS, &list->error)) return false;
  pl_rgba *pixels = malloc((size_t)width * (size_t)height * sizeof *pixels);
  if (!pixels) return pl_fail(&list->error, "not enough memory");
  for (int i = 0; i < width * height; i++) {
    uint8_t grey = pl_canvas_get(canvas, i % width, i / width) ? 0 : 255;
    pixels[i] = (pl_rgba){grey, grey, grey, 255};
  }
  bool ok = add_frame(list, pl_image_over(pixels, width, height), 0);
  free(pixels);
  return ok;
}

static pl_halftone check_halftone(lua_State *L, int index) {
  static const char *const fits[] = {"contain", "cover", "stretch", "none", NULL};
  static const char *const dithers[] = {"none", "diffused", "ordered", NULL};
  return (pl_halftone){.width = pl_lua_check_range(L, index, 0, PL_CANVAS_MAX_SIDE),
                       .height = pl_lua_check_range(L, index + 1, 0, PL_CANVAS_MAX_SIDE),
                       .fit = luaL_checkoption(L, index + 2, NULL, fits),
                       .threshold = pl_lua_check_range(L, index + 3, 0, 255),
                       .dither = luaL_checkoption(L, index + 4, NULL, dithers),
                       .invert = lua_toboolean(L, index + 5)};
}

/* load_image(bytes or canvas, w, h, fit, threshold, dither, invert) */
static int load_image(lua_State *L) {
  pl_halftone how = check_halftone(L, 2);
  frames *list = push_frames(L, PL_IMAGE_MAX_FRAMES);
  list->how = how;
  pl_image_reader reader = {NULL, 0, PL_IMAGE_MAX_PIXELS, add_frame, list, &list->error};
  if (!lua_isuserdata(L, 1)) reader.bytes = pl_lua_check_bytes(L, 1, &reader.size);
  if (!(reader.bytes ? pl_image_read(&reader) : add_canvas(list, pl_lua_check_canvas(L, 1))))
    return pl_lua_push_failure(L, &list->error);

  lua_createtable(L, list->count, 0);
  for (int i = 0; i < list->count; i++) {
    lua_newtable(L);
    pl_lua_set_integer(L, "delay", list->items[i].delay);
    pl_lua_push_canvas(L, &list->items[i].ink);
    lua_setfield(L, -2, "canvas");
    if (list->items[i].mask.bits) {
      pl_lua_push_canvas(L, &list->items[i].mask);
      lua_setfield(L, -2, "mask");
    }
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

/* png(canvas, mask?) */
static int png(lua_State *L) {
  pl_buffer file = {0};
  pl_error error;
  bool ok = pl_png_write_canvas(pl_lua_check_canvas(L, 1), pl_lua_opt_canvas(L, 2), &file, &error);
  return pl_lua_push_file(L, ok, &file, &error);
}

/* gif(canvas, delay, canvas, delay, ...) */
static int gif(lua_State *L) {
  int count = lua_gettop(L) / 2;
  pl_gif_frame *list = lua_newuserdatauv(L, (size_t)count * sizeof *list, 0);
  for (int i = 0; i < count; i++)
    list[i] = (pl_gif_frame){pl_canvas_view(pl_lua_check_canvas(L, 2 * i + 1)),
                             pl_lua_check_coordinate(L, 2 * i + 2)};
  pl_buffer file = {0};
  pl_error error;
  return pl_lua_push_file(L, pl_gif_write(list, count, &file, &error), &file, &error);
}

static uint32_t check_color(lua_State *L, int index) {
  return (uint32_t)pl_lua_check_range(L, index, 0, 0xFFFFFF);
}

/* panel(dots, ink, paper, glows, cell_width, cell_height, each LED's colour...) */
static int panel(lua_State *L) {
  enum { FIRST_LED = 7 };
  pl_panel look = {.ink = check_color(L, 2),
                   .paper = check_color(L, 3),
                   .glows = lua_toboolean(L, 4),
                   .cell_width = pl_lua_check_range(L, 5, 0, PL_PANEL_MAX_DOTS),
                   .cell_height = pl_lua_check_range(L, 6, 0, PL_PANEL_MAX_DOTS),
                   .led_count = pl_min(lua_gettop(L) - FIRST_LED + 1, PL_PANEL_MAX_LEDS)};
  for (int i = 0; i < look.led_count; i++) look.leds[i] = check_color(L, FIRST_LED + i);
  pl_buffer file = {0};
  pl_error error;
  bool ok = pl_panel_png(&look, pl_lua_check_canvas(L, 1), &file, &error);
  return pl_lua_push_file(L, ok, &file, &error);
}

PL_MODULE(codecs) {
  static const luaL_Reg functions[] = {
      {"load_image", load_image}, {"png", png}, {"gif", gif}, {"panel", panel}, {NULL, NULL}};
  luaL_newlib(L, functions);
  return 1;
}
