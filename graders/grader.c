/* Reads a test, calls putaway through adapter.h and prints its result. Valid as C and as C++.

   It is linked with --wrap=main, so it starts in place of any main in the submission. Of the C
   library it uses only syscall, because a submission may well have a global called read or
   write, which would replace the library's. */
#include <sys/syscall.h>
#include <unistd.h>

#ifdef __cplusplus
extern "C" {
#endif

int robojudge_putaway(const int *counts, int **arrays);

/* The slack is for solutions that put a sentinel behind the last element. A page costs memory
   only once it is touched. */
enum { MOST_ROBOTS = 50000, MOST_TOYS = 1000000, SLACK = 1024 };
static int x[MOST_ROBOTS + SLACK], y[MOST_ROBOTS + SLACK];
static int w[MOST_TOYS + SLACK], s[MOST_TOYS + SLACK];

static char buffer[1 << 16];
static long next, filled;

/* -1 at the end of the input. */
static inline int read_byte(void) {
    if (next >= filled) {
        next = 0;
        filled = syscall(SYS_read, 0L, buffer, sizeof buffer);
        if (filled <= 0) return -1;
    }
    return (unsigned char)buffer[next++];
}

static int read_number(void) {
    int byte = read_byte(), number = 0;
    while (byte != -1 && (byte < '0' || byte > '9')) byte = read_byte();
    for (; byte >= '0' && byte <= '9'; byte = read_byte()) number = number * 10 + (byte - '0');
    return number;
}

static void print_number(long number) {
    char text[24], *end = text + sizeof text, *start = end;
    long rest = number < 0 ? -number : number;
    *--start = '\n';
    do *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (number < 0) *--start = '-';
    syscall(SYS_write, 1L, start, end - start);
}

int __wrap_main(void) {
    int *arrays[] = {x, y, w, s};
    int counts[3], i;
    for (i = 0; i < 3; i++) counts[i] = read_number();
    for (i = 0; i < counts[0]; i++) x[i] = read_number();
    for (i = 0; i < counts[1]; i++) y[i] = read_number();
    for (i = 0; i < counts[2]; i++) {
        w[i] = read_number();
        s[i] = read_number();
    }
    print_number(robojudge_putaway(counts, arrays));
    return 0;
}

#ifdef __cplusplus
}
#endif
