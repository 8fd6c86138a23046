// Contexts, and the lock that lets one call of the driver run at a time.
#pragma once

#include "Support/fault.h"

#include <stdbool.h>

typedef struct Context {
    Status failure; // Once a kernel has failed, every call in its context gives this.
    bool is_destroyed;
    struct Context *previous; // Becomes current again when this is destroyed.
} Context;

Context *current_context(void);

// Takes the lock, and says whether this thread has a sound context.
bool enter_context(void);
Status context_failure(void);
Status leave_context(Status status);

// Evaluates to the call's status, or to the reason why it was not made.
#define IN_CONTEXT(call) leave_context(enter_context() ? (call) : context_failure())
