/* SplitMix64: a scrambler, and a generator whose whole state is one word of the caller's. */
#ifndef BW_RANDOM_H
#define BW_RANDOM_H

#include <stdint.h>

static inline uint64_t bw_mix(uint64_t x)
{
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

static inline uint64_t bw_random_bits(uint64_t *state)
{
    return bw_mix(*state += 0x9e3779b97f4a7c15);
}

/* In [0, 1). */
static inline double bw_random_share(uint64_t *state)
{
    return (double)(bw_random_bits(state) >> 11) * 0x1p-53;
}

#endif
