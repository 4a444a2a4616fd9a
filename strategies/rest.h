/* A dear step that has not paid on a box sits out some generations of its descendants. A byte of
 * the box's memory holds the length of the last rest, and how much of it is left; 0 for none. */
#ifndef BW_REST_H
#define BW_REST_H

#include <stdbool.h>
#include <stdint.h>

/* Counts one generation. */
static inline bool bw_ends_rest(uint8_t *rest)
{
    if (*rest % 16 == 0)
        return true;
    --*rest;
    return false;
}

static inline uint8_t bw_longer_rest(uint8_t rest, int longest)
{
    const int length = rest / 16 < longest ? rest / 16 + 1 : longest;
    return (uint8_t)(17 * length);
}

#endif
