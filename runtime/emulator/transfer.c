/* What all transfers share, and the plain ones: uploads by echo and streamed downloads. */
#include "emulator/internal.h"

enum { ERASED = 255 };
static const pl_time WATCHDOG_TIME = 2100 * PL_MILLISECOND;

void pl_emu_end_transfer(pl_emulator *e) {
  pl_buffer_free(&e->ram.transfer.data);
  e->ram.transfer = (pl_emu_transfer){0};
  pl_emu_cancel(e, PL_EMU_TIMER_WATCHDOG);
  pl_emu_cancel(e, PL_EMU_TIMER_PACKET);
}

static void begin(pl_emulator *e, pl_emu_transfer_step step, int kind, int id, size_t size) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  size_t offset = e->faults.failure_offset < size ? e->faults.failure_offset : size - 1;
  transfer->step = step;
  transfer->kind = kind;
  transfer->id = id;
  transfer->size = size;
  transfer->damaged_at = pl_emu_fault_occurs(&e->faults.failed_transfers) ? offset : SIZE_MAX;
  pl_emu_after(e, PL_EMU_TIMER_WATCHDOG, WATCHDOG_TIME);
}

bool pl_emu_begin_upload(pl_emulator *e, pl_emu_transfer_step step, int kind, int id, size_t size) {
  size_t room = e->model.storage;
  if (kind != PL_EMU_WHOLE_FILESYSTEM) {
    pl_stored_file old = pl_emu_file(e, kind, id);
    if (old.bytes && !e->model.quirks[PL_QUIRK_UPLOAD_OVERWRITES]) return false;
    room = pl_volume_space(pl_emulator_files(e), &e->model) + old.size;
  }
  if (size == 0 || size > room) return false;
  begin(e, step, kind, id, size);
  return true;
}

bool pl_emu_begin_download(pl_emulator *e, pl_emu_transfer_step step, int kind, int id) {
  pl_buffer *data = &e->ram.transfer.data;
  if (kind == PL_EMU_WHOLE_FILESYSTEM) {
    pl_volume_write_image(pl_emulator_files(e), &e->model, data);
  } else {
    pl_stored_file file = pl_emu_file(e, kind, id);
    pl_buffer_add(data, file.bytes, file.size);
  }
  if (data->size > 0) begin(e, step, kind, id, data->size);
  return data->size > 0;
}

/* An image that the emulator cannot read leaves the files as they were. */
static bool keep_upload(pl_emulator *e) {
  const pl_emu_transfer *transfer = &e->ram.transfer;
  pl_stored_file file = {transfer->kind, transfer->id, transfer->data.bytes, transfer->size};
  pl_volume volume = {0};
  if (transfer->data.size < transfer->size) return false;
  if (transfer->kind != PL_EMU_WHOLE_FILESYSTEM) return pl_emulator_store(e, file, NULL);
  return pl_volume_read_image(&volume, &e->model, file.bytes, file.size, NULL) &&
         pl_emu_replace_files(e, &volume);
}

bool pl_emu_finish_upload(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  if (transfer->data.size >= transfer->size && pl_emu_fault_occurs(&e->faults.corrupted_uploads))
    transfer->data.bytes[transfer->size - 1] ^= 0x80;
  bool kept = keep_upload(e);
  pl_emu_end_transfer(e);
  if (kept) pl_emu_count_flash_write(e);
  return kept;
}

/* The worst that a power cut could leave: a file of the full size that is only partly written. */
void pl_emu_interrupt_upload(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  bool uploading = transfer->step == PL_EMU_UPLOAD_BYTE ||
                   transfer->step == PL_EMU_UPLOAD_CONFIRMATION ||
                   transfer->step == PL_EMU_XMODEM_RECEIVING;
  if (!uploading || transfer->data.size == 0) return;
  while (transfer->data.size < transfer->size && !transfer->data.failed)
    pl_buffer_add_byte(&transfer->data, ERASED);
  if (!keep_upload(e) && transfer->kind == PL_EMU_WHOLE_FILESYSTEM)
    pl_emu_replace_files(e, &(pl_volume){0});
  e->counts.flash_writes++;
}

void pl_emu_refuse(pl_emulator *e, const pl_command *command) {
  switch (command->answer) {
  case PL_ANSWER_UPLOAD: pl_emu_answer_number(e, PL_UPLOAD_DECLINE, 1); break;
  case PL_ANSWER_DOWNLOAD: pl_emu_answer_number(e, 0, 4); break;
  case PL_ANSWER_XMODEM_UPLOAD:
  case PL_ANSWER_XMODEM_DOWNLOAD: pl_emu_answer_number(e, PL_XMODEM_NAK, 1); break;
  default: break;
  }
}

static void send_next_byte(pl_emulator *e) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  if (transfer->sent < transfer->size)
    pl_emu_answer(e, &transfer->data.bytes[transfer->sent++], 1);
  else
    pl_emu_end_transfer(e);
}

void pl_emu_transfer_byte(pl_emulator *e, uint8_t byte) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  pl_emu_after(e, PL_EMU_TIMER_WATCHDOG, WATCHDOG_TIME);
  bool uploading =
      transfer->step == PL_EMU_UPLOAD_BYTE || transfer->step == PL_EMU_XMODEM_RECEIVING;
  if (uploading && e->faults.damaged_files) {
    pl_emu_restart(e);
  } else if (transfer->step == PL_EMU_XMODEM_RECEIVING || transfer->step == PL_EMU_XMODEM_SENDING) {
    pl_emu_xmodem_byte(e, byte);
  } else if (transfer->step == PL_EMU_UPLOAD_BYTE) {
    if (transfer->data.size == transfer->damaged_at) byte ^= 1;
    pl_buffer_add_byte(&transfer->data, byte);
    pl_emu_answer(e, &byte, 1);
    transfer->step = PL_EMU_UPLOAD_CONFIRMATION;
  } else if (byte != PL_UPLOAD_CONFIRM) {
    pl_emu_end_transfer(e);
  } else if (transfer->step == PL_EMU_DOWNLOAD_CONFIRMATION) {
    send_next_byte(e);
  } else if (transfer->data.size < transfer->size) {
    transfer->step = PL_EMU_UPLOAD_BYTE;
  } else {
    pl_emu_finish_upload(e);
  }
}

static int uploaded_kind(const pl_command *command) {
  switch (command->id) {
  case PL_CMD_UPLOAD_FILESYSTEM: return PL_EMU_WHOLE_FILESYSTEM;
  case PL_CMD_UPLOAD_FONT: return PL_FILE_FONT;
  case PL_CMD_UPLOAD_BITMAP: return PL_FILE_BITMAP;
  default: return command->opcode[1];
  }
}

static void upload(pl_emulator *e, const pl_call *call) {
  size_t size = call->arguments[pl_command_parameter_count(call->command) - 1].size;
  int kind = uploaded_kind(call->command);
  if (pl_emu_begin_upload(e, PL_EMU_UPLOAD_BYTE, kind, pl_emu_number(call, 0), size))
    pl_emu_answer_number(e, PL_UPLOAD_CONFIRM, 1);
  else
    pl_emu_refuse(e, call->command);
}

/* A plain download has no check, so the fault that fails one cuts it short. */
static void download(pl_emulator *e, const pl_call *call) {
  pl_emu_transfer *transfer = &e->ram.transfer;
  bool whole = call->command->id == PL_CMD_DOWNLOAD_FILESYSTEM;
  int kind = whole ? PL_EMU_WHOLE_FILESYSTEM : pl_emu_number(call, 0);
  if (!pl_emu_begin_download(e, PL_EMU_DOWNLOAD_CONFIRMATION, kind, pl_emu_number(call, 1))) {
    pl_emu_refuse(e, call->command);
    return;
  }
  pl_emu_answer_number(e, (uint32_t)transfer->size + e->faults.size_error, 4);
  if (transfer->damaged_at < transfer->size) transfer->size = transfer->damaged_at;
  if (e->model.quirks[PL_QUIRK_DOWNLOAD_CONFIRMS] && !pl_model_is_legacy(&e->model)) {
    send_next_byte(e);
  } else {
    pl_emu_answer(e, transfer->data.bytes, transfer->size);
    pl_emu_end_transfer(e);
  }
}

const pl_emu_handlers pl_emu_transfer_handlers = {
    [PL_CMD_UPLOAD_FONT] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_BITMAP] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_BITMAP_MASK] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_NINE_SLICE] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_NINE_SLICE_MASK] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_ANIMATION] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_SCRIPT] = PL_EMU_WRITES(upload),
    [PL_CMD_UPLOAD_FILESYSTEM] = PL_EMU_WRITES(upload),
    [PL_CMD_DOWNLOAD_FILE] = {.run = download},
    [PL_CMD_DOWNLOAD_FILESYSTEM] = {.run = download},
};
