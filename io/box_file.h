/* Boxes as a table: CSV, or NumPy's NPY. */
#ifndef BW_BOX_FILE_H
#define BW_BOX_FILE_H

#include "core/model/model.h"
#include "io/outfile.h"

typedef struct bw_box_file bw_box_file;

/* The extension picks the format. A stream without one gets CSV. With `has_clusters`, each row ends
 * in one more number. */
bw_box_file *bw_box_file_open(const char *path, const bw_model *model, bool has_clusters,
                              bw_error *error);
/* Rows with no header, for a file that another process has opened (io/spool.h). */
bw_box_file *bw_box_file_spool(bool is_npy, const bw_model *model, bw_error *error);
bw_outfile *bw_box_file_out(bw_box_file *file);
bool bw_box_file_is_npy(const bw_box_file *file);
/* Workers call this at the same time, and each formats its own rows. */
bool bw_box_file_write(bw_box_file *file, const double *rows, size_t count, bw_error *error);
bool bw_box_file_commit(bw_box_file *file, bw_error *error);
void bw_box_file_free(bw_box_file *file);

#endif
