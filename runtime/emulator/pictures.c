/* Bitmaps, 9-slices and animations. A file that is missing or damaged draws nothing. */
#include "emulator/internal.h"
#include "graphics/device_image.h"

static bool read_bitmap(const pl_emulator *e, pl_file_kind kind, int id, pl_bitmap *bitmap) {
  pl_stored_file file = pl_emu_file(e, kind, id);
  return file.bytes && pl_bitmap_decode(bitmap, file.bytes, file.size, NULL);
}

void pl_emu_draw_stored(pl_emulator *e, int id, int x, int y, pl_rect part) {
  pl_canvas screen = pl_emu_screen(e);
  pl_bitmap bitmap, mask;
  if (!read_bitmap(e, PL_FILE_BITMAP, id, &bitmap)) return;
  bitmap = pl_bitmap_crop(bitmap, part);
  if (read_bitmap(e, PL_FILE_BITMAP_MASK, id, &mask))
    pl_canvas_draw_masked(&screen, bitmap, pl_bitmap_crop(mask, part), x, y);
  else if (e->model.quirks[PL_QUIRK_STORED_BITMAP_CLEARS])
    pl_canvas_draw(&screen, bitmap, x, y, PL_BLEND_COPY);
  else
    pl_canvas_draw(&screen, bitmap, x, y, PL_BLEND_INK);
}

static void draw_bitmap(pl_emulator *e, const pl_call *call) {
  pl_rect part = {0, 0, PL_DEVICE_MAX_SIDE, PL_DEVICE_MAX_SIDE};
  if (call->command->id == PL_CMD_DRAW_PARTIAL_BITMAP)
    part = (pl_rect){pl_emu_number(call, 3), pl_emu_number(call, 4), pl_emu_number(call, 5),
                     pl_emu_number(call, 6)};
  pl_emu_draw_stored(e, pl_emu_number(call, 0), pl_emu_number(call, 1), pl_emu_number(call, 2),
                     part);
}

static void draw_bitmap_direct(pl_emulator *e, const pl_call *call) {
  const uint8_t *file = call->arguments[2].bytes;
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_draw(&screen, pl_bitmap_packed(file + 2, file[0], file[1]), pl_emu_number(call, 0),
                 pl_emu_number(call, 1), PL_BLEND_COPY);
}

static bool read_nine_slice(const pl_emulator *e, pl_file_kind kind, int id, pl_nine_slice *slice) {
  pl_stored_file file = pl_emu_file(e, kind, id);
  return file.bytes && pl_nine_slice_decode(slice, file.bytes, file.size, NULL);
}

/* Without a mask, a 9-slice's zero bits behave as a stored bitmap's do. If those do not clear
 * pixels, the 9-slice serves as its own mask. */
void pl_emu_draw_nine_slice(pl_emulator *e, int id, pl_rect area) {
  pl_canvas screen = pl_emu_screen(e);
  pl_nine_slice slice, mask;
  if (pl_rect_is_empty(area) || !read_nine_slice(e, PL_FILE_NINE_SLICE, id, &slice)) return;
  if (read_nine_slice(e, PL_FILE_NINE_SLICE_MASK, id, &mask))
    pl_canvas_nine_slice(&screen, &slice, &mask, area);
  else if (e->model.quirks[PL_QUIRK_STORED_BITMAP_CLEARS])
    pl_canvas_nine_slice(&screen, &slice, NULL, area);
  else
    pl_canvas_nine_slice(&screen, &slice, &slice, area);
}

static void draw_nine_slice(pl_emulator *e, const pl_call *call) {
  pl_emu_draw_nine_slice(e, pl_emu_number(call, 0), pl_emu_corners(call, 1));
}

/* After the last frame comes the first. An animation whose file has gone stops where it is. */
static void show_frame(pl_emulator *e, pl_emu_animation *shown, int frame, bool playing) {
  pl_stored_file file = pl_emu_file(e, PL_FILE_ANIMATION, shown->file);
  pl_animation animation;
  shown->due = 0;
  if (!shown->shown || !file.bytes) return;
  if (!pl_animation_decode(&animation, file.bytes, file.size, NULL)) return;
  if (animation.big_endian != e->model.quirks[PL_QUIRK_ANIMATION_BIG_ENDIAN]) return;

  shown->frame = frame < animation.count ? (uint8_t)frame : 0;
  pl_bitmap bitmap = animation.frames[shown->frame].bitmap;
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_draw(&screen, bitmap, shown->box.x, shown->box.y, PL_BLEND_COPY);
  shown->box.w = (uint16_t)pl_max(shown->box.w, bitmap.width);
  shown->box.h = (uint16_t)pl_max(shown->box.h, bitmap.height);
  if (!playing) return;
  shown->due =
      e->now + (pl_time)pl_max(1, animation.frames[shown->frame].ticks) * PL_ANIMATION_TICK;
  pl_emu_no_later_than(e, PL_EMU_TIMER_ANIMATIONS, shown->due);
}

void pl_emu_on_animations(pl_emulator *e) {
  for (int id = 0; id < PL_EMU_ANIMATIONS; id++) {
    pl_emu_animation *shown = &e->ram.animations[id];
    if (shown->due && shown->due <= e->now) show_frame(e, shown, shown->frame + 1, true);
    pl_emu_no_later_than(e, PL_EMU_TIMER_ANIMATIONS, shown->due);
  }
}

static pl_emu_animation *animation_of(pl_emulator *e, const pl_call *call) {
  return &e->ram.animations[pl_emu_number(call, 0)];
}

/* In 8.4 there is no file argument, and the id stands for both. */
static void display_animation(pl_emulator *e, const pl_call *call) {
  int x_at = pl_command_parameter_count(call->command) - 2;
  *animation_of(e, call) = (pl_emu_animation){
      .shown = true,
      .file = pl_emu_number(call, x_at - 1),
      .box = {.x = pl_emu_number(call, x_at), .y = pl_emu_number(call, x_at + 1)},
  };
  show_frame(e, animation_of(e, call), 0, false);
}

static void delete_animation(pl_emulator *e, const pl_call *call) {
  pl_emu_wipe(e, pl_emu_unpack(animation_of(e, call)->box), false);
  *animation_of(e, call) = (pl_emu_animation){0};
}

static void start_stop_animation(pl_emulator *e, const pl_call *call) {
  pl_emu_animation *shown = animation_of(e, call);
  if (pl_emu_number(call, 1) == 0)
    shown->due = 0;
  else if (!shown->due)
    show_frame(e, shown, shown->frame, true);
}

static void set_animation_frame(pl_emulator *e, const pl_call *call) {
  pl_emu_animation *shown = animation_of(e, call);
  show_frame(e, shown, pl_emu_number(call, 1), shown->due != 0);
}

static void get_animation_frame(pl_emulator *e, const pl_call *call) {
  pl_emu_answer_number(e, animation_of(e, call)->frame, 1);
}

const pl_emu_handlers pl_emu_picture_handlers = {
    [PL_CMD_DRAW_BITMAP] = PL_EMU_DRAWS(draw_bitmap),
    [PL_CMD_DRAW_PARTIAL_BITMAP] = PL_EMU_DRAWS(draw_bitmap),
    [PL_CMD_DRAW_BITMAP_DIRECT] = PL_EMU_DRAWS(draw_bitmap_direct),
    [PL_CMD_DRAW_NINE_SLICE] = PL_EMU_DRAWS(draw_nine_slice),
    [PL_CMD_DISPLAY_ANIMATION] = PL_EMU_DRAWS(display_animation),
    [PL_CMD_DELETE_ANIMATION] = PL_EMU_DRAWS(delete_animation),
    [PL_CMD_START_STOP_ANIMATION] = PL_EMU_DRAWS(start_stop_animation),
    [PL_CMD_SET_ANIMATION_FRAME] = PL_EMU_DRAWS(set_animation_frame),
    [PL_CMD_GET_ANIMATION_FRAME] = {.run = get_animation_frame},
};
