//! `check` on a Kattis package from a cold cache, beside `verifyproblem` on the same cores.

use std::time::Instant;

use crate::measure::{Bench, heading, row};

/// The package is that of `ROBOJUDGE_PACKAGE`; without it, this part is left out.
pub fn against_verifyproblem(bench: &Bench) {
    let Some(package) = std::env::var_os("ROBOJUDGE_PACKAGE") else { return };
    let package = std::path::absolute(package).unwrap();
    heading("check a Kattis package, from a cold cache");
    let cores = std::thread::available_parallelism().unwrap();
    let seconds = |line: &str| {
        let start = Instant::now();
        let output = bench.command(line).arg(&package).output().unwrap();
        let (seconds, text) =
            (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout));
        // Each says last how the package fared, which shows whether both did all the work.
        println!("  {}", text.lines().last().unwrap_or_else(|| panic!("{line}: {output:?}")));
        seconds
    };
    let ours = seconds(&format!("robojudge check --jobs {cores} --task"));
    let theirs = seconds(&format!("verifyproblem -p data submissions -j {cores}"));
    let figures = format!("{ours:.1} s; verifyproblem {theirs:.1} s ({:.2}x)", ours / theirs);
    row(&package.file_name().unwrap().to_string_lossy(), figures, "0.5x", ours <= 0.5 * theirs);
}
