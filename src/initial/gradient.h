/* The gradient of a function that is known at the nodes. */
#pragma once

#include "initial/space.h"

/* A function and its derivatives at one place. */
enum { JET_VALUE, JET_R, JET_Z, JET };

/* What each node of a piece adds to the derivative at one of them. */
struct derivative_row {
    int first, count;
    double weights[MOST_TERMS];
};

struct gradient {
    struct flat_space space;
    int count[DIRECTIONS];
    struct derivative_row *rows[DIRECTIONS];
};

/* Fails if memory runs out. Release the gradient either way. */
bool gradient_init(struct gradient *gradient, const struct flat_space *space,
                   const struct partition along[DIRECTIONS]);
void gradient_release(struct gradient *gradient);

/* Sets the derivatives of u = decay v at node k. */
void gradient_at(const struct gradient *gradient, const struct node *nodes, const double *v, int k,
                 double jet[JET]);
