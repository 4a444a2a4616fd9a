/* The mass of a box: its volume, times the number of values of its discrete variables. If some
 * variable has a law it is a probability instead, and the others are uniform on their domains.
 * All needs upward rounding. */
#ifndef BW_MASS_H
#define BW_MASS_H

#include "core/asymptotic/scalar.h"
#include "core/problem/problem.h"

/* What one thread needs to work out masses. */
typedef struct {
    const bw_problem *problem;
    bool has_laws;
    bw_interval unit; /* the mass of a box of volume 1 in the uniform variables */
    bw_scalar scalar;
} bw_measure;

bool bw_has_laws(const bw_model *model);

/* On failure they must still be freed. Any rounding will do. */
bool bw_measure_init(bw_measure *measure, const bw_problem *problem);
void bw_measure_free(bw_measure *measure);

/* Cuts off what lies over 36 deviations from a mean, and returns a bound on its mass. The box may
 * be left empty. */
double bw_clip_tails(const bw_measure *measure, bw_box *box);

/* An infinite mass has a lower bound of DBL_MAX. */
bw_interval bw_mass_of(bw_measure *measure, const bw_box *box);

/* Turns the share of a box's volume that a set takes into its share of the mass. The set depends
 * only on the variables with a positive score. Their scores grow where the density is uneven. */
bw_interval bw_share_of_mass(bw_measure *measure, const bw_box *box, bw_interval share,
                             double *scores);

/* Makes a copy of a box of finite mass one of its points, drawn by that mass. */
void bw_draw_point(const bw_measure *measure, bw_box *box, uint64_t *random);

#endif
