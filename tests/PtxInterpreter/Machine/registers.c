// Carries out the instructions that only change registers, and knows which registers hold a value.
#include "Machine/group.h"

#include <string.h>

void broadcast(Row *row, uint64_t value, bool is_wide) {
    for (int lane = 0; is_wide && lane < WARP_SIZE; lane++) {
        row->wide[lane] = value;
    }
    for (int lane = 0; !is_wide && lane < WARP_SIZE; lane++) {
        row->u[lane] = (uint32_t)value;
    }
}

static void copy_lanes(Row *restrict target, const Row *restrict source, uint32_t lanes, bool is_wide) {
    for (int lane = 0; is_wide && lane < WARP_SIZE; lane++) {
        uint64_t taken = -(uint64_t)(lanes >> lane & 1);
        target->wide[lane] = (source->wide[lane] & taken) | (target->wide[lane] & ~taken);
    }
    for (int lane = 0; !is_wide && lane < WARP_SIZE; lane++) {
        uint32_t taken = -(lanes >> lane & 1);
        target->u[lane] = (source->u[lane] & taken) | (target->u[lane] & ~taken);
    }
}

Status require_written(const Group *group, const Instruction *instruction, int slot, const Threads *threads) {
    if (group->kernel->slots[slot].kind != REGISTER) {
        return SUCCESS;
    }
    const uint32_t *written = &group->written_lanes[row_index(group, slot, 0)];
    for (int i = 0; i < threads->count; i++) {
        Warp unset = threads->warps[i];
        unset.lanes &= ~written[unset.index];
        if (unset.lanes) {
            return thread_fault(group, instruction, unset, LAUNCH_FAILED, "a register is read before it is written");
        }
    }
    return SUCCESS;
}

void mark_written(Group *group, int slot, const Threads *threads) {
    uint32_t *written = &group->written_lanes[row_index(group, slot, 0)];
    for (int i = 0; i < threads->count; i++) {
        written[threads->warps[i].index] |= threads->warps[i].lanes;
    }
}

// A card would go on with an unspecified value (9.7.1.8).
static Status require_divisors(const Group *group, const Instruction *instruction, const Threads *threads) {
    for (int i = 0; i < threads->count; i++) {
        Warp warp = threads->warps[i];
        const Row *divisor = row_of(group, instruction->sources[1], warp);
        uint32_t zeros = 0;
        for (int lane = 0; lane < WARP_SIZE; lane++) {
            zeros |= (uint32_t)(divisor->u[lane] == 0) << lane;
        }
        warp.lanes &= zeros;
        if (warp.lanes) {
            return thread_fault(group, instruction, warp, LAUNCH_FAILED, "an integer division by zero");
        }
    }
    return SUCCESS;
}

static void count_cost(Group *group, const Instruction *instruction, int warps) {
    Cost cost = instruction->definition->cost;
    if (cost == FLOAT_OPERATION || cost == FLOAT_DIVISION) {
        group->work[FLOAT_OPERATIONS] += warps;
    }
    if (cost == FLOAT_DIVISION) {
        group->work[FLOAT_DIVISIONS] += warps;
    }
    if (cost == INTEGER_DIVISION && group->kernel->slots[instruction->sources[1]].kind != CONSTANT) {
        group->work[INTEGER_DIVISIONS] += warps;
    }
}

Status compute(Group *group, const Instruction *instruction, const Threads *threads) {
    if (instruction->definition->cost == INTEGER_DIVISION) {
        Status status = require_divisors(group, instruction, threads);
        if (status != SUCCESS) {
            return status;
        }
    }
    count_cost(group, instruction, threads->count);
    Operation *operation = instruction->definition->operation;
    const int *sources = instruction->sources;
    for (int i = 0; i < threads->count; i++) {
        Warp warp = threads->warps[i];
        Row *target = row_of(group, instruction->target, warp);
        _Alignas(sizeof(Row)) Row spare;
        Row *result = warp.lanes == ALL_LANES ? target : &spare;
        operation(result, row_of(group, sources[0], warp), row_of(group, sources[1], warp),
                  row_of(group, sources[2], warp));
        if (result != target) {
            copy_lanes(target, result, warp.lanes, group->kernel->slots[instruction->target].is_wide);
        }
    }
    return SUCCESS;
}

Status load_parameter(Group *group, const Instruction *instruction, const Threads *threads) {
    int bytes = instruction->definition->bytes;
    if (instruction->offset < 0 || instruction->offset + bytes > group->kernel->parameter_bytes) {
        return thread_fault(group, instruction, threads->warps[0], ILLEGAL_ADDRESS, "an access outside the parameters");
    }
    if (instruction->offset % bytes != 0) {
        return thread_fault(group, instruction, threads->warps[0], MISALIGNED_ADDRESS, "a misaligned access");
    }
    uint64_t value = 0;
    memcpy(&value, group->parameters + instruction->offset, bytes);
    if (instruction->definition->is_signed) {
        value = bytes == 1 ? (int64_t)(int8_t)value : (int64_t)(int16_t)value;
    }
    bool is_wide = group->kernel->slots[instruction->target].is_wide;
    _Alignas(sizeof(Row)) Row loaded;
    broadcast(&loaded, value, is_wide);
    for (int i = 0; i < threads->count; i++) {
        Warp warp = threads->warps[i];
        copy_lanes(row_of(group, instruction->target, warp), &loaded, warp.lanes, is_wide);
    }
    group->work[PARAMETER_LOADS] += threads->count;
    return SUCCESS;
}
