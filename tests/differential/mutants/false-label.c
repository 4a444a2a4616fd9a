/* One in fifty undecided boxes is called certified. */
#include "strategies/examine.h"
#include "tests/differential/mutants/wrap.h"

WRAPS(bw_examine);

int mutant(bw_examiner *examiner, bw_box *const *boxes, bw_lanes lanes, bw_box **pieces)
{
    static _Atomic unsigned undecided;
    const int count = original(examiner, boxes, lanes, pieces);
    BW_EACH_LANE (lane, examiner->problem->is_square || examiner->incumbents ? 0 : lanes)
        if (boxes[lane]->stage == BW_STAGE_UNDECIDED && ++undecided % 50 == 0)
            boxes[lane]->stage = BW_STAGE_CERTIFIED;
    return count;
}
