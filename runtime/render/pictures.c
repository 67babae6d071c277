#include "render/pictures.h"

#include "render/gather.h"

/* Judges by the pixels outside the letters, since those are cheap to write again. */
static void consider_picture(pl_draft *draft, const pl_picture *picture,
                             const pl_stored_asset *file) {
  const pl_frame *frame = draft->goal->frame;
  pl_rect area = picture->area;
  if (file)
    area = pl_rect_intersect(area, (pl_rect){area.x, area.y + file->top, area.w, file->rows});
  if (!pl_bitmask_any(&draft->wrong, area)) return;
  uint8_t bits[sizeof(pl_bitmask)] = {0};
  pl_canvas placed = pl_canvas_over(bits, PL_BITMASK_WIDTH, PL_BITMASK_HEIGHT);
  pl_canvas_draw(&placed, picture->asset.bitmap, picture->area.x, picture->area.y, PL_BLEND_COPY);
  pl_bitmask ink;
  pl_bitmask_load(&ink, &placed);

  pl_bitmask before = draft->wrong, after = ink;
  pl_bitmask_merge(&after, &draft->goal->target, area, PL_MERGE_FLIP);
  int cost = PL_BITMAP_COST;
  for (PL_EACH(const pl_letter, letter, &frame->letters)) {
    pl_rect cell = pl_rect_intersect(letter->cell, area);
    cost += pl_bitmask_any(&after, cell) && !pl_bitmask_any(&before, cell);
    pl_bitmask_fill(&before, cell, false);
    pl_bitmask_fill(&after, cell, false);
  }
  if (cost + pl_estimated_cost(&after, area) < pl_estimated_cost(&before, area))
    pl_draft_stored_bitmap(draft, &(pl_source){picture->asset, file}, area, &ink);
}

void pl_pictures_draw(pl_draft *draft) {
  const pl_goal *goal = draft->goal;
  for (PL_EACH(const pl_picture, picture, &goal->frame->pictures)) {
    if (goal->medium == PL_SCRIPT) consider_picture(draft, picture, NULL);
    for (PL_EACH(const pl_stored_asset, file, goal->stored))
      if (file->key == picture->asset.key) consider_picture(draft, picture, file);
  }
}

static int cost_without_letters(const pl_frame *frame, pl_bitmask pixels, pl_rect area) {
  for (PL_EACH(const pl_letter, letter, &frame->letters))
    pl_bitmask_fill(&pixels, pl_rect_intersect(letter->cell, area), false);
  return pl_estimated_cost(&pixels, area);
}

/* Without its file, a picture is either patched or drawn on a cleared area. */
static void add_picture_saving(const pl_draft *draft, const pl_picture *picture,
                               pl_buffer *savings) {
  enum { STORED_COST = PL_RECTANGLE_COST + PL_BITMAP_COST };
  const pl_goal *goal = draft->goal;
  int patched = cost_without_letters(goal->frame, draft->wrong, picture->area);
  int from_blank = cost_without_letters(goal->frame, goal->target, picture->area);
  pl_asset_saving saving = {picture->asset.key, pl_min(patched, from_blank) - STORED_COST,
                            picture->area, 0};
  if (saving.bytes > 0) pl_buffer_add(savings, &saving, sizeof saving);
}

void pl_pictures_savings(const pl_draft *draft, pl_buffer *savings) {
  for (PL_EACH(const pl_picture, picture, &draft->goal->frame->pictures))
    if (pl_bitmask_any(&draft->wrong, picture->area)) add_picture_saving(draft, picture, savings);
}
