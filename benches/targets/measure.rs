//! Timing whole processes, and printing a figure beside its baseline.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::TempDir;

/// A folder to work in, with a cache of its own.
pub struct Bench(TempDir);

#[derive(Clone, Copy)]
pub struct Cost {
    pub ms: f64,
    /// The peak resident memory of the largest process.
    pub mb: f64,
}

impl Bench {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A command, split at spaces; `robojudge` is the binary under test.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = match words.next().unwrap() {
            "robojudge" => Command::new(env!("CARGO_BIN_EXE_robojudge")),
            own if own.starts_with("./") => Command::new(self.path(own)),
            other => Command::new(other),
        };
        command.args(words).current_dir(self.0.path()).env("ROBOJUDGE_CACHE", self.path("cache"));
        // Cargo sets this, and it slows the start of every dynamically linked program.
        command.env_remove("LD_LIBRARY_PATH");
        command
    }

    pub fn output(&self, line: &str) -> String {
        let output = self.command(line).stderr(Stdio::inherit()).output().unwrap();
        assert!(output.status.success(), "{line}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn cost(&self, line: &str, input: Option<&Path>) -> Cost {
        let mut command = self.command(line);
        command
            .stdout(Stdio::null())
            .stdin(input.map_or(Stdio::null(), |path| File::open(path).unwrap().into()));
        let start = Instant::now();
        let mb = wait_for_success(command.spawn().unwrap().id(), line);
        Cost { ms: start.elapsed().as_secs_f64() * 1e3, mb }
    }

    /// Compiles a static C or C++ program as a contest would.
    pub fn compile(&self, compiler: &str, source: &str, content: &str) {
        self.write(source, content);
        self.output(&format!(
            "{compiler} -O2 -static -s -w {source} -o {}",
            source.split('.').next().unwrap()
        ));
    }
}

#[expect(unsafe_code, reason = "only wait4 tells the peak memory of one child")]
fn wait_for_success(pid: u32, line: &str) -> f64 {
    let mut status = 0;
    // SAFETY: all-zero is a valid `rusage`, and `wait4` writes only to the locals passed.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::wait4(pid as i32, &mut status, 0, &mut usage), pid as i32);
        usage
    };
    assert_eq!(status, 0, "{line}");
    usage.ru_maxrss as f64 * 1024.0 / 1e6
}

/// The run of median time.
pub fn median(runs: usize, run: impl Fn() -> Cost) -> Cost {
    let mut costs: Vec<_> = (0..runs).map(|_| run()).collect();
    costs.sort_by(|a, b| a.ms.total_cmp(&b.ms));
    costs[runs / 2]
}

/// The median time of each of two sides that were measured in `turns`.
pub fn medians(turns: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|side| {
        let mut times: Vec<_> = turns.iter().map(|turn| turn[side]).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    })
}

pub fn heading(text: &str) {
    println!("\n{text}");
}

pub fn row(what: &str, figures: String, target: &str, is_met: bool) {
    println!("  {what:<22} {figures:<62} {:<6} {target}", if is_met { "met" } else { "MISSED" });
}
