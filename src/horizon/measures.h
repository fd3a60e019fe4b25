/* The size and shape of a horizon, and what falls through it. */
#pragma once

#include "horizon/equation.h"

/* What focuses the outgoing rays: T_ab l^a l^b, and the square of their shear. */
enum { CAUSE_MATTER, CAUSE_SHEAR, CAUSES };

/* They are NaN if the surface enters a hole. Areas are over that of the unit n-sphere. */
struct measures {
    double area;
    double polar_length;      /* from pole to pole, or once around the Kaluza-Klein circle */
    double equatorial_radius; /* the largest r sqrt(W) */
    double widest_z;          /* where that is */
    double least_radius, greatest_radius;
    double theta_squared;  /* its mean between the nodes, where nothing forces it to vanish */
    double growth[CAUSES]; /* d_t area is 8 pi G times the first, plus the second */
};

/* Takes the equation as flow_to_horizon leaves it. Fails if memory runs out. */
bool measure_horizon(struct equation *equation, const struct surface *surface,
                     struct measures *measures);

/* About how far the grid has put the area out, as a fraction of it. It takes the same equation. */
double horizon_area_error(struct equation *equation, const struct surface *surface);
