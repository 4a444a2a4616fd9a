#include "io/run/history.h"

static bool is_well_after(double seconds, double earlier)
{
    return seconds >= 1.015 * earlier + 1e-4;
}

void bw_mark_time(bw_time_marks *marks, bw_time_mark mark)
{
    const double last = marks->count ? marks->at[marks->count - 1].seconds : 0;
    if (marks->count < BW_COUNT(marks->at) && is_well_after(mark.seconds, last))
        marks->at[marks->count++] = mark;
}

bool bw_history_add(bw_history *history, bw_moment moment)
{
    if (!history->count)
        return !(moment.mark.seconds >= 0) || BW_PUSH(*history, moment);
    bw_moment *last = &history->at[history->count - 1];
    if (is_well_after(moment.mark.seconds, last->mark.seconds))
        return BW_PUSH(*history, moment);
    if (moment.is_snapshot && !last->is_snapshot && moment.mark.seconds >= last->mark.seconds)
        *last = moment; /* which tells more */
    return true;
}
