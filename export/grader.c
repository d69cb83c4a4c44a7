/* Reads a test from standard input, calls putaway and prints its result. Valid as C and as C++.

   Of the C library it uses only syscall, because a submission may well have a global called read,
   write or stdin, which would replace the library's. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "robots.h"
{{ reader }}
int robojudge_putaway(const int *counts, int **arrays) {
    return putaway(counts[0], counts[1], counts[2], arrays[0], arrays[1], arrays[2], arrays[3]);
}

int main(void) { return __wrap_main(); }
