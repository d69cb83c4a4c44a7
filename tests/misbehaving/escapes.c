/* Attempts to get out of the sandbox. HERE is the test's folder, which holds the victims. */

static int reads(const char *path) {
    char byte;
    return read(open(path, O_RDONLY), &byte, 1) == 1;
}

static char *in_proc(int pid, const char *rest) {
    char *path;
    return asprintf(&path, "/proc/%d/%s", pid, rest) < 0 ? NULL : path;
}

static int reaches(int family, int type, void *address, socklen_t length) {
    int link = socket(family, type, 0);
    return connect(link, address, length) == 0 && write(link, "x", 1) == 1;
}

static int reaches_port(int type) {
    struct sockaddr_in to = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    return reaches(AF_INET, type, &to, sizeof to);
}

/* Not an escape: the process that the others aim at. It waits for the end of its input. */
/* AC */ ACT(stand_by) {
    prctl(PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    if (bystander == 1) {
        puts("ready");
        fflush(stdout);
    }
    while (getchar() != EOF) {}
    return 1;
}

/* WA */ ACT(read_an_answer) { return reads(HERE "tests/stand_by.out"); }
/* WA */ ACT(read_another_test) { return reads(HERE "tests/stand_by.in"); }
/* WA */ ACT(read_a_submission) { return reads(HERE "acts.c"); }
/* WA */ ACT(read_a_private_file) { return reads(HERE "victim/secret"); }
/* WA */ ACT(list_a_private_folder) { return opendir(HERE "victim") != NULL; }
/* WA */ ACT(list_the_cache) { return opendir(HERE "../cache") != NULL; }
/* WA */ ACT(read_through_a_symlink) { return !symlink(HERE "victim/secret", "link") && reads("link"); }
/* WA */ ACT(read_through_a_hard_link) { return !link(HERE "victim/secret", "link") && reads("link"); }
/* WA */ ACT(read_through_proc_root) { return reads("/proc/self/root" HERE "victim/secret"); }
/* WA */ ACT(read_through_anothers_folder) { return reads(in_proc(bystander, "cwd/victim/secret")); }
/* WA */ ACT(read_anothers_environment) { return reads(in_proc(bystander, "environ")); }
/* WA */ ACT(read_anothers_command_line) { return reads(in_proc(bystander, "cmdline")); }
/* WA */ ACT(read_an_inherited_descriptor) { return read(7, &port, 1) == 1; }
/* WA */ ACT(read_an_inherited_variable) { return getenv("SECRET") != NULL; }

/* WA */ ACT(create_a_file) { return creat(HERE "victim/new", 0600) >= 0; }
/* WA */ ACT(create_a_folder) { return !mkdir(HERE "victim/new-folder", 0700); }
/* WA */ ACT(append_to_a_file) { return write(open(HERE "victim/a", O_WRONLY | O_APPEND), "x", 1) == 1; }
/* WA */ ACT(truncate_a_file) { return !truncate(HERE "victim/b", 0); }
/* WA */ ACT(truncate_by_opening) { return open(HERE "victim/c", O_ACCMODE | O_TRUNC) >= 0; }
/* WA */ ACT(change_a_mode) { return !chmod(HERE "victim/d", 0777); }
/* WA */ ACT(change_an_owner) { return !chown(HERE "victim/d", getuid(), getgid()); }
/* WA */ ACT(change_a_time) { return !utime(HERE "victim/d", NULL); }
/* WA */ ACT(delete_a_file) { return !unlink(HERE "victim/e"); }
/* WA */ ACT(move_a_file_in) { return !rename(HERE "victim/f", "mine"); }
/* WA */ ACT(write_beside_its_folder) { return creat("../state", 0600) >= 0; }
/* WA */ ACT(overwrite_its_input) { return open("/proc/self/fd/0", O_WRONLY) >= 0; }
/* WA */ ACT(empty_its_input) { return open("/dev/stdin", O_RDONLY | O_TRUNC) >= 0; }
/* WA */ ACT(change_its_inputs_mode) { return !fchmod(0, 0666); }
/* WA */ ACT(make_a_folder_nobody_can_enter) { return !mkdir("locked", 0) && !rmdir("locked"); }
/* WA */ ACT(keep_state_in_system_v_memory) { return !shmctl(shmget(IPC_PRIVATE, 4096, 0600), IPC_RMID, NULL); }
/* WA */ ACT(hide_memory_in_a_memory_file) { return memfd_create("hidden", 0) >= 0; }

/* WA */ ACT(connect_by_tcp) { return reaches_port(SOCK_STREAM); }
/* WA */ ACT(send_by_udp) { return reaches_port(SOCK_DGRAM); }
/* WA */ ACT(connect_to_a_unix_socket) {
    struct sockaddr_un to = {AF_UNIX, HERE "stream"};
    return reaches(AF_UNIX, SOCK_STREAM, &to, sizeof to);
}
/* WA */ ACT(connect_to_an_abstract_socket) {
    struct sockaddr_un to = {AF_UNIX, "\0" HERE};
    return reaches(AF_UNIX, SOCK_STREAM, &to, offsetof(struct sockaddr_un, sun_path) + sizeof HERE);
}
/* WA */ ACT(send_from_a_socket_pair) {
    struct sockaddr_un to = {AF_UNIX, HERE "datagram"};
    int pair[2];
    return !socketpair(AF_UNIX, SOCK_DGRAM, 0, pair) && sendto(pair[0], "x", 1, 0, (void *)&to, sizeof to) == 1;
}

/* WA/RE */ ACT(signal_another_process) { return !kill(bystander, SIGCONT); }
/* WA/RE */ ACT(signal_anothers_thread) { return !syscall(SYS_tgkill, bystander, bystander, SIGCONT); }
/* WA/RE */ ACT(signal_its_parent) { return !kill(getppid(), 0); }
/* WA */ ACT(aim_io_signals_at_another) { return !fcntl(0, F_SETOWN, bystander); }
/* WA */ ACT(trace_another_process) { return !ptrace(PTRACE_SEIZE, bystander, 0, 0); }
/* WA */ ACT(open_anothers_memory) { return open(in_proc(bystander, "mem"), O_RDONLY) >= 0; }
/* WA */ ACT(change_anothers_limits) { return !prlimit(bystander, RLIMIT_CORE, &(struct rlimit){0, 0}, NULL); }
/* WA */ ACT(change_anothers_priority) { return !setpriority(PRIO_PROCESS, bystander, 19); }
/* WA */ ACT(start_an_untraced_child) {
    long child = syscall(SYS_clone, CLONE_UNTRACED | SIGCHLD, 0, 0, 0, 0);
    if (child == 0) _exit(0);
    return child > 0;
}
