// Finds two accesses to a word, one of them a write, that nothing puts in order (8.7.1 Conflict and Data-races).
// Only a barrier orders the threads of a group, and only the end of a launch orders its groups. So a race is found
// whichever access the interpreter happens to run first, and even within a warp.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Says who made an access and when: the start of a phase plus a thread's index. A phase is what a group does between
// two barriers. Stamps only grow, and 0 is "never".
typedef uint64_t Stamp;

enum { SEVERAL_THREADS = 1024, STAMPS_IN_PHASE };

typedef struct {
    Stamp launch, group, phase;
} Clock;

typedef struct {
    Stamp written, read;
} WordHistory;

static inline bool is_by_another_thread(Stamp stamp, Clock clock, int thread) {
    return stamp >= clock.phase && stamp != clock.phase + thread;
}

static inline bool is_by_another_group(Stamp stamp, Clock clock) {
    return stamp >= clock.launch && stamp < clock.group;
}

// These two return the race, or NULL.
static inline const char *note_read(WordHistory *word, Clock clock, int thread) {
    if (is_by_another_thread(word->written, clock, thread)) {
        return "a race: it reads what another thread writes";
    }
    if (is_by_another_group(word->written, clock)) {
        return "a race: it reads what another group writes";
    }

    // Another group's read is kept, since it races with every write that is still to come in this launch.
    if (!is_by_another_group(word->read, clock)) {
        word->read = clock.phase + (is_by_another_thread(word->read, clock, thread) ? SEVERAL_THREADS : thread);
    }
    return NULL;
}

static inline const char *note_write(WordHistory *word, Clock clock, int thread) {
    if (is_by_another_thread(word->written, clock, thread)) {
        return "a race: it writes what another thread writes";
    }
    if (is_by_another_thread(word->read, clock, thread)) {
        return "a race: it writes what another thread reads";
    }
    if (is_by_another_group(word->written, clock)) {
        return "a race: it writes what another group writes";
    }
    if (is_by_another_group(word->read, clock)) {
        return "a race: it writes what another group reads";
    }
    word->written = clock.phase + thread;
    return NULL;
}
