/* PGM and PPM files, raw or plain. stb reads only the raw ones, and ignores their highest value. */
#ifndef PL_GRAPHICS_NETPBM_H
#define PL_GRAPHICS_NETPBM_H

#include "graphics/image.h"

/* Whether the file begins with P2, P3, P5 or P6. */
bool pl_netpbm_matches(const pl_image_reader *reader);

/* Reads a file that matches. */
bool pl_netpbm_read(const pl_image_reader *reader);

#endif
