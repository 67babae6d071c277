#include "graphics/generate/symbols.h"

#include "base/common.h"

#include <string.h>

enum { SIZES = 4 };

/* Each symbol in several widths, narrowest first, as rows separated by spaces. */
static const struct {
  uint16_t light, heavy;
  const char *art[SIZES];
} symbols[] = {
    {u'✓',
     u'✔',
     {"....# ...#. #.#.. .#...", ".....# ....#. #..#.. .##... .#....",
      "......# .....## ....##. #..##.. ####... .##....",
      "........# .......## ......##. .....##.. ##..##... .####.... ..##....."}},
    {u'✗',
     u'✘',
     {"#..#. .##.. .##.. #..#.", "#...#. .#.#.. ..#... .#.#.. #...#.",
      "##..##. .####.. ..##... .####.. ##..##.",
      "##....##. .##..##.. ..####... ...##.... ..####... .##..##.. ##....##."}},
    {u'⚠',
     u'⚠',
     {"..#.. .#.#. .#.#. ##### ##.## #####", "..#... ..#... .#.#.. .#.#.. #####. ##.##. #####.",
      "...#... ..###.. ..#.#.. .##.##. .##.##. ####### ###.### #######",
      "....#.... ...###... ...###... ..##.##.. ..##.##.. .###.###. .#######. ####.#### "
      "#########"}},
    {u'⌫',
     u'⌫',
     {"..### .#..# #.#.# .#..# ..###", "..#### .#.#.# ###.## .#.#.# ..####",
      "..##### .#.#.## ###.### .#.#.## ..#####",
      "...###### ..####### .###.#.## #####.### .###.#.## ..####### ...######"}},
};

static int width_of(const char *art) {
  return (int)strcspn(art, " ");
}

static void draw(pl_canvas *cell, int ascent, const char *art) {
  int width = width_of(art);
  int height = ((int)strlen(art) + 1) / (width + 1);
  int top = ascent - height;
  /* A low symbol is raised, to stand level with the middle of the letters. */
  if (top > height / 2) top--;
  for (int y = 0; y < height; y++)
    for (int x = 0; x < width; x++)
      pl_canvas_set(cell, x, top + y, art[y * (width + 1) + x] == '#');
}

bool pl_symbol_draw(pl_canvas *cell, int ascent, uint32_t codepoint) {
  for (size_t i = 0; i < PL_COUNT(symbols); i++) {
    if (codepoint != symbols[i].light && codepoint != symbols[i].heavy) continue;
    int size = SIZES - 1;
    while (size > 0 && width_of(symbols[i].art[size]) > cell->width) size--;
    draw(cell, ascent, symbols[i].art[size]);
    return true;
  }
  return false;
}
