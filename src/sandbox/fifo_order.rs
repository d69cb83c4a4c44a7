//! Which of its two FIFOs a CMS manager writes to.
//!
//! Today's managers read the first and write the second, and older ones do the opposite. CMS need
//! not care, but we must know whose end to hold back and whose words to record. No setting says it.

use std::cell::Cell;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::time::Duration;

use rustix::fs::{CWD, Mode, OFlags};

use super::scratch::private_folder;
use super::stream::open;
use super::{Request, Role, Runners};
use crate::error::{Error, Result};

/// How long a writer is given to wake up.
const PAUSE: Duration = Duration::from_millis(2);

/// Runs the `manager`, which has its test but no FIFOs yet, until it opens one.
/// If it ends before that, it is taken to be like today's.
pub fn writes_first_fifo(
    runners: &Runners,
    mut manager: Request,
    processes: usize,
) -> Result<bool> {
    let failed =
        |cause: io::Error| Error::Internal(format!("cannot connect the interactor: {cause}"));
    let (_folder, place) = private_folder().map_err(failed)?;
    let fifos: Vec<_> = (0..2 * processes).map(|index| place.join(index.to_string())).collect();
    for fifo in &fifos {
        rustix::fs::mkfifoat(CWD, fifo, Mode::RUSR | Mode::WUSR).map_err(|it| failed(it.into()))?;
    }
    manager.pipes = fifos.iter().map(Into::into).collect();
    manager.program.argv.extend(manager.pipes.clone());
    let found = Cell::new(None);
    let is_unknown = || {
        let (firsts, seconds) = (fifos.iter().step_by(2), fifos.iter().skip(1).step_by(2));
        let of_first = || firsts.clone().find_map(|fifo| is_written(fifo));
        let of_second = || seconds.clone().find_map(|fifo| is_written(fifo)).map(|it| !it);
        found.set(found.get().or_else(of_first).or_else(of_second));
        found.get().is_none()
    };
    match (runners.run(Role::Jury, &manager, is_unknown), found.get()) {
        (_, Some(writes_first)) => Ok(writes_first),
        (ended, None) => ended.map(|_| false),
    }
}

/// Whether a program has opened the FIFO to write or to read, if it has at all.
fn is_written(fifo: &Path) -> Option<bool> {
    // Without blocking, it can be opened for writing only if it has a reader.
    if open(fifo, OFlags::WRONLY).is_ok() {
        return Some(false);
    }
    let mut end = open(fifo, OFlags::RDONLY).ok()?;
    std::thread::sleep(PAUSE);
    // Without a writer, a read finds the end of the file.
    match end.read(&mut [0]) {
        Ok(1) => Some(true),
        Err(cause) if cause.kind() == ErrorKind::WouldBlock => Some(true),
        _ => None,
    }
}
