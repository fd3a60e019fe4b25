/* The table of evolved fields. Ghost cells, dissipation, refinement, excision and files know a
 * field only by its row. */
#pragma once

enum { AXIS_R, AXIS_Z, AXES };

enum { FIELD_NAME_SIZE = 48, MAX_FIELDS = 50 };

struct field {
    char name[FIELD_NAME_SIZE];
    int parity[AXES];   /* +1 or -1, under a reflection of r and of z */
    double at_infinity; /* the mesh stores the difference from this */
    double weight;      /* in the error estimate; 0 for a momentum, which counts with its field */
    enum owner { OWNER_METRIC, OWNER_GAUGE, OWNER_MATTER } owner;
    int to_momentum; /* how many rows later its momentum is, or 0 */
};

struct field_table {
    int count;
    struct field rows[MAX_FIELDS];
};
