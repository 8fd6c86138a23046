#include "Support/settings.h"

#include <stdio.h>
#include <stdlib.h>

enum { MEGABYTE = 1 << 20 };

Settings settings;

static int64_t number(const char *name, int64_t fallback) {
    const char *text = getenv(name);
    if (!text) {
        return fallback;
    }
    char *end;
    int64_t value = strtoll(text, &end, 10);
    if (end == text || *end || value < 0) {
        fprintf(stderr, "PTX interpreter: %s must be a whole number, and is '%s'.\n", name, text);
        abort();
    }
    return value;
}

// The defaults are an RTX 3090 with the driver of CUDA 12.4.
__attribute__((constructor)) static void read_settings(void) {
    settings = (Settings){
        .capability = (int)number("STANDIN_CC", 86),
        .driver_version = (int)number("STANDIN_DRIVER", 12040),
        .memory = number("STANDIN_MB", 24576) * MEGABYTE,
        .taken_memory = number("STANDIN_TAKEN_MB", 0) * MEGABYTE,
        .init_status = (int)number("STANDIN_INIT", 0),
        .refuses_ptx = number("STANDIN_REFUSE", 0) != 0,
        .failing_launch = number("STANDIN_FAIL_AT", 0),
        .sampled_groups = number("STANDIN_SAMPLE", 0),
        .dump_folder = getenv("STANDIN_DUMP"),
        .log_file = getenv("STANDIN_LOG"),
    };
}
