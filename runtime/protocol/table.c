/* Turns commands.def into the array pl_commands. */
#include "base/common.h"
#include "protocol/command.h"

/* clang-format off */
#define OP(...) .opcode = {__VA_ARGS__}
#define ON(...) .needs = {__VA_ARGS__}
#define UNLESS(features) .unless = (features)
#define SINCE(major, minor) .since = ((major) << 4 | (minor))
#define BEFORE(major, minor) .before = ((major) << 4 | (minor))
#define SAVES(when) .saves = PL_SAVES_##when
#define ANSWERS(what) .answer = PL_ANSWER_##what
#define TAKES(...) .parameters = (const pl_parameter[]){__VA_ARGS__, {0}}
#define NOTHING .parameters = (const pl_parameter[]){{0}}

#define OF(name, type) {#name, PL_##type, 0, 0, 0, NULL}
#define NUMBER(name, type, lowest, highest) {#name, PL_##type, lowest, highest, 0, NULL}
#define RUN(name, type, most) NUMBER(name, type, 0, most)
#define UP_TO(name, highest) NUMBER(name, BYTE, 0, highest)
#define SWITCH(name) UP_TO(name, 1)
#define BYTE(name) UP_TO(name, 255)
#define SHORT(name) NUMBER(name, SHORT, 0, 65535)
#define SIGNED(name) NUMBER(name, SIGNED_SHORT, -32768, 32767)
#define STEPPED(name, highest, step) {#name, PL_BYTE, 0, highest, step, NULL}
#define CHOICE(name, choices) {#name, PL_BYTE, 1, 255, 0, choices}
#define TEXT {"text", PL_TEXT, 0, 1024, 0, NULL}
#define POINT OF(x, X), OF(y, Y)
#define CORNERS OF(x1, X), OF(y1, Y), OF(x2, X), OF(y2, Y)
#define LOCKS STEPPED(locks, 248, 8)
#define UPLOAD OF(id, FILE_ID), OF(data, FILE)
#define SCRIPTS OF(down_script, FILE_ID), OF(up_script, FILE_ID)

#define COMMAND(ID, NAME, SUMMARY, ...) {.id = PL_CMD_##ID, .name = #NAME, .summary = SUMMARY, __VA_ARGS__},
#define VARIANT(ID, NAME, ...) {.id = PL_CMD_##ID, .name = #NAME, __VA_ARGS__},
/* clang-format on */

const pl_command pl_commands[] = {
#include "protocol/commands.def"
};

const size_t pl_command_forms = PL_COUNT(pl_commands);
