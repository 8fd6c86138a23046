// The instructions that move data or steer threads. Machine/ carries them out.
#include "Compiler/instructions.h"

#include <string.h>

// clang-format off
#define PARAMETER(type, target, ...) {"ld.param." type, {target, ADDRESS}, .action = LOAD_PARAMETER, __VA_ARGS__}

#define ACCESSES_OF(suffix, value, where)                               \
    {"ld" suffix, {value, ADDRESS}, .action = LOAD, .space = (where)},  \
    {"st" suffix, {ADDRESS, value}, .action = STORE, .space = (where)}

#define ACCESSES_IN(name, where)                                                \
    ACCESSES_OF(name ".b32", B32, where), ACCESSES_OF(name ".u32", I32, where), \
    ACCESSES_OF(name ".s32", I32, where), ACCESSES_OF(name ".f32", F32, where)
// clang-format on

static const Definition other_definitions[] = {
    // 9.7.9.8 ld, and 5.1.6.1 Kernel Function Parameters.
    PARAMETER("b8", NARROW, .bytes = 1),
    PARAMETER("u8", NARROW, .bytes = 1),
    PARAMETER("s8", NARROW, .bytes = 1, .is_signed = true),
    PARAMETER("b16", NARROW, .bytes = 2),
    PARAMETER("u16", NARROW, .bytes = 2),
    PARAMETER("s16", NARROW, .bytes = 2, .is_signed = true),
    PARAMETER("b32", B32, .bytes = 4),
    PARAMETER("u32", I32, .bytes = 4),
    PARAMETER("s32", I32, .bytes = 4),
    PARAMETER("f32", F32, .bytes = 4),
    PARAMETER("b64", B64, .bytes = 8),
    PARAMETER("u64", I64, .bytes = 8),
    PARAMETER("s64", I64, .bytes = 8),

    // 9.7.9.8 ld and 9.7.9.11 st, of one word. With no space, the address says which (6.4.1.1).
    ACCESSES_IN(".global", GLOBAL),
    ACCESSES_IN(".shared", SHARED),
    ACCESSES_IN("", GENERIC),

    // 9.7.12.3 bra and 9.7.12.6 ret.
    {"bra", {LABEL}, .action = BRANCH},
    {"bra.uni", {LABEL}, .action = BRANCH, .is_uniform = true},
    {"ret", .action = RETURN},
    {"ret.uni", .action = RETURN, .is_uniform = true},

    // 9.7.13.1 bar, with no count of threads: the whole group takes part.
    {"bar.sync", {BARRIER_NUMBER}, .action = BARRIER},
    {0},
};

static const Definition *find_in(const Definition *table, const char *name, size_t length) {
    for (const Definition *entry = table; entry->name; entry++) {
        if (strncmp(entry->name, name, length) == 0 && entry->name[length] == '\0') {
            return entry;
        }
    }
    return NULL;
}

const Definition *find_definition(const char *name, size_t length) {
    const Definition *found = find_in(arithmetic_definitions, name, length);
    return found ? found : find_in(other_definitions, name, length);
}
