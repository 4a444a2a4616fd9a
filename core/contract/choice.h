/* Narrowing under a choice: the hull of what each of its alternatives leaves (constructive
 * disjunction). The same boxes go through the kernel once for each alternative alive in them. */
#ifndef BW_CONTRACT_CHOICE_H
#define BW_CONTRACT_CHOICE_H

#include "core/contract/propagate.h"

/* For lanes in which bw_find_binding found the choice open. Drops the alternatives that it refutes,
 * settles what holds, and wakes the readers of what shrank. Returns the lanes that it refuted, and
 * adds to `changed` those in which there is more to propagate. */
bw_lanes bw_revise_choice(bw_propagator *propagator, bw_reviser *revise, uint32_t choice,
                          bw_box *const *boxes, bw_lanes lanes, bw_lanes *changed);

/* Narrows copies of the boxes under one alternative, and changes nothing else. The copies have
 * only the variables of its choice, and last until the next call. Removes from `lanes` those in
 * which it is dead or refuted. */
bw_box *const *bw_contract_alternative(bw_propagator *propagator, uint32_t alternative,
                                       bw_box *const *boxes, bw_lanes *lanes);

/* Narrows the boxes in the choice's variables, around the points that violate it. Returns the
 * lanes that have none. */
bw_lanes bw_narrow_to_violators(bw_propagator *propagator, uint32_t choice, bw_box *const *boxes,
                                bw_lanes lanes);

#endif
