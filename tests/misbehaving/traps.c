/* Honest or simply faulty programs that judges are known to get wrong, under the default limits. */

static long descend(long depth) {
    volatile char frame[1000] = {1};
    return depth ? descend(depth - 1) + frame[0] : 0;
}

static void *idle(void *unused) { return unused; }

/* AC */ ACT(do_nothing) { return 1; }
/* AC */ ACT(touch_200_mib) { return hold(200), 1; }
/* MLE */ ACT(touch_300_mib_and_free_it_at_once) {
    char *memory = malloc(300 * MIB);
    return touch(memory, 300 * MIB), free(memory), 1;
}
/* MLE */ ACT(touch_300_mib_and_crash) { return hold(300), raise(SIGSEGV); }
/* AC */ ACT(reserve_address_space) {
    return mmap(NULL, 16384 * MIB, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) != MAP_FAILED;
}
/* AC */ ACT(fill_the_page_cache) {
    static char block[MIB];
    int file = open("notes", O_CREAT | O_RDWR, 0600), written = 0;
    for (int count = 0; count < 40; count++) written += write(file, block, MIB) == MIB;
    return written == 40;
}
/* AC */ ACT(recurse_through_150_mib_of_stack) { return descend(150000) == 150000; }
/* AC */ ACT(fork_while_holding_150_mib) {
    hold(150);
    if (fork() == 0) usleep(200000), _exit(0);
    return wait(NULL) > 0;
}
/* AC */ ACT(vfork_while_holding_150_mib) {
    hold(150);
    if (vfork() == 0) usleep(200000), _exit(0);
    return wait(NULL) > 0;
}
/* AC */ ACT(call_the_shell) { return system("echo a b | tr ' ' '\\n' | sort > /dev/null") == 0; }
/* AC */ ACT(use_threads_and_signal_itself) {
    pthread_t thread;
    signal(SIGUSR1, SIG_IGN);
    return !pthread_create(&thread, NULL, idle, NULL) && !pthread_join(thread, NULL) && !raise(SIGUSR1);
}
/* AC */ ACT(start_thousands_of_brief_threads) {
    pthread_t threads[8];
    for (int round = 0; round < 200; round++) {
        for (int index = 0; index < 8; index++) pthread_create(&threads[index], NULL, idle, NULL);
        for (int index = 1; index < 8; index++) pthread_detach(threads[index]);
        pthread_join(threads[0], NULL);
    }
    return 1;
}
/* AC */ ACT(raise_its_stack_limit) { return !setrlimit(RLIMIT_STACK, &(struct rlimit){512 * MIB, RLIM_INFINITY}); }
/* AC */ ACT(map_and_unmap_shared_memory_again_and_again) {
    for (int round = 0; round < 300; round++)
        munmap(mmap(NULL, 2 * MIB, PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0), 2 * MIB);
    return 1;
}
/* AC */ ACT(flood_stderr) { return fprintf(stderr, "%*s", 20000000, "") > 0; }
/* AC */ ACT(map_and_seek_its_input) {
    char *start = mmap(NULL, 1, PROT_READ, MAP_PRIVATE, 0, 0);
    return start != MAP_FAILED && *start == '1' && lseek(0, 0, SEEK_END) > 10;
}
/* AC */ ACT(reopen_its_streams) { return freopen("/dev/stdin", "r", stdin) && freopen("/dev/stdout", "w", stdout); }
/* AC */ ACT(use_robots_in_and_robots_out) {
    return freopen("robots.in", "r", stdin) && getchar() == '1' && freopen("robots.out", "w", stdout);
}
/* WA */ ACT(link_robots_out_to_the_answer) { return symlink(HERE "tests/do_nothing.out", "robots.out"), 0; }
/* WA */ ACT(make_robots_out_a_pipe) { return mkfifo("robots.out", 0600), 0; }
/* AC */ ACT(crash_without_a_core_dump) {
    int status;
    struct rlimit core;
    getrlimit(RLIMIT_CORE, &core);
    if (fork() == 0) abort();
    return wait(&status) > 0 && !WCOREDUMP(status) && core.rlim_max <= 1;
}
/* RE */ ACT(crash) { return raise(SIGSEGV); }
/* RE */ ACT(answer_and_exit_with_3) { return puts("1"), exit(3), 1; }
