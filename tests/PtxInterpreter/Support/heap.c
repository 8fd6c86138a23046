#include "Support/heap.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static void *required(void *memory) {
    if (!memory) {
        perror("PTX interpreter");
        abort();
    }
    return memory;
}

void *heap_zeros(size_t count, size_t size) { return required(calloc(count ? count : 1, size)); }

void *heap_aligned(size_t count, size_t size) { return required(aligned_alloc(size, count * size)); }

void *heap_grow(void *items, size_t count, size_t size) {
    // The room doubles, so a list is full when its length is a power of two.
    bool is_full = (count & (count - 1)) == 0;
    return is_full ? required(realloc(items, (count ? 2 * count : 1) * size)) : items;
}
