/* The part of expr/vector.h for a `real` that spans several registers. Functions that exist only
 * for one register are called on each in turn. */
#pragma once

#include "expr/vector.h"

union real_registers {
    real whole;
    double __attribute__((vector_size(8 * REGISTER_LANES))) part[LANES / REGISTER_LANES];
};

#define OF_ONE(name, function)                                                                     \
    INLINE real name(real first) {                                                                 \
        union real_registers x = {first};                                                          \
        FOR_RANGE (k, 0, LANES / REGISTER_LANES)                                                   \
            x.part[k] = function(x.part[k]);                                                       \
        return x.whole;                                                                            \
    }

#define OF_TWO(name, function)                                                                     \
    INLINE real name(real first, real second) {                                                    \
        union real_registers x = {first}, y = {second};                                            \
        FOR_RANGE (k, 0, LANES / REGISTER_LANES)                                                   \
            x.part[k] = function(x.part[k], y.part[k]);                                            \
        return x.whole;                                                                            \
    }

#define VECTOR_MATH(name, accuracy) generic_##name##_##accuracy
#define DEFINE(of, name, accuracy) of(VECTOR_MATH(name, accuracy), REGISTER_MATH(name, accuracy))

OF_ONE(real_sqrt, REGISTER_SQRT)
DEFINE(OF_ONE, floor, )
DEFINE(OF_ONE, exp, u10)
DEFINE(OF_ONE, expm1, u10)
DEFINE(OF_ONE, log1p, u10)
DEFINE(OF_ONE, sin, u35)
DEFINE(OF_ONE, cos, u35)
DEFINE(OF_ONE, tan, u35)
DEFINE(OF_ONE, asin, u35)
DEFINE(OF_ONE, acos, u35)
DEFINE(OF_ONE, sinh, u10)
DEFINE(OF_ONE, cosh, u10)
DEFINE(OF_ONE, tanh, u35)
DEFINE(OF_TWO, atan2, u35)
DEFINE(OF_TWO, pow, u10)
DEFINE(OF_TWO, fmod, )

#undef DEFINE
#undef OF_ONE
#undef OF_TWO
