/* Aligned memory. tests/spec/long_run_spec.lua shows that it is used again once it is freed. */
#include "support.h"
#include "system/aligned.h"

#include <stdint.h>
#include <string.h>

static void test_zeros_are_aligned_and_padded(void **state) {
    (void)state;
    for (size_t count = 0; count < 1 << 20; count = 3 * count + 1) {
        const size_t padded = (count + 7) / 8 * 8;
        for (int turn = 0; turn < 2; turn++) {
            double *values = aligned_zeros(count, sizeof *values);
            assert_non_null(values);
            assert_int_equal((uintptr_t)values % ALIGNMENT, 0);
            for (size_t k = 0; k < padded; k++)
                assert_true(values[k] == 0);
            memset(values, 1, padded * sizeof *values);
            aligned_free(values);
        }
    }
}

static void test_a_size_that_overflows_is_refused(void **state) {
    (void)state;
    assert_null(aligned_zeros(SIZE_MAX / 8 + 2, 8));
    aligned_free(NULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_zeros_are_aligned_and_padded),
        cmocka_unit_test(test_a_size_that_overflows_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
