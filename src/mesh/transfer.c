#include "mesh/transfer.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))

enum { MOST_GHOSTS = 4, WIDEST = 2 * MOST_GHOSTS, CHUNK = 32 /* target cells at a time */ };

/* Lagrange's weights, for 3 and 4 ghost cells: at the middle of the stencil, and a quarter of a
 * cell above and below the middle. */
static const double middle_weights[2][WIDEST] = {
    {3 / 256., -25 / 256., 150 / 256., 150 / 256., -25 / 256., 3 / 256.},
    {-5 / 2048., 49 / 2048., -245 / 2048., 1225 / 2048., 1225 / 2048., -245 / 2048., 49 / 2048.,
     -5 / 2048.}};
static const double quarter_weights[2][2][WIDEST] = {
    {{63 / 8192., -495 / 8192., 2310 / 8192., 6930 / 8192., -693 / 8192., 77 / 8192.},
     {77 / 8192., -693 / 8192., 6930 / 8192., 2310 / 8192., -495 / 8192., 63 / 8192.}},
    {{-429 / 262144., 4095 / 262144., -19305 / 262144., 75075 / 262144., 225225 / 262144.,
      -27027 / 262144., 5005 / 262144., -495 / 262144.},
     {-495 / 262144., 5005 / 262144., -27027 / 262144., 225225 / 262144., 75075 / 262144.,
      -19305 / 262144., 4095 / 262144., -429 / 262144.}}};

/* Strips of ghost cells are too narrow to pay for a call of memcpy. */
INLINE void copy_lines(const struct transfer *transfer, int width, const double *from,
                       struct layout from_layout, double *to, struct layout to_layout) {
    for (int j = 0; j < transfer->size[AXIS_Z]; j++)
        for (int f = 0; f < transfer->fields; f++)
            memcpy(to + j * to_layout.row + f * to_layout.line,
                   from + j * from_layout.row + f * from_layout.line, (size_t)width * sizeof *to);
}

/* The first source cell of a target cell's stencil. */
INLINE int stencil_start(bool finer, int ghosts, int upper, int cell) {
    return (finer ? (cell + upper + 1) / 2 : 2 * cell + 1) - ghosts;
}

INLINE const double *stencil_weights(bool finer, int ghosts, int upper, int cell) {
    return finer ? quarter_weights[ghosts - 3][(cell + upper) % 2] : middle_weights[ghosts - 3];
}

INLINE double weighted_sum(const double *weights, const double *at, ptrdiff_t stride, int ghosts) {
    double sum = weights[0] * at[0];
#pragma GCC unroll 8
    for (int k = 1; k < 2 * ghosts; k++)
        sum += weights[k] * at[k * stride];
    return sum;
}

/* Along z first, where whole vectors can work together. */
INLINE void interpolate_line(bool finer, int ghosts, int upper, int count, const double *z_weights,
                             const double *from, ptrdiff_t row, double *restrict to) {
    double line[2 * CHUNK + WIDEST];
    const int first = stencil_start(finer, ghosts, upper, 0);
    const int length = stencil_start(finer, ghosts, upper, count - 1) + 2 * ghosts - first;
#pragma omp simd
    for (int i = 0; i < length; i++)
        line[i] = weighted_sum(z_weights, from + first + i, row, ghosts);
    for (int i = 0; i < count; i++)
        to[i] = weighted_sum(stencil_weights(finer, ghosts, upper, i),
                             line + stencil_start(finer, ghosts, upper, i) - first, 1, ghosts);
}

INLINE void interpolate_lines(const struct transfer *transfer, bool finer, int ghosts,
                              const double *from, struct layout from_layout, double *to,
                              struct layout to_layout) {
    const int *upper = transfer->upper;
    const int width = transfer->size[AXIS_R];
    for (int j = 0; j < transfer->size[AXIS_Z]; j++) {
        const double *weights = stencil_weights(finer, ghosts, upper[AXIS_Z], j);
        const double *rows =
            from + stencil_start(finer, ghosts, upper[AXIS_Z], j) * from_layout.row;
        for (int f = 0; f < transfer->fields; f++)
            for (int i = 0; i < width; i += CHUNK)
                interpolate_line(finer, ghosts, upper[AXIS_R], lesser(CHUNK, width - i), weights,
                                 rows + f * from_layout.line + (finer ? i / 2 : 2 * i),
                                 from_layout.row, to + j * to_layout.row + f * to_layout.line + i);
    }
}

void transfer_run(const struct transfer *transfer, const double *from,
                  const struct layout *from_layout, double *to, const struct layout *to_layout) {
    const int width = transfer->size[AXIS_R];
    const bool finer = transfer->kind == TRANSFER_PROLONGATION;
    if (transfer->kind == TRANSFER_COPY && width == 3)
        copy_lines(transfer, 3, from, *from_layout, to, *to_layout);
    else if (transfer->kind == TRANSFER_COPY && width == 4)
        copy_lines(transfer, 4, from, *from_layout, to, *to_layout);
    else if (transfer->kind == TRANSFER_COPY)
        copy_lines(transfer, width, from, *from_layout, to, *to_layout);
    else if (finer && transfer->ghosts == 3)
        interpolate_lines(transfer, true, 3, from, *from_layout, to, *to_layout);
    else if (finer)
        interpolate_lines(transfer, true, 4, from, *from_layout, to, *to_layout);
    else if (transfer->ghosts == 3)
        interpolate_lines(transfer, false, 3, from, *from_layout, to, *to_layout);
    else
        interpolate_lines(transfer, false, 4, from, *from_layout, to, *to_layout);
}
