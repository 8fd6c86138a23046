// The CUDA Driver API's "Memory Management".
#include "Driver/context.h"
#include "Machine/memory.h"
#include "Support/counters.h"
#include "Support/settings.h"

#include <inttypes.h>
#include <string.h>

static uint64_t taken_by_others;

static uint64_t free_bytes(void) {
    uint64_t used = allocated_bytes() + taken_by_others;
    return used < settings.memory ? settings.memory - used : 0;
}

static Status report_memory(size_t *available, size_t *total) {
    *available = free_bytes();
    *total = settings.memory;
    taken_by_others = settings.taken_memory;
    return SUCCESS;
}

static Status allocate(uint64_t *address, size_t bytes) {
    if (bytes == 0) {
        return fault(INVALID_VALUE, "an allocation of no bytes");
    }
    log_line("alloc %zu", bytes);
    *address = bytes <= free_bytes() ? allocate_buffer(bytes, current_context()) : 0;
    return *address ? SUCCESS : OUT_OF_MEMORY;
}

static Status release(uint64_t address) {
    if (address == 0) {
        return SUCCESS;
    }
    Region *buffer = find_buffer(address);
    if (!buffer || !buffer->bytes || region_offset(address) != 0) {
        return fault(INVALID_VALUE, "a free of %#" PRIx64 ", where no live buffer starts", address);
    }
    free_buffer(buffer);
    return SUCCESS;
}

static bool is_on_device(const void *pointer) { return (uintptr_t)pointer >= GLOBAL_WINDOW; }

// Where the host keeps these bytes of the device, or NULL unless one live buffer holds them all.
static char *locate(const void *pointer, size_t bytes) {
    Region *buffer = find_buffer((uintptr_t)pointer);
    uint64_t offset = region_offset((uintptr_t)pointer);
    return buffer && buffer->bytes && region_holds(buffer, offset, bytes) ? buffer->bytes + offset : NULL;
}

static Status fill(void *target, unsigned char value, size_t bytes) {
    char *start = locate(target, bytes);
    if (!start) {
        return fault(INVALID_VALUE, "a fill of %zu bytes outside every buffer", bytes);
    }
    fill_bytes(start, value, bytes);
    return SUCCESS;
}

static Status copy(void *target, const void *source, size_t bytes) {
    char *to = is_on_device(target) ? locate(target, bytes) : target;
    const char *from = is_on_device(source) ? locate(source, bytes) : source;
    if (!to || !from) {
        return fault(INVALID_VALUE, "a copy of %zu bytes outside every buffer", bytes);
    }
    memmove(to, from, bytes);
    count_copy(is_on_device(target), bytes);
    return SUCCESS;
}

EXPORT Status cuMemGetInfo_v2(size_t *available, size_t *total) { return IN_CONTEXT(report_memory(available, total)); }

EXPORT Status cuMemAlloc_v2(uint64_t *address, size_t bytes) { return IN_CONTEXT(allocate(address, bytes)); }

EXPORT Status cuMemFree_v2(uint64_t address) { return IN_CONTEXT(release(address)); }

EXPORT Status cuMemsetD8Async(void *target, unsigned char value, size_t bytes, void *stream) {
    (void)stream;
    return IN_CONTEXT(fill(target, value, bytes));
}

EXPORT Status cuMemcpyAsync(void *target, const void *source, size_t bytes, void *stream) {
    (void)stream;
    return IN_CONTEXT(copy(target, source, bytes));
}
