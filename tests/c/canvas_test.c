/* The canvas works a byte at a time. Here each operation is compared with its plain meaning, a
 * pixel at a time, over random pictures, areas and clips. */
#include "graphics/canvas.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum { ROUNDS = 1500 };

typedef struct trial {
  pl_canvas before, after, picture, mask;
  pl_bitmap source; /* a part of `picture`, so that it starts at any bit */
  pl_rect area;
  int dx, dy;
  bool on;
  pl_blend blend;
} trial;

static int between(int lowest, int highest) {
  static unsigned seed = 1;
  return lowest + rand_r(&seed) % (highest - lowest + 1);
}

static pl_rect any_area(void) {
  return (pl_rect){between(-6, 14), between(-3, 5), between(-1, 40), between(-1, 14)};
}

static void init_speckled(pl_canvas *canvas) {
  assert_true(pl_canvas_init(canvas, between(0, 36), between(0, 12)));
  for (int y = 0; y < canvas->height; y++)
    for (int x = 0; x < canvas->width; x++) pl_canvas_set(canvas, x, y, between(0, 1));
}

static void init_like(pl_canvas *copy, const pl_canvas *source) {
  assert_true(pl_canvas_init(copy, source->width, source->height));
  memcpy(copy->bits, source->bits, pl_canvas_size(copy->width, copy->height));
  copy->clip = source->clip;
}

/* `expect` gives what a pixel within the clip should be after `act`. */
static void try_many(void (*act)(trial *), bool (*expect)(const trial *, int x, int y)) {
  for (int round = 0; round < ROUNDS; round++) {
    trial t = {.area = any_area(), .dx = between(-12, 12), .dy = between(-4, 4)};
    t.on = between(0, 1);
    t.blend = between(PL_BLEND_COPY, PL_BLEND_ERASE);
    init_speckled(&t.before);
    init_speckled(&t.picture);
    init_speckled(&t.mask);
    t.source = pl_bitmap_crop(pl_canvas_view(&t.picture), any_area());
    if (round % 2) pl_canvas_clip(&t.before, any_area());
    init_like(&t.after, &t.before);
    act(&t);

    pl_canvas expected;
    init_like(&expected, &t.before);
    for (int y = 0; y < expected.height; y++)
      for (int x = 0; x < expected.width; x++) pl_canvas_set(&expected, x, y, expect(&t, x, y));
    assert_true(pl_canvas_equal(&expected, &t.after));
    pl_canvas *all[] = {&t.before, &t.after, &t.picture, &t.mask, &expected};
    for (size_t i = 0; i < PL_COUNT(all); i++) pl_canvas_free(all[i]);
  }
}

static void fill(trial *t) {
  pl_canvas_fill(&t->after, t->area, t->on);
}

static bool filled(const trial *t, int x, int y) {
  return pl_rect_contains(t->area, x, y) ? t->on : pl_canvas_get(&t->before, x, y);
}

static void draw(trial *t) {
  pl_canvas_draw(&t->after, t->source, t->dx, t->dy, t->blend);
}

static bool drawn(const trial *t, int x, int y) {
  bool old = pl_canvas_get(&t->before, x, y), one = pl_bitmap_get(t->source, x - t->dx, y - t->dy);
  bool results[] = {[PL_BLEND_COPY] = one,
                    [PL_BLEND_INVERTED] = !one,
                    [PL_BLEND_INK] = old || one,
                    [PL_BLEND_ERASE] = old && !one};
  pl_rect covered = {t->dx, t->dy, t->source.width, t->source.height};
  return pl_rect_contains(covered, x, y) ? results[t->blend] : old;
}

static void draw_masked(trial *t) {
  pl_canvas_draw_masked(&t->after, t->source, pl_canvas_view(&t->mask), t->dx, t->dy);
}

static bool masked(const trial *t, int x, int y) {
  return pl_canvas_get(&t->mask, x - t->dx, y - t->dy)
             ? pl_bitmap_get(t->source, x - t->dx, y - t->dy)
             : pl_canvas_get(&t->before, x, y);
}

static void scroll(trial *t) {
  pl_canvas_scroll(&t->after, t->area, t->dx, t->dy, t->on);
}

static bool scrolled(const trial *t, int x, int y) {
  pl_rect area = pl_rect_intersect(t->area, t->before.clip);
  if (!pl_rect_contains(area, x, y)) return pl_canvas_get(&t->before, x, y);
  if (!pl_rect_contains(area, x - t->dx, y - t->dy)) return t->on;
  return pl_canvas_get(&t->before, x - t->dx, y - t->dy);
}

/* Inverting changes exactly an area, which also checks the comparing of bitmaps. */
static void invert(trial *t) {
  pl_canvas_invert(&t->after, t->area);
  pl_rect area = pl_rect_intersect(t->area, t->before.clip);
  assert_int_equal(pl_bitmap_equal(pl_canvas_view(&t->before), pl_canvas_view(&t->after)),
                   pl_rect_is_empty(area));
}

static bool inverted(const trial *t, int x, int y) {
  return pl_canvas_get(&t->before, x, y) != pl_rect_contains(t->area, x, y);
}

static void draw_from_packed(trial *t) {
  pl_buffer packed = {0};
  pl_bitmap_pack(t->source, false, &packed);
  assert_int_equal(packed.size, pl_bitmap_packed_size(t->source.width, t->source.height));
  pl_bitmap copy = pl_bitmap_packed(packed.bytes, t->source.width, t->source.height);
  pl_canvas_draw(&t->after, copy, t->dx, t->dy, t->blend);
  pl_buffer_free(&packed);
}

#define AGREES(name, act, expect)                                                                  \
  static void name(void **state) {                                                                 \
    (void)state;                                                                                   \
    try_many(act, expect);                                                                         \
  }

AGREES(a_fill_covers_its_area, fill, filled)
AGREES(a_bitmap_blends_in_each_way, draw, drawn)
AGREES(a_packed_bitmap_draws_like_its_source, draw_from_packed, drawn)
AGREES(a_mask_chooses_the_pixels, draw_masked, masked)
AGREES(a_scroll_moves_only_its_area, scroll, scrolled)
AGREES(an_inversion_changes_exactly_its_area, invert, inverted)

static void bounds_are_the_smallest_around_the_pixels(void **state) {
  (void)state;
  for (int round = 0; round < ROUNDS; round++) {
    bool on = round % 2;
    pl_canvas canvas;
    init_speckled(&canvas);
    for (int i = 0; i < 6; i++) pl_canvas_fill(&canvas, any_area(), !on);
    pl_bitmap bitmap = pl_bitmap_crop(pl_canvas_view(&canvas), any_area());
    pl_rect expected = {0};
    for (int y = 0; y < bitmap.height; y++)
      for (int x = 0; x < bitmap.width; x++)
        if (pl_bitmap_get(bitmap, x, y) == on)
          expected = pl_rect_union(expected, (pl_rect){x, y, 1, 1});
    pl_rect found = pl_bitmap_bounds(bitmap, on);
    assert_memory_equal(&found, &expected, sizeof found);
    pl_canvas_free(&canvas);
  }
}

static void packing_a_packed_bitmap_clears_its_padding(void **state) {
  (void)state;
  pl_buffer out = {0};
  pl_bitmap_pack(pl_bitmap_packed((const uint8_t[]){0xA5, 0xFF}, 5, 2), false, &out);
  assert_int_equal(out.size, 2);
  assert_memory_equal(out.bytes, "\xA5\xC0", 2);
  pl_buffer_free(&out);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fill_covers_its_area),
      cmocka_unit_test(a_bitmap_blends_in_each_way),
      cmocka_unit_test(a_packed_bitmap_draws_like_its_source),
      cmocka_unit_test(a_mask_chooses_the_pixels),
      cmocka_unit_test(a_scroll_moves_only_its_area),
      cmocka_unit_test(an_inversion_changes_exactly_its_area),
      cmocka_unit_test(bounds_are_the_smallest_around_the_pixels),
      cmocka_unit_test(packing_a_packed_bitmap_clears_its_padding),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
