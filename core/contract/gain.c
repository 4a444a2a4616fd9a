#include "core/contract/gain.h"

double bw_halvings(const bw_shape *shape, const bw_box *before, const bw_box *box, double eps)
{
    double gain = 0;
    for (size_t v = 0; v < shape->variables; v++) {
        const double old = bw_capped_width(before->x[v]), now = bw_capped_width(box->x[v]);
        if (now < old && old > bw_min(0.01 * eps, 1e-3 * bw_magnitude(box->x[v]) + 1e-6 * eps))
            gain += 3 * (old - now) / (old + now);
    }
    return gain;
}
