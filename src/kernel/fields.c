#include "kernel/fields.h"

#include <stdio.h>
#include <string.h>

void field_table_init(struct field_table *table) {
    table->count = FIRST_GAUGE_FIELD;
    for (int Y = 0; Y < BUILTIN_FIELDS; Y++) {
        struct field *momentum = &table->rows[FIRST_MOMENTUM + Y];
        table->rows[Y] = *momentum = builtin_fields[Y];
        snprintf(momentum->name, sizeof momentum->name, "P_%.16s", builtin_fields[Y].name);
        momentum->at_infinity = 0;
    }
}

int field_table_find(const struct field_table *table, const char *name) {
    for (int f = 0; f < table->count; f++)
        if (strcmp(table->rows[f].name, name) == 0)
            return f;
    return -1;
}
