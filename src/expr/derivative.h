/* Exact derivatives of expressions. */
#pragma once

#include "expr/graph.h"

/* The partial derivative of `root` with respect to a variable node. Each branch of a selection
 * is differentiated on its own, and the jump between them is ignored. */
expr_id expr_partial(struct expr_graph *graph, expr_id root, expr_id variable);
