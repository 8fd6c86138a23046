// Reads a module: its header, and one kernel that takes one array of bytes (11 Directives).
#include "Compiler/parser.h"
#include "Support/heap.h"
#include "Support/settings.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_PARAMETER_BYTES = 4096 };

static char *copy_text(const char *text, size_t length) { return memcpy(heap_zeros(length + 1, 1), text, length); }

// Whether the token is the prefix, and then only digits and dots.
static bool is_numbered(Token token, const char *prefix) {
    size_t stem = strlen(prefix);
    return (size_t)token.length > stem && strncmp(token.start, prefix, stem) == 0 &&
           stem + strspn(token.start + stem, "0123456789.") == (size_t)token.length;
}

// 11.1 PTX Module Directives.
static void parse_header(Lexer *lexer) {
    expect(lexer, ".version");
    Token version = take(lexer);
    if (!is_numbered(version, "")) {
        refuse(lexer, "Unknown version '%.*s'", SPELLING(version));
    }
    expect(lexer, ".target");
    Token target = take(lexer);
    if (!is_numbered(target, "sm_") || strtol(target.start + strlen("sm_"), NULL, 10) > settings.capability) {
        refuse(lexer, "The target '%.*s' does not run on sm_%d", SPELLING(target), settings.capability);
    }
    expect(lexer, ".address_size");
    expect(lexer, "64");
}

// 11.4.2 .maxntid: the limit is the product of up to three extents.
static int parse_thread_limit(Lexer *lexer) {
    int limit = take_integer_within(lexer, 1, MOST_THREADS);
    for (int axis = 1; axis < 3 && take_if(lexer, ","); axis++) {
        limit *= take_integer_within(lexer, 1, MOST_THREADS / limit);
    }
    return limit;
}

// 11.2.1 .entry
static void parse_entry(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Kernel *kernel = parser->kernel;
    expect(lexer, ".visible");
    expect(lexer, ".entry");
    Token name = take_name(lexer);
    kernel->name = copy_text(name.start, name.length);
    expect(lexer, "(");
    expect(lexer, ".param");
    kernel->parameter_bytes = parse_byte_array(parser, (Symbol){.kind = PARAMETER_NAME}, MOST_PARAMETER_BYTES);
    expect(lexer, ")");
    kernel->most_threads = take_if(lexer, ".maxntid") ? parse_thread_limit(lexer) : MOST_THREADS;
    parse_body(parser);
}

static bool parse_module(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    if (setjmp(lexer->on_refusal)) {
        return false;
    }
    lexer_start(lexer, parser->kernel->source);
    declare_special_registers(parser);
    parse_header(lexer);
    if (settings.refuses_ptx) {
        refuse(lexer, "STANDIN_REFUSE is the reason for the refusal");
    }
    parse_entry(parser);
    if (lexer->next.length > 0) {
        Token extra = take(lexer);
        refuse(lexer, "Found '%.*s' after the module's one kernel", SPELLING(extra));
    }
    return true;
}

Kernel *compile_kernel(const char *ptx, char refusal[static LONGEST_FAULT]) {
    Kernel *kernel = heap_zeros(1, sizeof *kernel);
    kernel->source = copy_text(ptx, strlen(ptx));
    Parser parser = {.lexer.refusal = refusal, .kernel = kernel};
    bool is_understood = parse_module(&parser);
    free(parser.symbols);
    if (!is_understood) {
        free_kernel(kernel);
        return NULL;
    }
    find_joins(kernel);
    return kernel;
}

void free_kernel(Kernel *kernel) {
    free(kernel->source);
    free(kernel->name);
    free(kernel->code);
    free(kernel->slots);
    free(kernel->shared_sizes);
    free(kernel);
}
