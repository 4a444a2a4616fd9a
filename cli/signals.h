/* Ctrl-C and SIGTERM stop the solver, so that the run still ends with a valid result.
 * SIGUSR1 asks for a snapshot. */
#ifndef SIGNALS_H
#define SIGNALS_H

#include "boxwood.h"

/* Turns a closed pipe and a file size limit into errors that a write reports, and
 * keeps an early request for a snapshot from ending the process. */
void ignore_stray_signals(void);

/* NULL lets go of the solver. */
void direct_signals_to(bw_solver *solver);

/* The signal that stopped the run, or 0. */
int stopping_signal(void);
/* The exit status that tells of it, or 0. */
int signal_status(void);

/* The same for a session's question. With NULL, the signals end the process again. */
void direct_signals_to_session(bw_session *session);
void forget_interrupt(void); /* but not SIGTERM */

#endif
