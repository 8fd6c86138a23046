// The device's memory: buffers, and shared variables, each with the history of its words.
#pragma once

#include "Machine/addresses.h"
#include "Machine/races.h"

// The last load and the last store that touched a sector, in the order that warps issued them.
typedef struct {
    uint64_t load, store;
} SectorHistory;

typedef struct {
    uint64_t size;
    char *bytes; // NULL once it is freed.
    WordHistory *words;
    SectorHistory *sectors;
    const void *owner;
} Region;

// Returns false if the host has no room.
bool open_region(Region *region, uint64_t size);
void close_region(Region *region);

static inline bool region_holds(const Region *region, uint64_t offset, uint64_t bytes) {
    return offset <= region->size && bytes <= region->size - offset;
}

// Returns the buffer's address, or 0 if there is no room. No address is ever given out twice.
uint64_t allocate_buffer(uint64_t size, const void *owner);
void free_buffer(Region *buffer);
void free_buffers_of(const void *owner);
uint64_t allocated_bytes(void);

// The buffer, live or freed, whose range of addresses this is in; or NULL.
Region *find_buffer(uint64_t address);

// Sets bytes of a buffer. Zeros take none of the host's memory.
void fill_bytes(char *start, unsigned char value, uint64_t count);
