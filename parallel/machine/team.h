/* What it takes to use OpenMP from a library that must not exit or hang its caller. */
#ifndef BW_TEAM_H
#define BW_TEAM_H

/* How many threads to ask of OpenMP on this thread: `wanted`, or fewer if OpenMP's settings or the
 * system's limits would not let so many start. */
int bw_team_size(int wanted);

#endif
