/* The one place that changes the floating-point environment.
 *
 * Compilers move arithmetic across a change of rounding mode, so the functions are out of line,
 * and work that needs a mode must read its operands from memory after the call and store its
 * results before the next one. */
#ifndef BW_ROUNDING_H
#define BW_ROUNDING_H

typedef struct {
    unsigned control;
} bw_rounding;

/* Each returns the environment to hand back to bw_round_restore. Subnormals are switched on. */
bw_rounding bw_round_upward(void);
bw_rounding bw_round_nearest(void);
void bw_round_restore(bw_rounding saved);

/* The same as bw_round_nearest and its restoring, but quicker, for code under bw_round_upward. */
void bw_leave_upward(void);
void bw_resume_upward(void);

#endif
