/* Samples in a cluster. A sampler draws its points anywhere, so two ranks could find the same one.
 * The leader is therefore the arbiter: the others propose their samples to it, and it accepts them
 * in one order and tells all. A proposal is a copy, so no box leaves its rank. */
#ifndef BW_ARBITER_H
#define BW_ARBITER_H

#include "parallel/frontier/frontier.h"

/* The members `follow`, `write_news` and `read_news` of the sampling frontier. */
void bw_arbiter_follow(bw_frontier *frontier);
bw_audience bw_arbiter_write_news(bw_frontier *frontier, bw_bytes *news);
void bw_arbiter_read_news(bw_frontier *frontier, const char *news, size_t size);

#endif
