/* The frontier of `sample` with the default search.
 *
 * The coordinator still ranks the boxes by how far they reach from the samples, and so knows where
 * solutions may hide. But in many dimensions that bound says little, and a dive takes hundreds of
 * splits. So each worker keeps a swarm of floating-point candidates, and works in rounds: it takes
 * a few steps of a dive, which draws new candidates in its boxes; pushes the candidates away from
 * the samples; and proves and reports the farthest. parallel/samples has the parts. */
#ifndef BW_SAMPLING_H
#define BW_SAMPLING_H

#include "core/local/local.h"
#include "parallel/search.h"
#include "strategies/sample/kd_tree.h"

/* After a run. Both return NULL if it had another frontier. */

/* An index of the samples, if it holds just so many, all reported by this process; or NULL. */
const bw_kd_tree *bw_indexed_samples(const bw_search *search, size_t count);

/* The local search that came closest to a solution, or NULL. */
const bw_local *bw_closest_search(const bw_search *search);

#endif
