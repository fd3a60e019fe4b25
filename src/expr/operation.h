/* The operations that a traced expression is made of. */
#pragma once

enum { EXPR_MAX_ARITY = 3 };

enum expr_op {
    EXPR_CONSTANT,
    EXPR_VARIABLE,
    EXPR_ADD,
    EXPR_SUB,
    EXPR_MUL,
    EXPR_DIV,
    EXPR_NEG,
    EXPR_SQRT,
    EXPR_ABS,
    EXPR_LESS, /* comparisons give 1 or 0 */
    EXPR_LESS_EQUAL,
    EXPR_SELECT, /* condition, value if it is not 0, value if it is */
    /* From here on, each is a call into the math library. */
    EXPR_FLOOR,
    EXPR_EXP,
    EXPR_LOG,
    EXPR_SIN,
    EXPR_COS,
    EXPR_TAN,
    EXPR_ASIN,
    EXPR_ACOS,
    EXPR_SINH,
    EXPR_COSH,
    EXPR_TANH,
    EXPR_ATAN2,
    EXPR_POW,
    EXPR_FMOD,
    EXPR_OP_COUNT
};

/* The names are stored in files, so they never change. */
const char *expr_op_name(enum expr_op op);
int expr_op_arity(enum expr_op op);

/* The operation on plain numbers; operands beyond its arity are ignored. */
double expr_op_apply(enum expr_op op, double a, double b, double c);
