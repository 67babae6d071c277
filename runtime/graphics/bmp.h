/* BMP files. stb refuses several valid kinds, among them the run-length encoded ones. */
#ifndef PL_GRAPHICS_BMP_H
#define PL_GRAPHICS_BMP_H

#include "graphics/image.h"

/* Reads a file that begins with "BM". `read_embedded` reads the PNG or JPEG that a BMP may wrap. */
bool pl_bmp_read(const pl_image_reader *reader, bool (*read_embedded)(const pl_image_reader *));

#endif
