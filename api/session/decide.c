#include "api/session/decide.h"

#include "api/session/grow.h"
#include "api/session/shortcut.h"

static bw_feasibility decide_without_search(bw_inquiry *q)
{
    bw_session *s = q->session;
    bw_shortcut shortcut = {0};
    bw_shortcut_init(&shortcut, q);
    const bw_feasibility verdict = bw_refute_by_summing(&shortcut, q)   ? BW_HAS_NO_SOLUTION
                                   : bw_solve_by_climbing(&shortcut, q) ? BW_HAS_SOLUTION
                                                                        : BW_NOT_KNOWN;
    bw_shortcut_free(&shortcut);
    if (verdict == BW_HAS_NO_SOLUTION && q->counts_usage && bw_make_room_for_usage(s))
        for (size_t i = 0; i < s->model->parts.count; i++)
            s->usage.at[s->model->parts.at[i].constraint] += q->is_blamed[i];
    return verdict;
}

bw_feasibility bw_decide(bw_inquiry *q, bw_effort effort)
{
    enum { MANY_PARTS = 24 };
    bw_session *s = q->session;
    size_t kept = 0;
    for (size_t i = 0; i < q->model->parts.count; i++)
        kept += q->is_kept[i];
    bw_feasibility verdict = kept > MANY_PARTS ? bw_decide_whole(q, BW_ROOT_EFFORT) : BW_NOT_KNOWN;
    if (verdict == BW_NOT_KNOWN && kept > MANY_PARTS)
        verdict = decide_without_search(q);
    if (verdict == BW_NOT_KNOWN && kept > MANY_PARTS && bw_grow_conflict(q, kept, BW_LOW_EFFORT))
        return BW_HAS_NO_SOLUTION;
    verdict = verdict == BW_NOT_KNOWN ? bw_decide_whole(q, effort) : verdict;
    if (verdict == BW_HAS_SOLUTION && q->keeps_solution) {
        s->box.count = 0;
        for (size_t i = 0; i <= 2 * q->model->variables.count; i++)
            s->lacks_memory |= !BW_PUSH(s->box, q->solution[i]);
    }
    return verdict;
}
