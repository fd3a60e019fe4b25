/* The weights that fill excised cells. */
#include "excision/extrapolation.h"
#include "support.h"

#include <string.h>

static void check_monomials_up_to(const struct surroundings *around, int degree) {
    for (int a = 0; a <= degree; a++)
        for (int b = 0; a + b <= degree; b++) {
            double sum = 0;
            for (int j = 0; j < FIT_SIDE; j++)
                for (int i = 0; i < FIT_SIDE; i++) {
                    assert_true(around->known[j][i] || around->weight[j][i] == 0);
                    sum += around->weight[j][i] * pow((i - FIT_REACH) / 5.0, a) *
                           pow((j - FIT_REACH) / 5.0, b);
                }
            assert_near(sum, a + b == 0, 1e-6);
        }
}

static void is_exact_to_full_degree_inside_any_disc(void **state) {
    (void)state;
    for (int trial = 0; trial < 500; trial++) {
        const double radius = random_between(4, 40);
        const double angle = random_between(0, 2 * M_PI);
        const double from_centre = radius - random_between(0.01, 2.5);
        struct surroundings around;
        for (int j = 0; j < FIT_SIDE; j++)
            for (int i = 0; i < FIT_SIDE; i++)
                around.known[j][i] = hypot(i - FIT_REACH + from_centre * cos(angle),
                                           j - FIT_REACH + from_centre * sin(angle)) > radius;
        extrapolation_weigh(&around);
        check_monomials_up_to(&around, EXTRAPOLATION_DEGREE);
    }
}

static void lowers_its_degree_in_a_narrow_gap(void **state) {
    (void)state;
    for (int rows = 1; rows <= 4; rows++) {
        struct surroundings around = {0};
        for (int j = 1; j <= rows; j++)
            memset(around.known[FIT_REACH + j], true, sizeof around.known[0]);
        extrapolation_weigh(&around);
        check_monomials_up_to(&around, rows - 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(is_exact_to_full_degree_inside_any_disc),
        cmocka_unit_test(lowers_its_degree_in_a_narrow_gap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
