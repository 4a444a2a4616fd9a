/* A failed allocation or call on a file gives an error or a right result, and leaves nothing
 * behind. sweep.h tells how. To see where a printed fault struck, give its offsets to addr2line. */
#include <malloc.h>

#include "tests/faults/scenarios.h"

#define SWEEP(name)                             \
    TEST(faults_in_##name)                      \
    {                                           \
        sweep_##name();                         \
        assert_int_equal(take_complaints(), 0); \
    }

SWEEP(models)
SWEEP(searches)
SWEEP(outputs)
SWEEP(sessions)

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(faults_in_models), CASE(faults_in_searches),
                                       CASE(faults_in_outputs), CASE(faults_in_sessions)};
    /* Giving memory back to the system after each trial would take most of the time. */
    mallopt(M_TRIM_THRESHOLD, 1 << 28);
    mallopt(M_MMAP_THRESHOLD, 1 << 25);
    setvbuf(stdout, NULL, _IOLBF, 0);
    start_counting_blocks();
    return cmocka_run_group_tests(tests, NULL, NULL);
}
