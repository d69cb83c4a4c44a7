/* Linked into a submission that is built with -fsanitize-coverage=trace-pc, to guide the search
   for failing inputs. Valid as C and as C++.

   It counts how often each jump between two basic blocks is taken. At exit it writes two bytes to
   standard error for each jump that was, then their number in two bytes, then a mark.
   src/language/coverage.rs reads that. Like grader.c, it uses only syscall of the C library. */
#include <sys/syscall.h>
#include <unistd.h>

#ifdef __clang__
#define UNTRACED __attribute__((no_sanitize("coverage")))
#else
#define UNTRACED __attribute__((no_sanitize_coverage))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The judge keeps the last 4,096 bytes of standard error. */
enum { SLOTS = 4096, MOST_REPORTED = 2000 };
static unsigned counts[SLOTS], previous;

UNTRACED void __sanitizer_cov_trace_pc(void) {
    unsigned long offset = (unsigned long)__builtin_return_address(0) - (unsigned long)counts;
    unsigned block = (unsigned)offset * 2654435761u >> 20;
    counts[block ^ previous]++;
    previous = block >> 1;
}

UNTRACED __attribute__((destructor)) static void report(void) {
    static unsigned short words[MOST_REPORTED + 3];
    unsigned slot, length = 0;
    for (slot = 0; slot < SLOTS && length < MOST_REPORTED; slot++) {
        /* Counts are told apart as 1, 2, 3, then by their magnitude. */
        unsigned count = counts[slot];
        unsigned bucket = count < 4 ? count : 33 - __builtin_clz(count);
        if (count) words[length++] = (unsigned short)(slot << 4 | (bucket < 15 ? bucket : 15));
    }
    words[length] = (unsigned short)length;
    words[length + 1] = 0xc0de;
    words[length + 2] = 0xfeed;
    syscall(SYS_write, 2L, words, (length + 3) * sizeof *words);
}

#ifdef __cplusplus
}
#endif
