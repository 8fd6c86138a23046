// Counts the device's work, for the tests in this process and for the log.
#pragma once

#include "Support/fault.h"

#include <stdbool.h>
#include <stdint.h>

// The work of a launch, in the order of the log's columns. An instruction counts once for each warp that issues it.
typedef enum {
    INSTRUCTIONS,
    PARAMETER_LOADS,
    FLOAT_OPERATIONS,
    FLOAT_DIVISIONS,   // With reciprocals and square roots.
    INTEGER_DIVISIONS, // By a register: a compiler turns the others into products.
    GLOBAL_LOADS,
    GLOBAL_STORES,
    LOAD_SECTORS, // The 32-byte sectors that each warp's load touches.
    STORE_SECTORS,
    SECTORS_READ, // Each sector once for each group, as if a group had a perfect cache.
    SECTORS_WRITTEN,
    WORK_KINDS,
} WorkKind;

// Mirrored by DeviceWork in tests/Shared.
typedef struct {
    int64_t launches, instructions, sectors_read, sectors_written, divisions, copies, bytes_copied;
} Totals;

void count_launch(const char *kernel, int module_number, unsigned groups, unsigned threads, const int64_t *work);
void count_copy(bool is_to_device, uint64_t bytes);

// Writes a line to the log, if there is one.
void log_line(const char *format, ...) FORMATS(1);

// For the tests: the work since the library was loaded or the totals were reset.
EXPORT void interpreter_read_totals(Totals *result);
EXPORT void interpreter_reset_totals(void);
