/* One attempt at drawing a frame on a graphic display: the commands so far, and the pixels that
 * may still be wrong after them. Each command is simulated as it is added, assuming the worst
 * wherever real displays may differ. The drawing colour stays ink: it may affect text, and a unit
 * with Remember on saves every change of it. */
#ifndef PL_RENDER_DRAFT_H
#define PL_RENDER_DRAFT_H

#include "render/frame.h"
#include "render/patches.h"

/* A file on the display that holds an asset, or a part of one. */
typedef struct pl_stored_asset {
  uint64_t key; /* the asset's */
  int id;
  uint8_t codes[PL_FONT_CODES]; /* for each code of a page, the file's own code; 0 if it has none */
  int top, rows;                /* the rows of a picture that it holds */
} pl_stored_asset;

/* An asset as commands can use it. A script has no `file`, and makes a request for one. */
typedef struct pl_source {
  pl_asset asset;
  const pl_stored_asset *file;
} pl_source;

/* A command that belongs at byte `at` of the output, once its asset has been given an id:
 * set_font for a page, or else draw_bitmap at x, y. */
typedef struct pl_asset_request {
  size_t at;
  pl_asset asset;
  int x, y;
} pl_asset_request;

/* About how many bytes a letter or a picture would save if its asset were stored. */
typedef struct pl_asset_saving {
  uint64_t key;
  int bytes;
  pl_rect area;
  uint8_t code; /* a letter's, in its page */
} pl_asset_saving;

typedef enum pl_medium {
  PL_LIVE,
  PL_SCRIPT, /* no direct bitmap and no scroll, but any asset can be had by request */
} pl_medium;

/* What all the drafts of one frame share. */
typedef struct pl_goal {
  const pl_frame *frame;
  pl_bitmask target;
  const pl_buffer *stored; /* pl_stored_asset */
  pl_medium medium;
  int limit;         /* drawing stops once a draft has this many bytes */
  bool repeating;    /* the slow refresh: wrong pixels may well be right, and must not flicker */
  bool in_pieces;    /* whether a costly frame may be left unfinished */
  pl_rect window;    /* unless it is empty, the parts of large bitmaps outside it are deferred */
  bool defers_all;   /* and so are small bitmaps, small fills and letters */
  pl_bitmask urgent; /* but not those that touch these pixels */
} pl_goal;

/* The display's text state. All zeros knows nothing. */
typedef struct pl_pen {
  bool has_page, has_metrics, placed;
  uint64_t page;
  int font_id; /* of the file that holds that page, or the part of it */
  int x, y;
} pl_pen;

typedef struct pl_draft {
  const pl_goal *goal;
  pl_bitmask wrong;
  pl_bitmask deferred; /* wrong too, but left for a later plan */
  pl_pen pen;
  pl_buffer out, requests;
  int later_cost; /* what the requests, and the pixels deferred, will cost */
} pl_draft;

void pl_draft_free(pl_draft *draft);

static inline int pl_draft_cost(const pl_draft *draft) {
  return (int)draft->out.size + draft->later_cost;
}

static inline bool pl_draft_is_full(const pl_draft *draft) {
  return pl_draft_cost(draft) >= draft->goal->limit;
}

/* Finds the font that can write a letter. False if the display has none. */
bool pl_draft_find_font(const pl_draft *draft, const pl_letter *letter, pl_source *font);

/* Whether this is the font that the display writes with at present. */
bool pl_draft_is_current(const pl_draft *draft, const pl_source *font);

/* The byte that draws a character of the font's page; 0 if its file lacks that character. */
uint8_t pl_source_code(const pl_source *font, uint32_t codepoint);

/* Sets the margins and spacing that text relies on. */
void pl_draft_set_metrics(pl_draft *draft);

void pl_draft_clear(pl_draft *draft);
void pl_draft_fill(pl_draft *draft, pl_rect area, bool on);

/* Draws a stored bitmap so that `area` becomes exactly `ink`, wherever the target agrees. */
void pl_draft_stored_bitmap(pl_draft *draft, const pl_source *bitmap, pl_rect area,
                            const pl_bitmask *ink);

/* Writes a letter whose glyph is what the target has in its cell. */
void pl_draft_write(pl_draft *draft, const pl_source *font, const pl_letter *letter);

/* Leaves the wrong pixels of an area to a later piece, in which they will cost about `cost`. */
void pl_draft_defer(pl_draft *draft, pl_rect area, int cost);

/* Fixes every wrong pixel outside `letters`, which it may overwrite. With NULL it fixes them all,
 * and no right pixel changes even for a moment. */
void pl_draft_patch(pl_draft *draft, const pl_bitmask *letters);

#endif
