/* Gets in step with a display in any state, and learns what it is.
 *
 * The display may be deaf, restarting, or in the middle of a command that an earlier host began. So
 * the probe is repeated, and then padded with enough to finish a whole-screen bitmap. Probe and
 * padding hold only the bytes 254, 55, 54 and 0. Read from any offset, those begin no command that
 * saves or erases, complete none of the guarded ones, name no file, and confirm no transfer. A
 * setting that lacks only its value takes any byte, though; see send_baud_guard. See
 * should_clear for the one other command. */
#include "link/internal.h"

#include <string.h>

/* Type, version, type, type, version: a pattern that input does not make, and that its own
 * repetition does not hold at any other offset. */
static const uint8_t probe[] = {254, 55, 254, 54, 254, 55, 254, 55, 254, 54};
static const uint8_t padding[] = {254, 0}; /* no command, and it ends a string */
static const uint8_t answer_by_i2c[] = {254, 160, 0};

static const uint8_t clear_screen[] = {254, 88};

enum { PROBING, DRAINING };
enum { FIRST_CLEARED = 6 };
enum { FIRST_PADDED = 8, LAST_PADDED = 15, ATTEMPTS = 24, MOST_PADDING = 512 };
enum { LOWEST_VERSION = 0x10, HIGHEST_VERSION = 0xAF };

#define PROBE_INTERVAL (100 * PL_MILLISECOND)
#define BOOT_TIME (2 * PL_SECOND)       /* an Arduino restarts when its port is opened */
#define BURST_GAP (60 * PL_MILLISECOND) /* a held key repeats no faster than every 100 ms */
#define PADDING_TIME (270 * PL_MILLISECOND)

static bool may_be_graphic(const pl_link *link) {
  return !link->options.named || pl_model_has(&link->options.model, PL_GRAPHIC) ||
         pl_model_has(&link->model, PL_GRAPHIC);
}

static bool may_choose_protocol(const pl_link *link) {
  return may_be_graphic(link) || pl_command_for(&link->options.model, PL_CMD_SET_PROTOCOL);
}

static bool is_write_only(const pl_link *link) {
  return link->options.named && pl_model_has(&link->options.model, PL_WRITE_ONLY);
}

/* An earlier host may have stopped just before the value of a setting, which then takes our first
 * byte. Only a wrong baud rate puts the display out of reach, so the first byte is the code of the
 * present rate. An idle display prints it. A display that has had only a prefix takes it for an
 * opcode, which is harmless except for the two codes named here. */
static void send_baud_guard(pl_link *link) {
  enum { SET_I2C_ADDRESS = 51, SET_PRESSURE_THRESHOLD = 138 };
  if (!link->options.redraws || link->options.polled || !may_be_graphic(link)) return;
  if (link->has_answered || link->mute || link->dialogue.attempt >= FIRST_PADDED) return;
  for (int code = 0; code < PL_COMMAND_PREFIX; code++)
    if (pl_baud_from_code(true, code) == link->options.baud && code != SET_I2C_ADDRESS &&
        code != SET_PRESSURE_THRESHOLD)
      pl_link_emit(link, PL_TRAFFIC_TRANSFER, &(uint8_t){code}, 1);
}

/* Some character displays answer nothing from a backlight command until a clear. By now the probes
 * have finished any short command, so the clear cannot become the value of a setting. */
static bool should_clear(const pl_link *link) {
  const pl_link_options *options = &link->options;
  if (!options->redraws && !options->model.quirks[PL_QUIRK_MUTE_AFTER_BACKLIGHT]) return false;
  if (options->named && pl_model_has(&options->model, PL_GRAPHIC)) return false;
  return link->dialogue.attempt == FIRST_CLEARED || link->dialogue.attempt == LAST_PADDED + 2;
}

static void send_probe(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  bool padded =
      may_be_graphic(link) && dialogue->attempt >= FIRST_PADDED && dialogue->attempt <= LAST_PADDED;
  size_t size = dialogue->attempt > 0 && may_be_graphic(link) ? sizeof padding : 0;
  if (padded) size = pl_sooner(MOST_PADDING, PADDING_TIME / link->window.nominal_byte_time);
  send_baud_guard(link);
  for (size_t i = 0; i < size; i += sizeof padding)
    pl_link_emit(link, PL_TRAFFIC_TRANSFER, padding, sizeof padding);
  if (link->options.polled && may_choose_protocol(link) && dialogue->attempt % 4 == 1)
    pl_link_emit(link, PL_TRAFFIC_OWN, answer_by_i2c, sizeof answer_by_i2c);
  if (should_clear(link)) pl_link_emit(link, PL_TRAFFIC_OWN, clear_screen, sizeof clear_screen);

  pl_link_emit(link, PL_TRAFFIC_OWN, probe, sizeof probe);
  dialogue->asked = link->now;
  link->window.wire_free = pl_later(
      link->window.wire_free, link->now + (size + sizeof probe) * link->window.nominal_byte_time);
  pl_link_expect(link, padded ? 0 : PROBE_INTERVAL);
}

static void adopt(pl_link *link, pl_model model) {
  if (link->options.firmware) pl_model_set_firmware(&model, link->options.firmware);
  pl_model_copy_quirks(&model, &link->options.model);
  if (model.product != link->model.product || model.firmware != link->model.firmware)
    pl_input_init(&link->input, &model, link->options.polled);
  link->model = model;
}

static void become_ready(pl_link *link) {
  pl_exchange_leave(link);
  pl_window_clear(&link->window);
  link->window.wire_free = link->now;
  link->next_keep_alive = 0;
  pl_link_notify(link, (pl_link_notice){.kind = PL_LINK_READY});
}

/* The model that the user named applies to the first display that answered, and to any like it. */
static bool choose_model(const pl_link *link, pl_model *model, pl_error *error) {
  *model = link->options.model;
  if (link->options.named && (link->module_type == link->first_module_type ||
                              pl_model_matches(model, link->module_type))) {
    pl_model_set_firmware(model, link->version);
    return true;
  }
  return pl_model_from_answers(model, link->module_type, link->version, error);
}

static void take_answers(pl_link *link, uint8_t module_type, uint8_t version) {
  if (!link->has_answered) link->first_module_type = module_type;
  link->has_answered = true;
  link->module_type = module_type;
  link->version = version;
  link->mute = 0;

  pl_model model;
  pl_error error;
  if (!choose_model(link, &model, &error)) {
    pl_link_notice notice = {.kind = PL_LINK_UNUSABLE};
    pl_buffer_add(&notice.data, error.message, strlen(error.message));
    pl_link_stop(link, error.message);
    pl_link_notify(link, notice);
    return;
  }
  adopt(link, model);
  if (link->dialogue.attempt == 0) {
    pl_window_measure(link, link->dialogue.asked, sizeof probe);
    become_ready(link);
  } else {
    link->dialogue.phase = DRAINING; /* the other probes may yet be answered */
    pl_link_expect(link, PROBE_INTERVAL + PL_TIMER_GRACE);
  }
}

/* If the type and the version are the same byte, the answer looks like one key, repeating. But it
 * comes in a burst, and does so again after the next probe. */
static bool is_second_burst(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  bool continues = byte == dialogue->burst.byte &&
                   link->now - dialogue->burst.time <= BURST_GAP + link->window.nominal_byte_time;
  if (byte != dialogue->burst.byte) dialogue->burst.next_attempt = 0;
  dialogue->burst.size = continues ? dialogue->burst.size + 1 : 1;
  dialogue->burst.byte = byte;
  dialogue->burst.time = link->now;
  if (dialogue->burst.size % PL_PROBE_ANSWERS != 0) return false;
  if (!dialogue->burst.next_attempt) dialogue->burst.next_attempt = dialogue->attempt + 1;
  return dialogue->attempt >= dialogue->burst.next_attempt;
}

static bool is_answer(const pl_dialogue *dialogue, bool second_burst) {
  const uint8_t *recent = dialogue->recent;
  uint8_t type = recent[0], version = recent[1];
  if (recent[2] != type || recent[3] != type || recent[4] != version) return false;
  if (version < LOWEST_VERSION || version > HIGHEST_VERSION) return false;
  if (type == PL_COMMAND_PREFIX) return false; /* the probe itself, coming back in a stuck echo */
  return type != version || second_burst;
}

static bool take(pl_link *link, uint8_t byte) {
  pl_dialogue *dialogue = &link->dialogue;
  if (dialogue->phase == DRAINING) {
    if (pl_input_continues(&link->input, byte)) return false;
    if (byte != link->module_type && byte != link->version) return false;
    if (dialogue->late_answers++ < ATTEMPTS * PL_PROBE_ANSWERS)
      pl_link_expect(link, PROBE_INTERVAL);
    return true;
  }
  if (byte == 0 || is_write_only(link)) return true;
  memmove(dialogue->recent, dialogue->recent + 1, PL_PROBE_ANSWERS - 1);
  dialogue->recent[PL_PROBE_ANSWERS - 1] = byte;
  bool second_burst = is_second_burst(link, byte);
  if (dialogue->recent[0] && is_answer(dialogue, second_burst))
    take_answers(link, dialogue->recent[0], dialogue->recent[1]);
  return true;
}

static void begin(pl_link *link) {
  if (is_write_only(link))
    pl_link_expect(link, BOOT_TIME);
  else
    send_probe(link);
}

static int count_attempts(const pl_link *link, bool may_be_mute) {
  if (is_write_only(link)) return 0;
  if (link->options.brief) return FIRST_PADDED;
  if (!may_be_mute) return ATTEMPTS;
  return may_be_graphic(link) ? LAST_PADDED + 2 : FIRST_PADDED;
}

static void expire(pl_link *link) {
  pl_dialogue *dialogue = &link->dialogue;
  bool may_be_mute = link->options.named && (!link->has_answered || link->mute);
  if (dialogue->phase == DRAINING) {
    become_ready(link);
  } else if (++dialogue->attempt < count_attempts(link, may_be_mute)) {
    send_probe(link);
  } else if (may_be_mute) {
    if (!link->has_answered) {
      link->mute = PL_MUTE_ALWAYS;
      adopt(link, link->options.model);
    }
    become_ready(link);
  } else {
    pl_link_stop(link, "the display does not answer");
    pl_link_notify(link, (pl_link_notice){.kind = PL_LINK_LOST});
  }
}

const pl_exchange pl_identification = {.begin = begin, .take = take, .expire = expire};
