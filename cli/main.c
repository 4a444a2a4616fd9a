#include "cli/program.h"

int main(int count, char **words)
{
    prepare_process();
    return run_program(count, words, NULL);
}
