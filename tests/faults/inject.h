/* Makes the Nth call of some kind go wrong. The linker sends the library's calls to the wrappers in
 * memory.c and system.c, so the code under test is the code that ships. */
#ifndef TEST_INJECT_H
#define TEST_INJECT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    NO_MEMORY,
    NO_DESCRIPTOR,
    BAD_READ,
    FULL_DISK, /* a write, perhaps after a part of it */
    BAD_SYNC,
    BAD_CLOSE, /* of a file with writes that nothing has confirmed, as on a network */
    BAD_RENAME,
    BAD_CONTROL,    /* a lock, a seek, a truncation or a status */
    INTERRUPTION,   /* of a read or a write */
    SHORT_TRANSFER, /* likewise */
    FAULT_KINDS
} fault_kind;

typedef struct {
    fault_kind kind;
    long first;      /* the call that goes wrong, from 1; 0 for none */
    bool is_lasting; /* so do all later ones */
} fault;

/* Not while other threads run. Starts the count of calls again. */
void plan_fault(fault planned);
fault planned_fault(void);
/* Calls are counted, and go wrong, only while armed. */
void set_armed(bool is_armed);
long calls_counted(fault_kind kind);
bool has_struck(void);
void print_where_it_struck(void);

/* For the wrappers: counts a call, and tells whether it is to go wrong. If so, sets errno. */
bool strikes(fault_kind kind);

const char *fault_name(fault_kind kind);
int fault_errno(fault_kind kind);

/* memory.c. The count includes the blocks of GMP and hwloc. */
void start_counting_blocks(void);
long live_blocks(void);
/* Arrays and stores then grow by no more than is asked, so that any addition to them can fail. */
void set_stingy(bool is_stingy);

/* Starts the wrapper of a function, which it calls as REAL(name). faults.mk reads these lines. */
#define WRAP(type, name, parameters)                         \
    type real_##name parameters __asm__("__real_" #name);    \
    type wrapped_##name parameters __asm__("__wrap_" #name); \
    type wrapped_##name parameters
#define REAL(name) real_##name

#endif
