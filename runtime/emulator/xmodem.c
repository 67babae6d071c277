/* XModem transfers. Unlike the standard's, they end at the first NAK rather than try again. */
#include "emulator/internal.h"

#include <string.h>

enum { HEADER = 3, CRC_AT = HEADER + PL_XMODEM_BLOCK, PACKET = CRC_AT + 2 };

/* The wait before each packet, even when unpaced. lrzsz's rx empties its input just after each ACK,
 * and would lose a packet that came at once. */
static const pl_time TURNAROUND = 2 * PL_MILLISECOND;

static void reply(pl_emulator *e, uint8_t byte) {
  pl_emu_answer(e, &byte, 1);
}

static void give_up(pl_emulator *e) {
  reply(e, PL_XMODEM_NAK);
  pl_emu_end_transfer(e);
}

/* Only for uploads to firmware 8.x is it known that blocks count up. */
static uint8_t block_number(const pl_emulator *e, size_t offset) {
  size_t left = e->ram.transfer.size - offset;
  bool is_in_doubt = pl_model_is_legacy(&e->model) || e->ram.transfer.step == PL_EMU_XMODEM_SENDING;
  if (is_in_doubt && e->model.quirks[PL_QUIRK_XMODEM_COUNTS_DOWN])
    return (uint8_t)((left + PL_XMODEM_BLOCK - 1) / PL_XMODEM_BLOCK);
  return (uint8_t)(offset / PL_XMODEM_BLOCK + 1);
}

static void apply_damage(pl_emu_transfer *transfer, size_t offset) {
  if (transfer->damaged_at >= offset && transfer->damaged_at - offset < PL_XMODEM_BLOCK)
    transfer->packet[HEADER + transfer->damaged_at - offset] ^= 1;
}

static bool header_is_right(const pl_emulator *e) {
  const pl_emu_transfer *transfer = &e->ram.transfer;
  return transfer->packet[1] == block_number(e, transfer->data.size) &&
         transfer->packet[2] == 255 - transfer->packet[1];
}

static void take_packet(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  const uint8_t *block = transfer->packet + HEADER, *crc = transfer->packet + CRC_AT;
  apply_damage(transfer, transfer->data.size);
  if (!header_is_right(e) || pl_crc16(block, PL_XMODEM_BLOCK) != pl_read_big_endian(crc, 2)) {
    give_up(e);
    return;
  }
  pl_buffer_add(&transfer->data, block, PL_XMODEM_BLOCK);
  transfer->packet_size = 0;
  reply(e, PL_XMODEM_ACK);
}

static void receive(pl_emulator *e, uint8_t byte) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  bool complete = transfer->data.size >= transfer->size;
  if (complete && byte == PL_XMODEM_EOT) {
    reply(e, pl_emu_finish_upload(e) ? PL_XMODEM_ACK : PL_XMODEM_NAK);
    return;
  }
  if (complete || (transfer->packet_size == 0 && byte != PL_XMODEM_SOH)) {
    give_up(e);
    return;
  }
  transfer->packet[transfer->packet_size++] = byte;
  if (transfer->packet_size == PACKET) {
    take_packet(e);
  } else if (transfer->packet_size == HEADER && pl_model_is_legacy(&e->model)) {
    if (header_is_right(e))
      reply(e, PL_XMODEM_ACK);
    else
      give_up(e);
  }
}

static void send_packet(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  uint8_t *packet = transfer->packet, number = block_number(e, transfer->sent);
  size_t left = transfer->size - transfer->sent;
  memset(packet, PL_XMODEM_PADDING, PACKET);
  memcpy(packet, (const uint8_t[]){PL_XMODEM_SOH, number, 255 - number}, HEADER);
  memcpy(packet + HEADER, transfer->data.bytes + transfer->sent,
         left < PL_XMODEM_BLOCK ? left : PL_XMODEM_BLOCK);
  uint16_t crc = pl_crc16(packet + HEADER, PL_XMODEM_BLOCK);
  packet[CRC_AT] = crc >> 8;
  packet[CRC_AT + 1] = crc & 255;
  apply_damage(transfer, transfer->sent);
  pl_emu_answer(e, packet, PACKET);
  transfer->sent += PL_XMODEM_BLOCK;
}

/* The packet's first byte tells what went out last. A command may come in place of the last ACK,
 * which rx can discard as it exits. */
static void send_next(pl_emulator *e, uint8_t byte) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  uint8_t wanted = transfer->sent == 0 ? PL_XMODEM_READY : PL_XMODEM_ACK;
  bool ended = transfer->packet[0] == PL_XMODEM_EOT;
  if (ended && byte == PL_COMMAND_PREFIX) pl_buffer_add_byte(&e->ram.command, byte);
  if (byte != wanted || ended)
    pl_emu_end_transfer(e);
  else
    pl_emu_after(e, PL_EMU_TIMER_PACKET, TURNAROUND);
}

void pl_emu_on_packet(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  if (transfer->sent < transfer->size)
    send_packet(e);
  else
    reply(e, transfer->packet[0] = PL_XMODEM_EOT);
}

void pl_emu_xmodem_byte(pl_emulator *e, uint8_t byte) {
  if (e->ram.transfer.step == PL_EMU_XMODEM_RECEIVING)
    receive(e, byte);
  else
    send_next(e, byte);
}

static void upload(pl_emulator *e, const pl_call *call) {
  bool whole = call->command->id == PL_CMD_XMODEM_UPLOAD_FILESYSTEM;
  int kind = whole ? PL_EMU_WHOLE_FILESYSTEM : pl_emu_number(call, 1);
  size_t size = call->arguments[whole ? 0 : 2].size;
  if (pl_emu_begin_upload(e, PL_EMU_XMODEM_RECEIVING, kind, pl_emu_number(call, 0), size))
    reply(e, pl_model_is_legacy(&e->model) ? PL_XMODEM_ACK : PL_XMODEM_READY);
  else
    pl_emu_refuse(e, call->command);
}

static void download(pl_emulator *e, const pl_call *call) {
  bool whole = call->command->id == PL_CMD_XMODEM_DOWNLOAD_FILESYSTEM;
  int kind = whole ? PL_EMU_WHOLE_FILESYSTEM : pl_emu_number(call, 1);
  if (pl_emu_begin_download(e, PL_EMU_XMODEM_SENDING, kind, pl_emu_number(call, 0)))
    pl_emu_answer_number(e, (uint32_t)e->ram.transfer.size, 4);
  else
    pl_emu_refuse(e, call->command);
}

const pl_emu_handlers pl_emu_xmodem_handlers = {
    [PL_CMD_XMODEM_UPLOAD_FILE] = PL_EMU_WRITES(upload),
    [PL_CMD_XMODEM_UPLOAD_FILESYSTEM] = PL_EMU_WRITES(upload),
    [PL_CMD_XMODEM_DOWNLOAD_FILE] = {.run = download},
    [PL_CMD_XMODEM_DOWNLOAD_FILESYSTEM] = {.run = download},
};
