/* What the slopes of a body say of its slices: which can shrink to a face, which can go, and which
 * should be split, and where. Needs upward rounding. */
#ifndef BW_SURVEY_H
#define BW_SURVEY_H

#include "core/quantifier/search.h"

/* The room that it needs in the workspace. */
size_t bw_numbers_to_survey(const bw_quantified *q);

/* Leaves each slice open at a variable to split; fresh, if it has shrunk and should be narrowed
 * again; undecided, if splitting would not help; or empty. `searches` has that of each slice's box.
 * Returns the lanes that are not empty. */
bw_lanes bw_survey_slices(bw_quantifier_workspace *workspace, const bw_quantified *q,
                          bw_box *const *slices, bw_box_search *const *searches, bw_lanes lanes);

#endif
