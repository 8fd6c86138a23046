#include "Compiler/lexer.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Dots belong to words, so that an instruction comes whole with its modifiers.
static bool is_in_word(char letter) { return isalnum((unsigned char)letter) || (letter && strchr("_$%.", letter)); }

static Token scan(const char *at, int line) {
    for (;;) {
        if (strncmp(at, "//", 2) == 0) {
            at += strcspn(at, "\n");
        }
        if (!isspace((unsigned char)*at)) {
            break;
        }
        line += *at++ == '\n';
    }
    int length = 0;
    while (is_in_word(at[length])) {
        length++;
    }
    bool is_mark = length == 0 && *at;
    return (Token){at, is_mark ? 1 : length, line};
}

void lexer_start(Lexer *lexer, const char *text) { lexer->next = scan(text, 1); }

void refuse(Lexer *lexer, const char *format, ...) {
    int length =
        snprintf(lexer->refusal, LONGEST_FAULT, "ptxas application ptx input, line %d; error   : ", lexer->line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(lexer->refusal + length, LONGEST_FAULT - length, format, arguments);
    va_end(arguments);
    longjmp(lexer->on_refusal, 1);
}

bool spells(Token token, const char *text) { return same_spelling(token, (Token){text, (int)strlen(text), 0}); }

bool same_spelling(Token a, Token b) { return a.length == b.length && memcmp(a.start, b.start, a.length) == 0; }

Token take(Lexer *lexer) {
    Token token = lexer->next;
    lexer->line = token.line;
    if (token.length == 0) {
        refuse(lexer, "Unexpected end of the text");
    }
    lexer->next = scan(token.start + token.length, token.line);
    return token;
}

bool take_if(Lexer *lexer, const char *text) {
    bool is_next = spells(lexer->next, text);
    if (is_next) {
        take(lexer);
    }
    return is_next;
}

void expect(Lexer *lexer, const char *text) {
    Token token = take(lexer);
    if (!spells(token, text)) {
        refuse(lexer, "Expected '%s' and found '%.*s'", text, SPELLING(token));
    }
}

Token take_name(Lexer *lexer) {
    Token token = take(lexer);
    if (!isalpha((unsigned char)*token.start) && !strchr("_$%", *token.start)) {
        refuse(lexer, "Expected a name and found '%.*s'", SPELLING(token));
    }
    return token;
}

int64_t take_integer(Lexer *lexer) {
    bool is_negative = take_if(lexer, "-");
    Token token = take(lexer);
    char *end;
    errno = 0;
    uint64_t magnitude = strtoull(token.start, &end, 0);
    end += *end == 'U';
    if (!isdigit((unsigned char)*token.start) || errno || end != token.start + token.length) {
        refuse(lexer, "Expected an integer and found '%.*s'", SPELLING(token));
    }
    return (int64_t)(is_negative ? -magnitude : magnitude);
}

int take_integer_within(Lexer *lexer, int least, int most) {
    int64_t value = take_integer(lexer);
    if (value < least || value > most) {
        refuse(lexer, "%" PRId64 " is not between %d and %d", value, least, most);
    }
    return (int)value;
}
