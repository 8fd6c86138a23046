// Steers a group's threads through guards, branches and barriers (9.3 Predicated Execution, 9.5 Divergence of Threads).
#include "Machine/group.h"

#include <string.h>

Status thread_fault(const Group *group, const Instruction *instruction, Warp culprits, Status status,
                    const char *what) {
    int thread = culprits.index * WARP_SIZE + first_lane(culprits.lanes);
    Token text = instruction->text;
    return fault(status, "%s, in thread %d of group %u of %s, at line %d: %.*s", what, thread, group->index,
                 group->kernel->name, text.line, text.length, text.start);
}

static uint32_t true_lanes(const Row *predicate) {
    uint32_t lanes = 0;
    for (int lane = 0; lane < WARP_SIZE; lane++) {
        lanes |= predicate->u[lane] << lane & 1U << lane;
    }
    return lanes;
}

static void add_lanes(Threads *threads, Warp warp, uint32_t lanes) {
    if (lanes) {
        threads->warps[threads->count++] = (Warp){warp.index, lanes};
    }
}

// Sorts the threads by whether the instruction's guard lets them carry it out.
static Status split(Group *group, const Instruction *instruction, const Threads *threads, Threads *in, Threads *out) {
    in->count = 0;
    out->count = 0;
    Status status = require_written(group, instruction, instruction->guard, threads);
    for (int i = 0; status == SUCCESS && i < threads->count; i++) {
        Warp warp = threads->warps[i];
        uint32_t holds = true_lanes(row_of(group, instruction->guard, warp));
        uint32_t passing = warp.lanes & (instruction->is_guard_negated ? ~holds : holds);
        if (instruction->definition->is_uniform && passing && passing != warp.lanes) {
            status = thread_fault(group, instruction, warp, LAUNCH_FAILED, "a uniform branch diverges");
        }
        add_lanes(in, warp, passing);
        add_lanes(out, warp, warp.lanes & ~passing);
    }
    return status;
}

// 9.7.13.1: all threads of the group must come to the same bar.sync. One that has returned counts as missing, as it
// does in OpenCL, where the same kernels must run.
static Status pass_barrier(Group *group, const Instruction *instruction, const Threads *threads) {
    const Threads *everyone = &group->everyone;
    if (threads->count != everyone->count ||
        memcmp(threads->warps, everyone->warps, threads->count * sizeof(Warp)) != 0) {
        return thread_fault(group, instruction, threads->warps[0], LAUNCH_FAILED, "a divergent barrier");
    }
    start_phase(group);
    return SUCCESS;
}

static Status execute(Group *group, const Instruction *instruction, const Threads *threads) {
    for (int i = 0; i < instruction->source_count; i++) {
        Status status = require_written(group, instruction, instruction->sources[i], threads);
        if (status != SUCCESS) {
            return status;
        }
    }
    if (instruction->target != NO_SLOT) {
        mark_written(group, instruction->target, threads);
    }
    switch (instruction->definition->action) {
    case COMPUTE:
        return compute(group, instruction, threads);
    case LOAD_PARAMETER:
        return load_parameter(group, instruction, threads);
    case BARRIER:
        return pass_barrier(group, instruction, threads);
    default:
        return access_memory(group, instruction, threads);
    }
}

// Each call has fewer threads than its caller, so the recursion is no deeper than the group is large.
static Status run(Group *group, const Threads *threads, int at, int stop) {
    Status status = SUCCESS;
    while (status == SUCCESS && at != stop) {
        const Instruction *instruction = &group->kernel->code[at++];
        Action action = instruction->definition->action;
        group->work[INSTRUCTIONS] += threads->count;

        Threads in, out;
        const Threads *acting = threads;
        if (instruction->guard != NO_SLOT) {
            status = split(group, instruction, threads, &in, &out);
            acting = &in;
        }
        if (status != SUCCESS || acting->count == 0) {
            continue;
        }
        if (action != BRANCH && action != RETURN) {
            status = execute(group, instruction, acting);
        } else if (acting == threads || out.count == 0) {
            at = instruction->jump;
        } else {
            status = run(group, &in, instruction->jump, instruction->join);
            status = status == SUCCESS ? run(group, &out, at, instruction->join) : status;
            at = instruction->join;
        }
    }
    return status;
}

Status run_group(Group *group) { return run(group, &group->everyone, 0, group->kernel->length); }
