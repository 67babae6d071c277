/* Plays a display that may say anything at any time, to a link that is asked for anything. Whatever
 * happens, every order must end exactly once, in turn, and within a bounded time. */
#include "link/link.h"

#include <assert.h>
#include <string.h>

typedef struct session {
  pl_link *link;
  pl_link_options options;
  pl_time now, deadline;
  int64_t submitted, ended;
  bool up;
  const uint8_t *script;
  size_t left;
  uint8_t answers[64]; /* to the latest fences and probes, as a true display would give them */
  size_t answer_count;
} session;

static uint8_t next_byte(session *self) {
  if (self->left == 0) return 0;
  self->left--;
  return *self->script++;
}

static size_t next_run(session *self, const uint8_t **bytes) {
  size_t size = next_byte(self);
  if (size > self->left) size = self->left;
  *bytes = self->script;
  self->script += size;
  self->left -= size;
  return size;
}

static void note_questions(session *self, const pl_buffer *sent) {
  const pl_model *model = &self->options.model;
  for (size_t i = 0; i + 1 < sent->size && self->answer_count < sizeof self->answers; i++) {
    if (sent->bytes[i] != PL_COMMAND_PREFIX) continue;
    uint8_t opcode = sent->bytes[i + 1];
    if (opcode == 54) self->answers[self->answer_count++] = (uint8_t)model->firmware;
    if (opcode == 55) self->answers[self->answer_count++] = model->product->module_type;
    if (opcode == 255 && i + 4 < sent->size)
      self->answers[self->answer_count++] = sent->bytes[i + 4];
  }
}

static void run(session *self) {
  self->deadline = pl_link_run(self->link, self->now);
  assert(self->deadline > self->now);
  note_questions(self, pl_link_output(self->link));
  pl_link_output(self->link)->size = 0;
  for (const pl_link_notice *notice; (notice = pl_link_next_notice(self->link));) {
    if (notice->kind == PL_LINK_LOST || notice->kind == PL_LINK_UNUSABLE) self->up = false;
    if (notice->kind >= PL_LINK_DONE && notice->kind <= PL_LINK_BROKEN) {
      self->ended++;
      assert(notice->id == self->ended);
    }
    if (notice->kind == PL_LINK_EVENT && notice->event.kind == PL_EVENT_TOUCH)
      assert(notice->event.x < 240 && notice->event.y < 128);
  }
}

static void wait_until(session *self, pl_time time) {
  while (self->deadline <= time) {
    self->now = self->deadline;
    run(self);
  }
  self->now = time;
}

static void submit(session *self, const uint8_t *bytes, size_t size, bool confirm) {
  pl_order order = {.id = self->submitted + 1, .bytes = bytes, .size = size, .confirm = confirm};
  order.gives_way = order.id % 2 == 0;
  if (pl_link_submit(self->link, &order)) self->submitted++;
}

/* Any command, with the arguments that the script gives and zeros after them. */
static void submit_command(session *self) {
  const pl_command *command = &pl_commands[next_byte(self) % pl_command_forms];
  uint8_t bytes[600] = {PL_COMMAND_PREFIX};
  size_t opcode = pl_command_opcode_size(command), used;
  const uint8_t *arguments;
  size_t size = next_run(self, &arguments);
  memcpy(bytes + 1, command->opcode, opcode);
  memcpy(bytes + 1 + opcode, arguments, size);
  pl_call call;
  pl_decode(&self->options.model, bytes, sizeof bytes, &call, &used);
  bool uploads = command->answer == PL_ANSWER_UPLOAD || command->answer == PL_ANSWER_XMODEM_UPLOAD;
  submit(self, bytes, uploads ? sizeof bytes : used, false);
}

static void answer(session *self, size_t count) {
  if (count > self->answer_count) count = self->answer_count;
  pl_link_receive(self->link, self->answers, count, self->now);
  self->answer_count -= count;
  memmove(self->answers, self->answers + count, self->answer_count);
}

static void step(session *self) {
  const uint8_t *bytes;
  size_t size;
  switch (next_byte(self) % 10) {
  case 0: submit_command(self); break;
  case 1:
    size = next_run(self, &bytes);
    submit(self, bytes, size, size % 2);
    break;
  case 2:
    size = next_run(self, &bytes);
    pl_link_receive(self->link, bytes, size, self->now);
    break;
  case 3: answer(self, 1); break;
  case 4: answer(self, SIZE_MAX); break;
  case 5: self->answer_count = 0; break;
  case 6: wait_until(self, self->now + next_byte(self) * 20 * PL_MILLISECOND); break;
  case 7: pl_link_keep_alive(self->link, next_byte(self) % 2); break;
  case 8: pl_link_abandon_transfers(self->link); break;
  default: pl_link_start(self->link, &self->options, self->now); self->up = true;
  }
  run(self);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const names[] = {"GLT240128",     "GLK240128-25", "GLK19264A-7T-1U",
                                      "VK204-25",      "GLT12232-SM",  "LK204-7T-1U",
                                      "VK204-25-REV3", "ADAFRUIT-16x2"};
  static const int firmwares[] = {0x86, 0x86, 0x82, 0x70};
  session self = {.link = pl_link_new(), .script = data, .left = size, .up = true};
  uint8_t setup = next_byte(&self);
  self.options = (pl_link_options){.baud = 19200,
                                   .named = setup & 16,
                                   .polled = setup & 32,
                                   .traced = setup & 64,
                                   .redraws = size % 2};
  uint8_t variety = next_byte(&self);
  pl_model_from_name(&self.options.model, names[(setup & 3) | (variety & 4)],
                     firmwares[setup >> 2 & 3], NULL);
  pl_model_set_quirk(&self.options.model, "download_confirms", setup >> 7, NULL);
  pl_model_set_quirk(&self.options.model, "regions_need_remember", variety & 1, NULL);
  pl_link_start(self.link, &self.options, 0);
  run(&self);
  answer(&self, SIZE_MAX);
  run(&self);
  while (self.left > 0) step(&self);

  /* The display falls silent. No order may wait for ever. */
  while (self.ended < self.submitted) {
    assert(self.up && self.deadline != PL_NEVER);
    wait_until(&self, self.deadline);
  }
  pl_link_free(self.link);
  return 0;
}
