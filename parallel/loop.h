/* The search loop of branch and prune, which every worker runs:
 *
 *   pop      the frontier says which boxes are next
 *   examine  they are contracted, and the goal decides what becomes of each
 *   retire   the empty ones are dropped, and the finished ones go to the reducers
 *   push     the frontier takes the others back
 *
 * The frontier also splits open boxes: as it takes them, or only once their turn has come. */
#ifndef BW_LOOP_H
#define BW_LOOP_H

#include "parallel/worker.h"

/* Runs the loop, or the frontier's own driver, until the search wants a pause. */
void bw_work_until_pause(bw_worker *worker);

/* One turn of the loop. Returns false if the frontier had no work. Needs upward rounding. */
bool bw_search_one_batch(bw_worker *worker, bw_batch *batch);

/* For a worker that has found no work `misses` times before in a row. The last one to wait asks for
 * a pause. */
void bw_wait_for_work(bw_worker *worker, unsigned misses);

#endif
