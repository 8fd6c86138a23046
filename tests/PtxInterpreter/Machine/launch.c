// Runs a launch's groups one after another. The driver's lock lets only one launch run at a time.
#include "Machine/group.h"
#include "Support/heap.h"
#include "Support/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)SEVERAL_THREADS >= (int)MOST_THREADS, "A phase needs a stamp for each thread.");

// The clock and the requests go on from launch to launch, so that no history has to be cleared.
static Group running;

// Registers and shared memory are kept too: fresh pages would cost a small launch more than its work.
static size_t row_capacity;
static int shared_capacity;

static Threads first_threads(unsigned count) {
    Threads threads = {0};
    for (unsigned first = 0; first < count; first += WARP_SIZE) {
        uint32_t lanes = count - first < WARP_SIZE ? (1U << (count - first)) - 1 : ALL_LANES;
        threads.warps[threads.count] = (Warp){threads.count, lanes};
        threads.count++;
    }
    return threads;
}

static void reserve_rows(Group *group) {
    size_t count = row_index(group, group->kernel->slot_count, 0);
    if (count > row_capacity) {
        free(group->rows);
        free(group->written_lanes);
        group->rows = heap_aligned(count, sizeof(Row));
        group->written_lanes = heap_zeros(count, sizeof(uint32_t));
        row_capacity = count;
    }
}

static bool reserve_shared_memory(Group *group) {
    const Kernel *kernel = group->kernel;
    while (shared_capacity < kernel->shared_count) {
        Region variable;
        if (!open_region(&variable, MOST_SHARED_BYTES)) {
            return false;
        }
        APPEND(group->shared, shared_capacity, variable);
    }
    for (int i = 0; i < kernel->shared_count; i++) {
        group->shared[i].size = kernel->shared_sizes[i];
    }
    return true;
}

static void set_everywhere(Group *group, int slot, uint64_t value) {
    for (int i = 0; i < group->everyone.count; i++) {
        broadcast(row_of(group, slot, group->everyone.warps[i]), value, group->kernel->slots[slot].is_wide);
    }
}

static void set_constants(Group *group, unsigned groups, unsigned threads) {
    for (int slot = 0; slot < group->kernel->slot_count; slot++) {
        if (group->kernel->slots[slot].kind == CONSTANT) {
            set_everywhere(group, slot, group->kernel->slots[slot].value);
        }
    }
    set_everywhere(group, THREAD_COUNT_SLOT, threads);
    set_everywhere(group, GROUP_COUNT_SLOT, groups);
    for (unsigned thread = 0; thread < threads; thread++) {
        row_of(group, THREAD_INDEX_SLOT, group->everyone.warps[thread / WARP_SIZE])->u[thread % WARP_SIZE] = thread;
    }
}

void start_phase(Group *group) { group->clock.phase += STAMPS_IN_PHASE; }

static void start_group(Group *group, unsigned index) {
    group->index = index;
    set_everywhere(group, GROUP_INDEX_SLOT, index);
    memset(group->written_lanes, 0, row_index(group, group->kernel->slot_count, 0) * sizeof(uint32_t));
    start_phase(group);
    group->clock.group = group->clock.phase;
    group->first_request = group->request + 1;
}

Status launch(const Kernel *kernel, unsigned groups, unsigned threads, const char *parameters) {
    Group *group = &running;
    group->kernel = kernel;
    group->parameters = parameters;
    group->everyone = first_threads(threads);
    memset(group->work, 0, sizeof group->work);
    if (!reserve_shared_memory(group)) {
        return fault(OUT_OF_MEMORY, "the host has no room for the shared memory of %s", kernel->name);
    }
    reserve_rows(group);
    set_constants(group, groups, threads);
    start_phase(group);
    group->clock.launch = group->clock.phase;

    // A sample is spread evenly over the grid.
    bool is_sampled = settings.sampled_groups > 0 && settings.sampled_groups < groups;
    uint64_t runs = is_sampled ? settings.sampled_groups : groups;
    for (uint64_t run = 0; run < runs; run++) {
        start_group(group, run * groups / runs);
        Status status = run_group(group);
        if (status != SUCCESS) {
            return status;
        }
    }
    for (int kind = 0; is_sampled && kind < WORK_KINDS; kind++) {
        group->work[kind] = llround((double)group->work[kind] * groups / (double)runs);
    }
    count_launch(kernel->name, kernel->number, groups, threads, group->work);
    return SUCCESS;
}
