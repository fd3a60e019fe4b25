#include "kernel/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void field_table_init(struct field_table *table, const struct theory *theory) {
    static const char *const names[] = {"g_tt", "g_tr", "g_tz",   "g_rr",  "g_rz",
                                        "g_zz", "W",    "phi_re", "phi_im"};
    table->count = FIRST_TRACED_FIELD;
    for (int Y = 0; Y < BUILTIN_FIELDS; Y++) {
        struct field *field = &table->rows[Y], *momentum = field + FIRST_MOMENTUM;
        *field = *momentum = (struct field){
            .parity = {Y == G_TR || Y == G_RZ ? -1 : 1, Y == G_TZ || Y == G_RZ ? -1 : 1},
            .owner = Y < METRIC_FIELDS ? OWNER_METRIC : OWNER_MATTER};
        snprintf(field->name, sizeof field->name, "%s", names[Y]);
        snprintf(momentum->name, sizeof momentum->name, "P_%s", names[Y]);
        field->at_infinity = flat_value(Y);
        field->weight = Y < METRIC_FIELDS ? 1 : sqrt(theory->coupling);
        field->to_momentum = FIRST_MOMENTUM;
    }
}

int field_table_find(const struct field_table *table, const char *name) {
    for (int f = 0; f < table->count; f++)
        if (strcmp(table->rows[f].name, name) == 0)
            return f;
    return -1;
}
