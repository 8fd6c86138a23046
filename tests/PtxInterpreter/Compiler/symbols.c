// The names that a kernel declares, and the slots of its registers and constants.
#include "Compiler/parser.h"
#include "Support/heap.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

// The name's place among the symbol's registers, or -1 if it is not one of them.
static long position_in(const Symbol *symbol, Token name) {
    if (symbol->count == 0) {
        return same_spelling(symbol->name, name) ? 0 : -1;
    }
    int stem = symbol->name.length;
    if (name.length <= stem || memcmp(name.start, symbol->name.start, stem) != 0) {
        return -1;
    }
    char *end;
    long position = strtol(name.start + stem, &end, 10);
    bool is_number = isdigit((unsigned char)name.start[stem]) && end == name.start + name.length;
    return is_number && position < symbol->count ? position : -1;
}

void declare(Parser *parser, Symbol symbol) {
    for (int i = 0; i < parser->symbol_count; i++) {
        if (same_spelling(parser->symbols[i].name, symbol.name)) {
            refuse(&parser->lexer, "Duplicate definition of '%.*s'", SPELLING(symbol.name));
        }
    }
    APPEND(parser->symbols, parser->symbol_count, symbol);
}

void declare_registers(Parser *parser, Token name, Type type, int count) {
    Kernel *kernel = parser->kernel;
    declare(parser, (Symbol){name, REGISTER_NAME, type, kernel->slot_count, count});
    Slot slot = {REGISTER, is_wide(type), 0};
    for (int i = 0; i < (count ? count : 1); i++) {
        APPEND(kernel->slots, kernel->slot_count, slot);
    }
}

void declare_special_registers(Parser *parser) {
    static const char *const names[SPECIAL_SLOTS] = {
        [THREAD_INDEX_SLOT] = "%tid.x",
        [THREAD_COUNT_SLOT] = "%ntid.x",
        [GROUP_INDEX_SLOT] = "%ctaid.x",
        [GROUP_COUNT_SLOT] = "%nctaid.x",
    };
    for (int slot = 0; slot < SPECIAL_SLOTS; slot++) {
        declare_registers(parser, (Token){names[slot], (int)strlen(names[slot]), 0}, I32, 0);
        parser->kernel->slots[slot].kind = SPECIAL_REGISTER;
    }
}

Symbol look_up(Parser *parser, Token name) {
    for (int i = 0; i < parser->symbol_count; i++) {
        Symbol symbol = parser->symbols[i];
        long position = position_in(&symbol, name);
        if (position >= 0) {
            symbol.name = name;
            symbol.index += (int)position;
            return symbol;
        }
    }
    refuse(&parser->lexer, "Unknown symbol '%.*s'", SPELLING(name));
}

int constant_slot(Parser *parser, uint64_t value, bool is_wide) {
    Kernel *kernel = parser->kernel;
    for (int i = kernel->slot_count - 1; kernel->slots[i].kind == CONSTANT; i--) {
        if (kernel->slots[i].value == value && kernel->slots[i].is_wide == is_wide) {
            return i;
        }
    }
    Slot slot = {CONSTANT, is_wide, value};
    APPEND(kernel->slots, kernel->slot_count, slot);
    return kernel->slot_count - 1;
}
