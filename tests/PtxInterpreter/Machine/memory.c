#include "Machine/memory.h"

#include "Support/heap.h"
#include "Support/settings.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// New memory holds this byte, which makes every float a NaN and every index stray.
enum { POISON = 0xFF };

static Region *buffers;
static uint64_t buffer_count;
static uint64_t bytes_in_use;

static uint64_t sectors_in(uint64_t size) { return (size + SECTOR_BYTES - 1) / SECTOR_BYTES; }

// The bytes, then the words' histories, then the sectors'.
static uint64_t footprint(uint64_t size) {
    uint64_t of_sector = SECTOR_BYTES + SECTOR_BYTES / WORD_BYTES * sizeof(WordHistory) + sizeof(SectorHistory);
    return sectors_in(size) * of_sector;
}

bool open_region(Region *region, uint64_t size) {
    // Pages cost nothing until they are touched, so the imagined card may be larger than the host.
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *bytes = mmap(NULL, footprint(size), PROT_READ | PROT_WRITE, flags, -1, 0);
    if (bytes == MAP_FAILED) {
        return false;
    }
    uint64_t padded_size = sectors_in(size) * SECTOR_BYTES;
    WordHistory *words = (WordHistory *)(bytes + padded_size);
    SectorHistory *sectors = (SectorHistory *)(words + padded_size / WORD_BYTES);
    *region = (Region){size, bytes, words, sectors, NULL};
    return true;
}

void close_region(Region *region) {
    if (region->bytes) {
        munmap(region->bytes, footprint(region->size));
    }
    *region = (Region){0};
}

uint64_t allocate_buffer(uint64_t size, const void *owner) {
    Region buffer;
    uint64_t address = region_address(buffer_count);
    if (size > LARGEST_REGION || address >= SHARED_WINDOW || !open_region(&buffer, size)) {
        return 0;
    }

    // What sampling leaves uncomputed should not look like a kernel's fault.
    fill_bytes(buffer.bytes, settings.sampled_groups ? 0 : POISON, size);
    buffer.owner = owner;
    APPEND(buffers, buffer_count, buffer);
    bytes_in_use += size;
    return GLOBAL_WINDOW + address;
}

void free_buffer(Region *buffer) {
    bytes_in_use -= buffer->size;
    close_region(buffer);
}

void free_buffers_of(const void *owner) {
    for (uint64_t i = 0; i < buffer_count; i++) {
        if (buffers[i].owner == owner) {
            free_buffer(&buffers[i]);
        }
    }
}

uint64_t allocated_bytes(void) { return bytes_in_use; }

Region *find_buffer(uint64_t address) {
    uint64_t number = region_number(address - GLOBAL_WINDOW);
    return number < buffer_count ? &buffers[number] : NULL;
}

void fill_bytes(char *start, unsigned char value, uint64_t count) {
    // Linux gives back zeros for the private pages that it is told to drop.
    uint64_t whole_pages = count - count % (uint64_t)getpagesize();
    bool is_dropped = value == 0 && madvise(start, whole_pages, MADV_DONTNEED) == 0;
    uint64_t done = is_dropped ? whole_pages : 0;
    memset(start + done, value, count - done);
}
