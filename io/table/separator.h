/* Which sign parts the cells of a CSV text. Its rows are those after `top`. */
#ifndef BW_TABLE_SEPARATOR_H
#define BW_TABLE_SEPARATOR_H

#include "io/table/cells.h"

/* That of Excel's first line, "sep=;", past which `top` then moves. 0 if there is no such line. */
char bw_stated_separator(bw_table_row *top);

/* '\n' for a lone column. */
char bw_likely_separator(const bw_table_row *top);

#endif
