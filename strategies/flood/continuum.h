/* Guesses whether a box of a square system holds a curve of roots, or of points that are as good as
 * roots in doubles. Such a curve would be paved with a hundred million boxes at the usual eps. */
#ifndef BW_CONTINUUM_H
#define BW_CONTINUUM_H

#include "strategies/flood/guard.h"

/* `is_noisy` tells that a probe of the box was not decided. */
bool bw_has_continuum(bw_flood_guard *guard, bw_examiner *examiner, const bw_box *box,
                      bool is_noisy);

#endif
