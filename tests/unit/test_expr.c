/* Simplification, and the programs that expressions compile to. */
#include "expr/derivative.h"
#include "expr/machine.h"
#include "expr/simplify.h"
#include "support.h"

#include <stdlib.h>
#include <string.h>

enum { X_SLOT, Y_SLOT, FIRST_OUTPUT, MOST_OUTPUTS = 6, FIRST_FREE = FIRST_OUTPUT + MOST_OUTPUTS };

static const double TIME = 0.3;

static struct expr_graph graph;
static expr_id t, x, y;

static int open_graph(void **state) {
    (void)state;
    expr_graph_init(&graph, 10000);
    t = expr_variable(&graph, "t");
    x = expr_variable(&graph, "x");
    y = expr_variable(&graph, "y");
    return 0;
}

static int close_graph(void **state) {
    (void)state;
    expr_graph_release(&graph);
    return 0;
}

static expr_id number(double value) {
    return expr_constant(&graph, value);
}

static expr_id of(enum expr_op op, expr_id a) {
    return expr_unary(&graph, op, a);
}

static expr_id join(expr_id a, enum expr_op op, expr_id b) {
    return expr_binary(&graph, op, a, b);
}

static void equal_expressions_are_one_node(void **state) {
    (void)state;
    assert_int_equal(expr_variable(&graph, "x"), x);
    assert_int_equal(join(x, EXPR_ADD, y), join(y, EXPR_ADD, x));
    assert_int_equal(join(x, EXPR_MUL, t), join(t, EXPR_MUL, x));
    assert_int_not_equal(join(x, EXPR_SUB, y), join(y, EXPR_SUB, x));
    assert_int_equal(number(NAN), number(NAN));
    assert_int_not_equal(number(0.0), number(-0.0));
    const expr_id early = of(EXPR_SIN, x);
    for (int k = 0; k < 1000; k++)
        number(k);
    assert_int_equal(of(EXPR_SIN, x), early);
}

static void identities_are_applied(void **state) {
    (void)state;
    assert_int_equal(join(number(2), EXPR_POW, number(3)), number(8));
    assert_int_equal(join(x, EXPR_ADD, number(0)), x);
    assert_int_equal(join(number(1), EXPR_MUL, x), x);
    assert_int_equal(join(x, EXPR_DIV, number(1)), x);
    assert_int_equal(join(x, EXPR_MUL, number(0)), number(0));
    assert_int_equal(join(x, EXPR_SUB, x), number(0));
    assert_int_equal(of(EXPR_NEG, of(EXPR_NEG, x)), x);
    assert_int_equal(join(x, EXPR_ADD, of(EXPR_NEG, y)), join(x, EXPR_SUB, y));
    assert_int_equal(join(x, EXPR_POW, number(2)), join(x, EXPR_MUL, x));
    assert_int_equal(join(x, EXPR_POW, number(0.5)), of(EXPR_SQRT, x));
    assert_int_equal(expr_apply(&graph, EXPR_SELECT, t, x, x), x);
    assert_int_equal(expr_apply(&graph, EXPR_SELECT, number(0), x, y), y);
    assert_int_equal(join(t, EXPR_MUL, join(number(2), EXPR_MUL, x)),
                     join(join(number(2), EXPR_MUL, t), EXPR_MUL, x));
    assert_int_equal(expr_partial(&graph, of(EXPR_EXP, y), x), number(0));
}

static void a_full_graph_gives_none_and_stays_usable(void **state) {
    (void)state;
    const expr_id root = of(EXPR_SQRT, join(x, EXPR_POW, y));
    const int size = graph.count;
    expr_id slope = EXPR_NONE;
    for (graph.limit = size; slope == EXPR_NONE; graph.limit++) {
        slope = expr_partial(&graph, root, x);
        assert_true(graph.count <= graph.limit);
    }
    assert_true(graph.limit > size + 5);
    assert_int_equal(expr_partial(&graph, root, x), slope);
    assert_int_equal(join(EXPR_NONE, EXPR_MUL, number(0)), EXPR_NONE);
}

static int slot_of(void *context, const char *name) {
    (void)context;
    return strcmp(name, "x") == 0 ? X_SLOT : strcmp(name, "y") == 0 ? Y_SLOT : EXPR_NO_SLOT;
}

static void check_same(double found, double expected) {
    if (isnan(expected) ? !isnan(found) : found != expected)
        fail_msg("found %.17g, not %.17g", found, expected);
}

/* Runs the roots' program twice, compares it with expr_evaluate, and returns its own slots. */
static int check_program(const expr_id *roots, int count) {
    struct expr_output outputs[MOST_OUTPUTS];
    for (int k = 0; k < count; k++)
        outputs[k] = (struct expr_output){roots[k], FIRST_OUTPUT + k};
    struct expr_program program;
    assert_true(expr_compile(&program, &graph, outputs, count, FIRST_FREE, slot_of, NULL));

    static strip slots[256];
    static double values[10000];
    assert_true(program.slot_count <= 256);
    memset(slots, 0xff, sizeof slots); /* NaN */
    expr_program_prepare(&program, TIME, (double *)slots, STRIP_LENGTH);
    int *uses = expr_count_uses(&graph, roots, count);
    for (int run = 0; run < 2; run++) {
        double inputs[2][STRIP_LENGTH];
        for (int i = 0; i < STRIP_LENGTH; i++) {
            inputs[X_SLOT][i] = random_below(9) - 4; /* so that comparisons often tie */
            inputs[Y_SLOT][i] = random_below(9) / 2.0 - 2;
        }
        memcpy(slots, inputs, sizeof inputs);
        machine_run(&program, slots);
        assert_memory_equal(slots, inputs, sizeof inputs);
        for (int i = 0; i < STRIP_LENGTH; i++) {
            values[t] = TIME;
            values[x] = inputs[X_SLOT][i];
            values[y] = inputs[Y_SLOT][i];
            expr_evaluate(&graph, uses, values);
            for (int k = 0; k < count; k++) {
                double found = slots[FIRST_OUTPUT + k][i / LANES][i % LANES];
                check_same(found, values[roots[k]]);
            }
        }
    }
    const int own_slots = program.slot_count - FIRST_FREE;
    free(uses);
    expr_program_release(&program);
    return own_slots;
}

static void outputs_may_repeat_anything(void **state) {
    (void)state;
    const expr_id sum = join(x, EXPR_ADD, y);
    const expr_id uniform = join(t, EXPR_MUL, number(3));
    const expr_id inputs[] = {x, x, t, t, number(3), number(3)};
    const expr_id shared[] = {sum, join(sum, EXPR_MUL, uniform), sum, uniform, uniform, y};
    check_program(inputs, 6);
    check_program(shared, 6);
}

static void slots_are_used_again(void **state) {
    (void)state;
    expr_id value = x;
    for (int k = 0; k < 500; k++)
        value = of(EXPR_FLOOR, join(join(value, EXPR_MUL, y), EXPR_SUB, of(EXPR_ABS, value)));
    const int slots = check_program(&value, 1);
    assert_true(slots >= 1 && slots <= 3);
}

static void an_unknown_variable_is_refused(void **state) {
    (void)state;
    const struct expr_output output = {join(x, EXPR_ADD, expr_variable(&graph, "w")), FIRST_OUTPUT};
    struct expr_program program;
    assert_false(expr_compile(&program, &graph, &output, 1, FIRST_FREE, slot_of, NULL));
}

/* Only operations that round alike everywhere, so that the results must be identical. */
static void random_programs_match_the_scalar_evaluator(void **state) {
    static const enum expr_op ops[] = {
        EXPR_ADD,  EXPR_ADD, EXPR_SUB,  EXPR_SUB,        EXPR_MUL,    EXPR_MUL, EXPR_DIV,
        EXPR_SQRT, EXPR_NEG, EXPR_LESS, EXPR_LESS_EQUAL, EXPR_SELECT, EXPR_ABS, EXPR_FLOOR};
    for (int trial = 0; trial < 3000; trial++) {
        close_graph(state);
        open_graph(state);
        expr_id pool[48] = {number(2), t, x, y};
        const int size = 6 + random_below(42);
        for (int k = 4; k < size; k++) {
            expr_id operand[EXPR_MAX_ARITY];
            for (int o = 0; o < EXPR_MAX_ARITY; o++)
                operand[o] = pool[random_below(2) ? k - 1 - random_below(3) : random_below(k)];
            pool[k] = expr_intern(&graph, ops[random_below(sizeof ops / sizeof *ops)], operand[0],
                                  operand[1], operand[2]);
        }
        expr_id roots[MOST_OUTPUTS] = {pool[size - 1]};
        for (int k = 1; k < MOST_OUTPUTS; k++)
            roots[k] = pool[random_below(size)];
        check_program(roots, 1 + random_below(MOST_OUTPUTS));
    }
}

static void logarithms_are_within_three_roundings(void **state) {
    (void)state;
    const double unusual[] = {0, -1, INFINITY, NAN, DBL_MIN / 8, DBL_MIN, DBL_MAX, 1, M_SQRT2};
    for (int trial = 0; trial < 30000; trial++) {
        strip given, found;
        for (int i = 0; i < STRIP_LENGTH; i++)
            given[i / LANES][i % LANES] = exp(ldexp(random_between(-700, 700), -random_below(60)));
        if (trial % 2)
            given[random_below(STRIP_VECTORS)][random_below(LANES)] = unusual[trial / 2 % 9];
        memcpy(found, given, sizeof found);
        logarithms(found, found, STRIP_VECTORS);
        for (int i = 0; i < STRIP_LENGTH; i++) {
            const double exact = log(given[i / LANES][i % LANES]);
            const double value = found[i / LANES][i % LANES];
            if (isfinite(exact))
                assert_near(value, exact, 3 * DBL_EPSILON * fabs(exact));
            else
                check_same(value, exact);
        }
    }
}

#define WITH_GRAPH(test) cmocka_unit_test_setup_teardown(test, open_graph, close_graph)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_GRAPH(equal_expressions_are_one_node),
        WITH_GRAPH(identities_are_applied),
        WITH_GRAPH(a_full_graph_gives_none_and_stays_usable),
        WITH_GRAPH(outputs_may_repeat_anything),
        WITH_GRAPH(slots_are_used_again),
        WITH_GRAPH(an_unknown_variable_is_refused),
        WITH_GRAPH(random_programs_match_the_scalar_evaluator),
        cmocka_unit_test(logarithms_are_within_three_roundings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
