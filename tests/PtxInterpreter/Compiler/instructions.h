// The instructions that the interpreter knows. Numbers such as 9.7.1.1 are sections of NVIDIA's
// "Parallel Thread Execution ISA", version 9.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WARP_SIZE = 32, MOST_OPERANDS = 4 };

// One register of every thread in a warp. A predicate is 0 or 1 in `u`.
typedef union {
    uint32_t u[WARP_SIZE];
    int32_t s[WARP_SIZE];
    float f[WARP_SIZE];
    uint64_t wide[WARP_SIZE];
} Row;

// The type of a register, or what an operand must be. Signed and unsigned integers mix freely (9.4).
typedef enum {
    NO_OPERAND,
    PRED,
    B16,
    B32,
    I32,
    F32,
    B64,
    I64,
    F64,
    NARROW, // A register of 16 or 32 bits that takes a shorter integer (9.4.1).
    ADDRESS,
    LABEL,
    BARRIER_NUMBER,
} Type;

typedef enum { COMPUTE, LOAD_PARAMETER, LOAD, STORE, BRANCH, RETURN, BARRIER } Action;
typedef enum { PLAIN, FLOAT_OPERATION, FLOAT_DIVISION, INTEGER_DIVISION } Cost;
typedef enum { GENERIC, GLOBAL, SHARED } Space;

// Computes every lane, whatever it holds. The caller keeps the lanes that are active.
typedef void Operation(Row *d, const Row *a, const Row *b, const Row *c);

typedef struct {
    const char *name;
    Type operands[MOST_OPERANDS];
    Operation *operation;
    Action action;
    Cost cost;
    Space space;
    int bytes;       // Of a parameter.
    bool is_signed;  // A parameter whose sign is extended.
    bool is_uniform; // A branch that promises not to split a warp.
} Definition;

// Each table ends with an entry that has no name.
extern const Definition arithmetic_definitions[];

// Takes the whole name, with its modifiers and types. Returns NULL for any that is not in a table.
const Definition *find_definition(const char *name, size_t length);

static inline bool is_wide(Type type) { return type == B64 || type == I64 || type == F64; }
