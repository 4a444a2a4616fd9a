/* The wider model that --tolerance speaks of. */
#ifndef BW_TOLERANCE_H
#define BW_TOLERANCE_H

#include "core/model/model.h"

/* Replaces each equation f = b by the band b - T <= f <= b + T: two comparisons in a row, in the
 * same part and alternative. Returns false if memory runs out; the model must then be destroyed. */
bool bw_widen_equations(bw_model *model, mpq_srcptr tolerance);

#endif
