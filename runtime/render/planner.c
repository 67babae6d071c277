#include "render/planner.h"

#include <limits.h>
#include <string.h>

/* A slice of the refresh that must set the modes again takes this many bytes of text with them. */
enum { TEXT_WORTH_MODES = 224 };

void pl_planner_free(pl_planner *planner) {
  pl_buffer_free(&planner->stored);
  pl_buffer_free(&planner->requests);
}

bool pl_planner_copy(pl_planner *copy, const pl_planner *planner) {
  *copy = *planner;
  copy->stored = copy->requests = (pl_buffer){0};
  pl_buffer_add(&copy->stored, planner->stored.bytes, planner->stored.size);
  return !copy->stored.failed;
}

void pl_planner_provide(pl_planner *planner, const pl_stored_asset *file) {
  for (PL_EACH(pl_stored_asset, known, &planner->stored)) {
    if (known->key != file->key || known->id != file->id || known->top != file->top) continue;
    *known = *file;
    return;
  }
  pl_buffer_add(&planner->stored, file, sizeof *file);
}

void pl_planner_forget_assets(pl_planner *planner) {
  planner->stored.size = 0;
}

static void forget_outputs(pl_planner *planner) {
  memset(planner->outputs.known, 0, sizeof planner->outputs.known);
}

void pl_planner_forget_modes(pl_planner *planner) {
  planner->modes_set = false;
}

void pl_planner_forget(pl_planner *planner) {
  planner->modes_set = false;
  planner->known = planner->refreshing = false;
  forget_outputs(planner);
}

void pl_planner_add_predecessor(pl_planner *planner, const pl_frame *frame) {
  pl_output_shadow *outputs = &planner->outputs;
  pl_pixel_shadow *pixels = &planner->pixels;
  if (!planner->known) {
    outputs->last = frame->outputs;
    for (int i = 0; i < PL_OUTPUT_SLOTS; i++) outputs->known[i] = true;
  }
  pl_outputs_keep_common(outputs, &frame->outputs);

  pl_bitmask other;
  pl_bitmask_load(&other, &frame->canvas);
  if (!planner->known) *pixels = (pl_pixel_shadow){.shown = other, .pen.has_metrics = true};
  pl_bitmask_merge(&other, &pixels->shown, PL_BITMASK_AREA, PL_MERGE_FLIP);
  pl_bitmask_merge(&pixels->unsure, &other, PL_BITMASK_AREA, PL_MERGE_ADD);
  planner->known = planner->modes_set = true;
}

static void set_modes(pl_planner *planner, const pl_frame *frame, pl_buffer *out) {
  if (pl_frame_is_graphic(frame))
    pl_pixels_set_modes(&planner->pixels, &frame->model, out);
  else
    pl_cells_set_modes(&planner->cells, &frame->model, out);
}

static pl_goal goal_for(const pl_planner *planner, const pl_frame *frame, int limit) {
  pl_goal goal = {frame, .stored = &planner->stored, .medium = planner->medium, .limit = limit};
  pl_bitmask_load(&goal.target, &frame->canvas);
  return goal;
}

bool pl_planner_plan(pl_planner *planner, const pl_frame *frame, bool in_pieces, pl_buffer *out) {
  bool from_unknown = !planner->known;
  planner->known = true;
  planner->requests.size = 0;
  if (from_unknown) planner->cells = (pl_cell_shadow){0};

  /* Outputs go first: a relay should not wait for a picture. */
  bool lit = pl_outputs_plan(&planner->outputs, &frame->outputs, &frame->model, out);
  size_t before_modes = out->size;
  if (!planner->modes_set) set_modes(planner, frame, out);
  size_t before_drawing = out->size;
  if (pl_frame_is_graphic(frame)) {
    pl_goal goal = goal_for(planner, frame, INT_MAX);
    goal.in_pieces = in_pieces;
    pl_pixels_plan(&planner->pixels, &goal, from_unknown, out, &planner->requests);
  } else {
    /* Some character units answer nothing between a backlight command and the next clear. */
    bool may_be_muted = lit && !pl_model_has(&frame->model, PL_WRITE_ONLY);
    pl_cells_plan(&planner->cells, frame, from_unknown || may_be_muted, out);
  }
  if (out->size > before_drawing || planner->requests.size > 0)
    planner->modes_set = true;
  else
    out->size = before_modes;
  out->failed |= planner->requests.failed;
  if (out->failed) pl_planner_forget(planner);
  return !pl_bitmask_any(&planner->pixels.unsure, PL_BITMASK_AREA);
}

void pl_planner_savings(const pl_planner *planner, const pl_frame *frame, bool from_blank,
                        pl_buffer *savings) {
  if (!pl_frame_is_graphic(frame)) return;
  pl_goal goal = goal_for(planner, frame, INT_MAX);
  pl_pixels_savings(planner->known && !from_blank ? &planner->pixels : NULL, &goal, savings);
}

static void begin_round(pl_planner *planner, const pl_frame *frame, pl_buffer *out) {
  set_modes(planner, frame, out);
  forget_outputs(planner);
  bool lit = pl_outputs_plan(&planner->outputs, &frame->outputs, &frame->model, out);

  /* A clear blinks, so here it is only for a unit that is known to need one. */
  if (lit && !pl_frame_is_graphic(frame) && frame->model.quirks[PL_QUIRK_MUTE_AFTER_BACKLIGHT])
    pl_cells_plan(&planner->cells, frame, true, out);
  pl_bitmask_fill(&planner->pixels.stale, pl_canvas_area(&frame->canvas), true);
  planner->cells.step = 0;
}

static bool refresh_pixels(pl_planner *planner, const pl_frame *frame, int limit, pl_buffer *out) {
  bool modes_unknown = !planner->modes_set;
  size_t before_modes = out->size;
  if (modes_unknown && planner->refreshing) set_modes(planner, frame, out);
  size_t before_text = out->size;
  int text_limit = modes_unknown ? pl_max(limit, TEXT_WORTH_MODES) : limit;
  pl_goal goal = goal_for(planner, frame, text_limit - (int)out->size);
  goal.repeating = true;
  pl_pixels_refresh_text(&planner->pixels, &goal, out);
  if (out->size == before_text) out->size = before_modes;

  goal.limit = limit - (int)out->size;
  return pl_pixels_refresh(&planner->pixels, &goal, out);
}

bool pl_planner_refresh(pl_planner *planner, const pl_frame *frame, int limit, pl_buffer *out) {
  pl_planner_plan(planner, frame, false, out);
  if (!planner->refreshing) begin_round(planner, frame, out);
  planner->refreshing = pl_frame_is_graphic(frame)
                            ? refresh_pixels(planner, frame, limit, out)
                            : pl_cells_refresh(&planner->cells, &frame->model, (size_t)limit, out);
  return !planner->refreshing;
}
