#include "base/latin.h"

#include "base/common.h"
#include "base/text.h"

#include <string.h>
#include <utf8proc.h>

/* Runs of lower-case letters, in Unicode's order. */
static const struct {
  uint16_t first;
  const char *latin;
} alphabets[] = {
    {u'α', "abgdezitiklmnxoprsstyfhpo"},
    {u'а', "abvgdezzijklmnoprstufhccssbybeua"},
    {u'ѐ', "eedgeziijlnckiud"},
    {u'ґ', "g"},
    {u'א', "abgdhvzhtykklmmnnseppzzqrst"},
    {u'æ', "a"},
    {u'ð', "d"},
    {u'þ', "t"},
    {u'œ', "o"},
};

static char from_alphabets(int32_t codepoint) {
  int32_t lower = utf8proc_tolower(codepoint);
  for (size_t i = 0; i < PL_COUNT(alphabets); i++) {
    int32_t place = lower - alphabets[i].first;
    if (place < 0 || place >= (int32_t)strlen(alphabets[i].latin)) continue;
    char letter = alphabets[i].latin[place];
    return (char)(lower == codepoint ? letter : letter - 'a' + 'A');
  }
  return 0;
}

static int32_t without_accents(int32_t codepoint) {
  int32_t parts[4] = {codepoint};
  int boundary = 0;
  utf8proc_decompose_char(codepoint, parts, PL_COUNT(parts), UTF8PROC_DECOMPOSE, &boundary);
  return parts[0];
}

char pl_latin_letter(uint32_t codepoint) {
  char letter = from_alphabets((int32_t)codepoint);
  if (!letter) letter = from_alphabets(without_accents((int32_t)codepoint));
  if (!letter) letter = pl_text_lookalike(codepoint);
  bool is_letter = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
  return (char)(is_letter ? letter : 0);
}
