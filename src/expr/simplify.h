/* Constructors that simplify as they build. They may change a result by round-off, and they
 * take 0 x and x - x to be 0 even where x is not finite. */
#pragma once

#include "expr/graph.h"

/* Operands beyond the operation's arity are ignored. */
expr_id expr_apply(struct expr_graph *graph, enum expr_op op, expr_id a, expr_id b, expr_id c);

bool expr_is_constant(const struct expr_graph *graph, expr_id id, double value);

static inline expr_id expr_unary(struct expr_graph *graph, enum expr_op op, expr_id a) {
    return expr_apply(graph, op, a, EXPR_NONE, EXPR_NONE);
}

static inline expr_id expr_binary(struct expr_graph *graph, enum expr_op op, expr_id a, expr_id b) {
    return expr_apply(graph, op, a, b, EXPR_NONE);
}

static inline expr_id expr_reciprocal(struct expr_graph *graph, expr_id a) {
    return expr_binary(graph, EXPR_DIV, expr_constant(graph, 1), a);
}
