/* One attempt at drawing a frame on a graphic display: the commands so far, and the pixels that
 * may still be wrong after them. Each command is simulated as it is added, assuming the worst
 * wherever real displays may differ. The drawing colour stays ink: it may affect text, and a unit
 * with Remember on saves every change of it. */
#ifndef PL_RENDER_DRAFT_H
#define PL_RENDER_DRAFT_H

#include "render/frame.h"
#include "render/patches.h"

/* An asset that is on the display. */
typedef struct pl_stock {
  uint64_t key;
  int id;
} pl_stock;

/* A command that belongs at byte `at` of the output, once its asset has been given an id:
 * set_font for a page, or else draw_bitmap at x, y. */
typedef struct pl_asset_request {
  size_t at;
  pl_asset asset;
  int x, y;
} pl_asset_request;

typedef enum pl_medium {
  PL_LIVE,
  PL_SCRIPT,            /* no direct bitmap and no scroll */
  PL_SCRIPT_REQUESTING, /* likewise, but any asset can be had by request */
} pl_medium;

/* What all the drafts of one frame share. */
typedef struct pl_brief {
  const pl_frame *frame;
  pl_bitmask target;
  const pl_buffer *stock; /* pl_stock */
  pl_medium medium;
  int limit;      /* drawing stops once a draft has this many bytes */
  bool in_pieces; /* whether a costly frame may be left unfinished */
  pl_rect window; /* unless it is empty, the parts of large bitmaps outside it are put off */
} pl_brief;

/* The display's text state. All zeros knows nothing. */
typedef struct pl_pen {
  bool has_page, placed;
  uint64_t page;
  int x, y;
} pl_pen;

typedef struct pl_draft {
  const pl_brief *brief;
  pl_bitmask wrong;
  pl_bitmask put_off; /* wrong too, but left for a later plan */
  pl_pen pen;
  pl_buffer out, requests;
  int debt; /* what the requests, and the pixels put off, will cost */
} pl_draft;

void pl_draft_free(pl_draft *draft);

static inline int pl_draft_cost(const pl_draft *draft) {
  return (int)draft->out.size + draft->debt;
}

static inline bool pl_draft_is_full(const pl_draft *draft) {
  return pl_draft_cost(draft) >= draft->brief->limit;
}

/* Whether commands may use this asset. */
bool pl_draft_has(const pl_draft *draft, const pl_asset *asset);

void pl_draft_clear(pl_draft *draft);
void pl_draft_fill(pl_draft *draft, pl_rect area, bool on);

/* Draws a stored bitmap so that `area` becomes exactly `ink`, wherever the target agrees. */
void pl_draft_stamp(pl_draft *draft, const pl_asset *asset, pl_rect area, const pl_bitmask *ink);

/* Writes a letter whose glyph is what the target has in its cell. */
void pl_draft_write(pl_draft *draft, const pl_asset *page, const pl_letter *letter);

/* Mends every wrong pixel outside `letters`, which it may spoil. With NULL it mends them all, and
 * no right pixel changes even for a moment. */
void pl_draft_patch(pl_draft *draft, const pl_bitmask *letters);

#endif
