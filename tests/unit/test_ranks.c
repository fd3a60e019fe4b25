/* The forest and the messages, on any number of ranks. */
#include "mesh/ranks.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

enum { DEEPEST = 6, MAX_LEAVES = 1024, MAX_RANKS = 16 };

static const struct ranks *ranks;

static bool contains(const void *context, struct quadrant quadrant) {
    const struct quadrant *target = context;
    const int below = target->level - quadrant.level;
    return below > 0 && target->at[AXIS_R] >> below == quadrant.at[AXIS_R] &&
           target->at[AXIS_Z] >> below == quadrant.at[AXIS_Z];
}

/* The gap between two leaves along an axis, in the deepest quadrants; below 0 if they overlap. */
static int gap(struct quadrant a, struct quadrant b, int axis, int shift) {
    const int a_width = 1 << (DEEPEST - a.level), b_width = 1 << (DEEPEST - b.level);
    const int a_from = a.at[axis] * a_width, b_from = b.at[axis] * b_width + shift;
    return a_from < b_from ? b_from - a_from - a_width : a_from - b_from - b_width;
}

static bool touch(struct roots roots, struct quadrant a, struct quadrant b) {
    const int period = roots.periodic ? roots.count[AXIS_Z] << DEEPEST : 0;
    return gap(a, b, AXIS_R, 0) <= 0 &&
           (gap(a, b, AXIS_Z, 0) <= 0 || gap(a, b, AXIS_Z, period) <= 0 ||
            gap(a, b, AXIS_Z, -period) <= 0);
}

static void check_forest(struct roots roots, struct quadrant target) {
    struct forest *forest = ranks->grow(roots, contains, &target);
    int count, area = 0, hits = 0;
    const struct quadrant *leaves = ranks->leaves(forest, &count);
    for (int i = 0; i < count; i++) {
        const struct quadrant leaf = leaves[i];
        area += 1 << 2 * (DEEPEST - leaf.level);
        hits += leaf.level == DEEPEST && gap(leaf, target, AXIS_R, 0) < 0 &&
                gap(leaf, target, AXIS_Z, 0) < 0;
        for (int axis = 0; axis < AXES; axis++)
            assert_true(leaf.at[axis] >= 0 &&
                        leaf.at[axis] <= (roots.count[axis] << leaf.level) - 1);
        for (int j = 0; j < i; j++) {
            assert_true(gap(leaf, leaves[j], AXIS_R, 0) >= 0 ||
                        gap(leaf, leaves[j], AXIS_Z, 0) >= 0);
            assert_true(!touch(roots, leaf, leaves[j]) || abs(leaf.level - leaves[j].level) <= 1);
        }
    }
    assert_int_equal(hits, 1);
    assert_int_equal(area, roots.count[AXIS_R] * roots.count[AXIS_Z] << 2 * DEEPEST);
    ranks->release(forest);
}

static void leaves_tile_and_balance_across_corners_and_the_periodic_boundary(void **state) {
    (void)state;
    for (int trial = 0; trial < 300; trial++) {
        const struct roots roots = {{1 + random_below(5), 1 + random_below(5)}, trial % 2};
        struct quadrant target = {.level = DEEPEST};
        /* Mostly at the edges of a root, where the trees meet. */
        for (int axis = 0; axis < AXES; axis++) {
            const int within[] = {0, (1 << DEEPEST) - 1, random_below(1 << DEEPEST)};
            target.at[axis] = random_below(roots.count[axis]) << DEEPEST;
            target.at[axis] += within[random_below(3)];
        }
        check_forest(roots, target);
    }
}

static int count_leaves(struct roots roots, struct quadrant target) {
    struct forest *forest = ranks->grow(roots, contains, &target);
    int count;
    ranks->leaves(forest, &count);
    ranks->release(forest);
    return count;
}

static void balance_splits_no_more_than_it_must(void **state) {
    (void)state;
    const struct quadrant corner = {DEEPEST, {0, 0}};
    assert_int_equal(count_leaves((struct roots){{2, 3}, false}, corner), 6 + 3 * DEEPEST);
    assert_int_equal(count_leaves((struct roots){{2, 3}, true}, corner),
                     6 + 3 * DEEPEST + 3 * (DEEPEST - 1));
}

static void shares_are_stretches_of_equal_weight(void **state) {
    (void)state;
    for (int trial = 0; trial < 20; trial++) {
        const struct roots roots = {{1 + trial % 3, 1 + trial % 4}, true};
        const struct quadrant target = {.level = trial % DEEPEST};
        struct forest *forest = ranks->grow(roots, contains, &target);
        int count, weights[MAX_LEAVES], owners[MAX_LEAVES], loads[MAX_RANKS] = {0}, total = 0;
        ranks->leaves(forest, &count);
        for (int i = 0; i < count; i++)
            total += weights[i] = i == 0 ? 1 : random_below(8);
        ranks->share(forest, weights, owners);
        for (int i = 0; i < count; i++) {
            assert_true(owners[i] >= (i ? owners[i - 1] : 0) && owners[i] < ranks->size);
            loads[owners[i]] += weights[i];
        }
        for (int rank = 0; rank < ranks->size; rank++)
            assert_near(loads[rank], (double)total / ranks->size, 8);
        ranks->release(forest);
    }
}

static void messages_arrive(void **state) {
    (void)state;
    const int size = ranks->size, before = (ranks->rank + size - 1) % size;
    double sum[] = {ranks->rank + 1, ranks->rank == size - 1 ? NAN : 0}, largest = ranks->rank;
    ranks->combine(sum, 2, COMBINE_SUM);
    ranks->combine(&largest, 1, COMBINE_MAX);
    assert_near(sum[0], size * (size + 1) / 2.0, 0);
    assert_true(isnan(sum[1]));
    assert_near(largest, size - 1, 0);

    int last = ranks->rank;
    ranks->broadcast(&last, sizeof last, size - 1);
    assert_int_equal(last, size - 1);

    double sent = ranks->rank, received = -1;
    ranks->exchange(&(struct message){(ranks->rank + 1) % size, &sent, 1}, 1,
                    &(struct message){before, &received, 1}, 1);
    assert_near(received, before, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(leaves_tile_and_balance_across_corners_and_the_periodic_boundary),
        cmocka_unit_test(balance_splits_no_more_than_it_must),
        cmocka_unit_test(shares_are_stretches_of_equal_weight),
        cmocka_unit_test(messages_arrive),
    };
    const char *problem;
    ranks = ranks_join(&problem);
    if (!ranks) {
        fprintf(stderr, "%s\n", problem);
        return EXIT_FAILURE;
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}
