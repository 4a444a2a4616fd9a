/* Ends the process on time where the library cannot be asked to stop, and there is nothing to save:
 * while a model is loaded and set up, and in the commands that only read. So no loop in those has
 * to watch the clock. The watchdog works from signal handlers, and needs no thread. */
#ifndef WATCHDOG_H
#define WATCHDOG_H

#include "cli/arguments.h"

/* From now on, Ctrl-C and SIGTERM end the process at once, the time limit shortly after it passes,
 * and the memory limit when the process has grown by more. Unfinished outputs are removed, and a
 * command that searches reports that it found nothing. */
void watchdog_start(const arguments *given);
/* After the arguments have changed. */
void watchdog_name_outputs(void);
/* For that report. */
void watchdog_name_variables(const bw_model *model);
/* The same report, for a caller that has given up by itself. */
void watchdog_report(const arguments *given, int signal_number);

/* The work that follows stops by itself. The watchdog steps in only if it is slow to. */
void watchdog_allow_grace(void);
/* The result is there. Only its printing is still watched, against a reader that has stalled. */
void watchdog_printing(void);
/* The work that follows has something to save. */
void watchdog_stop(void);

/* For the handler of Ctrl-C and SIGTERM. */
void watchdog_note_signal(int number);

/* From some fixed moment. */
double monotonic_seconds(void);
/* The seconds since watchdog_start, or 0 without one. */
double watchdog_elapsed(void);

#endif
