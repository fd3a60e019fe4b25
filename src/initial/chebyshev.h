/* Chebyshev series on [-1, 1], sampled at the zeros of T_count. */
#pragma once

double chebyshev_node(int j, int count);

/* The weight of node j in an integral over [-1, 1]. */
double chebyshev_weight(int j, int count);

/* matrix[k * count + j] is what the value at node j adds to the coefficient of T_k. */
void chebyshev_analysis(int count, double *matrix);

struct chebyshev_term {
    double value, first, second;
};

/* T_k and its derivatives at y, for each k < count. */
void chebyshev_terms(double y, int count, struct chebyshev_term *terms);

/* T_k(y) for each k < count. */
void chebyshev_values(double y, int count, double *values);
