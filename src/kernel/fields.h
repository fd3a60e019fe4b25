/* The order of the rows. The kernels know the equations of the built-in fields and of their momenta
 * P. Every later row is added at run time, and its rate of change is traced from Lua. */
#pragma once

#include "einstein/slots.h"
#include "mesh/field.h"

enum {
    FIRST_MOMENTUM = BUILTIN_FIELDS,
    FIRST_TRACED_FIELD = 2 * BUILTIN_FIELDS,
    MAX_TRACED_FIELDS = MAX_FIELDS - FIRST_TRACED_FIELD
};

/* The built-in fields, and their momenta under the names "P_g_tt" and so on. */
void field_table_init(struct field_table *table, const struct theory *theory);

/* The row with this name, or -1. */
int field_table_find(const struct field_table *table, const char *name);
