/* The table of evolved fields: the built-in fields, their momenta P, then the gauge's own. */
#pragma once

#include "einstein/slots.h"
#include "mesh/field.h"

enum {
    FIRST_MOMENTUM = BUILTIN_FIELDS,
    FIRST_GAUGE_FIELD = 2 * BUILTIN_FIELDS,
    MAX_GAUGE_FIELDS = MAX_FIELDS - FIRST_GAUGE_FIELD
};

static const struct field builtin_fields[BUILTIN_FIELDS] = {
    [G_TT] = {"g_tt", {+1, +1}, -1},    [G_TR] = {"g_tr", {-1, +1}, 0},
    [G_TZ] = {"g_tz", {+1, -1}, 0},     [G_RR] = {"g_rr", {+1, +1}, 1},
    [G_RZ] = {"g_rz", {-1, -1}, 0},     [G_ZZ] = {"g_zz", {+1, +1}, 1},
    [SPHERE_W] = {"W", {+1, +1}, 1},    [PHI_RE] = {"phi_re", {+1, +1}, 0},
    [PHI_IM] = {"phi_im", {+1, +1}, 0},
};

struct field_table {
    int count;
    struct field rows[MAX_FIELDS];
};

/* The built-in fields, and their momenta under the names "P_g_tt" and so on. */
void field_table_init(struct field_table *table);

/* The row with this name, or -1. */
int field_table_find(const struct field_table *table, const char *name);
