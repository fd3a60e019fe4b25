#include "evolve/evolution.h"

#include "evolve/ghosts.h"
#include "mesh/boundary.h"
#include "mesh/interpolation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Only so many levels halve the step. Light then crosses a few of the finest cells in a step of the
 * whole mesh, so that regridding, the horizon finder and observers can all act between steps. */
enum { HALVINGS = 4 };

void evolution_init(struct evolution *evolution, const struct kernel *kernel,
                    const struct team *team, const struct grid *grid, int order,
                    struct theory theory) {
    *evolution = (struct evolution){.kernel = kernel, .team = team};
    evolution->model.theory = theory;
    evolution->model.waves = WAVES;
    evolution->model.program.slot_count = FIXED_SLOTS;
    field_table_init(&evolution->model.fields);
    struct tree *tree = &evolution->tree;
    *tree = (struct tree){.grid = *grid, .ghosts = order / 2 + 1};
    for (int axis = 0; axis < AXES; axis++)
        tree->shape[axis] = evolution_is_refined(evolution)
                                ? tree_block_size(grid->cells[axis], tree->ghosts)
                                : grid->cells[axis];
    evolution->layout = block_layout(tree->shape, tree->ghosts, evolution->model.fields.count);
}

static void release_patches(struct evolution *evolution) {
    for (int node = 0; evolution->patches && node < evolution->tree.count; node++)
        patch_release(&evolution->patches[node]);
    free(evolution->patches);
}

void evolution_release(struct evolution *evolution) {
    links_forget(evolution);
    release_patches(evolution);
    tree_release(&evolution->tree);
    cut_release(&evolution->cut);
    expr_program_release(&evolution->model.program);
    *evolution = (struct evolution){0};
}

static int arrays_of(const struct evolution *evolution) {
    return evolution_is_refined(evolution) ? PATCH_ARRAYS : BETWEEN;
}

double evolution_bytes(const struct evolution *evolution, int blocks) {
    return (double)evolution->layout.size * blocks * arrays_of(evolution) * sizeof(double);
}

bool evolution_new_patch(const struct evolution *evolution, int node) {
    const struct tree *tree = &evolution->tree;
    const struct quadrant quadrant = tree->nodes[node].quadrant;
    const struct grid grid = grid_refined(&tree->grid, quadrant.level);
    struct patch *patch = &evolution->patches[node];
    if (!patch_init(patch, &grid, tree_box(tree, quadrant), tree->ghosts, &evolution->layout,
                    arrays_of(evolution)))
        return false;
    cut_apply(&evolution->cut, &tree->grid, quadrant.level, &patch->block);
    return true;
}

static bool same_fields(const struct field_table *a, const struct field_table *b) {
    bool same = a->count == b->count;
    for (int f = 0; same && f < a->count; f++)
        same = strcmp(a->rows[f].name, b->rows[f].name) == 0;
    return same;
}

static void carry_fields_over(const struct evolution *from, struct evolution *to, int node) {
    size_t bytes = (size_t)to->tree.shape[AXIS_R] * sizeof(double);
    for (int f = 0; f < to->model.fields.count; f++) {
        int old = field_table_find(&from->model.fields, to->model.fields.rows[f].name);
        for (int j = 0; old >= 0 && j < to->tree.shape[AXIS_Z]; j++)
            memcpy(to->patches[node].arrays[PRESENT] + layout_index(&to->layout, f, 0, j),
                   from->patches[node].arrays[PRESENT] + layout_index(&from->layout, old, 0, j),
                   bytes);
    }
}

/* Gives `next`, a copy of the evolution with another table of fields, patches of its own. */
static bool lay_out_anew(const struct evolution *evolution, struct evolution *next) {
    next->layout = block_layout(next->tree.shape, next->tree.ghosts, next->model.fields.count);
    next->links = NULL;
    next->patches = calloc((size_t)next->tree.count, sizeof *next->patches);
    bool allocated = next->patches != NULL;
    for (int node = 0; allocated && node < next->tree.count; node++) {
        if (!patch_is_here(&evolution->patches[node]))
            continue;
        allocated = evolution_new_patch(next, node);
        if (allocated)
            carry_fields_over(evolution, next, node);
    }
    if (team_agrees(next->team, allocated))
        return true;
    release_patches(next);
    return false;
}

struct outcome evolution_set_model(struct evolution *evolution, const struct field_table *fields,
                                   struct expressions results, const int *slots) {
    struct expr_output outputs[FIXED_SLOTS];
    for (int k = 0; k < results.count; k++)
        outputs[k] = (struct expr_output){results.roots[k], slots[k]};
    struct evolution next = *evolution;
    struct variable_scope scope = {.fields = fields,
                                   .allowed = NEED_ADM | NEED_D_SHIFT | NEED_GAUGE_SECOND};
    if (!expr_compile(&next.model.program, results.graph, outputs, results.count, FIXED_SLOTS,
                      variable_slot, &scope))
        return (struct outcome){scope.refused ? OUTCOME_REFUSED : OUTCOME_NO_MEMORY, scope.refused};
    next.model.fields = *fields;
    next.model.needs = scope.needs;

    if (!same_fields(fields, &evolution->model.fields)) {
        if (!lay_out_anew(evolution, &next)) {
            expr_program_release(&next.model.program);
            return (struct outcome){OUTCOME_NO_MEMORY, NULL};
        }
        links_forget(evolution);
        release_patches(evolution);
    }
    expr_program_release(&evolution->model.program);
    *evolution = next;
    return (struct outcome){evolution_refresh(evolution) ? OUTCOME_DONE : OUTCOME_NO_MEMORY, NULL};
}

void evolution_set_cut(struct evolution *evolution, struct cut cut) {
    const struct tree *tree = &evolution->tree;
    cut_release(&evolution->cut);
    evolution->cut = cut;
    evolution->cut_edition++;
    links_forget(evolution);
    for (int node = 0; node < tree->count; node++)
        if (patch_is_here(&evolution->patches[node]))
            cut_apply(&cut, &tree->grid, tree->nodes[node].quadrant.level,
                      &evolution->patches[node].block);
}

bool evolution_has_centre(const struct evolution *evolution) {
    const struct tree *tree = &evolution->tree;
    const int level = tree->nodes[tree_leaf_at(tree, (double[AXES]){0, 0})].quadrant.level;
    const struct grid grid = grid_refined(&tree->grid, level);
    const struct interpolation at = interpolation_at(&grid, AXIS_Z, 0, 2 * tree->ghosts);
    return cut_span(&evolution->cut, &tree->grid, level, at.first, at.first + at.count).most == 0;
}

void evolution_collect(const struct evolution *evolution, int node, double *values, size_t count) {
    const struct team *team = evolution->team;
    const int owner = evolution->tree.nodes[node].owner;
    if (owner != 0 && team->rank == owner)
        team->exchange(&(struct message){0, values, count}, 1, NULL, 0);
    else if (owner != 0 && team->rank == 0)
        team->exchange(NULL, 0, &(struct message){owner, values, count}, 1);
}

void evolution_read_field(const struct evolution *evolution, int node, int field, double *values) {
    const struct patch *patch = &evolution->patches[node];
    const size_t nr = (size_t)evolution->tree.shape[AXIS_R];
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++) {
        double *row = values + (size_t)j * nr;
        memcpy(row, patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j),
               nr * sizeof *row);
        memset(row, 0, (size_t)patch->block.first_cell[j] * sizeof *row);
    }
    evolution_collect(evolution, node, values, nr * (size_t)evolution->tree.shape[AXIS_Z]);
}

void evolution_write_field(struct evolution *evolution, int node, int field, const double *values) {
    const struct patch *patch = &evolution->patches[node];
    const size_t nr = (size_t)evolution->tree.shape[AXIS_R];
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++, values += nr)
        memcpy(patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j), values,
               nr * sizeof *values);
}

static bool fill_uniform_ghosts(struct evolution *evolution) {
    const struct field_table *fields = &evolution->model.fields;
    struct patch *patch = evolution->patches;
    if (!links_plan_excision(evolution, patch))
        return false;
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++)
        boundary_fill_row(&patch->block, &evolution->layout, fields->rows, fields->count,
                          patch->arrays[PRESENT], j);
    excision_fill(&patch->excision, &patch->block, &evolution->layout, fields->rows, 0,
                  fields->count, patch->arrays[PRESENT]);
    return true;
}

static bool fill_refined_ghosts(struct evolution *evolution) {
    const double start = team_clock(evolution->team);
    if (!links_make(evolution))
        return false;
    team_charge(evolution->team, TALLY_REPEATING, start);
    /* Parents are made in part from excised cells, whose history a checkpoint does not keep. But
     * until the band is covered, its new cells are still to be interpolated from them. */
    for (int node = 0; evolution->links->excised_level >= 0 && node < evolution->tree.count; node++)
        patch_clear_excised(&evolution->patches[node], &evolution->layout,
                            evolution->model.fields.count);
    ghosts_fill_all(evolution);
    return true;
}

static bool vanishes(const struct evolution *evolution, const struct patch *patch, int field) {
    for (int j = 0; j < patch->block.cells[AXIS_Z]; j++) {
        const double *line = patch->arrays[PRESENT] + layout_index(&evolution->layout, field, 0, j);
        for (int i = patch->block.first_cell[j]; i < patch->block.cells[AXIS_R]; i++)
            if (line[i] != 0)
                return false;
    }
    return true;
}

/* Leaves out the imaginary part of a real scalar, and both parts in vacuum. */
static int count_waves(const struct evolution *evolution) {
    double count = PHI_RE;
    for (int node = 0; node < evolution->tree.count; node++) {
        const struct patch *patch = &evolution->patches[node];
        for (int Y = WAVES - 1; Y >= count && patch_is_here(patch); Y--)
            if (!vanishes(evolution, patch, Y) || !vanishes(evolution, patch, FIRST_MOMENTUM + Y))
                count = Y + 1;
    }
    evolution->team->combine(&count, 1, COMBINE_MAX);
    return (int)count;
}

static struct survey survey_of_all_ranks(const struct evolution *evolution, struct survey mine) {
    double worst[] = {mine.light_rate, !mine.sound};
    evolution->team->combine(worst, 2, COMBINE_MAX);
    return (struct survey){worst[0], worst[1] == 0};
}

bool evolution_refresh(struct evolution *evolution) {
    const struct tree *tree = &evolution->tree;
    if (!(evolution_is_refined(evolution) ? fill_refined_ghosts : fill_uniform_ghosts)(evolution))
        return false;

    struct survey whole = {0, true};
    for (int node = 0; node < tree->count; node++) {
        const struct patch *patch = &evolution->patches[node];
        if (!tree->nodes[node].leaf || !patch_is_here(patch))
            continue;
        const struct view view = evolution_present(evolution, node);
        struct survey own = {0, true};
        evolution->kernel->survey(&view, patch_cells(patch), &own);
        evolution_add_survey(evolution, node, own, &whole);
    }
    evolution->survey = survey_of_all_ranks(evolution, whole);
    evolution->model.waves = count_waves(evolution);
    return true;
}

int evolution_substeps(const struct evolution *evolution, int level) {
    return 1 << greater(0, level - greater(0, evolution->tree.depth - HALVINGS));
}

void evolution_add_survey(const struct evolution *evolution, int node, struct survey own,
                          struct survey *whole) {
    const double rate = fmax(own.light_rate, evolution->patches[node].block.fastest_damping);
    const int level = evolution->tree.nodes[node].quadrant.level;
    whole->light_rate = fmax(whole->light_rate, rate / evolution_substeps(evolution, level));
    whole->sound = whole->sound && own.sound;
}
