// Reads a kernel's body: declarations, labels and instructions (4.3 Statements).
#include "Compiler/parser.h"
#include "Machine/addresses.h"
#include "Support/heap.h"

enum { MOST_REGISTERS = 1 << 20, LARGEST_ALIGNMENT = 256 };

static Type parse_type(Lexer *lexer) {
    static const struct {
        const char *name;
        Type type;
    } types[] = {
        {".pred", PRED}, {".b16", B16}, {".b32", B32}, {".s32", I32}, {".u32", I32},
        {".f32", F32},   {".b64", B64}, {".s64", I64}, {".u64", I64}, {".f64", F64},
    };
    Token name = take(lexer);
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        if (spells(name, types[i].name)) {
            return types[i].type;
        }
    }
    refuse(lexer, "Unknown type '%.*s'", SPELLING(name));
}

// 5.1.1: .reg .b32 %r<9>;
static void parse_registers(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Type type = parse_type(lexer);
    Token name = take_name(lexer);
    int count = 0;
    if (take_if(lexer, "<")) {
        count = take_integer_within(lexer, 1, MOST_REGISTERS);
        expect(lexer, ">");
    }
    expect(lexer, ";");
    declare_registers(parser, name, type, count);
}

// 5.4.3 and 5.4.5: .align 4 .b8 name[64]. Returns its bytes.
int parse_byte_array(Parser *parser, Symbol symbol, int most_bytes) {
    Lexer *lexer = &parser->lexer;
    expect(lexer, ".align");
    take_integer_within(lexer, symbol.kind == SHARED_NAME ? WORD_BYTES : 1, LARGEST_ALIGNMENT);
    expect(lexer, ".b8");
    symbol.name = take_name(lexer);
    declare(parser, symbol);
    expect(lexer, "[");
    int bytes = take_integer_within(lexer, 1, most_bytes);
    expect(lexer, "]");
    return bytes;
}

// 5.1.7
static void parse_shared_variable(Parser *parser) {
    Kernel *kernel = parser->kernel;
    int room = MOST_SHARED_BYTES;
    for (int i = 0; i < kernel->shared_count; i++) {
        room -= kernel->shared_sizes[i];
    }
    int bytes = parse_byte_array(parser, (Symbol){.kind = SHARED_NAME, .index = kernel->shared_count}, room);
    expect(&parser->lexer, ";");
    APPEND(kernel->shared_sizes, kernel->shared_count, bytes);
}

static void parse_label_or_instruction(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    Kernel *kernel = parser->kernel;
    Instruction instruction = {.text = lexer->next, .guard = NO_SLOT, .target = NO_SLOT};
    if (take_if(lexer, "@")) {
        instruction.is_guard_negated = take_if(lexer, "!");
        instruction.guard = parse_register(parser, PRED);
    }
    Token name = take_name(lexer);
    if (instruction.guard == NO_SLOT && take_if(lexer, ":")) {
        declare(parser, (Symbol){.name = name, .kind = LABEL_NAME, .index = kernel->length});
        return;
    }
    instruction.definition = find_definition(name.start, name.length);
    if (!instruction.definition) {
        refuse(lexer, "Unknown instruction or modifier in '%.*s'", SPELLING(name));
    }
    parse_operands(parser, &instruction);
    instruction.text.length = (int)(lexer->next.start - instruction.text.start);
    expect(lexer, ";");
    APPEND(kernel->code, kernel->length, instruction);
}

static void resolve_jumps(Parser *parser) {
    Kernel *kernel = parser->kernel;
    for (int i = 0; i < kernel->length; i++) {
        Instruction *instruction = &kernel->code[i];
        if (instruction->definition->action == RETURN) {
            instruction->jump = kernel->length;
        } else if (instruction->definition->action == BRANCH) {
            parser->lexer.line = instruction->text.line;
            Symbol label = look_up(parser, instruction->label);
            if (label.kind != LABEL_NAME) {
                refuse(&parser->lexer, "'%.*s' is not a label", SPELLING(label.name));
            }
            instruction->jump = label.index;
        }
    }
}

void parse_body(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    expect(lexer, "{");
    while (!take_if(lexer, "}")) {
        if (take_if(lexer, ".reg")) {
            parse_registers(parser);
        } else if (take_if(lexer, ".shared")) {
            parse_shared_variable(parser);
        } else if (*lexer->next.start == '.') {
            Token directive = take(lexer);
            refuse(lexer, "Unknown directive '%.*s'", SPELLING(directive));
        } else {
            parse_label_or_instruction(parser);
        }
    }
    resolve_jumps(parser);
}
