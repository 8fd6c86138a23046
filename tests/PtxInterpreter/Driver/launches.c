// The CUDA Driver API's "Execution Control": 1-D launches whose arguments come as one block of bytes.
#include "Driver/context.h"
#include "Machine/group.h"
#include "Support/settings.h"

// The keys of cuLaunchKernel's list `extra`.
enum { END_OF_LIST, BUFFER_POINTER, BUFFER_SIZE };

typedef struct {
    const char *bytes;
    size_t size;
} Arguments;

static int64_t launch_count;

static Arguments find_arguments(void **extra) {
    Arguments arguments = {0};
    for (; extra && (uintptr_t)extra[0] != END_OF_LIST; extra += 2) {
        if ((uintptr_t)extra[0] == BUFFER_POINTER) {
            arguments.bytes = extra[1];
        } else if ((uintptr_t)extra[0] == BUFFER_SIZE) {
            arguments.size = *(size_t *)extra[1];
        } else {
            return (Arguments){0};
        }
    }
    return arguments;
}

static Status start(const Kernel *kernel, unsigned groups, unsigned threads, Arguments arguments) {
    if (groups < 1 || groups > INT32_MAX || threads < 1 || threads > (unsigned)kernel->most_threads) {
        return fault(INVALID_VALUE, "%s cannot run as %u groups of %u threads", kernel->name, groups, threads);
    }
    if (!arguments.bytes || arguments.size != (size_t)kernel->parameter_bytes) {
        return fault(LAUNCH_OUT_OF_RESOURCES, "%s takes %d bytes of arguments, and was given %zu", kernel->name,
                     kernel->parameter_bytes, arguments.size);
    }

    // As on a card, the launch itself succeeds, and the next call learns of a failure.
    bool times_out = ++launch_count == settings.failing_launch;
    current_context()->failure = times_out ? LAUNCH_TIMEOUT : launch(kernel, groups, threads, arguments.bytes);
    return SUCCESS;
}

EXPORT Status cuLaunchKernel(const Kernel *kernel, unsigned groups, unsigned groups_y, unsigned groups_z,
                             unsigned threads, unsigned threads_y, unsigned threads_z, unsigned dynamic_shared_bytes,
                             void *stream, void **separate_arguments, void **extra) {
    (void)stream;
    if (groups_y != 1 || groups_z != 1 || threads_y != 1 || threads_z != 1) {
        return fault(INVALID_VALUE, "the launch of %s is not 1-D", kernel->name);
    }
    if (dynamic_shared_bytes || separate_arguments) {
        return fault(INVALID_VALUE, "%s is given dynamic shared memory or separate arguments", kernel->name);
    }
    return IN_CONTEXT(start(kernel, groups, threads, find_arguments(extra)));
}
