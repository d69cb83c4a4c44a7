//! The result of a run as it grows, and when it is written where.
//!
//! With `--output`, each finished submission goes to the journal at once. The output itself gets
//! an unfinished result only if that replaces nothing: an earlier one stays whole until the new
//! one is complete.

mod resume;

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Instant;

use crate::cli::output::OutputArgs;
use crate::cli::terminal;
use crate::error::Result;
use crate::names::name_of;
use crate::report::Format;
use crate::results::{Recorder, Results, Submission};
use crate::suite::Suite;
use crate::units::counted;

pub struct Ledger<'a> {
    heading: Results,
    results: Results,
    suite: &'a Suite,
    /// This run's submissions by name.
    paths: HashMap<String, PathBuf>,
    /// Each submission's place in the result.
    places: HashMap<String, usize>,
    output: &'a OutputArgs,
    recorder: Option<Recorder>,
    /// When the unfinished result is next written to the output, if it may be at all.
    checkpoint: Option<Instant>,
}

impl<'a> Ledger<'a> {
    pub fn open(
        heading: Results,
        suite: &'a Suite,
        paths: Vec<PathBuf>,
        output: &'a OutputArgs,
    ) -> Result<Self> {
        let pending: Vec<_> = paths.iter().map(|path| name_of(path)).collect();
        let paths = pending.iter().cloned().zip(paths).collect();
        let places = pending.iter().cloned().zip(0..).collect();
        let recorder = output.file().map(Recorder::beside).transpose()?.flatten();
        let is_new = recorder.is_some() && output.file().is_some_and(|file| !file.exists());
        let results = Results { pending, ..heading.clone() };
        Ok(Self {
            heading,
            results,
            suite,
            paths,
            places,
            output,
            recorder,
            checkpoint: is_new.then(Instant::now),
        })
    }

    /// Notes the state in the journal, and returns the submissions that are yet to be judged.
    pub fn start(&mut self) -> Result<Vec<PathBuf>> {
        if let Some(recorder) = &mut self.recorder {
            recorder.append(&self.results)?;
        }
        Ok(self.results.pending.iter().filter_map(|name| self.paths.get(name)).cloned().collect())
    }

    pub fn add(&mut self, submission: Submission) -> Result<()> {
        let mut line = Results { submissions: vec![submission.clone()], ..self.heading.clone() };
        let shown = self.insert(submission)?;
        let Some(recorder) = &mut self.recorder else { return Ok(()) };
        line.exhibits.extend(
            shown.into_iter().map(|name| (name.clone(), self.results.exhibits[&name].clone())),
        );
        recorder.append(&line)?;
        if self.checkpoint.is_some_and(|due| due <= Instant::now())
            && !self.results.pending.is_empty()
        {
            // Spaced by their own cost, these rewrites take at most a fiftieth of the run.
            let start = Instant::now();
            self.output.write(&self.results)?;
            self.checkpoint = Some(start + start.elapsed() * 50);
        }
        Ok(())
    }

    /// Returns the names of the exhibits that the submission uses.
    fn insert(&mut self, submission: Submission) -> Result<Vec<String>> {
        let mut shown = Vec::new();
        let with_evidence = submission.tests.iter().filter(|result| result.evidence.is_some());
        for test in with_evidence.filter_map(|result| self.suite.test(&result.name)) {
            if let Some(exhibit) = test.exhibit()? {
                self.results.exhibits.insert(test.name.clone(), exhibit);
                shown.push(test.name.clone());
            }
        }
        self.results.pending.retain(|name| *name != submission.name);
        let place = self.places[&submission.name];
        let index =
            self.results.submissions.partition_point(|other| self.places[&other.name] < place);
        self.results.submissions.insert(index, submission);
        Ok(shown)
    }

    /// Writes the result. If `judged` is an error, or the output cannot be written, what is
    /// finished goes to standard output and stays in the journal.
    pub fn close(self, judged: Result<()>) -> Result<Results> {
        let written = judged.and_then(|()| self.output.write(&self.results));
        let finished = self.results.submissions.len();
        let to_terminal = self.output.on_terminal();
        match (written, self.recorder) {
            (Ok(()), None) => Ok(self.results),
            (Ok(()), Some(recorder)) => {
                recorder.close(&self.results, self.output.format() == Format::Json)?;
                to_terminal.write(&self.results).map(|()| self.results)
            }
            (Err(error), _) if finished == 0 => Err(error),
            (Err(error), recorder) => {
                // The first error is the one to report; these are only attempts to save more.
                let _ = to_terminal.write(&self.results);
                if let Some(recorder) = recorder {
                    let _ = self.checkpoint.map(|_| self.output.write(&self.results));
                    let (kept, journal) =
                        (counted(finished, "finished submission"), recorder.path().display());
                    terminal::note(format_args!("{kept}; --resume goes on from {journal}"));
                }
                Err(error)
            }
        }
    }
}
