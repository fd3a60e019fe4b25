/* The number of threads on a shared machine, against a model of the scheduler. */
#include "mesh/box.h"
#include "support.h"
#include "system/crowding.h"

#include <math.h>
#include <omp.h>

/* The share of some seconds in which our threads are held up, since `others` leave them too few
 * cores, and their mean number. */
struct experience {
    double crowded, threads;
};

static struct experience live(struct crowding *crowding, int cores, int others, double seconds) {
    struct experience sum = {0, 0};
    double t = 0;
    while (t < seconds) {
        const int running = lesser(cores, crowding->limit);
        const int excess = greater(0, running + others - cores);
        const double waiting = (double)excess * running / (running + others);
        t += crowding->interval;
        sum.crowded += fmin(waiting, 1) * crowding->interval;
        sum.threads += running * crowding->interval;
        crowding_review(crowding, cores, waiting);
    }
    return (struct experience){sum.crowded / t, sum.threads / t};
}

static void a_run_alone_keeps_every_core(void **state) {
    (void)state;
    struct crowding crowding = crowding_start();
    assert_true(live(&crowding, 8, 0, 10).threads > 7.999);
    crowding_review(&crowding, 8, 1); /* a moment's disturbance */
    assert_true(live(&crowding, 8, 0, 1).threads > 7.999);
}

static void a_run_gives_way_and_comes_back(void **state) {
    (void)state;
    for (int cores = 2; cores <= 128; cores *= 2)
        for (int others = 1; others < cores; others = 2 * others + 1) {
            struct crowding crowding = crowding_start();
            const struct experience shared = live(&crowding, cores, others, 60);
            assert_true(shared.crowded < (others <= cores / 2 ? 0.1 : 0.35));
            assert_true(shared.threads > 0.7 * (cores - others));
            live(&crowding, cores, 0, 2.5);
            assert_true(live(&crowding, cores, 0, 1).threads > cores - 0.001);
        }
}

static void a_chosen_number_is_kept(void **state) {
    (void)state;
    enum { MANY = 64 };
    threads_fix(MANY);
    for (const double end = omp_get_wtime() + 0.2; omp_get_wtime() < end;) {
        int started = 0;
#pragma omp parallel num_threads(threads_free()) reduction(+ : started)
        started++;
        assert_int_equal(started, MANY);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_alone_keeps_every_core),
        cmocka_unit_test(a_run_gives_way_and_comes_back),
        cmocka_unit_test(a_chosen_number_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
