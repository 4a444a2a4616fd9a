/* A bw_transport over MPI_COMM_WORLD. Any failure ends the whole job. */
#ifndef TRANSPORT_H
#define TRANSPORT_H

#include "boxwood.h"

/* These start and end MPI. */
bw_transport open_transport(int *count, char ***words);
void close_transport(const bw_transport *transport);

#endif
