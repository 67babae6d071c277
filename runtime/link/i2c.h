/* A display on a Linux I2C bus. Addresses are the manuals' even, eight-bit write addresses: 80
 * here is 0x28 to Linux. */
#ifndef PL_LINK_I2C_H
#define PL_LINK_I2C_H

#include "base/error.h"

/* Opens the bus for one address. Returns a descriptor on which each read or write is one
 * transaction and blocks, or -1. */
int pl_i2c_open(int bus, int address, pl_error *error);

/* Aims the descriptor at `address`, unless a driver or another Perilune has that. */
bool pl_i2c_select(int descriptor, int address, pl_error *error);

#endif
