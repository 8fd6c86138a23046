#include "Support/fault.h"

#include <stdarg.h>
#include <stdio.h>

static _Thread_local char last_fault[LONGEST_FAULT];

static const struct {
    Status status;
    const char *text;
} meanings[] = {
    {SUCCESS, "no error"},
    {INVALID_VALUE, "invalid argument"},
    {OUT_OF_MEMORY, "out of memory"},
    {NO_DEVICE, "no CUDA-capable device is detected"},
    {INVALID_DEVICE, "invalid device ordinal"},
    {INVALID_CONTEXT, "invalid device context"},
    {INVALID_PTX, "a PTX JIT compilation failed"},
    {NOT_FOUND, "named symbol not found"},
    {ILLEGAL_ADDRESS, "an illegal memory access was encountered"},
    {LAUNCH_OUT_OF_RESOURCES, "too many resources requested for launch"},
    {LAUNCH_TIMEOUT, "the launch timed out and was terminated"},
    {MISALIGNED_ADDRESS, "misaligned address"},
    {LAUNCH_FAILED, "unspecified launch failure"},
    {DRIVER_MISMATCH, "system has unsupported display driver / cuda driver combination"},
};

Status fault(Status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_fault, sizeof last_fault, format, arguments);
    va_end(arguments);
    fprintf(stderr, "PTX interpreter: %s\n", last_fault);
    return status;
}

Status quiet_fault(Status status, const char *text) {
    snprintf(last_fault, sizeof last_fault, "%s", text);
    return status;
}

const char *interpreter_last_fault(void) { return last_fault; }

void interpreter_forget_fault(void) { last_fault[0] = '\0'; }

EXPORT Status cuGetErrorString(Status status, const char **text) {
    for (size_t i = 0; i < sizeof meanings / sizeof *meanings; i++) {
        if (meanings[i].status == status) {
            *text = meanings[i].text;
            return SUCCESS;
        }
    }
    *text = NULL;
    return INVALID_VALUE;
}
