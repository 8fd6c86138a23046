// An address is a space's tag, a region's number and an offset. Regions lie so far apart that no 32-bit index leads
// from one into another, and no host pointer has a tag.
#pragma once

#include <stdint.h>

enum { WORD_BYTES = 4, SECTOR_BYTES = 32, OFFSET_BITS = 38 };

#define GLOBAL_WINDOW (UINT64_C(1) << 63)
#define SHARED_WINDOW (UINT64_C(1) << 62)
#define LARGEST_REGION (UINT64_C(1) << (OFFSET_BITS - 1))

// The first region starts above 0, so that a null pointer is in none.
static inline uint64_t region_address(uint64_t number) { return (number + 1) << OFFSET_BITS; }

// The nearest region, so that an access just before one is not blamed on its neighbour.
static inline uint64_t region_number(uint64_t address) { return ((address + LARGEST_REGION) >> OFFSET_BITS) - 1; }

// Wraps around to a huge number for an address before the region's start.
static inline uint64_t region_offset(uint64_t address) { return address - region_address(region_number(address)); }
