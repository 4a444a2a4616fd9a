#include "bench/suites.h"

int main(int count, char **words)
{
    register_operators();
    register_limits();
    register_steps();
    register_linear();
    register_sessions();
    return bench_main(count, words);
}
