/* A spacetime on a mesh: its fields at one time, and the equations that move them on.
 *
 * If several ranks share the mesh, each calls every function that takes an evolution, with the
 * same arguments, and each gets the same answer unless the function says otherwise. */
#pragma once

#include "hierarchy/patch.h"
#include "kernel/kernel.h"
#include "mesh/exchange.h"
#include "mesh/tree.h"

struct clock {
    double t;
    double proper_time; /* of the observer at r = z = 0 */
    long long steps;
};

/* Expressions in the variables of kernel/variables.h. */
struct expressions {
    const struct expr_graph *graph;
    const expr_id *roots;
    int count;
};

/* Cells of a level that must exist. */
struct demand {
    int level;
    struct box cells;
};

/* Where a mesh is refined. What it points to belongs to whoever set it. */
struct criteria {
    double tolerance; /* of the error estimate; 0 for none */
    struct expressions level;
    const struct demand *demands;
    int demand_count;
    int levels;
    double bytes;
    bool stops; /* when the finest level falls far short of the tolerance */
};

struct evolution {
    const struct kernel *kernel;
    const struct ranks *ranks;
    struct model model;
    double courant, dissipation;
    double tolerance; /* of the paper's scheme's residual */
    struct clock clock;
    struct validity validity; /* of the present state */
    double work;              /* the steps that the cells of leaves have taken */

    struct tree tree;
    struct layout layout;  /* of every block */
    struct patch *patches; /* one for each node */
    struct excised_region excised;
    long long tree_edition, excision_edition; /* each counts the changes to it */
    long long shared_for; /* the edition of the excised region that regrid_share last saw */

    struct criteria criteria;
    double shortfall;    /* the finest level's worst estimate so far, over the tolerance */
    struct links *links; /* between the blocks of a refined mesh; made when needed */
};

/* What became of a request. The text of a refused variable belongs to its graph. */
struct outcome {
    enum { OUTCOME_DONE, OUTCOME_NO_MEMORY, OUTCOME_REFUSED } status;
    const char *variable;
};

static inline bool evolution_is_refined(const struct evolution *evolution) {
    return evolution->ranks != &single_rank;
}

/* Starts an evolution in harmonic gauge, with no blocks yet: refine/regrid.h gives it some. With
 * ranks_alone its mesh is uniform. Order 2, vertices and the paper's formulations go together, and
 * select the paper's scheme. */
void evolution_init(struct evolution *evolution, const struct kernel *kernel,
                    const struct ranks *ranks, const struct grid *grid, int order,
                    struct theory theory);

/* The memory that the fields on so many blocks take. */
double evolution_bytes(const struct evolution *evolution, int blocks);

/* Allocates a node's patch as flat space. */
bool evolution_new_patch(const struct evolution *evolution, int node);

/* Whether the point r = z = 0 is clear of the excision boundary. Its clock stops once it is not. */
bool evolution_has_centre(const struct evolution *evolution);

/* Copy one field's stored values on one block, row by row; excised cells read as 0, and only rank 0
 * gets the values. Call evolution_refresh after writing. */
void evolution_read_field(const struct evolution *evolution, int node, int field, double *values);
void evolution_write_field(struct evolution *evolution, int node, int field, const double *values);

/* Moves values from a node's owner to rank 0. */
void evolution_collect(const struct evolution *evolution, int node, double *values, size_t count);

/* How many steps a level takes in one step of the whole mesh. */
int evolution_substeps(const struct evolution *evolution, int level);

/* Takes a leaf's validity into that of the whole mesh, whose rate is per substep. Slow light counts
 * as no slower than the dissipation, which limits a step too. */
void evolution_add_validity(const struct evolution *evolution, int node, struct validity leaf,
                            struct validity *whole);

static inline struct view evolution_view(const struct evolution *evolution,
                                         const struct patch *patch, int array, double t) {
    return (struct view){&evolution->model, &patch->block, &evolution->layout, patch->arrays[array],
                         t};
}

static inline struct view evolution_present(const struct evolution *evolution, int node) {
    return evolution_view(evolution, &evolution->patches[node], PRESENT, evolution->clock.t);
}
