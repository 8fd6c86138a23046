// Threads that part at a branch meet again at the first instruction that lies on all of their ways to the end: its
// immediate post-dominator. The tree of these is refined until it settles, after Cooper, Harvey and Kennedy,
// "A Simple, Fast Dominance Algorithm".
#include "Compiler/kernel.h"

enum { UNKNOWN = -1 };

static int steps_to_end(const Kernel *kernel, int at) {
    int steps = 0;
    for (; at != kernel->length; at = kernel->code[at].join) {
        steps++;
    }
    return steps;
}

static bool reaches_end(const Kernel *kernel, int at) {
    return at == kernel->length || kernel->code[at].join != UNKNOWN;
}

static int first_in_common(const Kernel *kernel, int a, int b) {
    int lead = steps_to_end(kernel, a) - steps_to_end(kernel, b);
    while (a != b) {
        if (lead > 0) {
            a = kernel->code[a].join;
            lead--;
        } else {
            b = kernel->code[b].join;
            lead++;
        }
    }
    return a;
}

static int join_of(const Kernel *kernel, int at) {
    const Instruction *instruction = &kernel->code[at];
    Action action = instruction->definition->action;
    bool jumps = action == BRANCH || action == RETURN;
    bool goes_on = !jumps || instruction->guard != NO_SLOT;
    bool ends_by_jumping = jumps && reaches_end(kernel, instruction->jump);
    bool ends_by_going_on = goes_on && reaches_end(kernel, at + 1);
    if (ends_by_jumping && ends_by_going_on) {
        return first_in_common(kernel, instruction->jump, at + 1);
    }
    if (ends_by_jumping) {
        return instruction->jump;
    }
    return ends_by_going_on ? at + 1 : UNKNOWN;
}

void find_joins(Kernel *kernel) {
    for (int at = 0; at < kernel->length; at++) {
        kernel->code[at].join = UNKNOWN;
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (int at = kernel->length - 1; at >= 0; at--) {
            int join = join_of(kernel, at);
            has_changed |= join != kernel->code[at].join;
            kernel->code[at].join = join;
        }
    }
}
