// Reads an instruction's operands and checks their types (6 Instruction Operands).
#include "Compiler/parser.h"
#include "Machine/addresses.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { FLOAT_DIGITS = 8, LAST_BARRIER = 15 };

// 9.4: bits go with any type of their size, but integers and floats do not mix.
static bool fits(Type declared, Type wanted) {
    switch (wanted) {
    case B32:
        return declared == B32 || declared == I32 || declared == F32;
    case B64:
        return is_wide(declared);
    case I32:
    case F32:
        return declared == wanted || declared == B32;
    case I64:
        return declared == wanted || declared == B64;
    case NARROW:
        return declared == B16 || fits(declared, I32);
    default:
        return declared == wanted;
    }
}

static int slot_of(Parser *parser, Symbol symbol, Type wanted) {
    if (symbol.kind != REGISTER_NAME || !fits(symbol.type, wanted)) {
        refuse(&parser->lexer, "Arguments mismatch: '%.*s' has the wrong type", SPELLING(symbol.name));
    }
    return symbol.index;
}

static int ordinary_slot_of(Parser *parser, Symbol symbol, Type wanted) {
    int slot = slot_of(parser, symbol, wanted);
    if (slot < SPECIAL_SLOTS) {
        refuse(&parser->lexer, "The special register '%.*s' can only be read, by mov or cvt", SPELLING(symbol.name));
    }
    return slot;
}

int parse_register(Parser *parser, Type wanted) {
    return ordinary_slot_of(parser, look_up(parser, take_name(&parser->lexer)), wanted);
}

// 4.5.2: 0f and the eight hexadecimal digits of a float's bits.
static int parse_float(Parser *parser, Type wanted) {
    Token token = take(&parser->lexer);
    const char *digits = token.start + strlen("0f");
    bool is_whole = strspn(digits, "0123456789abcdefABCDEF") == FLOAT_DIGITS;
    if (!is_whole || digits + FLOAT_DIGITS != token.start + token.length || !fits(F32, wanted)) {
        refuse(&parser->lexer, "Arguments mismatch: the float '%.*s' does not fit here", SPELLING(token));
    }
    return constant_slot(parser, strtoul(digits, NULL, 16), false);
}

static int parse_integer(Parser *parser, Type wanted) {
    int64_t value = take_integer(&parser->lexer);
    if (wanted == PRED) {
        return constant_slot(parser, value != 0, false); // 4.5.3
    }
    if (wanted == F32 || (!is_wide(wanted) && (value < INT32_MIN || value > UINT32_MAX))) {
        refuse(&parser->lexer, "Arguments mismatch: the integer does not fit here");
    }
    return constant_slot(parser, value, is_wide(wanted));
}

static bool is_a(const Instruction *instruction, const char *prefix) {
    return strncmp(instruction->definition->name, prefix, strlen(prefix)) == 0;
}

static int shared_address_slot(Parser *parser, Symbol variable) {
    return constant_slot(parser, region_address(variable.index), true);
}

static int parse_source(Parser *parser, const Instruction *instruction, Type wanted) {
    const char *next = parser->lexer.next.start;
    if (strncasecmp(next, "0f", 2) == 0) {
        return parse_float(parser, wanted);
    }
    if (*next == '-' || isdigit((unsigned char)*next)) {
        return parse_integer(parser, wanted);
    }
    Symbol symbol = look_up(parser, take_name(&parser->lexer));
    bool is_move = is_a(instruction, "mov.");
    if (symbol.kind == SHARED_NAME && is_wide(wanted) && (is_move || is_a(instruction, "cvta.shared."))) {
        return shared_address_slot(parser, symbol);
    }
    bool reads_special = is_move || is_a(instruction, "cvt.");
    return reads_special ? slot_of(parser, symbol, wanted) : ordinary_slot_of(parser, symbol, wanted);
}

// 6.4.1: a register or a variable, and perhaps an offset.
static void parse_address(Parser *parser, Instruction *instruction) {
    Lexer *lexer = &parser->lexer;
    expect(lexer, "[");
    Symbol base = look_up(parser, take_name(lexer));
    if (instruction->definition->action == LOAD_PARAMETER) {
        if (base.kind != PARAMETER_NAME) {
            refuse(lexer, "'%.*s' is not a parameter", SPELLING(base.name));
        }
    } else {
        bool is_variable = base.kind == SHARED_NAME && instruction->definition->space == SHARED;
        int slot = is_variable ? shared_address_slot(parser, base) : slot_of(parser, base, I64);
        instruction->sources[instruction->source_count++] = slot;
    }
    if (take_if(lexer, "+")) {
        instruction->offset = take_integer_within(lexer, INT32_MIN, INT32_MAX);
    }
    expect(lexer, "]");
}

void parse_operands(Parser *parser, Instruction *instruction) {
    const Type *types = instruction->definition->operands;
    for (int i = 0; i < MOST_OPERANDS && types[i] != NO_OPERAND; i++) {
        if (i > 0) {
            expect(&parser->lexer, ",");
        }
        if (types[i] == ADDRESS) {
            parse_address(parser, instruction);
        } else if (types[i] == LABEL) {
            instruction->label = take_name(&parser->lexer);
        } else if (types[i] == BARRIER_NUMBER) {
            take_integer_within(&parser->lexer, 0, LAST_BARRIER);
        } else if (i == 0) {
            instruction->target = parse_register(parser, types[i]);
        } else {
            int slot = parse_source(parser, instruction, types[i]);
            instruction->sources[instruction->source_count++] = slot;
        }
    }
}
