// Host memory for the interpreter's own tables. Running out of it ends the process.
#pragma once

#include <stddef.h>

void *heap_zeros(size_t count, size_t size);

// Items that each start at a multiple of their size, which is a power of two. They are not cleared.
void *heap_aligned(size_t count, size_t size);

// Returns the list with room for one item after its first `count`.
void *heap_grow(void *items, size_t count, size_t size);

#define APPEND(items, count, item) ((items) = heap_grow(items, count, sizeof *(items)), (items)[(count)++] = (item))
