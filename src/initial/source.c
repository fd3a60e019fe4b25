#include "initial/source.h"

#include "expr/derivative.h"
#include "expr/simplify.h"

#include <math.h>
#include <stdlib.h>

bool source_init(struct source *source, struct expr_graph *graph, expr_id f) {
    static const char *const given[JET] = {"given", "given,r", "given,z"};
    static const char *const held[JET] = {"held", "held,r", "held,z"};
    *source = (struct source){
        .graph = graph, .f = f, .r = expr_variable(graph, "r"), .z = expr_variable(graph, "z")};
    bool fits = source->r >= 0 && source->z >= 0;
    for (int k = 0; k < JET; k++) {
        source->u[k] = expr_variable(graph, given[k]);
        source->held[k] = expr_variable(graph, held[k]);
        source->slopes[COPY_HELD][k] = expr_partial(graph, f, source->u[k]);
        source->slopes[COPY_FOLLOWS][k] = expr_binary(graph, EXPR_ADD, source->slopes[COPY_HELD][k],
                                                      expr_partial(graph, f, source->held[k]));
        fits = fits && source->u[k] >= 0 && source->held[k] >= 0 &&
               source->slopes[COPY_FOLLOWS][k] >= 0;
    }
    int *uses = fits ? expr_count_uses(graph, &f, 1) : NULL;
    if (!uses)
        return false;
    for (int k = 0; k < JET; k++) {
        source->reads_copy |= uses[source->held[k]] > 0;
        source->reads_gradient |= k != JET_VALUE && uses[source->u[k]] + uses[source->held[k]] > 0;
    }
    free(uses);
    return true;
}

bool source_samples_init(struct source_samples *samples, const struct source *source,
                         const struct flat_space *space, const struct partition along[DIRECTIONS]) {
    const int size = along[RADIAL].nodes * along[TRANSVERSE].nodes;
    *samples = (struct source_samples){
        .source = source,
        .size = size,
        .nodes = space_nodes(space, along),
        .f = calloc((size_t)size, sizeof(double)),
        .slopes = calloc((size_t)size, sizeof *samples->slopes),
        .values = calloc((size_t)source->graph->count, sizeof(double)),
    };
    for (int kind = 0; kind < LINEARISATIONS; kind++) {
        const expr_id *slopes = source->slopes[kind];
        const expr_id roots[] = {source->f, slopes[JET_VALUE], slopes[JET_R], slopes[JET_Z]};
        samples->uses[kind] = expr_count_uses(source->graph, roots, 1 + JET);
        if (!samples->uses[kind])
            return false;
    }
    return samples->nodes && samples->f && samples->slopes && samples->values &&
           (!source->reads_gradient || gradient_init(&samples->gradient, space, along));
}

void source_samples_release(struct source_samples *samples) {
    gradient_release(&samples->gradient);
    free(samples->nodes);
    free(samples->f);
    free(samples->slopes);
    for (int kind = 0; kind < LINEARISATIONS; kind++)
        free(samples->uses[kind]);
    free(samples->values);
    *samples = (struct source_samples){0};
}

static void jet_at(const struct source_samples *samples, const double *v, int k, double jet[JET]) {
    jet[JET_VALUE] = v ? samples->nodes[k].decay * v[k] : 0;
    jet[JET_R] = jet[JET_Z] = 0;
    if (v && samples->source->reads_gradient)
        gradient_at(&samples->gradient, samples->nodes, v, k, jet);
}

const struct node *source_sample(struct source_samples *samples, const double *v,
                                 enum linearisation linearisation) {
    const struct source *source = samples->source;
    double *values = samples->values;
    const struct node *invalid = NULL;
    for (int k = 0; k < samples->size; k++) {
        const struct node *node = &samples->nodes[k];
        double jet[JET];
        jet_at(samples, v, k, jet);
        for (int part = 0; part < JET; part++)
            values[source->u[part]] = values[source->held[part]] = jet[part];
        values[source->r] = node->r;
        values[source->z] = node->z;
        expr_evaluate(source->graph, samples->uses[linearisation], values);
        double sum = samples->f[k] = values[source->f];
        for (int part = 0; part < JET; part++) {
            samples->slopes[k][part] = values[source->slopes[linearisation][part]];
            sum += samples->slopes[k][part];
        }
        if (!isfinite(sum) && (!invalid || node->decay > invalid->decay))
            invalid = node;
    }
    return invalid;
}

void source_change(const struct source_samples *samples, const double *in_v, double *change) {
    for (int k = 0; k < samples->size; k++) {
        const double *slopes = samples->slopes[k];
        change[k] = slopes[JET_VALUE] * in_v[k];
        if (samples->source->reads_gradient) {
            double jet[JET];
            jet_at(samples, in_v, k, jet);
            change[k] +=
                (slopes[JET_R] * jet[JET_R] + slopes[JET_Z] * jet[JET_Z]) / samples->nodes[k].decay;
        }
    }
}

double source_integral(const struct source_samples *samples) {
    double sum = 0;
    for (int k = 0; k < samples->size; k++)
        sum += samples->f[k] * samples->nodes[k].volume;
    return sum;
}
