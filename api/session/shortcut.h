/* Verdicts that take no search, on some parts of a model that are compiled once. They only save
 * searches, so if memory runs out they just give none. */
#ifndef BW_SHORTCUT_H
#define BW_SHORTCUT_H

#include "api/session/inquiry.h"
#include "core/local/mend.h"

typedef struct {
    bw_model *model;
    bw_problem problem;
    bw_mender mender;
    bool is_ready;
} bw_shortcut;

/* For the parts and bounds that are kept now. A shortcut starts from zeros, and must be freed. */
void bw_shortcut_init(bw_shortcut *shortcut, const bw_inquiry *inquiry);
void bw_shortcut_free(bw_shortcut *shortcut);

/* Whether local search (core/local/climb.h) proved a solution of the parts that are still kept.
 * That is then the inquiry's. */
bool bw_solve_by_climbing(bw_shortcut *shortcut, bw_inquiry *inquiry);

/* Whether a Farkas certificate, a weighted sum of the parts that the shortcut was made for, refuted
 * them. It then sets the inquiry's blame. */
bool bw_refute_by_summing(bw_shortcut *shortcut, bw_inquiry *inquiry);

#endif
