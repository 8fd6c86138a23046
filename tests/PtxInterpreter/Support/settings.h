// What the environment asks of the imagined card. Each variable's name starts with STANDIN_.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int capability;          // CC: the compute capability, times ten.
    int driver_version;      // DRIVER: as cuDriverGetVersion gives it.
    uint64_t memory;         // MB: the card's memory.
    uint64_t taken_memory;   // TAKEN_MB: what another program takes once the free memory has been asked for.
    int init_status;         // INIT: what cuInit answers.
    bool refuses_ptx;        // REFUSE: no module compiles.
    int64_t failing_launch;  // FAIL_AT: the launch, counted from 1, that times out.
    int64_t sampled_groups;  // SAMPLE: the most groups of a launch that run. Counts are scaled up; results are partial.
    const char *dump_folder; // DUMP: where each module's PTX is kept.
    const char *log_file;    // LOG: gets a line for each launch, copy, wait, allocation and module.
} Settings;

extern Settings settings;
