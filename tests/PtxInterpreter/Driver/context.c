// The CUDA Driver API's "Context Management" and "Stream Management". All work is done before its call returns.
#include "Driver/context.h"

#include "Machine/memory.h"
#include "Support/counters.h"
#include "Support/heap.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static _Thread_local Context *current;

Context *current_context(void) { return current; }

bool enter_context(void) {
    pthread_mutex_lock(&lock);
    return current && !current->is_destroyed && current->failure == SUCCESS;
}

Status context_failure(void) {
    return current && !current->is_destroyed ? current->failure : fault(INVALID_CONTEXT, "this thread has no context");
}

Status leave_context(Status status) {
    pthread_mutex_unlock(&lock);
    return status;
}

EXPORT Status cuCtxCreate_v2(Context **context, unsigned flags, int device) {
    (void)flags;
    if (device != 0) {
        return INVALID_DEVICE;
    }
    *context = heap_zeros(1, sizeof(Context));
    (*context)->previous = current;
    current = *context;
    return SUCCESS;
}

// The context's record stays, so that a thread that still uses it gets an error.
EXPORT Status cuCtxDestroy_v2(Context *context) {
    if (!context || context->is_destroyed) {
        return fault(INVALID_CONTEXT, "there is no such context to destroy");
    }
    pthread_mutex_lock(&lock);
    free_buffers_of(context);
    context->is_destroyed = true;
    if (current == context) {
        current = context->previous;
    }
    return leave_context(SUCCESS);
}

EXPORT Status cuCtxSetCurrent(Context *context) {
    current = context;
    return SUCCESS;
}

static Status give_default(int *configuration) {
    *configuration = 0;
    return SUCCESS;
}

EXPORT Status cuCtxGetCacheConfig(int *configuration) { return IN_CONTEXT(give_default(configuration)); }

EXPORT Status cuCtxGetSharedMemConfig(int *configuration) { return IN_CONTEXT(give_default(configuration)); }

static Status note_wait(void) {
    log_line("wait");
    return SUCCESS;
}

EXPORT Status cuCtxSynchronize(void) { return IN_CONTEXT(note_wait()); }

EXPORT Status cuStreamSynchronize(void *stream) {
    (void)stream;
    return IN_CONTEXT(note_wait());
}
