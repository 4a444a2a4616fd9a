#include "api/session/shrink.h"

#include <stdlib.h>

#include "api/session/decide.h"
#include "api/session/rotate.h"
#include "core/base/error.h"

/* Lets go of the suspect units that the last refutation did not need. Returns how many are left,
 * and gives each its place among them, from 1. */
static size_t rank_suspects(bw_inquiry *q, bool unfolds, size_t *ranks)
{
    const size_t parts = q->model->parts.count;
    size_t count = 0;
    memset(ranks, 0, bw_unit_count(q) * sizeof *ranks);
    for (size_t i = 0; i < parts; i++)
        if (q->is_suspect[i] && q->is_blamed[i] && !ranks[bw_unit_of(q, i, unfolds)])
            ranks[bw_unit_of(q, i, unfolds)] = ++count;
    for (size_t i = 0; i < parts; i++)
        if (q->is_suspect[i] && !ranks[bw_unit_of(q, i, unfolds)])
            q->is_suspect[i] = q->is_kept[i] = false;
    return count;
}

/* A unit without which the rest has a solution is needed in every smaller conflict too. Many
 * suspects are first tried in groups, which halve while they cannot go. */
bool bw_shrink_conflict(bw_inquiry *q, bool unfolds, bw_effort effort)
{
    enum { FEW = 8 };
    const size_t parts = q->model->parts.count;
    const size_t units = bw_unit_count(q);
    size_t *ranks = bw_allocate(units, sizeof *ranks + sizeof(bool)), group = SIZE_MAX;
    q->has_failed |= !ranks && !bw_fail_memory(q->error);
    const bool *was_suspect = ranks ? memcpy(ranks + units, q->is_suspect, parts) : NULL;
    bool is_minimal = true;
    bw_shortcut shortcut = {0};
    for (size_t count; ranks && (count = rank_suspects(q, unfolds, ranks));) {
        if (!shortcut.model && count > 1)
            bw_shortcut_init(&shortcut, q);
        group = count <= FEW ? 1 : group < count / 4 ? group : count / 4;
        for (size_t i = 0; i < parts; i++)
            q->is_kept[i] &= !(q->is_suspect[i] && ranks[bw_unit_of(q, i, unfolds)] <= group);
        const bw_feasibility verdict = bw_inquiry_is_over(q) ? BW_NOT_KNOWN
                                       : bw_solve_by_climbing(&shortcut, q)
                                           ? BW_HAS_SOLUTION
                                           : bw_decide(q, group > 1 ? BW_LOW_EFFORT : effort);
        const bool is_settled = verdict == BW_HAS_NO_SOLUTION || group == 1,
                   gives_up = bw_inquiry_is_over(q) && verdict == BW_NOT_KNOWN;
        size_t tried_unit = 0;
        for (size_t i = 0; i < parts; i++) {
            const bool was_tried = q->is_suspect[i] && !q->is_kept[i];
            tried_unit = was_tried ? bw_unit_of(q, i, unfolds) : tried_unit;
            q->is_kept[i] |= was_tried && verdict != BW_HAS_NO_SOLUTION;
            q->is_suspect[i] &= !(was_tried && is_settled) && !gives_up;
        }
        if (verdict == BW_HAS_SOLUTION && group == 1 && count > 1)
            bw_rotate(&shortcut, q, tried_unit, unfolds);
        is_minimal &= verdict != BW_NOT_KNOWN || !(is_settled || gives_up);
        group = verdict == BW_HAS_NO_SOLUTION ? 2 * group : (group + 1) / 2;
    }
    /* One that could not be shown to be needed may have dropped out of a later refutation. */
    if (ranks && !is_minimal) {
        memcpy(q->is_suspect, was_suspect, parts * sizeof(bool));
        rank_suspects(q, unfolds, ranks);
    }
    bw_shortcut_free(&shortcut);
    free(ranks);
    return is_minimal;
}
