/* The cable and the receive buffer: pacing, mismatched rates, overflow and flow control. */
#include "emulator/internal.h"

#include <stdlib.h>
#include <string.h>

enum {
  BITS_IN_A_FRAME = 10,
  TOLERANCE_PERCENT = 3,
  MOST_UNREAD = 1 << 20, /* a host that never reads loses the rest */
};

static uint8_t dequeue(pl_emu_queue *queue) {
  uint8_t byte = queue->buffer.bytes[queue->taken++];
  if (queue->taken > pl_emu_queued(queue)) {
    pl_buffer_drop(&queue->buffer, queue->taken);
    queue->taken = 0;
  }
  return byte;
}

static pl_time frame_time(const pl_emulator *e, int baud, unsigned *carry) {
  if (!e->wire.paced) return 0;
  pl_time scaled = BITS_IN_A_FRAME * PL_SECOND + *carry;
  *carry = (unsigned)(scaled % (pl_time)baud);
  return scaled / (pl_time)baud;
}

/* At the wrong rate a byte arrives as some other byte, though never as the command prefix: that
 * would make the damage a matter of luck. */
static uint8_t as_heard(const pl_emulator *e, uint8_t byte) {
  int64_t error = llabs((int64_t)e->wire.host_baud - e->settings.baud) * 100;
  if (e->wire.i2c || error <= (int64_t)e->settings.baud * TOLERANCE_PERCENT) return byte;
  return (uint8_t)(0x80 | (~byte * 8 & 0x78));
}

static bool countdown_ends(uint32_t *countdown) {
  return pl_emu_fault_occurs(countdown) && *countdown == 0;
}

static void deliver(pl_emulator *e, uint8_t byte) {
  if (countdown_ends(&e->faults.drop_outgoing) || e->wire.delivered.size >= MOST_UNREAD) return;
  pl_buffer_add_byte(&e->wire.delivered, as_heard(e, byte));
}

static void keep_sending(pl_emulator *e) {
  if (pl_emu_queued(&e->wire.outgoing) == 0 || pl_emu_pending(e, PL_EMU_TIMER_OUTGOING)) return;
  pl_emu_after(e, PL_EMU_TIMER_OUTGOING, frame_time(e, e->settings.baud, &e->wire.outgoing_carry));
}

void pl_emu_on_outgoing(pl_emulator *e) {
  deliver(e, dequeue(&e->wire.outgoing));
  keep_sending(e);
}

void pl_emulator_send_to_host(pl_emulator *e, const uint8_t *bytes, size_t size) {
  if (!e->wire.paced && pl_emu_queued(&e->wire.outgoing) == 0) {
    for (size_t i = 0; i < size; i++) deliver(e, bytes[i]);
  } else if (pl_emu_queued(&e->wire.outgoing) < MOST_UNREAD) {
    pl_buffer_add(&e->wire.outgoing.buffer, bytes, size);
    keep_sending(e);
  }
}

void pl_emu_send(pl_emulator *e, const void *bytes, size_t size) {
  const uint8_t *byte = bytes;
  if (e->settings.replies_by_i2c || (e->wire.i2c && pl_model_has(&e->model, PL_ECONOMY))) {
    for (; size > 0 && e->ram.i2c_reply_count < PL_EMU_I2C_BUFFER; size--)
      e->ram.i2c_replies[e->ram.i2c_reply_count++] = *byte++;
  } else if (!e->wire.i2c) {
    pl_emulator_send_to_host(e, byte, size);
  }
}

void pl_emu_answer(pl_emulator *e, const void *bytes, size_t size) {
  if (!e->ram.silent && !e->ram.muted_until_clear && !e->faults.mute) pl_emu_send(e, bytes, size);
}

void pl_emu_answer_number(pl_emulator *e, uint32_t value, size_t width) {
  const uint8_t bytes[] = {value & 255, value >> 8 & 255, value >> 16 & 255, value >> 24};
  pl_emu_answer(e, bytes, width);
}

void pl_emu_answer_and_free(pl_emulator *e, pl_buffer *buffer) {
  pl_emu_answer(e, buffer->bytes, buffer->size);
  pl_buffer_free(buffer);
}

void pl_emu_notify(pl_emulator *e, uint8_t notice) {
  pl_emu_answer(e, (const uint8_t[]){PL_COMMAND_PREFIX, notice}, 2);
}

uint8_t pl_emulator_i2c_read(pl_emulator *e) {
  if (pl_emu_i2c_reads_keys(e)) return pl_emu_oldest_key(e);
  if (e->ram.i2c_reply_count == 0) return 0;
  uint8_t byte = e->ram.i2c_replies[0];
  memmove(e->ram.i2c_replies, e->ram.i2c_replies + 1, (size_t)--e->ram.i2c_reply_count);
  return byte;
}

static bool reports_flow(const pl_emulator *e) {
  return e->settings.flow == PL_EMU_FLOW_SOFTWARE && !e->wire.i2c;
}

static void buffer_byte(pl_emulator *e, uint8_t byte) {
  pl_emu_ram *ram = &e->ram;
  if (ram->buffered < e->model.buffer)
    ram->buffer[(ram->buffer_start + ram->buffered++) % PL_EMU_LARGEST_BUFFER] = byte;
  else
    e->counts.lost++;
  pl_emu_work(e);
  if (ram->buffered > 0 && reports_flow(e) &&
      e->model.buffer - ram->buffered <= e->settings.almost_full) {
    ram->held_off = true;
    pl_emu_send(e, &e->settings.xoff, 1);
  }
}

uint8_t pl_emu_take_buffered(pl_emulator *e) {
  pl_emu_ram *ram = &e->ram;
  uint8_t byte = ram->buffer[ram->buffer_start];
  ram->buffer_start = (ram->buffer_start + 1) % PL_EMU_LARGEST_BUFFER;
  ram->buffered--;
  if (ram->held_off && ram->buffered <= e->settings.almost_empty &&
      e->model.buffer - ram->buffered > pl_min(e->settings.almost_full, e->model.buffer - 1)) {
    ram->held_off = false;
    if (reports_flow(e)) pl_emu_send(e, &e->settings.xon, 1);
  }
  return byte;
}

static bool clear_to_send(const pl_emulator *e) {
  static const int trigger_bytes[] = {1, 4, 8, 14};
  return e->settings.flow != PL_EMU_FLOW_HARDWARE ||
         e->ram.buffered < trigger_bytes[e->settings.flow_trigger];
}

void pl_emu_listen(pl_emulator *e) {
  if (pl_emulator_backlog(e) == 0 || pl_emu_pending(e, PL_EMU_TIMER_INCOMING)) return;
  if (!clear_to_send(e)) return;
  pl_emu_after(e, PL_EMU_TIMER_INCOMING, frame_time(e, e->wire.host_baud, &e->wire.incoming_carry));
}

void pl_emu_on_incoming(pl_emulator *e) {
  if (!clear_to_send(e)) return;
  uint8_t byte = as_heard(e, dequeue(&e->wire.incoming));
  e->counts.received++;
  if (countdown_ends(&e->faults.drop_incoming) || !e->powered || e->now < e->wire.deaf_until)
    e->counts.ignored++;
  else
    buffer_byte(e, byte);
  if (countdown_ends(&e->faults.power_cut)) pl_emulator_power(e, false);
}

void pl_emulator_write(pl_emulator *e, const uint8_t *bytes, size_t size) {
  pl_buffer_add(&e->wire.incoming.buffer, bytes, size);
  pl_emu_listen(e);
  pl_emulator_advance(e, e->now);
}

size_t pl_emulator_backlog(const pl_emulator *e) {
  return pl_emu_queued(&e->wire.incoming);
}

bool pl_emulator_readable(const pl_emulator *e) {
  return e->wire.delivered.size > 0;
}

pl_buffer pl_emulator_read(pl_emulator *e) {
  pl_buffer bytes = e->wire.delivered;
  e->wire.delivered = (pl_buffer){0};
  return bytes;
}

void pl_emulator_open(pl_emulator *e) {
  pl_emu_rest(e, PL_AFTER_OPEN);
}

void pl_emulator_set_host_baud(pl_emulator *e, int rate) {
  if (rate > 0) e->wire.host_baud = rate;
}

void pl_emulator_set_paced(pl_emulator *e, bool paced) {
  e->wire.paced = paced;
}

void pl_emulator_cut_wire(pl_emulator *e) {
  pl_buffer_free(&e->wire.incoming.buffer);
  pl_buffer_free(&e->wire.outgoing.buffer);
  pl_buffer_free(&e->wire.delivered);
  e->wire.incoming.taken = e->wire.outgoing.taken = 0;
  pl_emu_cancel(e, PL_EMU_TIMER_INCOMING);
  pl_emu_cancel(e, PL_EMU_TIMER_OUTGOING);
}
