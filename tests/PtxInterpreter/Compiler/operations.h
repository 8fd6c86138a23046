// What each computing instruction does to a thread's values. Only arithmetic.c includes this.
#pragma once

#include "Compiler/instructions.h"
#include "Machine/addresses.h"

#include <math.h>

// The target may be a source too, but no lane reads another's value, so the loop can be vectorised.
#define OPERATION(name, view, value)                                                      \
    static void name(Row *d, const Row *a, const Row *b, const Row *c) {                  \
        (void)b, (void)c;                                                                 \
        _Pragma("omp simd") for (int i = 0; i < WARP_SIZE; i++) { d->view[i] = (value); } \
    }

// 9.7.1 Integer Arithmetic Instructions. Results wrap around, as unsigned ones do in C.
OPERATION(add, u, a->u[i] + b->u[i])
OPERATION(subtract, u, a->u[i] - b->u[i])
OPERATION(multiply, u, a->u[i] * b->u[i])
OPERATION(multiply_add, u, a->u[i] * b->u[i] + c->u[i])
OPERATION(multiply_unsigned_to_wide, wide, (uint64_t)a->u[i] * b->u[i])
OPERATION(multiply_signed_to_wide, wide, (int64_t)a->s[i] * b->s[i])
OPERATION(add_wide, wide, a->wide[i] + b->wide[i])
OPERATION(multiply_wide, wide, a->wide[i] * b->wide[i])
OPERATION(negate, u, -a->u[i])
OPERATION(absolute, u, a->s[i] < 0 ? -a->u[i] : a->u[i])
OPERATION(minimum, s, a->s[i] < b->s[i] ? a->s[i] : b->s[i])
OPERATION(maximum, s, a->s[i] > b->s[i] ? a->s[i] : b->s[i])

// 9.7.1.8 div and 9.7.1.9 rem. The manual writes them in C, and leaves a negative remainder to the machine; here the
// quotient rounds towards zero, as in C. Only an idle lane gets this far with a divisor of zero.
static inline uint32_t quotient(int32_t a, int32_t b) { return b == 0 ? 0 : (uint32_t)((int64_t)a / b); }
OPERATION(divide, u, quotient(a->s[i], b->s[i]))
OPERATION(remainder_of, u, a->u[i] - quotient(a->s[i], b->s[i]) * b->u[i])

// 9.7.3 Floating-Point Instructions: IEEE 754, to nearest even, with subnormals. NVIDIA's compiler may fuse a plain
// mul and add; the interpreter never does.
OPERATION(add_floats, f, a->f[i] + b->f[i])
OPERATION(subtract_floats, f, a->f[i] - b->f[i])
OPERATION(multiply_floats, f, a->f[i] * b->f[i])
OPERATION(fused_multiply_add, f, fmaf(a->f[i], b->f[i], c->f[i]))
OPERATION(divide_floats, f, a->f[i] / b->f[i])
OPERATION(reciprocal, f, 1 / a->f[i])
OPERATION(square_root, f, sqrtf(a->f[i]))
OPERATION(negate_float, f, -a->f[i])
OPERATION(absolute_float, f, fabsf(a->f[i]))

// 9.7.6.2 setp, with 9.3.1.1 Integer and Bit-Size Comparisons.
OPERATION(equal, u, a->u[i] == b->u[i])
OPERATION(unequal, u, a->u[i] != b->u[i])
OPERATION(less, u, a->s[i] < b->s[i])
OPERATION(at_most, u, a->s[i] <= b->s[i])
OPERATION(greater, u, a->s[i] > b->s[i])
OPERATION(at_least, u, a->s[i] >= b->s[i])
OPERATION(higher, u, a->u[i] > b->u[i])

// 9.3.1.2 Floating Point Comparisons. With a NaN the ordered ones are false, even `ne`, and the unordered ones true.
#define FLOAT_COMPARISONS(name, relation)                                                     \
    OPERATION(name##_ordered, u, !isunordered(a->f[i], b->f[i]) & (a->f[i] relation b->f[i])) \
    OPERATION(name##_unordered, u, isunordered(a->f[i], b->f[i]) | (a->f[i] relation b->f[i]))
FLOAT_COMPARISONS(equal, ==)
FLOAT_COMPARISONS(unequal, !=)
FLOAT_COMPARISONS(less, <)
FLOAT_COMPARISONS(at_most, <=)
FLOAT_COMPARISONS(greater, >)
FLOAT_COMPARISONS(at_least, >=)

// 9.7.6.3 selp.
OPERATION(choose, u, c->u[i] ? a->u[i] : b->u[i])
OPERATION(choose_wide, wide, c->u[i] ? a->wide[i] : b->wide[i])

// 9.7.8 Logic and Shift Instructions. A shift's amount is unsigned, and is clamped to the register's width.
OPERATION(both, u, a->u[i] & b->u[i])
OPERATION(either, u, a->u[i] | b->u[i])
OPERATION(differ, u, a->u[i] ^ b->u[i])
OPERATION(invert, u, ~a->u[i])
OPERATION(deny, u, !a->u[i])
OPERATION(shift_left, u, b->u[i] < 32 ? a->u[i] << b->u[i] : 0)
OPERATION(shift_left_wide, wide, b->u[i] < 64 ? a->wide[i] << b->u[i] : 0)
OPERATION(shift_right_unsigned, u, b->u[i] < 32 ? a->u[i] >> b->u[i] : 0)
OPERATION(shift_right_signed, s, a->s[i] >> (b->u[i] < 32 ? b->u[i] : 31))

// 9.7.9.3 mov and 9.7.9.20 cvta. A global address is its own generic address.
OPERATION(copy, u, a->u[i])
OPERATION(copy_wide, wide, a->wide[i])
OPERATION(shared_to_generic, wide, a->wide[i] + SHARED_WINDOW)
OPERATION(generic_to_shared, wide, a->wide[i] - SHARED_WINDOW)

// 9.7.9.21 cvt, with 6.5.1 Scalar Conversions: the source's type decides how an integer is extended.
// A float saturates on its way to an integer, and NaN gives 0.
static inline int32_t truncated(float value) {
    if (isnan(value)) {
        return 0;
    }
    if (fabsf(value) < 0x1p31F) {
        return (int32_t)value;
    }
    return value < 0 ? INT32_MIN : INT32_MAX;
}
OPERATION(extend_with_zeros, wide, a->u[i])
OPERATION(extend_with_sign, wide, (int64_t)a->s[i])
OPERATION(round_down, f, floorf(a->f[i]))
OPERATION(integer_to_float, f, (float)a->s[i])
OPERATION(float_to_integer, s, truncated(a->f[i]))
