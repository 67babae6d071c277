/* Misbehaviour that a test may ask of an emulator. All zeros is a healthy display. */
#ifndef PL_EMULATOR_FAULTS_H
#define PL_EMULATOR_FAULTS_H

#include <stdint.h>

/* Moments after which real displays are known to need a rest. */
typedef enum pl_emulator_moment {
  PL_AFTER_OPEN,
  PL_AFTER_CLEAR,
  PL_AFTER_SAVE,
  PL_AFTER_RESTART,
  PL_AFTER_BAUD,
  PL_EMULATOR_MOMENTS
} pl_emulator_moment;

/* Times are in microseconds. A countdown causes its fault as it passes from 1 to 0. */
typedef struct pl_emulator_faults {
  uint32_t byte_time, command_time;
  uint32_t deaf[PL_EMULATOR_MOMENTS]; /* arriving bytes are dropped for this long */
  uint32_t busy[PL_EMULATOR_MOMENTS]; /* arriving bytes wait in the buffer for this long */

  uint32_t power_cut;     /* counts down arriving bytes; the last is still taken */
  uint32_t drop_incoming; /* counts down arriving bytes */
  uint32_t drop_outgoing; /* counts down departing bytes */

  uint32_t mute;              /* if not 0, no query is answered */
  uint32_t swallowed_replies; /* how many more queries go unanswered */
  uint32_t lost_releases;     /* how many more releases, of a touch or a key, go unreported */

  uint32_t size_error;       /* added to the size that a plain download announces */
  uint32_t failed_transfers; /* how many more transfers have a byte damaged on the way... */
  uint32_t failure_offset;   /* ...and which byte; the last, in a shorter file */
  uint32_t damaged_files; /* if not 0, an upload restarts the display, until the files are erased */
  uint32_t corrupted_uploads; /* how many more uploads succeed, yet store a wrong byte */
} pl_emulator_faults;

#endif
