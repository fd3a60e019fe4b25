/* What an expression amounts to on each leaf. */
#pragma once

#include "hierarchy/evolution.h"

/* They are all numbers, so that the ranks can add them up. */
struct summary {
    double largest;  /* NaN if there is one */
    double at[AXES]; /* its cell, in the grid of the leaf's level */
    double total;
    double cells; /* that are not excised */
};

/* Fills a summary, which must start as zeros, for each leaf. Excised cells count as `excised`. With
 * `factors`, one for each cell of a block along each axis, the total weighs a cell by them and by
 * its area. */
struct outcome summarize(const struct evolution *evolution, struct expressions expression,
                         double excised, const double *const *factors, struct summary *summaries);
