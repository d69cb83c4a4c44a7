//! Scheduling with fake submissions, which take no time to compile or to run.

use std::sync::atomic::AtomicUsize;
use std::thread;

use super::*;

/// No test waits this long unless a worker hangs.
const DEADLINE: Duration = Duration::from_secs(60);

/// What one worker does with these submissions, of which those in `broken` do not compile. It is
/// stopped after `steps` steps.
fn lone_worker(submissions: usize, broken: &[usize], steps: usize) -> String {
    let log = Mutex::new(Vec::new());
    let prepare = |index| {
        lock(&log).push(format!("compile {index}"));
        (!broken.contains(&index)).then_some(index)
    };
    let run_tests = |index: &usize| lock(&log).push(format!("run {index}"));
    Scheduler::new(submissions).work(|| lock(&log).len() >= steps, prepare, run_tests);
    lock(&log).join(", ")
}

#[test]
fn a_worker_finishes_one_submission_before_it_compiles_the_next() {
    assert_eq!(lone_worker(3, &[1], 99), "compile 0, run 0, compile 1, compile 2, run 2");
}

#[test]
fn a_stopped_worker_starts_no_further_submission() {
    assert_eq!(lone_worker(3, &[], 2), "compile 0, run 0");
}

#[test]
fn many_workers_compile_each_submission_once_and_run_them_all() {
    let scheduler = Scheduler::new(200);
    let (compiled, run) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()));
    let prepare = |index| {
        lock(&compiled).push(index);
        Some(index)
    };
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| scheduler.work(|| false, prepare, |&index| lock(&run).push(index)));
        }
    });
    let (mut compiled, mut run) = (lock(&compiled), lock(&run));
    compiled.sort();
    run.sort();
    run.dedup();
    assert_eq!([&*compiled, &*run], [&Vec::from_iter(0..200); 2]);
}

/// Two workers get one submission, and its compiling ends only once the idle worker has looked for
/// work. Returns how many of the two then run its tests.
fn workers_on_one_submission(compiles: bool) -> usize {
    fn wait_for_two(count: &AtomicUsize) {
        while count.load(Ordering::SeqCst) < 2 {
            thread::sleep(Duration::from_millis(1));
        }
    }
    let state = Arc::new((Scheduler::new(1), AtomicUsize::new(0), AtomicUsize::new(0)));
    let (finished, inbox) = mpsc::channel();
    for _ in 0..2 {
        let (state, finished) = (state.clone(), finished.clone());
        thread::spawn(move || {
            let (scheduler, looked, running) = &*state;
            // A worker asks this while it holds the queue, just before it looks into it.
            let is_stopped = || {
                looked.fetch_add(1, Ordering::SeqCst);
                false
            };
            let prepare = |_| {
                wait_for_two(looked);
                compiles.then_some(())
            };
            scheduler.work(is_stopped, prepare, |()| {
                running.fetch_add(1, Ordering::SeqCst);
                wait_for_two(running);
            });
            finished.send(()).unwrap();
        });
    }
    (0..2).for_each(|_| inbox.recv_timeout(DEADLINE).expect("a worker hangs"));
    state.2.load(Ordering::SeqCst)
}

#[test]
fn an_idle_worker_waits_for_the_compiler_and_then_helps_with_the_tests() {
    assert_eq!(workers_on_one_submission(true), 2);
}

#[test]
fn an_idle_worker_ends_when_the_last_submission_does_not_compile() {
    assert_eq!(workers_on_one_submission(false), 0);
}
