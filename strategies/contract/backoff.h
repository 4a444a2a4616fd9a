/* Back-off: after an expensive step has not paid on a box, some generations of the box's
 * descendants skip it, and one more after each further failure. One byte of the box's state holds
 * the length of the last back-off in its upper half, and what is left of it in the lower. */
#ifndef BW_BACKOFF_H
#define BW_BACKOFF_H

#include <stdbool.h>
#include <stdint.h>

/* Counts one generation, and returns whether the step is due. */
static inline bool bw_ends_backoff(uint8_t *backoff)
{
    if (*backoff % 16 == 0)
        return true;
    --*backoff;
    return false;
}

/* After a failure. `longest` is at most 15. After a success, the caller stores 0. */
static inline uint8_t bw_longer_backoff(uint8_t backoff, int longest)
{
    const int length = backoff / 16 < longest ? backoff / 16 + 1 : longest;
    return (uint8_t)(17 * length);
}

#endif
