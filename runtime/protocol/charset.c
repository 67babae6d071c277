#include "protocol/charset.h"

#include "base/common.h"
#include "base/text.h"
#include "protocol/command.h"

enum { FIRST_KANA = 0xA1, LAST_KANA = 0xDF, KANA_OFFSET = 0xFF61 - FIRST_KANA };

/* Where the ROM departs from ASCII and half-width katakana. A code shows its first entry. */
static const struct {
  uint8_t code;
  uint16_t codepoint;
} rom[] = {
    {0x5C, u'¥'}, {0x7E, u'→'}, {0x7F, u'←'}, {0xA5, u'·'},   {0xDF, u'°'}, {0xE0, u'α'},
    {0xE1, u'ä'}, {0xE2, u'β'}, {0xE2, u'ß'}, {0xE3, u'ε'},   {0xE4, u'µ'}, {0xE4, u'μ'},
    {0xE5, u'σ'}, {0xE6, u'ρ'}, {0xE8, u'√'}, {0xEC, u'¢'},   {0xEE, u'ñ'}, {0xEF, u'ö'},
    {0xF2, u'θ'}, {0xF3, u'∞'}, {0xF4, u'Ω'}, {0xF4, 0x2126}, {0xF5, u'ü'}, {0xF6, u'Σ'},
    {0xF7, u'π'}, {0xFD, u'÷'},
};

static bool is_ascii(uint32_t value) {
  return value >= ' ' && value <= '~';
}

static bool is_latin1(uint32_t value) {
  return is_ascii(value) || (value >= 0xA0 && value <= 0xFF && value != PL_COMMAND_PREFIX);
}

int pl_charset_code(const pl_model *model, uint32_t codepoint) {
  if (pl_model_has(model, PL_GRAPHIC)) return is_latin1(codepoint) ? (int)codepoint : -1;
  if (is_ascii(codepoint)) return codepoint == '\\' || codepoint == '~' ? -1 : (int)codepoint;
  if (codepoint >= FIRST_KANA + KANA_OFFSET && codepoint <= LAST_KANA + KANA_OFFSET)
    return (int)codepoint - KANA_OFFSET;
  for (size_t i = 0; i < PL_COUNT(rom); i++)
    if (rom[i].codepoint == codepoint) return rom[i].code;
  return -1;
}

uint8_t pl_charset_nearest(const pl_model *model, uint32_t codepoint) {
  int code = pl_charset_code(model, codepoint);
  if (code < 0) code = pl_charset_code(model, (uint32_t)pl_text_lookalike(codepoint));
  return code < 0 ? '?' : (uint8_t)code;
}

uint32_t pl_charset_codepoint(const pl_model *model, uint8_t code) {
  if (pl_model_has(model, PL_GRAPHIC)) return is_latin1(code) ? code : 0;
  for (size_t i = 0; i < PL_COUNT(rom); i++)
    if (rom[i].code == code) return rom[i].codepoint;
  if (code >= FIRST_KANA && code <= LAST_KANA) return code + (uint32_t)KANA_OFFSET;
  if (code == PL_SOLID_CODE && model->quirks[PL_QUIRK_SOLID_255]) return u'█';
  return is_ascii(code) ? code : 0;
}

static bool passes_as_control(const pl_model *model, uint32_t codepoint) {
  if (codepoint == '\n') return true;
  return pl_model_has(model, PL_GRAPHIC) ? codepoint == '\a' : codepoint < PL_CUSTOM_CHARACTERS;
}

void pl_charset_encode(const pl_model *model, const char *text, size_t size, pl_buffer *out) {
  pl_text rest = {text, size};
  for (pl_character character; pl_text_next(&rest, &character);) {
    uint32_t codepoint = character.codepoint;
    uint8_t code = passes_as_control(model, codepoint) ? (uint8_t)codepoint
                                                       : pl_charset_nearest(model, codepoint);
    pl_buffer_add_byte(out, code);
    if (character.cells == 2) pl_buffer_add_byte(out, code == '?' ? '?' : ' ');
  }
}
