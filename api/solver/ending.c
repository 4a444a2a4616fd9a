#include "api/solver/ending.h"

#include "api/kinds/kind.h"
#include "core/base/error.h"

static bool deliver_rows(void *context, const double *rows, size_t count, bw_error *error)
{
    bw_run *run = context;
    if (rows[0] != BW_PENDING)
        bw_search_reduce(&run->search, BW_ELSEWHERE, rows, count);
    return bw_deliver(&run->delivery, rows, count, error);
}

static void put(void *outbox, const bw_box *box, bw_kind kind) { bw_outbox_put(outbox, box, kind); }
static void put_pending(void *outbox, const bw_box *box) { put(outbox, box, BW_PENDING); }

bool bw_deliver_last_boxes(bw_run *run, bw_backlog *backlog, bw_error *error)
{
    bw_outbox outbox;
    const bool ok =
        bw_outbox_init(&outbox, &run->problem, (bw_sink){deliver_rows, .context = run}) &&
        bw_reduction_finish(&run->search.reduction, run->leads ? put : NULL, &outbox);
    if (ok) {
        bw_outbox_flush(&outbox);
        if (!run->kind->omits_pending_boxes && bw_wants_every_box(&run->delivery)) {
            bw_search_visit_pending(&run->search, put_pending, &outbox);
            outbox.failed |= !bw_backlog_visit(backlog, put_pending, &outbox, &outbox.error);
        }
        bw_outbox_flush(&outbox);
    }
    bw_outbox_free(&outbox);
    if (!ok)
        return bw_fail_memory(error);
    return !outbox.failed || bw_fail(error, outbox.error.code, "%s", outbox.error.message);
}
