/* What the mesh needs to know about a field. */
#pragma once

enum { AXIS_R, AXIS_Z, AXES };

enum { FIELD_NAME_SIZE = 48, MAX_FIELDS = 50 };

struct field {
    char name[FIELD_NAME_SIZE];
    int parity[AXES];   /* +1 or -1, under a reflection of r and of z */
    double at_infinity; /* the mesh stores the difference from this */
};
