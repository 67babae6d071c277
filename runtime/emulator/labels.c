/* Labels: one line of text in a box, still or scrolling. */
#include "emulator/internal.h"

enum { LEFTWARDS, RIGHTWARDS, BOUNCING };
enum { SHORTEST_STEP_MS = 10, LONGEST_TEXT = 1024 };

static void define_label(pl_emu_settings *settings, const pl_call *call) {
  settings->labels[pl_emu_number(call, 0)] = (pl_emu_label){
      .box = pl_emu_pack(pl_emu_corners(call, 1)),
      .vertical = pl_emu_number(call, 5),
      .horizontal = pl_emu_number(call, 6),
      .font = pl_emu_number(call, 7),
      .background = pl_emu_number(call, 8),
      .character_spacing = pl_emu_number(call, 9),
      .step_ms = pl_max(pl_emu_number(call, 10), SHORTEST_STEP_MS),
      .scrolls = call->command->id == PL_CMD_INIT_SCROLLING_LABEL,
  };
}

static void forget_text(pl_emulator *e, const pl_call *call) {
  pl_emu_marquee *marquee = &e->ram.labels[pl_emu_number(call, 0)];
  pl_buffer_free(&marquee->text);
  *marquee = (pl_emu_marquee){0};
}

/* Moves the text on by about a character. Once off one side it comes in at the other. */
static void step(pl_emu_marquee *marquee, const pl_emu_label *label, int width, int stride) {
  int room = label->box.w;
  if (label->horizontal == BOUNCING) {
    int lowest = pl_min(0, room - width), highest = pl_max(0, room - width);
    if (marquee->offset <= lowest || marquee->offset >= highest)
      marquee->returning = marquee->offset <= lowest;
    marquee->offset =
        pl_clamp(marquee->offset + (marquee->returning ? stride : -stride), lowest, highest);
  } else if (label->horizontal == LEFTWARDS) {
    marquee->offset = marquee->offset + width > 0 ? marquee->offset - stride : room - stride;
  } else {
    marquee->offset = marquee->offset < room ? marquee->offset + stride : stride - width;
  }
}

static void draw_label(pl_emulator *e, int id, bool moving_on) {
  const pl_emu_label *label = &e->settings.labels[id];
  pl_emu_marquee *marquee = &e->ram.labels[id];
  const pl_buffer *text = &marquee->text;
  pl_rect box = pl_emu_unpack(label->box);
  pl_device_font font;
  marquee->due = 0;
  pl_emu_wipe(e, box, label->background);
  if (text->size == 0 || !pl_emu_font(e, label->font, &font)) return;

  int spacing = label->character_spacing;
  int width = pl_emu_measure(&font, spacing, text->bytes, text->size);
  if (moving_on) step(marquee, label, width, pl_max(1, font.width + spacing));
  if (label->scrolls) marquee->due = e->now + label->step_ms * PL_MILLISECOND;

  int x = box.x + (label->scrolls ? marquee->offset : (box.w - width) * label->horizontal / 2);
  int y = box.y + (box.h - font.height) * label->vertical / 2;
  pl_canvas screen = pl_emu_screen(e);
  pl_canvas_clip(&screen, box);
  for (size_t i = 0; i < text->size; i++) {
    pl_bitmap glyph = pl_device_font_glyph(&font, text->bytes[i]);
    pl_rect cell = {x, y, glyph.width, glyph.height};
    pl_canvas_draw(&screen, glyph, x, y, PL_BLEND_COPY);
    pl_emu_note_glyph(e, pl_rect_intersect(cell, screen.clip), spacing, text->bytes[i]);
    if (glyph.width > 0) x += glyph.width + spacing;
  }
}

void pl_emu_on_labels(pl_emulator *e) {
  pl_emu_cancel(e, PL_EMU_TIMER_LABELS);
  for (int id = 0; id < PL_EMU_LABELS; id++) {
    const pl_emu_marquee *marquee = &e->ram.labels[id];
    if (marquee->due && marquee->due <= e->now) draw_label(e, id, true);
    pl_emu_no_later_than(e, PL_EMU_TIMER_LABELS, marquee->due);
  }
}

static void update_label(pl_emulator *e, const pl_call *call) {
  int id = pl_emu_number(call, 0);
  const pl_argument *text = &call->arguments[1];
  if (e->settings.labels[id].box.w == 0) return;
  forget_text(e, call);
  pl_buffer_add(&e->ram.labels[id].text, text->bytes,
                (size_t)pl_min((int)text->size, LONGEST_TEXT));
  draw_label(e, id, false);
  pl_emu_on_labels(e);
}

const pl_emu_handlers pl_emu_label_handlers = {
    [PL_CMD_INIT_LABEL] = {.set = define_label, .run = forget_text},
    [PL_CMD_INIT_SCROLLING_LABEL] = {.set = define_label, .run = forget_text},
    [PL_CMD_UPDATE_LABEL] = PL_EMU_DRAWS(update_label),
};
