/* The queues from which threads take rows. */
#include "mesh/threads.h"
#include "support.h"
#include "system/aligned.h"

#include <omp.h>
#include <stdlib.h>

enum { FIRST_ROW = 3, MOST_ROWS = 100, MOST_TAKEN = 16, STAGES = 4 };

static struct box box_of(int width, int rows) {
    return (struct box){{0, FIRST_ROW}, {width, FIRST_ROW + rows}};
}

/* Counts the visits to each row. False if a taking is empty, too long or not of whole rows. */
static bool take_all(struct row_queue *queues, struct box box, atomic_int *visits) {
    struct box rows;
    bool valid = true;
    while (row_queues_take(queues, box, MOST_TAKEN, &rows)) {
        const int count = rows.end[AXIS_Z] - rows.begin[AXIS_Z];
        valid = valid && count > 0 && count <= MOST_TAKEN &&
                box_cells(rows) == (long)count * box.end[AXIS_R];
        for (int j = rows.begin[AXIS_Z]; j < rows.end[AXIS_Z]; j++)
            atomic_fetch_add(&visits[j], 1);
    }
    return valid;
}

static void check_stages(int threads, struct box box) {
    atomic_int visits[FIRST_ROW + MOST_ROWS + 1] = {0};
    struct row_queue *queues = row_queues_new(threads);
    bool valid = true;
#pragma omp parallel num_threads(threads) reduction(&& : valid)
    for (int stage = 0; stage < STAGES; stage++) {
        row_queues_offer(queues, box);
        valid = take_all(queues, box, visits) && valid;
#pragma omp barrier
    }
    aligned_free(queues);
    assert_true(valid);
    for (int j = 0; j <= FIRST_ROW + MOST_ROWS; j++)
        assert_int_equal(visits[j], j >= FIRST_ROW && j < box.end[AXIS_Z] ? STAGES : 0);
}

static void every_row_is_taken_once_in_each_stage(void **state) {
    (void)state;
    const int rows[] = {1, 2, 7, 33, MOST_ROWS};
    for (int threads = 1; threads <= 5; threads++)
        for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
            check_stages(threads, box_of(8, rows[k]));
            check_stages(threads, box_of(500, rows[k]));
        }
}

static void a_thread_takes_the_rows_of_its_idle_neighbours(void **state) {
    (void)state;
    enum { THREADS = 4, SHARE = MOST_ROWS / THREADS };
    const struct box box = box_of(128, MOST_ROWS);
    atomic_int visits[FIRST_ROW + MOST_ROWS] = {0};
    struct row_queue *queues = row_queues_new(THREADS);
#pragma omp parallel num_threads(THREADS)
    {
        row_queues_offer(queues, box);
#pragma omp barrier
        if (omp_get_thread_num() == 1)
            take_all(queues, box, visits);
    }
    aligned_free(queues);
    for (int j = 0; j < MOST_ROWS; j++)
        assert_int_equal(visits[FIRST_ROW + j], j < 3 * SHARE);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_row_is_taken_once_in_each_stage),
        cmocka_unit_test(a_thread_takes_the_rows_of_its_idle_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
