// A module's one kernel, checked and ready to run.
#pragma once

#include "Compiler/instructions.h"
#include "Support/fault.h"

enum { MOST_THREADS = 1024, MOST_SHARED_BYTES = 48 * 1024, NO_SLOT = -1 };

// Every operand is a slot. The special registers of a 1-D launch come first (10 Special Registers).
enum { THREAD_INDEX_SLOT, THREAD_COUNT_SLOT, GROUP_INDEX_SLOT, GROUP_COUNT_SLOT, SPECIAL_SLOTS };

typedef struct {
    enum { REGISTER, SPECIAL_REGISTER, CONSTANT } kind;
    bool is_wide;
    uint64_t value;
} Slot;

typedef struct {
    const char *start;
    int length;
    int line;
} Token;

typedef struct {
    const Definition *definition;
    Token text;
    int guard;
    bool is_guard_negated;
    int target;
    int sources[MOST_OPERANDS - 1]; // An address comes before the value that is stored there.
    int source_count;
    int64_t offset; // From an address, or into the parameters.
    Token label;
    int jump; // Where a branch goes. A return goes to the kernel's length.
    int join; // Where threads that part here meet again.
} Instruction;

typedef struct {
    char *source;
    char *name;
    int number;
    int parameter_bytes;
    int most_threads;
    Instruction *code;
    int length;
    Slot *slots;
    int slot_count;
    int *shared_sizes; // The bytes of each variable in shared memory.
    int shared_count;
} Kernel;

// Returns NULL, and says why in `refusal`, unless it understands every word.
Kernel *compile_kernel(const char *ptx, char refusal[static LONGEST_FAULT]);
void free_kernel(Kernel *kernel);

// Sets each instruction's `join`.
void find_joins(Kernel *kernel);
