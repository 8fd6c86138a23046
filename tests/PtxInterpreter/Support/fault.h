// The driver's error codes, and the text that says what went wrong.
#pragma once

#define EXPORT __attribute__((visibility("default")))
#define FORMATS(position) __attribute__((format(printf, position, (position) + 1)))

// CUresult, from the CUDA Driver API's "Data types used by CUDA driver".
typedef enum {
    SUCCESS = 0,
    INVALID_VALUE = 1,
    OUT_OF_MEMORY = 2,
    NO_DEVICE = 100,
    INVALID_DEVICE = 101,
    INVALID_CONTEXT = 201,
    INVALID_PTX = 218,
    NOT_FOUND = 500,
    ILLEGAL_ADDRESS = 700,
    LAUNCH_OUT_OF_RESOURCES = 701,
    LAUNCH_TIMEOUT = 702,
    MISALIGNED_ADDRESS = 716,
    LAUNCH_FAILED = 719,
    DRIVER_MISMATCH = 803,
} Status;

enum { LONGEST_FAULT = 512 };

// Keeps the text as the last fault, prints it, and returns the status.
Status fault(Status status, const char *format, ...) FORMATS(2);

// The same, but prints nothing.
Status quiet_fault(Status status, const char *text);

// For the tests: the last fault on this thread, or an empty text.
EXPORT const char *interpreter_last_fault(void);
EXPORT void interpreter_forget_fault(void);
