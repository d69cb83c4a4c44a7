//! seccomp: the system calls that a program may make.
//!
//! Compiling and loading a filter takes as long as running a tiny test, so the supervisor loads
//! the filters into itself, once, and programs inherit them. The list therefore includes what
//! the supervisor needs. That gives a program nothing: Landlock keeps `ptrace` and signals
//! inside its own run.

use std::collections::BTreeMap;
use std::io;

use libc::*;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

use super::{Role, sys};

/// Calls that touch only the caller, its children, or files that Landlock has let it open.
#[rustfmt::skip]
const HARMLESS: &[c_long] = &[
    // Files
    SYS_read, SYS_write, SYS_readv, SYS_writev, SYS_pread64, SYS_pwrite64, SYS_preadv, SYS_pwritev,
    SYS_preadv2, SYS_pwritev2, SYS_lseek, SYS_close, SYS_close_range, SYS_dup, SYS_dup3, SYS_pipe2,
    SYS_fstat, SYS_newfstatat, SYS_statx, SYS_statfs, SYS_fstatfs, SYS_faccessat, SYS_faccessat2,
    SYS_readlinkat, SYS_getdents64, SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_ftruncate, SYS_fsync,
    SYS_fdatasync, SYS_flock, SYS_unlinkat, SYS_renameat2, SYS_linkat, SYS_symlinkat, SYS_mknodat,
    SYS_copy_file_range, SYS_splice, SYS_tee, SYS_sendfile, SYS_fadvise64, SYS_readahead,
    // Memory
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_mincore,
    SYS_membarrier, SYS_get_mempolicy,
    // Processes and threads
    SYS_execve, SYS_execveat, SYS_exit, SYS_exit_group, SYS_wait4, SYS_waitid, SYS_futex,
    SYS_set_tid_address, SYS_set_robust_list, SYS_rseq, SYS_setsid, SYS_setpgid, SYS_sched_yield,
    SYS_personality, SYS_restart_syscall,
    // Signals
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigpending, SYS_rt_sigsuspend,
    SYS_rt_sigtimedwait, SYS_sigaltstack, SYS_signalfd4,
    // Time and waiting
    SYS_clock_gettime, SYS_clock_getres, SYS_gettimeofday, SYS_times, SYS_nanosleep,
    SYS_clock_nanosleep, SYS_getitimer, SYS_setitimer, SYS_timer_create, SYS_timer_settime,
    SYS_timer_gettime, SYS_timer_getoverrun, SYS_timer_delete, SYS_timerfd_create,
    SYS_timerfd_settime, SYS_timerfd_gettime, SYS_ppoll, SYS_pselect6, SYS_epoll_create1,
    SYS_epoll_ctl, SYS_epoll_pwait, SYS_epoll_pwait2, SYS_eventfd2,
    // Questions
    SYS_getpid, SYS_getppid, SYS_gettid, SYS_getpgid, SYS_getsid, SYS_getuid, SYS_geteuid,
    SYS_getgid, SYS_getegid, SYS_getresuid, SYS_getresgid, SYS_getgroups, SYS_getrusage,
    SYS_getpriority, SYS_getcpu, SYS_getrandom, SYS_uname, SYS_sysinfo, SYS_capget,
    SYS_sched_getaffinity, SYS_sched_getparam, SYS_sched_getscheduler, SYS_sched_get_priority_max,
    SYS_sched_get_priority_min,
    // The ends of a socket pair
    SYS_sendto, SYS_recvfrom, SYS_recvmsg, SYS_shutdown, SYS_getsockname, SYS_getpeername,
    SYS_getsockopt,
    // Giving up rights; without capabilities, the set*id calls can change nothing
    SYS_capset, SYS_setuid, SYS_setgid, SYS_setresuid, SYS_setresgid, SYS_landlock_create_ruleset,
    SYS_landlock_add_rule, SYS_landlock_restrict_self,
];

/// The older spellings of harmless calls, which only this architecture has.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const HARMLESS_HERE: &[c_long] = &[
    SYS_creat, SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_getdents, SYS_dup2, SYS_pipe,
    SYS_unlink, SYS_rmdir, SYS_rename, SYS_renameat, SYS_link, SYS_symlink,
    SYS_fork, SYS_vfork, SYS_arch_prctl, SYS_getpgrp, SYS_getrlimit, SYS_setrlimit,
    SYS_time, SYS_alarm, SYS_pause, SYS_poll, SYS_select, SYS_epoll_create, SYS_epoll_wait,
    SYS_eventfd,
];
/// `renameat`, `getrlimit` and `setrlimit`, which `libc` does not name for every C library.
#[cfg(target_arch = "aarch64")]
const HARMLESS_HERE: &[c_long] = &[38, 163, 164];

/// The first argument of each is the process to be signalled.
const SIGNALLING: &[c_long] =
    &[SYS_kill, SYS_tkill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo];

/// Landlock does not govern these, so they would work on any file of the user's.
#[rustfmt::skip]
const METADATA: &[c_long] = &[
    SYS_fchmod, SYS_fchmodat, SYS_fchown, SYS_fchownat, SYS_utimensat,
    #[cfg(target_arch = "x86_64")] SYS_chmod,
    #[cfg(target_arch = "x86_64")] SYS_chown,
    #[cfg(target_arch = "x86_64")] SYS_lchown,
    #[cfg(target_arch = "x86_64")] SYS_utime,
    #[cfg(target_arch = "x86_64")] SYS_utimes,
];

/// Refused with `EPERM`. Calls that are listed nowhere fail with `ENOSYS`, on which C libraries
/// fall back from `clone3`, `openat2` and their like to calls whose arguments a filter can see.
const REFUSED: &[c_long] = &[SYS_socket, SYS_connect, SYS_bind, SYS_truncate, SYS_setpriority];

/// These do nothing and report success. Mono aborts if it cannot set a thread's priority.
const PRETENDED: &[c_long] = &[SYS_sched_setscheduler];

/// What `prctl` may do: ask about the caller, or change something that only the caller notices.
/// The numbers are from `linux/prctl.h`, for those that `libc` does not name everywhere.
const PRCTL: &[c_int] = &[
    PR_SET_NAME,
    PR_GET_NAME,
    PR_SET_PDEATHSIG,
    PR_GET_PDEATHSIG,
    PR_SET_NO_NEW_PRIVS,
    PR_GET_NO_NEW_PRIVS,
    PR_GET_DUMPABLE,
    PR_GET_KEEPCAPS,
    PR_GET_SECCOMP,
    PR_GET_SECUREBITS,
    PR_GET_CHILD_SUBREAPER,
    PR_CAPBSET_READ,
    PR_SET_VMA,
    PR_SET_TIMERSLACK,
    PR_GET_TIMERSLACK,
    PR_SET_THP_DISABLE,
    PR_GET_THP_DISABLE,
    0x4155_5856, // PR_GET_AUXV, since a child cannot read /proc/self/auxv
    51,          // PR_SVE_GET_VL, which the JVM asks on arm64
    52,          // PR_GET_SPECULATION_CTRL
    56,          // PR_GET_TAGGED_ADDR_CTRL
    61,          // PR_PAC_GET_ENABLED_KEYS
    64,          // PR_SME_GET_VL
];

/// The calls that open a file, each with the place of its flags among the arguments. The path
/// comes just before the flags.
pub const OPENING: &[(c_long, u8)] = &[
    (SYS_openat, 2),
    #[cfg(target_arch = "x86_64")]
    (SYS_open, 1),
];

/// `argument & mask == value`, on the low 32 bits.
type Test = (u8, c_int, c_int);
/// Each call with its alternatives, of which one must pass all its tests; none means always.
type Calls = BTreeMap<c_long, Vec<Vec<Test>>>;

fn one_of(argument: u8, values: &[c_int]) -> Vec<Vec<Test>> {
    values.iter().map(|&value| vec![(argument, !0, value)]).collect()
}

fn always(lists: &[&[c_long]]) -> Calls {
    lists.iter().flat_map(|list| list.iter()).map(|&call| (call, Vec::new())).collect()
}

fn allowed() -> Calls {
    // Before version 3, Landlock lets O_TRUNC empty a file that is not opened for writing.
    let open = |flags| {
        vec![vec![(flags, O_TRUNC, 0)], vec![(flags, 3, O_WRONLY)], vec![(flags, 3, O_RDWR)]]
    };
    // A folder that its owner cannot enter could be neither measured nor removed.
    let mkdir = |mode| vec![vec![(mode, 0o700, 0o700)]];
    // A fork, a vfork or a thread: traced, in no new namespace, and sharing memory in no other way.
    let namespaces = CLONE_NEWNS
        | CLONE_NEWCGROUP
        | CLONE_NEWUTS
        | CLONE_NEWIPC
        | CLONE_NEWUSER
        | CLONE_NEWPID
        | CLONE_NEWNET;
    let watched =
        namespaces | CLONE_UNTRACED | CLONE_PARENT | CLONE_VM | CLONE_VFORK | CLONE_THREAD;
    let clone =
        [0, CLONE_VM | CLONE_VFORK, CLONE_VM | CLONE_THREAD].map(|kind| vec![(0, watched, kind)]);
    // A datagram socket could send to any address without connecting.
    let pair = [SOCK_STREAM, SOCK_SEQPACKET].map(|kind| vec![(0, !0, AF_UNIX), (1, 0xf, kind)]);
    // Not F_SETOWN, which aims signals, nor F_SETLEASE, which stalls others who open the file.
    let fcntl = [
        F_DUPFD,
        F_DUPFD_CLOEXEC,
        F_GETFD,
        F_SETFD,
        F_GETFL,
        F_SETFL,
        F_GETLK,
        F_SETLK,
        F_SETLKW,
        F_OFD_GETLK,
        F_OFD_SETLK,
        F_OFD_SETLKW,
        F_GETPIPE_SZ,
    ];
    let ioctl = [TCGETS, TCGETS2, TIOCGWINSZ, TIOCGPGRP, FIONREAD, FIONBIO, FIOCLEX, FIONCLEX]
        .map(|request| request as c_int);
    let ptrace = [PTRACE_SEIZE, PTRACE_CONT, PTRACE_SYSCALL, PTRACE_LISTEN, PTRACE_GETEVENTMSG]
        .map(|request| request as c_int);
    let ptrace = [&ptrace[..], &[sys::PTRACE_GET_SYSCALL_INFO]].concat();

    let mut calls = always(&[HARMLESS, HARMLESS_HERE, SIGNALLING]);
    calls.extend(OPENING.iter().map(|&(call, flags)| (call, open(flags))));
    calls.extend([
        (SYS_mkdirat, mkdir(2)),
        #[cfg(target_arch = "x86_64")]
        (SYS_mkdir, mkdir(1)),
        (SYS_umask, vec![vec![(0, 0o700, 0)]]),
        (SYS_clone, clone.into()),
        (SYS_socketpair, pair.into()),
        (SYS_fcntl, one_of(1, &fcntl)),
        (SYS_ioctl, one_of(1, &ioctl)),
        (SYS_prctl, one_of(0, PRCTL)),
        (SYS_ptrace, one_of(0, &ptrace)),
        (SYS_prlimit64, one_of(0, &[0])),
        (SYS_sched_setaffinity, one_of(0, &[0])),
        // More filters can only take away, unless one has a listener that lets calls through.
        (SYS_seccomp, one_of(1, &[0, SECCOMP_FILTER_FLAG_SPEC_ALLOW as c_int])),
    ]);
    calls
}

/// Loads the filters into the calling process. Of two that fail a call, the later one's error wins.
pub fn restrict(role: Role) -> io::Result<()> {
    let error = |number| SeccompAction::Errno(number as u32);
    let allowed = allowed();
    let known = always(&[&allowed.keys().copied().collect::<Vec<_>>(), METADATA, REFUSED]);
    load(allowed, SeccompAction::Allow, error(EPERM))?;
    load(known, SeccompAction::Allow, error(ENOSYS))?;
    // Only on this answer do both gold and Go's linker carry on without it.
    load(always(&[&[SYS_fallocate]]), error(EOPNOTSUPP), SeccompAction::Allow)?;
    let metadata = if role == Role::Compiler { METADATA } else { &[] };
    load(always(&[PRETENDED, metadata]), error(0), SeccompAction::Allow)?;
    // These make memory that is held without being resident, so the supervisor notes each.
    let shared = MAP_SHARED | MAP_ANONYMOUS;
    let mut noted =
        Calls::from([(SYS_mmap, vec![vec![(3, shared, shared)]]), (SYS_socketpair, Vec::new())]);
    if role != Role::Compiler {
        // It may be about to open its input for reading and writing, and need a copy. The
        // supervisor has no tracer to stop for; it writes only to new and to nameless files.
        let both_ways = |flags| vec![vec![(flags, 3 | O_EXCL | O_DIRECTORY, O_RDWR)]];
        noted.extend(OPENING.iter().map(|&(call, flags)| (call, both_ways(flags))));
    }
    load(noted, SeccompAction::Trace(0), SeccompAction::Allow)
}

/// For a Landlock that cannot confine signals: has the supervisor vet each one.
pub fn report_signals() -> io::Result<()> {
    load(always(&[SIGNALLING]), SeccompAction::Trace(0), SeccompAction::Allow)
}

/// Makes each attempt to lock a file succeed without taking a lock.
pub fn pretend_to_lock() -> io::Result<()> {
    let mut calls = always(&[&[SYS_flock]]);
    calls.insert(SYS_fcntl, one_of(1, &[F_SETLK, F_SETLKW, F_OFD_SETLK, F_OFD_SETLKW]));
    load(calls, SeccompAction::Errno(0), SeccompAction::Allow)
}

/// Has the supervisor see every file that is opened.
pub fn report_opens() -> io::Result<()> {
    let calls = OPENING.iter().map(|&(call, _)| (call, Vec::new())).collect();
    let mut filter = compile(calls, SeccompAction::Trace(0), SeccompAction::Allow)?;
    // `seccompiler` kills code of another architecture, but this filter is to forbid nothing.
    let kill = ((BPF_RET | BPF_K) as u16, SECCOMP_RET_KILL_PROCESS);
    for instruction in filter.iter_mut().filter(|each| (each.code, each.k) == kill) {
        instruction.k = SECCOMP_RET_ALLOW;
    }
    sys::load_filter(&filter)
}

fn load(calls: Calls, listed: SeccompAction, otherwise: SeccompAction) -> io::Result<()> {
    sys::load_filter(&compile(calls, listed, otherwise)?)
}

fn compile(
    calls: Calls,
    listed: SeccompAction,
    otherwise: SeccompAction,
) -> io::Result<BpfProgram> {
    let condition = |(argument, mask, value): Test| {
        let bits = |number| u64::from(number as u32);
        SeccompCondition::new(
            argument,
            SeccompCmpArgLen::Dword,
            SeccompCmpOp::MaskedEq(bits(mask)),
            bits(value),
        )
    };
    let rule = |tests: Vec<Test>| {
        SeccompRule::new(tests.into_iter().map(condition).collect::<Result<_, _>>()?)
    };
    let compile = || {
        let rules = calls.into_iter().map(|(call, alternatives)| {
            Ok((call, alternatives.into_iter().map(rule).collect::<Result<_, _>>()?))
        });
        let rules = rules.collect::<Result<_, seccompiler::BackendError>>()?;
        BpfProgram::try_from(SeccompFilter::new(
            rules,
            otherwise,
            listed,
            std::env::consts::ARCH.try_into()?,
        )?)
    };
    compile().map_err(io::Error::other)
}
