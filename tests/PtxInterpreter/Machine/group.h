// A group of threads (a CTA) while it runs. Its threads go in step: each instruction is carried out for all of the
// warps that have reached it, one warp after another.
#pragma once

#include "Compiler/kernel.h"
#include "Machine/memory.h"
#include "Support/counters.h"

#define ALL_LANES UINT32_MAX

// Some threads of one warp, a bit for each.
typedef struct {
    int index;
    uint32_t lanes;
} Warp;

// Some threads of a group. No warp in the list is empty.
typedef struct {
    int count;
    Warp warps[MOST_THREADS / WARP_SIZE];
} Threads;

typedef struct {
    const Kernel *kernel;
    const char *parameters;
    unsigned index;
    Threads everyone;
    Row *rows;               // For each slot, a row for each warp.
    uint32_t *written_lanes; // For each row, the lanes that hold a value.
    Region *shared;
    Clock clock;
    uint64_t request;       // Numbers the warps' loads and stores, through all launches.
    uint64_t first_request; // This group's first.
    int64_t work[WORK_KINDS];
} Group;

static inline size_t row_index(const Group *group, int slot, int warp) {
    return (size_t)slot * group->everyone.count + warp;
}

static inline Row *row_of(const Group *group, int slot, Warp warp) {
    return &group->rows[row_index(group, slot, warp.index)];
}

static inline int first_lane(uint32_t lanes) { return __builtin_ctz(lanes); }

// launch.c
Status launch(const Kernel *kernel, unsigned groups, unsigned threads, const char *parameters);
void start_phase(Group *group);

// flow.c
Status run_group(Group *group);

// Reports what the first of these threads did wrong, and where.
Status thread_fault(const Group *group, const Instruction *instruction, Warp culprits, Status status, const char *what);

// registers.c
void broadcast(Row *row, uint64_t value, bool is_wide);
Status require_written(const Group *group, const Instruction *instruction, int slot, const Threads *threads);
void mark_written(Group *group, int slot, const Threads *threads);
Status compute(Group *group, const Instruction *instruction, const Threads *threads);
Status load_parameter(Group *group, const Instruction *instruction, const Threads *threads);

// access.c
Status access_memory(Group *group, const Instruction *instruction, const Threads *threads);
