/* What the stepper asks of a method of taking one step, and what it lends it. */
#pragma once

#include "mesh/interpolation.h"
#include "mesh/threads.h"
#include "sample/failure.h"

struct stepper {
    struct evolution *evolution;
    const struct method *method;
    int threads;     /* at most */
    double *scratch; /* for each thread, the slots and then one row of a state */
    size_t scratch_per_thread;
    double *row_totals; /* one for each row, so that a sum need not depend on the threads */
    struct row_queue *queues;
    int centre_node;
    struct interpolation centre[AXES];
    bool has_centre;
};

/* One try at a step. Its result is in NEXT. */
struct attempt {
    double dt;
    double proper_time; /* that passes at the centre */
    double final_rate;  /* of proper time */
    struct validity validity;
};

struct method {
    struct attempt (*attempt)(const struct stepper *stepper, double dt);
    /* Says why an attempt failed. */
    struct failure (*explain)(const struct stepper *stepper, double dt);
};

extern const struct method runge_kutta_method, subcycling_method;

/* Fails, leaving nothing to release, if memory runs out. */
bool stepper_init(struct stepper *stepper, struct evolution *evolution,
                  const struct method *method);
void stepper_release(struct stepper *stepper);

/* Follows a change in the mesh. */
void stepper_find_centre(struct stepper *stepper);

/* The calling OpenMP thread's. */
double *stepper_scratch(const struct stepper *stepper);

/* At the centre, in one of the arrays; 0 if that is on another rank. */
double stepper_proper_time_rate(const struct stepper *stepper, int array);

/* The arrays that stage s of RK4 reads and writes, in a step from the array `start`. */
static inline int rk_input(int start, int s) {
    return s == 0 ? start : NEXT + s - 1;
}

static inline int rk_output(int s) {
    return s == RK_STAGES - 1 ? NEXT : NEXT + s;
}

/* The time of what stage s reads, as a fraction of the step. */
static inline double rk_stage_time(int s) {
    return s == 0 ? 0 : s < RK_STAGES - 1 ? 0.5 : 1;
}

struct stage rk_stage(const struct evolution *evolution, const struct patch *patch, int start,
                      int s, double t, double dt);
