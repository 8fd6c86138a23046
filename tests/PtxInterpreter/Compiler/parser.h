// What the parts of the parser share.
#pragma once

#include "Compiler/lexer.h"

typedef struct {
    Token name;
    enum { REGISTER_NAME, PARAMETER_NAME, SHARED_NAME, LABEL_NAME } kind;
    Type type;
    int index; // A register's slot, a shared variable's number, or a label's instruction.
    int count; // Of registers that are declared together, as in %r<9> (5.4.6). Otherwise 0.
} Symbol;

typedef struct {
    Lexer lexer;
    Kernel *kernel;
    Symbol *symbols;
    int symbol_count;
} Parser;

// symbols.c
void declare(Parser *parser, Symbol symbol);
void declare_special_registers(Parser *parser);
void declare_registers(Parser *parser, Token name, Type type, int count);
Symbol look_up(Parser *parser, Token name);
int constant_slot(Parser *parser, uint64_t value, bool is_wide);

// operands.c
int parse_register(Parser *parser, Type wanted);
void parse_operands(Parser *parser, Instruction *instruction);

// statements.c
void parse_body(Parser *parser);
int parse_byte_array(Parser *parser, Symbol symbol, int most_bytes);
