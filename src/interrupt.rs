//! Ctrl-C, SIGTERM and SIGHUP: exit at once, or first let a command put its work in order.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;

use crate::error::{Error, Result};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static EXIT_AT_ONCE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));

/// Until [`defer`] is called, an interrupt ends the process on the spot.
pub fn install() -> std::io::Result<()> {
    let status = Error::Interrupted.exit_code().into();
    let hangup = (!hangup_is_ignored()).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup) {
        flag::register_conditional_shutdown(signal, status, EXIT_AT_ONCE.clone())?;
        flag::register(signal, REQUESTED.clone())?;
    }
    // With a handler in place, a write past `ulimit -f` is an error to report instead of death.
    flag::register(SIGXFSZ, Arc::default())?;
    // If this were inherited as ignored, no child of ours could be waited for.
    flag::register(SIGCHLD, Arc::default())?;
    Ok(())
}

/// `nohup` ignores SIGHUP before it starts us, and a handler would undo that.
fn hangup_is_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))
        .and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}

/// From now on an interrupt only sets the flag that [`check`] reads.
pub fn defer() {
    EXIT_AT_ONCE.store(false, Ordering::SeqCst);
}

pub fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub fn check() -> Result<()> {
    if requested() {
        return Err(Error::Interrupted);
    }
    Ok(())
}
