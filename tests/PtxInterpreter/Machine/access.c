// Carries out loads and stores, checks each thread's address, and counts the traffic to global memory.
#include "Machine/group.h"

#include <string.h>

// One thread's load or store.
typedef struct {
    uint64_t address;
    uint32_t *value;
    int thread;
    bool is_store;
} Access;

// What is wrong with an access, if anything.
typedef struct {
    Status status;
    const char *what;
} Verdict;

static inline Verdict transfer(Region *region, Access access, Clock clock) {
    uint64_t offset = region_offset(access.address);
    WordHistory *word = &region->words[offset / WORD_BYTES];
    const char *race = access.is_store ? note_write(word, clock, access.thread) : note_read(word, clock, access.thread);
    if (race) {
        return (Verdict){LAUNCH_FAILED, race};
    }
    if (access.is_store) {
        memcpy(region->bytes + offset, access.value, WORD_BYTES);
    } else {
        memcpy(access.value, region->bytes + offset, WORD_BYTES);
    }
    return (Verdict){SUCCESS, NULL};
}

static inline void count_sector(Group *group, SectorHistory *sector, bool is_store) {
    uint64_t *last = is_store ? &sector->store : &sector->load;
    if (*last != group->request) {
        group->work[is_store ? STORE_SECTORS : LOAD_SECTORS]++;
        group->work[is_store ? SECTORS_WRITTEN : SECTORS_READ] += *last < group->first_request;
        *last = group->request;
    }
}

static inline Verdict access_global(Group *group, Access access) {
    Region *buffer = find_buffer(access.address);
    uint64_t offset = region_offset(access.address);
    if (buffer && !buffer->bytes) {
        return (Verdict){ILLEGAL_ADDRESS, "an access to a freed buffer"};
    }
    if (!buffer || !region_holds(buffer, offset, WORD_BYTES)) {
        return (Verdict){ILLEGAL_ADDRESS, "an access outside every buffer"};
    }
    count_sector(group, &buffer->sectors[offset / SECTOR_BYTES], access.is_store);
    return transfer(buffer, access, group->clock);
}

static inline Verdict access_shared(Group *group, Access access) {
    uint64_t number = region_number(access.address);
    uint64_t offset = region_offset(access.address);
    if (number >= (uint64_t)group->kernel->shared_count || !region_holds(&group->shared[number], offset, WORD_BYTES)) {
        return (Verdict){ILLEGAL_ADDRESS, "an access outside every shared variable"};
    }
    Region *variable = &group->shared[number];
    if (!access.is_store && variable->words[offset / WORD_BYTES].written < group->clock.group) {
        return (Verdict){LAUNCH_FAILED, "shared memory is read before it is written"};
    }

    // Each group has shared memory of its own, so what earlier groups did is as good as an earlier launch.
    Clock clock = group->clock;
    clock.launch = clock.group;
    return transfer(variable, access, clock);
}

static Status access_for_warp(Group *group, const Instruction *instruction, Warp warp) {
    bool is_store = instruction->definition->action == STORE;
    Space space = instruction->definition->space;
    const Row *addresses = row_of(group, instruction->sources[0], warp);
    Row *values = row_of(group, is_store ? instruction->sources[1] : instruction->target, warp);
    bool touches_global = false;
    group->request++;
    for (; warp.lanes; warp.lanes &= warp.lanes - 1) {
        int lane = first_lane(warp.lanes);
        uint64_t address = addresses->wide[lane] + instruction->offset;
        Access access = {address, &values->u[lane], warp.index * WARP_SIZE + lane, is_store};
        Verdict verdict;
        if (address % WORD_BYTES != 0) {
            verdict = (Verdict){MISALIGNED_ADDRESS, "a misaligned access"};
        } else if (space == GLOBAL || (space == GENERIC && !(address & SHARED_WINDOW))) {
            touches_global = true;
            verdict = access_global(group, access);
        } else {
            access.address -= space == GENERIC ? SHARED_WINDOW : 0;
            verdict = access_shared(group, access);
        }
        if (verdict.status != SUCCESS) {
            return thread_fault(group, instruction, warp, verdict.status, verdict.what);
        }
    }
    group->work[is_store ? GLOBAL_STORES : GLOBAL_LOADS] += touches_global;
    return SUCCESS;
}

Status access_memory(Group *group, const Instruction *instruction, const Threads *threads) {
    Status status = SUCCESS;
    for (int i = 0; status == SUCCESS && i < threads->count; i++) {
        status = access_for_warp(group, instruction, threads->warps[i]);
    }
    return status;
}
