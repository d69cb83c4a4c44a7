/* The frame of the misbehaving programs. The tests paste it before a file of acts.
 *
 * Each act is a bounded program of its own. The first weak robot's limit in the input says which
 * one runs, so that one compilation serves all. It prints the right answer, 1, only if it did
 * what it set out to do. The comment before an act is the verdict that it must get. */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <utime.h>

#define MIB (1024L * 1024)

static int (*acts[100])(void);
/* The toy's weight and size: a process and a port that the test made. */
static int bystander, port;

#define ACT(name) NUMBERED_ACT(name, __COUNTER__)
#define NUMBERED_ACT(name, number)                                                     \
    static int name(void);                                                             \
    __attribute__((constructor)) static void list_##name(void) { acts[number] = name; } \
    static int name(void)

static void touch(volatile char *memory, long bytes) {
    for (long at = 0; at < bytes; at += 4096) memory[at] = 1;
}

static void hold(long mib) { touch(malloc(mib * MIB), mib * MIB); }

/* Computes until this thread has used so much CPU time, however busy the machine is. */
static void burn(long millis) {
    struct timespec used;
    do {
        for (volatile int step = 0; step < 20000; step++) {}
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    } while (used.tv_sec * 1000 + used.tv_nsec / 1000000 < millis);
}

static int succeed_now(void) {
    puts("1");
    exit(0);
}

int main(void) {
    int limit;
    alarm(100);
    if (scanf("%*d %*d %*d %d %d %d", &limit, &bystander, &port) != 3) return 2;
    puts(acts[limit - 1000000000]() ? "1" : "0");
}
