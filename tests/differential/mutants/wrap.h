/* With --wrap=NAME, the linker sends the library's calls of NAME to the function defined here. */
#ifndef TEST_WRAP_H
#define TEST_WRAP_H

#define WRAPS(name)                                     \
    __typeof__(name) original __asm__("__real_" #name); \
    __typeof__(name) mutant __asm__("__wrap_" #name)

#endif
