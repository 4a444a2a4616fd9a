/* Model rotation (Marques-Silva and Lynce, 2011), for real variables. A point that satisfies all of
 * a conflict but one member proves that member needed. Moving a variable to mend that member often
 * breaks just one other, which is then proved needed too, with no search; and so on from there. */
#ifndef BW_ROTATE_H
#define BW_ROTATE_H

#include "api/session/shortcut.h"

/* The inquiry's solution must satisfy all that is kept, but for one unit (bw_unit_of). Clears the
 * suspicion of each other unit without which it proves the rest to have a solution. */
void bw_rotate(bw_shortcut *shortcut, bw_inquiry *inquiry, size_t unit, bool unfolds);

#endif
