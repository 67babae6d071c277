#include "render/pixel_planner.h"

#include "protocol/call.h"
#include "render/erasing.h"
#include "render/lettering.h"
#include "render/pictures.h"
#include "render/rotation.h"
#include "render/ruling.h"
#include "render/slide.h"
#include "render/small_changes.h"

#include <string.h>

/* A draft this cheap leaves nothing to gain by scrolling or clearing first. */
enum { CHEAP = 24 };

/* Clearing first flickers, so it is used only when it saves more than this many bytes. */
enum { FLICKER_COST = 6 };

/* An area of fewer pixels is cheaper as a bitmap than as a fill and what lies on it. */
enum { SMALLEST_FILL = 64 };

/* A frame that costs more than this goes in pieces, each with this many rows of its bitmaps. */
enum { LONGEST_PIECE = 512, WINDOW_HEIGHT = 16 };

/* Small things do not wait for their rows unless they cost this much, in a frame that is too
 * detailed to be sure of a second. */
enum { MANY_SMALL_THINGS = 256, TOO_DETAILED = 1200 };

void pl_pixels_set_modes(pl_pixel_shadow *shadow, const pl_model *model, pl_buffer *out) {
  PL_ENCODE(model, out, SET_TEXT_WINDOW, 0);
  PL_ENCODE(model, out, AUTO_SCROLL_OFF, 0);
  PL_ENCODE(model, out, SET_BOX_SPACE, 1);
  PL_ENCODE(model, out, SET_DRAWING_COLOR, 255);
  shadow->pen = (pl_pen){0};
}

/* Patches go first, since they may run beneath the text. */
static void finish_without_pictures(pl_draft *draft) {
  pl_bitmask letters = {0};
  pl_lettering_mark(draft, &letters);
  pl_draft_patch(draft, &letters);
  pl_lettering_write(draft);
  if (pl_bitmask_any(&draft->wrong, PL_BITMASK_AREA)) pl_draft_patch(draft, NULL);
}

/* Works from the back to the front. Returns whether it drew a stored picture. */
static bool finish(pl_draft *draft) {
  int cost = pl_draft_cost(draft);
  pl_pictures_draw(draft);
  bool drew_picture = pl_draft_cost(draft) > cost;
  finish_without_pictures(draft);
  return drew_picture;
}

static pl_draft fork_draft(const pl_draft *start) {
  pl_draft draft = *start;
  draft.out = (pl_buffer){0};
  pl_buffer_add(&draft.out, start->out.bytes, start->out.size);
  draft.out.failed |= start->out.failed;
  return draft;
}

/* Keeps the finished candidate if it saves more than `margin`, and frees the loser. */
static bool keep_cheaper(pl_draft *best, pl_draft *candidate, int margin) {
  bool wins = pl_draft_cost(candidate) + margin < pl_draft_cost(best);
  pl_draft_free(wins ? best : candidate);
  if (wins) *best = *candidate;
  return wins;
}

static bool try_slide(pl_draft *best, pl_draft *start, const pl_bitmask *shown, pl_slide slide) {
  const pl_goal *goal = start->goal;
  pl_rect area = slide.area;
  pl_draft slid = fork_draft(start);
  PL_ENCODE(&goal->frame->model, &slid.out, SCROLL_SCREEN, area.x, area.y, area.x + area.w - 1,
            area.y + area.h - 1, slide.dx, slide.dy);
  pl_slide_apply(slide, shown, &goal->target, &slid.wrong);
  pl_draft candidate = fork_draft(&slid);
  finish(&candidate);
  bool wins = keep_cheaper(best, &candidate, 0);
  pl_draft_free(wins ? start : &slid);
  if (wins) *start = slid;
  return wins;
}

/* A slide that saves bytes is kept when the next is tried, so two charts can both move. The last
 * area goes first, since it may lie within an earlier one, as a sliding item does in its menu. */
static void try_slides(pl_draft *best, pl_draft *start, const pl_pixel_shadow *shadow) {
  const pl_goal *goal = start->goal;
  const pl_bitmask *shown = &shadow->shown;
  pl_bitmask moved = shadow->unsure; /* pixels that are not as `shown` has them */
  const pl_rect *areas = (const pl_rect *)goal->frame->scrolling.bytes;
  for (size_t left = goal->frame->scrolling.size / sizeof *areas; left > 0; left--) {
    const pl_rect *area = &areas[left - 1];
    if (!pl_bitmask_any(&start->wrong, *area) || pl_bitmask_any(&moved, *area)) continue;
    bool slid = false;
    for (int vertical = 0; vertical < 2 && !slid; vertical++) {
      pl_slide slide = {.area = *area};
      slid = pl_slide_find(&slide, shown, &goal->target, vertical) &&
             try_slide(best, start, shown, slide);
    }
    if (slid) pl_bitmask_fill(&moved, *area, true);
  }
}

/* Whether the edge of an area, which has an inside, holds ink that is already right. */
static bool has_right_border(const pl_draft *draft, pl_rect area) {
  if (area.w < 3 || area.h < 3) return false;
  pl_bitmask right = draft->goal->target;
  pl_bitmask_merge(&right, &draft->wrong, area, PL_MERGE_REMOVE);
  return pl_bitmask_count(&right, area) > pl_bitmask_count(&right, pl_rect_inset(area, 1, 1));
}

/* Cuts the wrong pixels apart along blank lines, and fills each part that has changed colour all
 * over: a pressed control is one fill and then its small mark, not the many pieces around that. */
static void fill_changed_areas(pl_draft *draft, pl_rect area) {
  area = pl_bitmask_bounds(&draft->wrong, area);
  if (pl_rect_area(area) < SMALLEST_FILL) return;
  pl_rect first, second;
  if (pl_bitmask_split(&draft->wrong, area, &first, &second)) {
    fill_changed_areas(draft, first);
    fill_changed_areas(draft, second);
  } else if (4 * pl_bitmask_count(&draft->wrong, area) > 3 * pl_rect_area(area)) {
    bool on = 2 * pl_bitmask_count(&draft->goal->target, area) > pl_rect_area(area);
    pl_draft_fill(draft, !on && has_right_border(draft, area) ? pl_rect_inset(area, 1, 1) : area,
                  on);
  }
}

static void try_filling(pl_draft *best, const pl_draft *start) {
  pl_draft candidate = fork_draft(start);
  fill_changed_areas(&candidate, PL_BITMASK_AREA);
  if (candidate.out.size == start->out.size) {
    pl_draft_free(&candidate);
    return;
  }
  finish(&candidate);
  keep_cheaper(best, &candidate, 0);
}

static void try_ruling(pl_draft *best, const pl_draft *cleared, int margin) {
  pl_draft candidate = fork_draft(cleared);
  if (!pl_rule_lines(&candidate)) {
    pl_draft_free(&candidate);
    return;
  }
  finish_without_pictures(&candidate);
  keep_cheaper(best, &candidate, margin);
}

/* Clearing makes the pixels that were right flicker. If those are most of the ink, it must save
 * more. An area of light on dark is filled instead. */
static void try_clearing(pl_draft *best, const pl_draft *unchanged, pl_rect area) {
  const pl_goal *goal = unchanged->goal;
  int ink = pl_bitmask_count(&goal->target, area), blank = pl_rect_area(area) - ink;
  bool on = area.w < PL_BITMASK_WIDTH && ink > blank;
  bool mostly_right = 2 * pl_bitmask_count(&unchanged->wrong, area) < pl_min(ink, blank);
  pl_draft candidate = fork_draft(unchanged);
  if (area.w == PL_BITMASK_WIDTH)
    pl_draft_clear(&candidate);
  else
    pl_draft_fill(&candidate, area, on);
  int margin = FLICKER_COST + (mostly_right ? pl_draft_cost(best) / 4 : 0);
  if (pl_draft_cost(best) > LONGEST_PIECE) try_ruling(best, &candidate, margin);
  finish(&candidate);
  keep_cheaper(best, &candidate, margin);
}

/* Pictures are chosen by an estimate, which is poor for a small change on top of a large one. */
static void try_without_pictures(pl_draft *best, const pl_draft *unchanged) {
  pl_draft candidate = fork_draft(unchanged);
  finish_without_pictures(&candidate);
  keep_cheaper(best, &candidate, 0);
}

/* The ink that must go, apart from what new letters will cover anyway. */
static void find_stray_ink(const pl_draft *draft, pl_bitmask *stray) {
  pl_bitmask letters = {0};
  pl_lettering_mark(draft, &letters);
  *stray = draft->wrong;
  pl_bitmask_merge(stray, &letters, PL_BITMASK_AREA, PL_MERGE_REMOVE);
  pl_bitmask_merge(stray, &draft->goal->target, PL_BITMASK_AREA, PL_MERGE_REMOVE);
}

static void try_erasing(pl_draft *best, const pl_draft *unchanged, const pl_bitmask *stray) {
  pl_draft candidate = fork_draft(unchanged);
  if (!pl_erase_between_lines(&candidate, stray)) {
    pl_draft_free(&candidate);
    return;
  }
  finish(&candidate);
  keep_cheaper(best, &candidate, FLICKER_COST);
}

static void improve(pl_draft *best, const pl_draft *unchanged, const pl_pixel_shadow *shadow) {
  const pl_goal *goal = unchanged->goal;
  pl_draft slid = fork_draft(unchanged);
  if (goal->medium == PL_LIVE && pl_command_for(&goal->frame->model, PL_CMD_SCROLL_SCREEN))
    try_slides(best, &slid, shadow);
  if (pl_draft_cost(best) > CHEAP) try_filling(best, &slid);
  pl_draft_free(&slid);
  if (pl_draft_cost(best) <= CHEAP) return;
  /* A picture that keeps changing would be cleared again before most of it was drawn. */
  if (goal->defers_all && pl_bitmask_any(&shadow->unsure, PL_BITMASK_AREA)) return;
  pl_bitmask stray_ink;
  find_stray_ink(unchanged, &stray_ink);
  try_erasing(best, unchanged, &stray_ink);
  pl_rect stray = pl_bitmask_bounds(&stray_ink, PL_BITMASK_AREA);
  pl_rect changed = pl_bitmask_bounds(&unchanged->wrong, PL_BITMASK_AREA);
  pl_rect screen = pl_canvas_area(&goal->frame->canvas);
  if (!pl_rect_is_empty(stray)) try_clearing(best, unchanged, stray);
  if (pl_rect_area(stray) < pl_rect_area(changed)) try_clearing(best, unchanged, changed);
  if (2 * pl_rect_area(changed) > pl_rect_area(screen))
    try_clearing(best, unchanged, PL_BITMASK_AREA);
}

static void deliver(pl_draft *draft, pl_pixel_shadow *shadow, pl_buffer *out, pl_buffer *requests) {
  for (PL_EACH(pl_asset_request, request, &draft->requests)) request->at += out->size;
  pl_buffer_add(out, draft->out.bytes, draft->out.size);
  if (requests) pl_buffer_add(requests, draft->requests.bytes, draft->requests.size);
  out->failed |= draft->out.failed || draft->requests.failed;
  shadow->pen = draft->pen;
  pl_draft_free(draft);
}

static pl_draft best_draft(const pl_pixel_shadow *shadow, const pl_goal *goal, bool from_unknown) {
  pl_draft unchanged = {.goal = goal, .wrong = shadow->shown, .pen = shadow->pen};
  pl_bitmask_merge(&unchanged.wrong, &goal->target, PL_BITMASK_AREA, PL_MERGE_FLIP);
  bool same_frame = !from_unknown && !pl_bitmask_any(&unchanged.wrong, PL_BITMASK_AREA);
  pl_bitmask_merge(&unchanged.wrong, &shadow->unsure, PL_BITMASK_AREA, PL_MERGE_ADD);

  pl_draft best = unchanged;
  if (same_frame && goal->medium == PL_LIVE) {
    /* Only letters and patches never make a right pixel wrong, so only they are sure to finish. */
    if (goal->defers_all) pl_lettering_write(&best);
    pl_draft_patch(&best, NULL);
    return best;
  }
  if (from_unknown) pl_draft_clear(&best);
  bool drew_picture = finish(&best);
  if (from_unknown || pl_draft_cost(&best) <= CHEAP) return best;
  if (drew_picture && goal->medium == PL_LIVE) try_without_pictures(&best, &unchanged);
  improve(&best, &unchanged, shadow);
  return best;
}

/* The window moves down the picture as its viewer sees it. It wraps, so a picture that never stops
 * changing is still drawn all over. */
static pl_rect take_window(pl_pixel_shadow *shadow, const pl_frame *frame) {
  bool sideways = pl_is_sideways(frame->turned);
  int width = sideways ? frame->model.height : frame->model.width;
  int height = sideways ? frame->model.width : frame->model.height;
  int top = shadow->next_window % height, rows = pl_min(WINDOW_HEIGHT, height - top);
  shadow->next_window = top + rows;
  return pl_turn_rect((pl_rect){0, top, width, rows}, width, height, frame->turned);
}

/* Replaces the draft of a whole frame by that of its next piece. */
static void cut_piece(pl_draft *draft, pl_pixel_shadow *shadow, pl_goal *goal, bool from_unknown) {
  bool is_slow = pl_draft_cost(draft) > TOO_DETAILED;
  if (!from_unknown && pl_bitmask_any(&shadow->unsure, PL_BITMASK_AREA))
    pl_find_small_changes(&shadow->shown, &goal->target, &goal->urgent);
  pl_draft_free(draft);
  goal->window = take_window(shadow, goal->frame);
  *draft = best_draft(shadow, goal, from_unknown);
  if (!is_slow) return;
  goal->defers_all = true;
  pl_draft shorter = best_draft(shadow, goal, from_unknown);
  shadow->defers_all = shorter.out.size + MANY_SMALL_THINGS < draft->out.size;
  pl_draft_free(shadow->defers_all ? draft : &shorter);
  if (shadow->defers_all) *draft = shorter;
}

static pl_draft next_draft(pl_pixel_shadow *shadow, pl_goal *goal, bool from_unknown) {
  bool is_same_frame = !from_unknown && !memcmp(&shadow->shown, &goal->target, sizeof goal->target);
  if (is_same_frame && goal->in_pieces && shadow->defers_all) {
    goal->window = take_window(shadow, goal->frame);
    goal->defers_all = true;
    return best_draft(shadow, goal, from_unknown);
  }
  shadow->defers_all = false;
  pl_draft draft = best_draft(shadow, goal, from_unknown);
  if (goal->in_pieces && pl_draft_cost(&draft) > LONGEST_PIECE)
    cut_piece(&draft, shadow, goal, from_unknown);
  return draft;
}

void pl_pixels_plan(pl_pixel_shadow *shadow, pl_goal *goal, bool from_unknown, pl_buffer *out,
                    pl_buffer *requests) {
  pl_draft best = next_draft(shadow, goal, from_unknown);
  /* The scripts that follow rely on the metrics, even if this one has written no text. */
  if (goal->medium == PL_SCRIPT && !best.pen.has_metrics) pl_draft_set_metrics(&best);
  shadow->shown = goal->target;
  shadow->unsure = best.deferred;
  if (!pl_bitmask_any(&shadow->unsure, PL_BITMASK_AREA)) shadow->next_window = 0;
  deliver(&best, shadow, out, requests);
}

void pl_pixels_savings(const pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *savings) {
  pl_draft draft = {.goal = goal, .wrong = goal->target};
  if (shadow) pl_bitmask_merge(&draft.wrong, &shadow->shown, PL_BITMASK_AREA, PL_MERGE_FLIP);
  pl_lettering_savings(&draft, savings);
  pl_pictures_savings(&draft, savings);
}

static void deliver_refresh(pl_draft *draft, pl_pixel_shadow *shadow, pl_buffer *out) {
  shadow->stale = draft->wrong;
  if (!draft->pen.has_page) draft->pen = shadow->pen;
  deliver(draft, shadow, out, NULL);
}

void pl_pixels_refresh_text(pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *out) {
  pl_draft draft = {.goal = goal, .wrong = shadow->stale};
  draft.pen.has_metrics = shadow->pen.has_metrics;
  pl_lettering_write(&draft);
  deliver_refresh(&draft, shadow, out);
}

bool pl_pixels_refresh(pl_pixel_shadow *shadow, const pl_goal *goal, pl_buffer *out) {
  pl_draft draft = {.goal = goal, .wrong = shadow->stale};
  if (!pl_draft_is_full(&draft)) pl_draft_patch(&draft, NULL);
  deliver_refresh(&draft, shadow, out);
  return pl_bitmask_any(&shadow->stale, PL_BITMASK_AREA);
}
