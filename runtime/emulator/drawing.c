/* Pixels, lines, shapes and scrolling. */
#include "emulator/internal.h"
#include "graphics/shapes.h"

#include <string.h>

static void set_drawing_color(pl_emu_settings *settings, const pl_call *call) {
  settings->color = pl_emu_number(call, 0) != 0;
}

static pl_emu_point point_at(const pl_call *call, int first) {
  return (pl_emu_point){pl_emu_number(call, first), pl_emu_number(call, first + 1)};
}

static void stroke(pl_emulator *e, pl_emu_point from, pl_emu_point to) {
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_line(&screen, from.x, from.y, to.x, to.y, e->settings.color);
  e->ram.pen = to;
}

static void draw_pixel(pl_emulator *e, const pl_call *call) {
  stroke(e, point_at(call, 0), point_at(call, 0));
}

static void draw_line(pl_emulator *e, const pl_call *call) {
  stroke(e, point_at(call, 0), point_at(call, 2));
}

static void continue_line(pl_emulator *e, const pl_call *call) {
  stroke(e, e->ram.pen, point_at(call, 0));
}

static void draw_rectangle(pl_emulator *e, const pl_call *call) {
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_rectangle(&screen, pl_emu_corners(call, 1), pl_emu_number(call, 0) != 0);
}

static void draw_filled_rectangle(pl_emulator *e, const pl_call *call) {
  pl_emu_wipe(e, pl_emu_corners(call, 1), pl_emu_number(call, 0) != 0);
}

static void draw_rounded(pl_emulator *e, const pl_call *call) {
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_rounded(&screen, pl_emu_corners(call, 0), pl_emu_number(call, 4), e->settings.color,
                    call->command->id == PL_CMD_DRAW_FILLED_ROUNDED_RECTANGLE);
}

/* A circle's one radius is both its third argument and its last. */
static void draw_ellipse(pl_emulator *e, const pl_call *call) {
  pl_command_id id = call->command->id;
  pl_canvas screen = pl_emu_screen(e);
  int last = pl_command_parameter_count(call->command) - 1;
  pl_canvas_ellipse(&screen, pl_emu_number(call, 0), pl_emu_number(call, 1), pl_emu_number(call, 2),
                    pl_emu_number(call, last), e->settings.color,
                    id == PL_CMD_DRAW_FILLED_CIRCLE || id == PL_CMD_DRAW_FILLED_ELLIPSE);
}

static void scroll_screen(pl_emulator *e, const pl_call *call) {
  pl_canvas screen = pl_emu_screen(e);
  pl_rect area = pl_rect_intersect(pl_emu_corners(call, 0), screen.clip);
  int dx = pl_emu_number(call, 4), dy = pl_emu_number(call, 5);
  uint8_t before[PL_EMU_SCREEN_BYTES];
  memcpy(before, e->ram.screen, sizeof before);
  pl_emu_scroll(e, area, dx, dy);
  if (e->model.quirks[PL_QUIRK_SCROLL_CLEARS]) return;

  /* What was in the uncovered strips stays there. */
  pl_bitmap old = pl_bitmap_packed(before, screen.width, screen.height);
  const pl_rect strips[] = {
      {dx > 0 ? area.x : area.x + area.w + dx, area.y, dx > 0 ? dx : -dx, area.h},
      {area.x, dy > 0 ? area.y : area.y + area.h + dy, area.w, dy > 0 ? dy : -dy},
  };
  for (size_t i = 0; i < PL_COUNT(strips); i++) {
    pl_canvas_clip(&screen, pl_rect_intersect(strips[i], area));
    pl_canvas_draw(&screen, old, 0, 0, PL_BLEND_COPY);
  }
}

const pl_emu_handlers pl_emu_drawing_handlers = {
    [PL_CMD_SET_DRAWING_COLOR] = {.set = set_drawing_color},
    [PL_CMD_DRAW_PIXEL] = PL_EMU_DRAWS(draw_pixel),
    [PL_CMD_DRAW_LINE] = PL_EMU_DRAWS(draw_line),
    [PL_CMD_CONTINUE_LINE] = PL_EMU_DRAWS(continue_line),
    [PL_CMD_DRAW_RECTANGLE] = PL_EMU_DRAWS(draw_rectangle),
    [PL_CMD_DRAW_FILLED_RECTANGLE] = PL_EMU_DRAWS(draw_filled_rectangle),
    [PL_CMD_DRAW_ROUNDED_RECTANGLE] = PL_EMU_DRAWS(draw_rounded),
    [PL_CMD_DRAW_FILLED_ROUNDED_RECTANGLE] = PL_EMU_DRAWS(draw_rounded),
    [PL_CMD_DRAW_CIRCLE] = PL_EMU_DRAWS(draw_ellipse),
    [PL_CMD_DRAW_FILLED_CIRCLE] = PL_EMU_DRAWS(draw_ellipse),
    [PL_CMD_DRAW_ELLIPSE] = PL_EMU_DRAWS(draw_ellipse),
    [PL_CMD_DRAW_FILLED_ELLIPSE] = PL_EMU_DRAWS(draw_ellipse),
    [PL_CMD_SCROLL_SCREEN] = PL_EMU_DRAWS(scroll_screen),
};
