/* The filesystem, apart from its transfers. */
#include "emulator/internal.h"

#include <stdlib.h>

const pl_volume *pl_emulator_files(const pl_emulator *e) {
  return &e->flash->volume;
}

pl_stored_file pl_emu_file(const pl_emulator *e, pl_file_kind kind, int id) {
  return pl_volume_find(pl_emulator_files(e), (int)kind, id);
}

void pl_emu_release_files(pl_emulator *e) {
  if (e->flash && --e->flash->users == 0) {
    pl_volume_free(&e->flash->volume);
    free(e->flash);
  }
  e->flash = NULL;
}

bool pl_emu_replace_files(pl_emulator *e, pl_volume *volume) {
  pl_emu_flash *flash = malloc(sizeof *flash);
  if (!flash) {
    pl_volume_free(volume);
    return false;
  }
  *flash = (pl_emu_flash){.users = 1, .volume = *volume};
  pl_emu_release_files(e);
  e->flash = flash;
  return true;
}

/* The volume, no longer shared with any copy; NULL if memory runs out. */
static pl_volume *own_files(pl_emulator *e) {
  pl_volume copy;
  bool owned = e->flash->users == 1 ||
               (pl_volume_copy(&copy, pl_emulator_files(e)) && pl_emu_replace_files(e, &copy));
  return owned ? &e->flash->volume : NULL;
}

bool pl_emulator_store(pl_emulator *e, pl_stored_file file, pl_error *error) {
  pl_volume *volume = own_files(e), draft;
  if (!volume) return pl_fail(error, "not enough memory");
  if (file.size == 0) {
    pl_volume_remove(volume, file.kind, file.id);
    return true;
  }
  if (!pl_volume_find(volume, file.kind, file.id).bytes)
    return pl_volume_add(volume, &e->model, file, error);

  /* The old file must outlive a new one that does not fit. */
  if (!pl_volume_copy(&draft, volume)) return pl_fail(error, "not enough memory");
  pl_volume_remove(&draft, file.kind, file.id);
  bool fits = pl_volume_add(&draft, &e->model, file, error);
  pl_volume_free(fits ? volume : &draft);
  if (fits) *volume = draft;
  return fits;
}

/* On legacy firmware the settings go too. */
static void delete_filesystem(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_replace_files(e, &(pl_volume){0});
  e->faults.damaged_files = 0;
  if (pl_model_is_legacy(&e->model)) pl_emu_factory_settings(&e->model, &e->saved);
  pl_emu_count_flash_write(e);
}

static void delete_or_move(pl_emulator *e, const pl_call *call) {
  int kind = pl_emu_number(call, 0), id = pl_emu_number(call, 1);
  pl_volume *volume = pl_emu_file(e, kind, id).bytes ? own_files(e) : NULL;
  if (!volume) return;
  if (call->command->id == PL_CMD_DELETE_FILE)
    pl_volume_remove(volume, kind, id);
  else
    pl_volume_move(volume, kind, id, pl_emu_number(call, 2), pl_emu_number(call, 3));
  pl_emu_count_flash_write(e);
}

static void get_filesystem_space(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_emu_answer_number(e, (uint32_t)pl_volume_space(pl_emulator_files(e), &e->model), 4);
}

static void get_filesystem_directory(pl_emulator *e, const pl_call *call) {
  (void)call;
  pl_buffer directory = {0};
  pl_volume_list(pl_emulator_files(e), &e->model, &directory);
  pl_emu_answer_and_free(e, &directory);
}

const pl_emu_handlers pl_emu_file_handlers = {
    [PL_CMD_DELETE_FILESYSTEM] = PL_EMU_WRITES(delete_filesystem),
    [PL_CMD_DELETE_FILE] = PL_EMU_WRITES(delete_or_move),
    [PL_CMD_MOVE_FILE] = PL_EMU_WRITES(delete_or_move),
    [PL_CMD_GET_FILESYSTEM_SPACE] = {.run = get_filesystem_space},
    [PL_CMD_GET_FILESYSTEM_DIRECTORY] = {.run = get_filesystem_directory},
};
