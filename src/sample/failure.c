#include "sample/failure.h"

#include "sample/sampler.h"

#include <math.h>
#include <stdio.h>

static void describe(struct failure *failure, enum failure_kind kind, const char *quantity) {
    failure->kind = kind;
    snprintf(failure->quantity, sizeof failure->quantity, "%s", quantity);
}

static void diagnose_cell(const struct view *view, int i, int j, struct failure *failure) {
    const struct field_table *fields = &view->model->fields;
    double y[MAX_FIELDS] = {0};
    for (int f = 0; f < fields->count; f++) {
        y[f] = view->state[layout_index(view->layout, f, i, j)] + fields->rows[f].at_infinity;
        if (!isfinite(y[f])) {
            /* Users know a momentum by its field. */
            bool momentum = f >= FIRST_MOMENTUM && f < FIRST_TRACED_FIELD;
            describe(failure, FAILURE_NOT_FINITE,
                     fields->rows[momentum ? f - BUILTIN_FIELDS : f].name);
            return;
        }
    }
    const char *quantity = y[G_RR] <= 0                             ? "g_rr"
                           : y[G_ZZ] <= 0                           ? "g_zz"
                           : y[SPHERE_W] <= 0                       ? "W"
                           : y[G_RR] * y[G_ZZ] <= y[G_RZ] * y[G_RZ] ? "det_gamma"
                                                                    : "alpha^2";
    describe(failure, FAILURE_NOT_POSITIVE, quantity);
}

static bool is_finite_on(const struct evolution *evolution, const struct view *view,
                         struct box cell, const char *name) {
    struct expr_graph graph;
    expr_graph_init(&graph, 1);
    expr_id root = expr_variable(&graph, name);
    double value = 0;
    struct sampler sampler;
    if (root != EXPR_NONE &&
        sampler_init(&sampler, evolution, (struct expressions){&graph, &root, 1}, false).status ==
            OUTCOME_DONE) {
        sampler_run(&sampler, *view, cell, 0, &value);
        sampler_release(&sampler);
    }
    expr_graph_release(&graph);
    return isfinite(value);
}

static void blame_traced(const struct evolution *evolution, const struct view *before,
                         struct box cell, struct failure *failure) {
    static const char *const results[] = {"H_t",   "H_r",   "H_z",   "kappa", "V",     "dV",
                                          "dH_tt", "dH_tr", "dH_tz", "dH_rr", "dH_rz", "dH_zz"};
    for (size_t k = 0; k < sizeof results / sizeof results[0]; k++) {
        if (!is_finite_on(evolution, before, cell, results[k])) {
            describe(failure, FAILURE_TRACED, results[k]);
            failure->t = before->t;
            return;
        }
    }
}

/* The kernel's own check judges each cell, so that the two can never disagree. It starts on a
 * whole vector, so it is asked about ever longer runs of cells. */
struct failure failure_find(const struct evolution *evolution, const struct view *view,
                            const struct view *before) {
    const struct block *block = view->block;
    struct failure failure = {FAILURE_TOO_FAST, "alpha", view->t, {0, 0}, 0};
    struct validity validity = {0, true};
    for (int j = 0; j < block->cells[AXIS_Z]; j++)
        for (int i = 0; i < block->cells[AXIS_R]; i++) {
            double fastest = validity.light_rate;
            evolution->kernel->check(view, (struct box){{i - i % BLOCK_PADDING, j}, {i + 1, j + 1}},
                                     &validity);
            if (validity.valid && validity.light_rate == fastest)
                continue;
            failure.position[AXIS_R] = block->axis[AXIS_R].position[i];
            failure.position[AXIS_Z] = block->axis[AXIS_Z].position[j];
            if (validity.valid)
                continue;
            diagnose_cell(view, i, j, &failure);
            if (before && failure.kind == FAILURE_NOT_FINITE)
                blame_traced(evolution, before, (struct box){{i, j}, {i + 1, j + 1}}, &failure);
            return failure;
        }
    return failure;
}

struct failure failure_search(const struct evolution *evolution, struct search search) {
    const struct tree *tree = &evolution->tree;
    const struct ranks *ranks = evolution->ranks;
    double worst = -1;
    int culprit = NO_NODE;
    for (int node = search.first; node < search.end; node++) {
        const struct patch *patch = &evolution->patches[node];
        if (!tree->nodes[node].leaf || !patch_is_here(patch))
            continue;
        const struct view view = evolution_view(evolution, patch, search.array, search.t);
        struct validity validity = {0, true};
        evolution->kernel->check(&view, patch_cells(patch), &validity);
        const double speed = validity.valid
                                 ? ldexp(validity.light_rate, -tree->nodes[node].quadrant.level)
                                 : INFINITY;
        if (speed >= worst) {
            worst = speed;
            culprit = node;
        }
    }
    double worst_of_all = worst;
    ranks->combine(&worst_of_all, 1, COMBINE_MAX);
    double chosen = worst == worst_of_all ? culprit : NO_NODE;
    ranks->combine(&chosen, 1, COMBINE_MAX);

    struct failure failure = {.kind = FAILURE_TOO_FAST, .t = search.t};
    if (chosen == NO_NODE)
        return failure;
    const struct patch *patch = &evolution->patches[(int)chosen];
    if (patch_is_here(patch)) {
        const struct view view = evolution_view(evolution, patch, search.array, search.t);
        const struct view before =
            evolution_view(evolution, patch, greater(search.before, PRESENT), search.t_before);
        failure = failure_find(evolution, &view, search.before == NO_ARRAY ? NULL : &before);
    }
    ranks->broadcast(&failure, sizeof failure, tree->nodes[(int)chosen].owner);
    return failure;
}
