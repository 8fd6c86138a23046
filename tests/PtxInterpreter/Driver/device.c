// The CUDA Driver API's "Initialization", "Version Management" and "Device Management", for one imagined card.
#include "Compiler/kernel.h"
#include "Support/settings.h"

#include <stdio.h>

// CUdevice_attribute
enum {
    MAX_THREADS_PER_BLOCK = 1,
    MAX_BLOCK_DIM_X = 2,
    MAX_BLOCK_DIM_Y = 3,
    MAX_BLOCK_DIM_Z = 4,
    MAX_GRID_DIM_X = 5,
    MAX_GRID_DIM_Y = 6,
    MAX_GRID_DIM_Z = 7,
    MAX_SHARED_MEMORY_PER_BLOCK = 8,
    THREADS_PER_WARP = 10,
    MULTIPROCESSOR_COUNT = 16,
    MAX_THREADS_PER_MULTIPROCESSOR = 39,
    COMPUTE_CAPABILITY_MAJOR = 75,
    COMPUTE_CAPABILITY_MINOR = 76,
};

static Status check_device(int device) { return device == 0 ? SUCCESS : INVALID_DEVICE; }

EXPORT Status cuInit(unsigned flags) { return flags == 0 ? (Status)settings.init_status : INVALID_VALUE; }

EXPORT Status cuDriverGetVersion(int *version) {
    *version = settings.driver_version;
    return SUCCESS;
}

EXPORT Status cuDeviceGetCount(int *count) {
    *count = 1;
    return SUCCESS;
}

EXPORT Status cuDeviceGet(int *device, int ordinal) {
    *device = ordinal;
    return check_device(ordinal);
}

EXPORT Status cuDeviceGetName(char *name, int room, int device) {
    snprintf(name, room, "PTX interpreter");
    return check_device(device);
}

EXPORT Status cuDeviceTotalMem_v2(size_t *bytes, int device) {
    *bytes = settings.memory;
    return check_device(device);
}

// The rest are 0: features that the card lacks, and clocks that it has none of.
EXPORT Status cuDeviceGetAttribute(int *value, int attribute, int device) {
    const int values[] = {
        [MAX_THREADS_PER_BLOCK] = MOST_THREADS,
        [MAX_BLOCK_DIM_X] = MOST_THREADS,
        [MAX_BLOCK_DIM_Y] = MOST_THREADS,
        [MAX_BLOCK_DIM_Z] = 64,
        [MAX_GRID_DIM_X] = INT32_MAX,
        [MAX_GRID_DIM_Y] = UINT16_MAX,
        [MAX_GRID_DIM_Z] = UINT16_MAX,
        [MAX_SHARED_MEMORY_PER_BLOCK] = MOST_SHARED_BYTES,
        [THREADS_PER_WARP] = WARP_SIZE,
        [MULTIPROCESSOR_COUNT] = 82,
        [MAX_THREADS_PER_MULTIPROCESSOR] = 1536,
        [COMPUTE_CAPABILITY_MAJOR] = settings.capability / 10,
        [COMPUTE_CAPABILITY_MINOR] = settings.capability % 10,
    };
    *value = (size_t)attribute < sizeof values / sizeof *values ? values[attribute] : 0;
    return check_device(device);
}
