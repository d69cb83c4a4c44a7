//! Safe wrappers for the system calls that `rustix` does not offer. All `unsafe` is here.
#![expect(unsafe_code, reason = "fork, exec, ptrace and wait4 have no safe interface")]

use std::ffi::{CString, c_int, c_long, c_void};
use std::io;
use std::mem::zeroed;
use std::os::fd::AsFd;
use std::ptr::{from_mut, null, null_mut};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags};

pub type Pid = libc::pid_t;

/// From `linux/ptrace.h`. The `libc` crate has it for glibc only.
pub const PTRACE_GET_SYSCALL_INFO: c_int = 0x420e;
/// The stop signal of a tracee that is leaving a system call, under `PTRACE_O_TRACESYSGOOD`.
pub const CALL_RETURNED: c_int = libc::SIGTRAP | 0x80;

fn checked<T: Copy + Into<i64>>(result: T) -> io::Result<T> {
    if result.into() < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Drops what a process inherits across `exec`: the `open` descriptors, and blocked or ignored signals.
/// To be called first thing, while nothing owns a descriptor above 2.
pub fn shed_inheritance(open: &[c_int]) {
    // SAFETY: no Rust value owns these descriptors, SIG_DFL runs no code of ours, and an all-zero
    // `sigset_t` is the empty set.
    unsafe {
        for &fd in open.iter().filter(|&&fd| fd > 2) {
            libc::close(fd);
        }
        for signal in (1..=libc::SIGRTMAX()).filter(|&signal| signal != libc::SIGPIPE) {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::sigprocmask(libc::SIG_SETMASK, &zeroed(), null_mut());
    }
}

/// Rust ignores SIGPIPE, and a program would inherit that.
pub fn restore_sigpipe() {
    // SAFETY: SIG_DFL runs no code of ours.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Returns the child's id in the parent and `None` in the child. Only a supervisor may call it.
pub fn fork() -> io::Result<Option<Pid>> {
    // SAFETY: a supervisor has one thread, so the child inherits no held lock and may allocate.
    checked(unsafe { libc::fork() }).map(|pid| (pid != 0).then_some(pid))
}

/// Ends a forked child without running the parent's destructors.
pub fn exit_child() -> ! {
    // SAFETY: `_exit` has no precondition.
    unsafe { libc::_exit(127) }
}

/// Replaces this process by `argv[0]`, or returns why not.
pub fn exec(argv: &[CString], env: &[CString]) -> io::Error {
    let pointers = |words: &[CString]| {
        words.iter().map(|word| word.as_ptr()).chain([null()]).collect::<Vec<_>>()
    };
    let (words, variables) = (pointers(argv), pointers(env));
    // SAFETY: both arrays end in a null pointer and point to strings that outlive the call.
    unsafe { libc::execve(argv[0].as_ptr(), words.as_ptr(), variables.as_ptr()) };
    io::Error::last_os_error()
}

/// Sends SIGKILL to a process, or with a negative id to a group.
pub fn kill(pid: Pid) {
    // SAFETY: `kill` takes no pointer.
    unsafe { libc::kill(pid, libc::SIGKILL) };
}

/// The CPU time of all threads of a process, living or zombie, without its children's.
/// `None` if `pid` is gone or names a mere thread.
pub fn cpu_time(pid: Pid) -> Option<Duration> {
    // SAFETY: all-zero is a valid `timespec`, and both calls write only to the locals passed.
    let time = unsafe {
        let (mut clock, mut time) = (0, zeroed::<libc::timespec>());
        (libc::clock_getcpuclockid(pid, &mut clock) == 0
            && libc::clock_gettime(clock, &mut time) == 0)
            .then_some(time)
    };
    time.map(|time| Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

/// A child or tracee that has something to report, which stays to be collected by [`collect`],
/// and whether it has ended. Fails with `ECHILD` when there are none at all.
pub fn next_report() -> io::Result<Option<(Pid, bool)>> {
    let flags = libc::WEXITED | libc::WNOHANG | libc::WNOWAIT | libc::__WALL;
    // SAFETY: all-zero is a valid `siginfo_t`; `waitid` fills in `si_pid` or leaves it zero.
    unsafe {
        let mut info: libc::siginfo_t = zeroed();
        checked(libc::waitid(libc::P_ALL, 0, &mut info, flags))?;
        Ok((info.si_pid() != 0).then(|| (info.si_pid(), info.si_code != libc::CLD_TRAPPED)))
    }
}

pub struct Collected {
    pub status: c_int,
    /// Its own time and that of the children it waited for.
    pub cpu: Duration,
    /// The largest resident size of itself or any child it waited for.
    pub peak_bytes: u64,
}

/// Takes the report of `pid`, if it still has one.
pub fn collect(pid: Pid) -> Option<Collected> {
    let mut status = 0;
    // SAFETY: all-zero is a valid `rusage`, and `wait4` writes only to the locals passed.
    let usage = unsafe {
        let mut usage: libc::rusage = zeroed();
        (libc::wait4(pid, &mut status, libc::WNOHANG | libc::__WALL, &mut usage) == pid)
            .then_some(usage)
    }?;
    let duration =
        |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    Some(Collected {
        status,
        cpu: duration(usage.ru_utime) + duration(usage.ru_stime),
        peak_bytes: usage.ru_maxrss as u64 * 1024,
    })
}

/// A ptrace request whose data is a number.
fn ptrace(request: c_long, pid: Pid, number: c_int) -> io::Result<()> {
    // SAFETY: the callers below pass only requests that dereference neither argument.
    checked(unsafe {
        libc::syscall(libc::SYS_ptrace, request, c_long::from(pid), 0_usize, c_long::from(number))
    })
    .map(drop)
}

/// Traces `pid` and all that it starts, and has the kernel kill them when this process ends.
pub fn trace(pid: Pid) -> io::Result<()> {
    let births = libc::PTRACE_O_TRACEFORK
        | libc::PTRACE_O_TRACEVFORK
        | libc::PTRACE_O_TRACEVFORKDONE
        | libc::PTRACE_O_TRACECLONE;
    let calls = libc::PTRACE_O_TRACESECCOMP | libc::PTRACE_O_TRACESYSGOOD;
    ptrace(libc::PTRACE_SEIZE.into(), pid, births | calls | libc::PTRACE_O_EXITKILL)
}

/// Lets a stopped tracee go on, delivering `signal` unless it is 0. It may have been killed since.
pub fn resume(pid: Pid, signal: c_int) {
    let _ = ptrace(libc::PTRACE_CONT.into(), pid, signal);
}

/// Lets a tracee make the call that seccomp stopped it at, and stops it again when that returns.
pub fn resume_until_return(pid: Pid) {
    let _ = ptrace(libc::PTRACE_SYSCALL.into(), pid, 0);
}

/// Leaves a tracee stopped by job control, as it would be untraced.
pub fn leave_stopped(pid: Pid) {
    let _ = ptrace(libc::PTRACE_LISTEN.into(), pid, 0);
}

/// The child that a tracee stopped in a fork event has made.
pub fn new_child(pid: Pid) -> Option<Pid> {
    let mut child: libc::c_ulong = 0;
    // SAFETY: this request writes one `unsigned long` to its data pointer.
    let result = unsafe {
        libc::ptrace(libc::PTRACE_GETEVENTMSG, pid, null_mut::<c_void>(), from_mut(&mut child))
    };
    (result == 0).then_some(child as Pid)
}

/// `struct ptrace_syscall_info` without its three words of header.
fn call_info(pid: Pid) -> Option<[u64; 8]> {
    let mut info = [0_u64; 11];
    let (request, pid) = (c_long::from(PTRACE_GET_SYSCALL_INFO), c_long::from(pid));
    // SAFETY: the kernel writes at most the given number of bytes to the data pointer.
    let result = unsafe {
        libc::syscall(libc::SYS_ptrace, request, pid, size_of_val(&info), info.as_mut_ptr())
    };
    info.last_chunk().copied().filter(|_| result > 0)
}

/// The number and arguments of the call that a tracee stopped by seccomp is about to make.
pub fn pending_call(pid: Pid) -> Option<(c_long, [u64; 6])> {
    call_info(pid).map(|[number, arguments @ .., _]| (number as c_long, arguments))
}

/// The error of the call that a tracee is returning from, if it failed.
pub fn call_error(pid: Pid) -> Option<io::Error> {
    let result = call_info(pid)?[0] as i64;
    (-4095..0).contains(&result).then(|| io::Error::from_raw_os_error(-result as c_int))
}

/// Adds a seccomp filter to the calling process.
///
/// `seccompiler` cannot pass `SPEC_ALLOW`. Without that flag, Linux before 5.16 turns on defences
/// against speculative execution for every filtered process, which slow it down.
pub fn load_filter(filter: &[seccompiler::sock_filter]) -> io::Result<()> {
    rustix::thread::set_no_new_privs(true)?;
    let length = filter.len().try_into().map_err(io::Error::other)?;
    set_filter(Some(&libc::sock_fprog { len: length, filter: filter.as_ptr().cast_mut().cast() }))
}

/// Whether [`load_filter`] can work: a kernel that takes the flags goes on to miss the filter.
pub fn has_seccomp() -> bool {
    set_filter(None).is_err_and(|cause| cause.raw_os_error() == Some(libc::EFAULT))
}

fn set_filter(program: Option<&libc::sock_fprog>) -> io::Result<()> {
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW);
    let program = program.map_or(null(), std::ptr::from_ref);
    // SAFETY: the kernel only reads through the pointers, and checks them. Both crates' types
    // for an instruction are the kernel's `struct sock_filter`.
    checked(unsafe { libc::syscall(libc::SYS_seccomp, mode, flags, program) }).map(drop)
}

/// The kernel's Landlock version, or 0. The `landlock` crate tells it only after confining.
pub fn landlock_abi() -> u32 {
    const ASK_VERSION: u32 = 1;
    // SAFETY: with this flag the call takes a null pointer and creates nothing.
    let version = unsafe {
        libc::syscall(libc::SYS_landlock_create_ruleset, null::<c_void>(), 0_usize, ASK_VERSION)
    };
    version.try_into().unwrap_or(0)
}

/// Waits until one of `fds` is ready, a signal arrives or the time is up.
pub fn poll(fds: &mut [PollFd], timeout: Duration) -> io::Result<()> {
    match rustix::event::poll(fds, Some(&timeout.try_into().map_err(io::Error::other)?)) {
        Ok(_) | Err(rustix::io::Errno::INTR) => Ok(()),
        Err(cause) => Err(cause.into()),
    }
}

pub fn readable(fd: impl AsFd, timeout: Duration) -> io::Result<bool> {
    let mut fds = [PollFd::new(&fd, PollFlags::IN)];
    poll(&mut fds, timeout)?;
    Ok(!fds[0].revents().is_empty())
}
