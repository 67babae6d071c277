#include "render/draft.h"

#include "graphics/device_image.h"
#include "protocol/call.h"
#include "render/gather.h"

#define EMIT(draft, ...) PL_ENCODE(&(draft)->goal->frame->model, &(draft)->out, __VA_ARGS__)

/* Any colour but 0 is ink. If the opcode before it is lost, 255 would begin an endless echo. */
enum { INK = 1, FONT_COST = 4 };

/* A file of its own is worth about this many bytes of script. */
enum { FILE_COST = 32 };

/* A draft's limit does not cut bitmaps smaller than this many bytes, since each has a header. */
enum { SMALLEST_BAND = 80 };

/* A bitmap of this many pixels may be the answer to a touch, so only `defers_all` defers it. */
enum { SMALL_BITMAP = 512 };

void pl_draft_free(pl_draft *draft) {
  pl_buffer_free(&draft->out);
  pl_buffer_free(&draft->requests);
}

uint8_t pl_source_code(const pl_source *font, uint32_t codepoint) {
  uint8_t code = pl_asset_code(&font->asset, codepoint);
  return font->file ? font->file->codes[code] : code;
}

static int id_of(const pl_source *source) {
  return source->file ? source->file->id : -1;
}

bool pl_draft_is_current(const pl_draft *draft, const pl_source *font) {
  const pl_pen *pen = &draft->pen;
  return pen->has_page && pen->page == font->asset.key && pen->font_id == id_of(font);
}

/* Several parts of a page may have a letter. The current one saves a change of font. */
bool pl_draft_find_font(const pl_draft *draft, const pl_letter *letter, pl_source *font) {
  font->file = NULL;
  if (!pl_asset_of_letter(&font->asset, letter)) return false;
  if (draft->goal->medium == PL_SCRIPT) return true;
  for (PL_EACH(const pl_stored_asset, file, draft->goal->stored)) {
    pl_source candidate = {font->asset, file};
    if (file->key != font->asset.key || !pl_source_code(&candidate, letter->codepoint)) continue;
    if (!font->file || pl_draft_is_current(draft, &candidate)) font->file = file;
  }
  return font->file != NULL;
}

static void use_asset(pl_draft *draft, const pl_source *source, int x, int y) {
  bool is_font = source->asset.font != NULL;
  if (!source->file) {
    pl_asset_request request = {draft->out.size, source->asset, x, y};
    pl_buffer_add(&draft->requests, &request, sizeof request);
    draft->later_cost += is_font ? FONT_COST : PL_BITMAP_COST;
  } else if (is_font) {
    EMIT(draft, SET_FONT, source->file->id);
  } else {
    EMIT(draft, DRAW_BITMAP, source->file->id, x, y);
  }
}

static void simulate_fill(pl_draft *draft, pl_rect area, bool on) {
  pl_merge how = on ? PL_MERGE_COPY_INVERSE : PL_MERGE_COPY;
  pl_bitmask_merge(&draft->wrong, &draft->goal->target, area, how);
}

void pl_draft_clear(pl_draft *draft) {
  EMIT(draft, CLEAR_SCREEN, 0);
  draft->wrong = draft->goal->target;
  draft->pen.placed = false;
}

static void draw_outline(pl_draft *draft, pl_rect area, bool on) {
  EMIT(draft, DRAW_RECTANGLE, on ? INK : 0, area.x, area.y, area.x + area.w - 1,
       area.y + area.h - 1);
  for (int side = 0; side < 4; side++) simulate_fill(draft, pl_rect_side(area, side), on);
}

void pl_draft_fill(pl_draft *draft, pl_rect area, bool on) {
  int right = area.x + area.w - 1, bottom = area.y + area.h - 1;
  int cost = pl_patch_cost(&(pl_patch){area, PL_PATCH_FILL, on});
  if (cost == PL_PIXEL_COST)
    EMIT(draft, DRAW_PIXEL, area.x, area.y);
  else if (cost == PL_LINE_COST)
    EMIT(draft, DRAW_LINE, area.x, area.y, right, bottom);
  else
    EMIT(draft, DRAW_FILLED_RECTANGLE, on ? INK : 0, area.x, area.y, right, bottom);
  simulate_fill(draft, area, on);
}

/* A stored bitmap's zeros may or may not clear, so what they must clear is cleared first. */
void pl_draft_stored_bitmap(pl_draft *draft, const pl_source *bitmap, pl_rect area,
                            const pl_bitmask *ink) {
  const pl_bitmask *target = &draft->goal->target;
  pl_bitmask_merge(&draft->wrong, target, area, PL_MERGE_REMOVE);
  pl_bitmask_merge(&draft->wrong, ink, area, PL_MERGE_REMOVE);
  pl_rect beneath = pl_bitmask_bounds(&draft->wrong, area);
  if (!pl_rect_is_empty(beneath)) pl_draft_fill(draft, beneath, false);
  use_asset(draft, bitmap, area.x, area.y);
  pl_bitmask_merge(&draft->wrong, ink, area, PL_MERGE_COPY);
  pl_bitmask_merge(&draft->wrong, target, area, PL_MERGE_FLIP);
}

void pl_draft_set_metrics(pl_draft *draft) {
  EMIT(draft, SET_FONT_METRICS, 0, 0, 0, 0, draft->goal->frame->model.height);
  draft->pen.has_metrics = true;
}

/* The metrics come after the font, since on some firmware choosing a font resets them. */
static void choose_font(pl_draft *draft, const pl_source *font) {
  const pl_model *model = &draft->goal->frame->model;
  use_asset(draft, font, 0, 0);
  draft->pen.has_page = true;
  draft->pen.page = font->asset.key;
  draft->pen.font_id = id_of(font);
  bool resets = pl_model_is_legacy(model) || model->quirks[PL_QUIRK_FONT_RESETS_METRICS];
  if (resets || !draft->pen.has_metrics) pl_draft_set_metrics(draft);
}

void pl_draft_write(pl_draft *draft, const pl_source *font, const pl_letter *letter) {
  pl_pen *pen = &draft->pen;
  pl_rect cell = letter->cell;
  if (!pl_draft_is_current(draft, font)) choose_font(draft, font);
  if (!pen->placed || pen->x != cell.x || pen->y != cell.y) {
    if (cell.x == 0 && cell.y == 0)
      EMIT(draft, GO_HOME, 0);
    else
      EMIT(draft, SET_CURSOR_COORDINATE, cell.x, cell.y);
  }
  pl_buffer_add_byte(&draft->out, pl_source_code(font, letter->codepoint));
  pl_bitmask_fill(&draft->wrong, cell, false);

  pen->x = cell.x + cell.w;
  pen->y = cell.y;
  /* A display may start a new line as soon as the font's widest glyph would not fit. */
  pen->placed = pen->x + cell.w <= draft->goal->frame->model.width;
}

static pl_bitmap pixels_of(const pl_draft *draft, pl_rect area) {
  return pl_bitmap_crop(pl_canvas_view(&draft->goal->frame->canvas), area);
}

/* The link cannot pace the inside of a command, so a bitmap goes in bands that fit the buffer. */
static void send_bitmap(pl_draft *draft, pl_rect area) {
  const pl_model *model = &draft->goal->frame->model;
  int limit = pl_max(draft->goal->limit, SMALLEST_BAND);
  int most = pl_min(pl_model_command_room(model), limit) - PL_BITMAP_COST;
  int rows = pl_max(1, most * 8 / area.w);
  pl_buffer file = {0};
  while (!pl_rect_is_empty(area) && !pl_draft_is_full(draft)) {
    pl_rect band = {area.x, area.y, area.w, pl_min(rows, area.h)};
    band = pl_bitmask_bounds(&draft->wrong, band);
    file.size = 0;
    if (!pl_rect_is_empty(band) && pl_bitmap_encode(pixels_of(draft, band), &file, NULL))
      pl_encode(model, &draft->out, PL_CMD_DRAW_BITMAP_DIRECT,
                (const int[PL_MOST_PARAMETERS]){band.x, band.y}, file.bytes, file.size);
    pl_bitmask_fill(&draft->wrong, band, false);
    area.y += rows;
    area.h -= rows;
  }
  draft->out.failed |= file.failed;
  pl_buffer_free(&file);
}

/* The part of an area to draw in this piece. A line of text that crosses the window's edge goes
 * whole, since cutting its bitmaps would cost bytes. */
static pl_rect part_to_draw(const pl_goal *goal, pl_rect area, bool is_small) {
  enum { OVERHANG = 16 };
  pl_rect within = pl_rect_intersect(area, goal->window);
  if (pl_rect_is_empty(goal->window) || pl_bitmask_all(&goal->urgent, area)) return area;
  if (is_small && (!goal->defers_all || pl_bitmask_any(&goal->urgent, area))) return area;
  bool is_near = pl_rect_covers(pl_rect_inset(goal->window, -OVERHANG, -OVERHANG), area);
  return goal->defers_all && is_near && !pl_rect_is_empty(within) ? area : within;
}

void pl_draft_defer(pl_draft *draft, pl_rect area, int cost) {
  draft->later_cost += cost;
  pl_bitmask_merge(&draft->deferred, &draft->wrong, area, PL_MERGE_ADD);
  pl_bitmask_fill(&draft->wrong, area, false);
}

static void send_within_window(pl_draft *draft, pl_rect area) {
  pl_rect now = part_to_draw(draft->goal, area, pl_rect_area(area) <= SMALL_BITMAP);
  if (!pl_rect_is_empty(now)) send_bitmap(draft, now);
  int left = pl_rect_area(area) - pl_rect_area(now);
  if (left > 0) pl_draft_defer(draft, area, left / 8);
}

static void draw_bitmap(pl_draft *draft, pl_rect area) {
  if (draft->goal->medium == PL_LIVE) {
    send_within_window(draft, area);
    return;
  }
  pl_source bitmap = {pl_asset_of_bitmap(pixels_of(draft, area)), NULL};
  pl_draft_stored_bitmap(draft, &bitmap, area, &draft->goal->target);
  draft->later_cost += FILE_COST + (int)pl_bitmap_packed_size(area.w, area.h);
}

static void draw_patch(pl_draft *draft, const pl_patch *patch) {
  bool may_wait = patch->kind == PL_PATCH_FILL && pl_rect_area(patch->area) <= SMALL_BITMAP;
  if (may_wait && pl_rect_is_empty(part_to_draw(draft->goal, patch->area, true))) {
    pl_draft_defer(draft, patch->area, pl_patch_cost(patch));
    return;
  }
  if (patch->kind == PL_PATCH_FILL) pl_draft_fill(draft, patch->area, patch->on);
  if (patch->kind == PL_PATCH_OUTLINE) draw_outline(draft, patch->area, patch->on);
  if (patch->kind != PL_PATCH_NOTCHED) return;
  draw_outline(draft, pl_rect_inset(patch->area, 1, 0), true);
  draw_outline(draft, pl_rect_inset(patch->area, 0, 1), true);
  draw_outline(draft, pl_rect_inset(patch->area, 1, 1), false);
}

static void gather(const pl_goal *goal, pl_buffer *patches) {
  /* The slow refresh cuts bitmaps into its own slices, which bands would only divide further. */
  pl_bitmap_terms terms = {PL_BITMAP_COST, .in_bands = !goal->repeating};
  if (goal->medium == PL_SCRIPT) terms.overhead += FILE_COST;
  pl_gather_bitmaps(patches, terms);
  if (goal->repeating) pl_gather_further(patches);
}

/* Bitmaps may overlap, so each leaves out what a later one will draw. This uses up `wanted`. */
static void trim_bitmaps(pl_buffer *patches, pl_bitmask *wanted) {
  pl_patch *all = (pl_patch *)patches->bytes;
  for (size_t left = patches->size / sizeof *all; left > 0; left--) {
    pl_patch *patch = &all[left - 1];
    if (patch->kind != PL_PATCH_BITMAP) continue;
    patch->area = pl_bitmask_bounds(wanted, patch->area);
    pl_bitmask_fill(wanted, patch->area, false);
  }
}

void pl_draft_patch(pl_draft *draft, const pl_bitmask *letters) {
  pl_bitmask wanted = draft->wrong;
  if (letters) pl_bitmask_merge(&wanted, letters, PL_BITMASK_AREA, PL_MERGE_REMOVE);
  pl_buffer patches = {0};
  pl_patches_cover(&patches, &draft->goal->target, &wanted, letters);
  gather(draft->goal, &patches);
  trim_bitmaps(&patches, &wanted);

  for (PL_EACH(const pl_patch, patch, &patches))
    if (patch->kind == PL_PATCH_BITMAP && !pl_rect_is_empty(patch->area))
      draw_bitmap(draft, patch->area);
  for (PL_EACH(const pl_patch, patch, &patches))
    if (!pl_draft_is_full(draft) && pl_bitmask_any(&draft->wrong, patch->area))
      draw_patch(draft, patch);
  draft->out.failed |= patches.failed;
  pl_buffer_free(&patches);
}
