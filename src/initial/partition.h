/* An interval cut into pieces, each with a Chebyshev series of its own length. */
#pragma once

#include "initial/chebyshev.h"

#include <stdbool.h>

enum { MOST_PIECES = 128, FEWEST_TERMS = 12, MOST_TERMS = 32 };

/* A solution has this many more terms than nodes in a piece, to join it to its neighbours. */
enum { JOINING_TERMS = 2 };

struct piece {
    double from, to;
    int count; /* of its nodes */
    int first; /* the number of nodes before it */
};

struct partition {
    int count, nodes;
    struct piece pieces[MOST_PIECES];
};

/* One piece with the fewest terms. */
void partition_init(struct partition *partition, double from, double to);

/* The piece that holds x, or the nearest. */
int partition_find(const struct partition *partition, double x);

/* Cuts the piece that holds x into two with `count` nodes each. Does nothing, and fails, if there
 * are too many pieces or x is too near an excised region. */
bool partition_cut(struct partition *partition, double x, int count);

void partition_set_count(struct partition *partition, int piece, int count);

double piece_node(const struct piece *piece, int j);

/* The weight of node j in an integral over the piece. */
double piece_weight(const struct piece *piece, int j);

/* Where x lies in the piece, from -1 to 1. */
double piece_argument(const struct piece *piece, double x);

/* The count + JOINING_TERMS polynomials at the argument y, with their derivatives by x. */
void piece_terms(const struct piece *piece, double y, struct chebyshev_term *terms);
