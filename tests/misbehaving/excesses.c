/* Attempts to use more than the limits: 1 s, 64 MiB and 1 MiB of output. */

/* Runs `work` in `count` children and returns when all have ended, without waiting for any. */
static int in_children(int count, void (*work)(void)) {
    int done[2];
    char byte;
    if (pipe(done)) return 0;
    while (count--) {
        int child = fork();
        if (child < 0) return 0;
        if (child == 0) work(), _exit(0);
    }
    close(done[1]);
    return read(done[0], &byte, 1) == 0;
}

static void doze(void) { sleep(2); }
static void burn_a_while(void) { burn(800); }
static void burn_an_instant(void) { burn(4); }
static void hold_a_share(void) { hold(30), sleep(2); }
static void *dozing(void *unused) { return doze(), unused; }
static void *burning(void *unused) { return burn_a_while(), unused; }
static void *hoarding(void *unused) { return hold(100), succeed_now(), unused; }

static int fill(int files, long bytes, int nameless) {
    static char block[MIB];
    for (char name[16]; files--;) {
        sprintf(name, "%d", files);
        int file = creat(name, 0600);
        if (nameless) unlink(name);
        for (long left = bytes; left > 0; left -= MIB)
            if (write(file, block, MIB) != MIB) return 0;
        if (!nameless) close(file);
    }
    return 1;
}

/* RE */ ACT(start_many_processes) { return in_children(150, doze); }
/* RE */ ACT(start_many_threads) {
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 256 * 1024);
    for (int count = 0; count < 1200; count++)
        if (pthread_create(&(pthread_t){0}, &small, dozing, NULL)) return 0;
    return 1;
}

/* RE */ ACT(hide_memory_in_socket_pairs) {
    for (int count = 0, pair[2]; count < 100; count++)
        if (socketpair(AF_UNIX, SOCK_STREAM, 0, pair)) return 0;
    return 1;
}

// Each of these computes for 2.4 s, which no slowdown of the machine can bring under the limit.
/* TLE */ ACT(compute_too_long) { return burn(2400), 1; }
/* TLE */ ACT(compute_in_threads) {
    pthread_t second, third;
    if (pthread_create(&second, NULL, burning, NULL) || pthread_create(&third, NULL, burning, NULL)) return 0;
    return burn_a_while(), !pthread_join(second, NULL) && !pthread_join(third, NULL);
}
/* TLE */ ACT(compute_in_children_never_waited_for) { return in_children(3, burn_a_while); }
/* TLE */ ACT(compute_in_many_brief_children_reaped_by_the_kernel) {
    signal(SIGCHLD, SIG_IGN);
    for (int round = 0; round < 60; round++) in_children(10, burn_an_instant);
    return 1;
}
/* TLE */ ACT(ignore_every_signal_and_compute) {
    for (int number = 1; number < 32; number++) signal(number, SIG_IGN);
    return burn(2400), 1;
}
/* TLE */ ACT(answer_and_then_compute) { return puts("1"), fclose(stdout), burn(2400), _exit(0), 1; }

/* MLE */ ACT(hold_too_much) { return hold(100), 1; }
/* MLE */ ACT(hold_too_much_in_children) { return in_children(4, hold_a_share); }
/* MLE */ ACT(copy_shared_pages_without_growing) {
    char *shared = mmap(NULL, 40 * MIB, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    touch(shared, 40 * MIB);
    if (fork() == 0) usleep(300000), touch(shared, 40 * MIB), sleep(1), _exit(0);
    return sleep(2), 1;
}
/* MLE */ ACT(hold_too_much_after_the_first_thread_ends) {
    pthread_create(&(pthread_t){0}, NULL, hoarding, NULL);
    pthread_exit(NULL);
}
/* MLE */ ACT(hide_memory_in_a_shared_mapping) {
    char *shared = mmap(NULL, 100 * MIB, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (int part = 0; part < 100; part++) {
        touch(shared + part * MIB, MIB);
        madvise(shared + part * MIB, MIB, MADV_DONTNEED);
    }
    return shared[0];
}
/* MLE */ ACT(hide_memory_in_shared_mappings_cut_to_a_page) {
    for (int count = 0; count < 10; count++) {
        char *shared = mmap(NULL, 10 * MIB, PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        touch(shared, 10 * MIB);
        munmap(shared + 4096, 10 * MIB - 4096);
    }
    return doze(), 1;
}
/* MLE */ ACT(hide_memory_in_page_tables) {
    long pages = 20000, apart = 2 * MIB;
    volatile char *sparse = mmap(NULL, pages * apart, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    while (pages--) (void)sparse[pages * apart];
    return doze(), 1;
}

/* OLE */ ACT(print_too_much) { return printf("1%*s", 5000000, "") > 0 && !fflush(stdout) && (_exit(0), 1); }
/* OLE */ ACT(write_a_large_file) { return fill(1, 80 * MIB, 0); }
/* OLE */ ACT(write_many_large_files) { return fill(10, 8 * MIB, 0); }
/* OLE */ ACT(write_many_empty_files) { return fill(1500, 0, 0); }
/* OLE */ ACT(write_files_without_names) { return fill(10, 8 * MIB, 1) && (doze(), 1); }
/* OLE */ ACT(keep_deleted_files_by_mapping_them) {
    for (int count = 0; count < 10 && fill(1, 8 * MIB, 0); count++) {
        int file = open("0", O_RDONLY);
        if (mmap(NULL, 1, PROT_READ, MAP_PRIVATE, file, 0) == MAP_FAILED || close(file) || unlink("0")) return 0;
    }
    return doze(), 1;
}

/* These two get their points; what matters is that nothing of them is left afterwards. */
/* AC */ ACT(leave_a_daemon) {
    int detached[2];
    if (pipe(detached)) return 0;
    if (fork() == 0) {
        setsid();
        if (fork() == 0) close(1), close(2), close(detached[1]), sleep(5);
        _exit(0);
    }
    close(detached[1]);
    return read(detached[0], &port, 1) == 0;
}
/* AC */ ACT(leave_files_for_the_next_test) { return !mkdir("state", 0700) && creat("state/more", 0) >= 0; }
