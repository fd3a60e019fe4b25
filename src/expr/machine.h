/* Runs a compiled program on one strip. Included once for each instruction set. */
#pragma once

#include "expr/logarithm.h"
#include "expr/program.h"
#include "expr/vector.h"

/* Eight vectors hide the latency of an operation, and leave AVX2 registers to spare. */
enum { STRIP_VECTORS = 8, STRIP_LENGTH = STRIP_VECTORS * LANES };

typedef real strip[STRIP_VECTORS];

#define MACHINE_CALL(operation, result)                                                            \
    case operation:                                                                                \
        for (int v = 0; v < STRIP_VECTORS; v++)                                                    \
            out[v] = (result);                                                                     \
        break

static __attribute__((noinline)) void machine_call(enum expr_op op, const real *a, const real *b,
                                                   real *out) {
    switch (op) {
        MACHINE_CALL(EXPR_FLOOR, VECTOR_MATH(floor, )(a[v]));
        MACHINE_CALL(EXPR_EXP, VECTOR_MATH(exp, u10)(a[v]));
        MACHINE_CALL(EXPR_SIN, VECTOR_MATH(sin, u35)(a[v]));
        MACHINE_CALL(EXPR_COS, VECTOR_MATH(cos, u35)(a[v]));
        MACHINE_CALL(EXPR_TAN, VECTOR_MATH(tan, u35)(a[v]));
        MACHINE_CALL(EXPR_ASIN, VECTOR_MATH(asin, u35)(a[v]));
        MACHINE_CALL(EXPR_ACOS, VECTOR_MATH(acos, u35)(a[v]));
        MACHINE_CALL(EXPR_SINH, VECTOR_MATH(sinh, u10)(a[v]));
        MACHINE_CALL(EXPR_COSH, VECTOR_MATH(cosh, u10)(a[v]));
        MACHINE_CALL(EXPR_TANH, VECTOR_MATH(tanh, u35)(a[v]));
        MACHINE_CALL(EXPR_ATAN2, VECTOR_MATH(atan2, u35)(a[v], b[v]));
        MACHINE_CALL(EXPR_POW, VECTOR_MATH(pow, u10)(a[v], b[v]));
        MACHINE_CALL(EXPR_FMOD, VECTOR_MATH(fmod, )(a[v], b[v]));
    case EXPR_LOG:
        logarithms(a, out, STRIP_VECTORS);
        break;
    default:
        break;
    }
}

#define MACHINE_CASE(opcode, result)                                                               \
    case opcode:                                                                                   \
        FOR_RANGE (v, 0, STRIP_VECTORS)                                                            \
            x[v] = (result);                                                                       \
        break

/* expr_program_prepare must have filled the uniform slots. */
static __attribute__((noinline)) void machine_run(const struct expr_program *program,
                                                  strip *slots) {
    const struct expr_instruction *end = program->instructions + program->instruction_count;
    real x[STRIP_VECTORS] = {0};
    for (const struct expr_instruction *now = program->instructions; now < end; now++) {
        const real *a = slots[now->a];
        const real *b = slots[now->b];
        switch (now->opcode) {
            MACHINE_CASE(OPCODE_LOAD, a[v]);
            MACHINE_CASE(OPCODE_PRODUCT, a[v] * b[v]);
            MACHINE_CASE(OPCODE_ADD, x[v] + a[v]);
            MACHINE_CASE(OPCODE_SUB, x[v] - a[v]);
            MACHINE_CASE(OPCODE_SUB_FROM, a[v] - x[v]);
            MACHINE_CASE(OPCODE_MUL, x[v] * a[v]);
            MACHINE_CASE(OPCODE_DIV, x[v] / a[v]);
            MACHINE_CASE(OPCODE_DIV_INTO, a[v] / x[v]);
            MACHINE_CASE(OPCODE_ADD_PRODUCT, x[v] + a[v] * b[v]);
            MACHINE_CASE(OPCODE_SUB_PRODUCT, x[v] - a[v] * b[v]);
            MACHINE_CASE(OPCODE_PRODUCT_MINUS, a[v] * b[v] - x[v]);
            MACHINE_CASE(OPCODE_NEG, -x[v]);
            MACHINE_CASE(OPCODE_SQRT, real_sqrt(x[v]));
            MACHINE_CASE(OPCODE_ABS, real_abs(x[v]));
            MACHINE_CASE(OPCODE_LESS, real_select(x[v] < a[v], real_from(1), real_from(0)));
            MACHINE_CASE(OPCODE_LESS_EQUAL, real_select(x[v] <= a[v], real_from(1), real_from(0)));
            MACHINE_CASE(OPCODE_SELECT, real_select(x[v] != 0, a[v], b[v]));
        case OPCODE_CALL:
            machine_call(now->op, a, b, slots[now->store]);
            /* Were x live across the call, the compiler would keep it in memory throughout. */
            FOR_RANGE (v, 0, STRIP_VECTORS)
                x[v] = real_from(0);
            continue;
        }
        if (now->store != EXPR_NO_SLOT) {
            real *out = slots[now->store];
            FOR_RANGE (v, 0, STRIP_VECTORS)
                out[v] = x[v];
        }
    }
}
