/* Newton's method on a rising function, kept within an interval that holds the root. */
#pragma once

struct bracket {
    double low, high;
};

/* Moves one end to x. Returns x + step or, if that leaves the bracket, its middle. */
static inline double bracket_step(struct bracket *bracket, double x, double step) {
    if (step > 0)
        bracket->low = x;
    else
        bracket->high = x;
    const double next = x + step;
    return next > bracket->low && next < bracket->high ? next : (bracket->low + bracket->high) / 2;
}
