#include "Support/counters.h"

#include "Support/settings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_NUMBER = 21 };

static Totals totals;
static FILE *log_stream;

static void open_log(void) {
    log_stream = fopen(settings.log_file, "w");
    if (!log_stream) {
        perror(settings.log_file);
        abort();
    }
}

void log_line(const char *format, ...) {
    if (!settings.log_file) {
        return;
    }
    if (!log_stream) {
        open_log();
    }
    va_list arguments;
    va_start(arguments, format);
    vfprintf(log_stream, format, arguments);
    va_end(arguments);
    fputc('\n', log_stream);
    fflush(log_stream);
}

void count_launch(const char *kernel, int module_number, unsigned groups, unsigned threads, const int64_t *work) {
    totals.launches++;
    totals.instructions += work[INSTRUCTIONS];
    totals.sectors_read += work[SECTORS_READ];
    totals.sectors_written += work[SECTORS_WRITTEN];
    totals.divisions += work[INTEGER_DIVISIONS];

    char columns[WORK_KINDS * LONGEST_NUMBER + 1];
    int length = 0;
    for (int kind = 0; kind < WORK_KINDS; kind++) {
        length += snprintf(columns + length, sizeof columns - length, " %" PRId64, work[kind]);
    }
    log_line("launch %s %d %u %u%s", kernel, module_number, groups, threads, columns);
}

void count_copy(bool is_to_device, uint64_t bytes) {
    totals.copies++;
    totals.bytes_copied += (int64_t)bytes;
    log_line("%s %" PRIu64, is_to_device ? "up" : "down", bytes);
}

void interpreter_read_totals(Totals *result) { *result = totals; }

void interpreter_reset_totals(void) { totals = (Totals){0}; }
