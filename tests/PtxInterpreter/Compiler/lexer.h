// Cuts PTX into words and marks (4 Syntax).
#pragma once

#include "Compiler/kernel.h"

#include <setjmp.h>

typedef struct {
    Token next; // Empty at the end of the text.
    int line;   // Of the last token taken.
    char *refusal;
    jmp_buf on_refusal;
} Lexer;

// For "%.*s".
#define SPELLING(token) (token).length, (token).start

void lexer_start(Lexer *lexer, const char *text);

// Words the error as NVIDIA's assembler does, and jumps to `on_refusal`.
_Noreturn void refuse(Lexer *lexer, const char *format, ...) FORMATS(2);

bool spells(Token token, const char *text);
bool same_spelling(Token a, Token b);

Token take(Lexer *lexer);
bool take_if(Lexer *lexer, const char *text);
void expect(Lexer *lexer, const char *text);
Token take_name(Lexer *lexer);

// Takes an integer with its sign (4.5.1), as 64 bits.
int64_t take_integer(Lexer *lexer);
int take_integer_within(Lexer *lexer, int least, int most);
