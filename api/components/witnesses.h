/* Solutions for the clusters that have no inner or certified box, by a local search and a proof. */
#ifndef BW_WITNESSES_H
#define BW_WITNESSES_H

#include "api/components/components.h"

/* For the first `count` clusters. Returns false if memory runs out. */
bool bw_find_witnesses(bw_kept_components *components, uint32_t count);

#endif
