/* What the display should show: the true pixels or cells, and hints that help to send them in few
 * bytes. A hint may be painted over or simply be wrong; the planner checks each against the pixels.
 */
#ifndef PL_RENDER_FRAME_H
#define PL_RENDER_FRAME_H

#include "render/asset.h"
#include "render/bitmask.h"
#include "render/cells.h"
#include "render/outputs.h"

/* An image that is worth storing on the display. Its asset views `ink`. */
typedef struct pl_picture {
  pl_rect area;
  pl_canvas ink;
  pl_asset asset;
} pl_picture;

/* An area that was painted over the first `letters` letters of the frame. */
typedef struct pl_overpaint {
  pl_rect area;
  size_t letters;
} pl_overpaint;

/* It points into itself, so it must stay where it was initialised. */
typedef struct pl_frame {
  pl_model model;
  int turns;  /* the quarter turns that it needs to fit the display; see pl_frame_turn */
  int turned; /* the quarter turns that it has been given */
  pl_outputs outputs;
  pl_canvas canvas; /* on a character display only its clip counts */
  union {
    uint8_t bits[sizeof(pl_bitmask)];
    pl_cell cells[PL_MOST_CELLS];
  };
  pl_cursor cursor;
  pl_buffer letters, pictures, overpaints; /* arrays of the types above, in the order painted */
  pl_buffer scrolling;                     /* pl_rect: where content may have slid */
  pl_buffer fonts;                         /* pl_font *: retained for the letters */
} pl_frame;

typedef struct pl_image_style {
  const pl_canvas *mask; /* or NULL */
  bool inverted, stored;
} pl_image_style;

/* With an odd number of `turns`, its width is the model's height. */
void pl_frame_init(pl_frame *frame, const pl_model *model, int turns);

/* Initialises `turned` as the display must show `frame`. Only a frame with no turns left can be
 * planned. */
void pl_frame_turn(pl_frame *turned, const pl_frame *frame);

/* Drops the hints. The frame stays usable. */
void pl_frame_free(pl_frame *frame);

static inline bool pl_frame_is_graphic(const pl_frame *frame) {
  return pl_model_has(&frame->model, PL_GRAPHIC);
}

/* Painting keeps within frame->canvas.clip. These are for graphic models. */
void pl_frame_fill(pl_frame *frame, pl_rect area, bool on);
void pl_frame_text(pl_frame *frame, int x, int y, pl_font *font, pl_text text, bool inverted);
void pl_frame_image(pl_frame *frame, int x, int y, const pl_canvas *image, pl_image_style style);
void pl_frame_scrolls(pl_frame *frame, pl_rect area);

/* And these for character models. */
void pl_frame_put(pl_frame *frame, int x, int y, pl_cell cell);
void pl_frame_write(pl_frame *frame, int x, int y, pl_text text);

/* A frame has at most one cursor. Painting its cell afterwards removes it, as a dialog would. */
void pl_frame_set_cursor(pl_frame *frame, int x, int y, pl_cursor_style style);

/* Whether a letter is worth trying as text: it is on the screen, and mostly within its clip. The
 * rest of it may well be blank. */
bool pl_frame_may_write(const pl_frame *frame, const pl_letter *letter);

/* Adds to `assets` (an array of pl_asset), once each, those that the frame would use. */
void pl_frame_assets(const pl_frame *frame, pl_buffer *assets);

/* Equal for frames with the same picture and outputs. */
uint64_t pl_frame_key(const pl_frame *frame);

#endif
