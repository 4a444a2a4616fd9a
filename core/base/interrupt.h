/* Lets a stop cut long work on a large model short. */
#ifndef BW_INTERRUPT_H
#define BW_INTERRUPT_H

#include <stdbool.h>

/* Without `is_due`, nothing does. */
typedef struct {
    bool (*is_due)(void *context);
    void *context;
} bw_interrupt;

static inline bool bw_is_due(const bw_interrupt *interrupt)
{
    return interrupt->is_due && interrupt->is_due(interrupt->context);
}

#endif
