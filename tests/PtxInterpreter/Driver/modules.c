// The CUDA Driver API's "Module Management". A module is its one kernel.
#include "Compiler/kernel.h"
#include "Driver/context.h"
#include "Support/counters.h"
#include "Support/settings.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

// CUjit_option
enum { ERROR_LOG_BUFFER = 5, ERROR_LOG_BUFFER_SIZE_BYTES = 6 };

typedef struct {
    char *text;
    size_t room;
} ErrorLog;

static int module_count;

static Status dump(const char *ptx, int number) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%03d.ptx", settings.dump_folder, number);
    FILE *file = fopen(path, "w");
    if (!file) {
        return fault(INVALID_VALUE, "%s cannot be written", path);
    }
    fputs(ptx, file);
    fclose(file);
    return SUCCESS;
}

static Status load(Kernel **module, const char *ptx, ErrorLog log) {
    int number = module_count++;
    if (settings.dump_folder && dump(ptx, number) != SUCCESS) {
        return INVALID_VALUE;
    }
    char refusal[LONGEST_FAULT];
    Kernel *kernel = compile_kernel(ptx, refusal);
    *module = kernel;
    if (!kernel) {
        if (log.text) {
            snprintf(log.text, log.room, "%s\nptxas fatal   : Ptx assembly aborted due to errors", refusal);
        }

        // Like a real driver, it prints nothing here: showing the log is the caller's job.
        return quiet_fault(INVALID_PTX, refusal);
    }
    kernel->number = number;
    log_line("module %s %d %d instructions", kernel->name, number, kernel->length);
    return SUCCESS;
}

static Status find_function(Kernel **function, Kernel *module, const char *name) {
    *function = module;
    return strcmp(module->name, name) == 0 ? SUCCESS : fault(NOT_FOUND, "the module has no kernel %s", name);
}

static Status unload(Kernel *module) {
    if (!module) {
        return INVALID_VALUE;
    }
    free_kernel(module);
    return SUCCESS;
}

EXPORT Status cuModuleLoadDataEx(Kernel **module, const char *ptx, unsigned count, const int *options, void **values) {
    ErrorLog log = {0};
    for (unsigned i = 0; i < count; i++) {
        if (options[i] == ERROR_LOG_BUFFER) {
            log.text = values[i];
        } else if (options[i] == ERROR_LOG_BUFFER_SIZE_BYTES) {
            log.room = (unsigned)(uintptr_t)values[i];
        } else {
            return fault(INVALID_VALUE, "the compiler's option %d is unknown", options[i]);
        }
    }
    return IN_CONTEXT(load(module, ptx, log));
}

EXPORT Status cuModuleGetFunction(Kernel **function, Kernel *module, const char *name) {
    return IN_CONTEXT(find_function(function, module, name));
}

EXPORT Status cuModuleUnload(Kernel *module) { return IN_CONTEXT(unload(module)); }
