/* Undecided boxes that touch, gathered into one for people to read. */
#ifndef CLUSTERS_H
#define CLUSTERS_H

#include <stddef.h>

/* Copies the rows to `hulls`, with each cluster replaced by its hull; sizes[i] is how many boxes
 * hull i stands for. Boxes touch if they are within `gap` along every axis. Returns the number
 * of hulls, or 0 if that would be more than `most` or memory runs out. */
size_t gather_clusters(const double *rows, size_t count, size_t columns, double gap, double *hulls,
                       size_t *sizes, size_t most);

#endif
