/* A model at a point with rational coordinates, such as (0, 80/3): what no box of doubles can show,
 * where a root just meets a bound or there are more equations than variables.
 *
 * Values are exact for as long as they are rational, and are enclosed in MPFI from there on. One
 * whose enclosure is a single number, as for exp(0) or 0*pi, is exact again. */
#ifndef BW_POINT_H
#define BW_POINT_H

#include "core/model/exact.h"

/* The one with the least denominator in a bounded interval. */
void bw_simplest_rational(mpq_ptr result, bw_interval x);

/* Judges the whole model, with its domains, at the point whose coordinates are the simplest
 * rationals of these bounded intervals. Unless that is unknown, it narrows each interval to the
 * doubles around its rational. If `equations` is not NULL, the result is unknown too unless those
 * `count` comparisons hold. The objective plays no part. Any rounding mode will do. */
bw_truth bw_judge_simplest_point(const bw_model *model, bw_interval *x, const uint32_t *equations,
                                 size_t count);

#endif
