/* The ranks that run on one machine. */
#ifndef NEIGHBOURS_H
#define NEIGHBOURS_H

/* Returns how many they are. Those that were given the same CPUs divide them, so that the default
 * of one thread a CPU does not crowd the machine. All ranks call this together. */
int share_machine(void);

#endif
