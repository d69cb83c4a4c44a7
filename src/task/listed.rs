//! A test as a package lists it, and how it is made and validated.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::jury::Machinery;
use super::package::Tests;
use super::protocol::KATTIS_ACCEPTED;
use super::validator::complaint;
use super::{Input, Jury, Reuse, TaskProgram};
use crate::error::{Error, Result};
use crate::results::PackageFormat;
use crate::sandbox::{ExecutionStatus, Request, Role};
use crate::store::hash_file;
use crate::text::names::name_of;
use crate::text::{self, with_plain_lines};

/// Where a validator finds the input, as well as on stdin.
pub const VALIDATED_FILE: &str = "tm_validation_file";
/// What a checkout without Git LFS has in place of a large file.
const LFS_POINTER: &[u8] = b"version https://git-lfs.github.com/spec/";

#[derive(Clone, Debug, Default)]
pub struct ListedTest {
    pub name: String,
    pub subtasks: Vec<u32>,
    /// These one after another.
    pub input: Vec<Part>,
    /// Without one, the reference gives the answer.
    pub answer: Option<PathBuf>,
    /// For Kattis's output validator.
    pub flags: Vec<String>,
    /// Only `check` runs these: a judge takes a package's tests as they are.
    pub validators: Vec<Call>,
}

#[derive(Clone, Debug)]
pub enum Part {
    File(PathBuf),
    Printed(Call),
}

/// A run of one of the package's programs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    /// It finds these in its working folder.
    pub files: Vec<PathBuf>,
    pub env: Vec<(&'static str, String)>,
}

impl Call {
    pub(super) fn new(program: PathBuf, arguments: Vec<String>) -> Self {
        Self { program, arguments, ..Self::default() }
    }
}

impl Jury {
    /// Empty unless the task is a package.
    pub fn listed_tests(&self) -> Result<Cow<'_, [ListedTest]>> {
        Ok(match self.task.package.as_ref().map(|package| &package.tests) {
            None => Cow::default(),
            Some(Tests::Listed(tests)) => tests.into(),
            Some(Tests::Scripted(script)) => {
                let call = Call::new(script.program.clone(), Vec::new());
                let key = || Ok(self.generator(&call.program)?.key());
                let printed = self.step(Reuse::Cached, key, || self.printed_by(&call))?;
                script.tests(&String::from_utf8_lossy(&printed))?.into()
            }
        })
    }

    /// The input and the answer.
    pub fn make_listed(&self, test: &ListedTest) -> Result<(Vec<u8>, Vec<u8>)> {
        let blame = |error: Error| error.about(format!("test {}", test.name));
        let mut input = Vec::new();
        for part in &test.input {
            input.extend(match part {
                Part::File(path) => self.read_listed(path)?,
                Part::Printed(call) => self.printed_by(call).map_err(|error| {
                    blame(error.about(format!("with `{}`", call.arguments.join(" "))))
                })?,
            });
        }
        let answer = match &test.answer {
            Some(path) => self.read_listed(path)?,
            None if self.task.checker.is_none() => Vec::new(),
            None => self.answer(&Input::text(input.clone()), Reuse::Fresh).map_err(blame)?,
        };
        // Otherwise every submission that prints its answer would match one that is empty too.
        let file = self.task.file_names.output.as_ref().filter(|_| test.answer.is_none());
        if let Some(file) = file.filter(|_| answer.is_empty()) {
            return Err(blame(Error::Unusable(format!("the reference writes nothing to {file}"))));
        }
        Ok((input, answer))
    }

    /// The bytes as they are, unless Windows has plainly had a hand in them.
    fn read_listed(&self, path: &Path) -> Result<Vec<u8>> {
        let (mut bytes, most) = (Vec::new(), self.task.config.task_limits.output);
        let unusable =
            |cause: String| Error::Unusable(format!("{}: {cause}", self.task.name_of(path)));
        let file = File::open(path).map_err(|cause| unusable(cause.to_string()))?;
        if file.metadata().is_ok_and(|about| about.len() > most.bytes()) {
            return Err(unusable(format!("a test may not exceed {most}")));
        }
        file.take(most.bytes())
            .read_to_end(&mut bytes)
            .map_err(|cause| unusable(cause.to_string()))?;
        if bytes.starts_with(LFS_POINTER) {
            return Err(unusable("this only points to the test; run `git lfs pull`".into()));
        }
        Ok(if is_from_windows(&bytes) { with_plain_lines(bytes) } else { bytes })
    }

    fn request_for(&self, program: &TaskProgram, call: &Call) -> Result<Request> {
        let mut request = program.request(self.builder()?, &call.arguments)?;
        request.program.env.extend(call.env.iter().map(|(name, it)| (name.into(), it.into())));
        for file in &call.files {
            let real = file.canonicalize().map_err(|cause| Error::in_file(file, cause))?;
            request
                .links
                .push((name_of(file.file_name().unwrap_or_default().as_ref()), real.into()));
        }
        Ok(request)
    }

    fn printed_by(&self, call: &Call) -> Result<Vec<u8>> {
        let generator = self.generator(&call.program)?;
        let request = self.request_for(&generator, call)?;
        generator.printed(self.machinery()?.runners.run(Role::Jury, &request, || true)?)
    }

    pub fn listed_validator(&self, path: &Path) -> Result<Arc<TaskProgram>> {
        self.program(path, "validator")
    }

    /// What a validator has against the `input` with this `hash`, if anything.
    pub fn validate_listed(&self, call: &Call, input: &Path, hash: &str) -> Result<Option<String>> {
        let validator = self.listed_validator(&call.program)?;
        let is_kattis = self.task.package.iter().any(|it| it.format == PackageFormat::Kattis);
        let accepted = ExecutionStatus::Exited(if is_kattis { KATTIS_ACCEPTED } else { 0 });
        let key = || {
            let files =
                call.files.iter().map(|file| hash_file(file)).collect::<Result<Vec<_>>>()?;
            Ok(validator
                .key()
                .add_value(&(&call.arguments, &call.env, files, hash, is_kattis))
                .clone())
        };
        let said = self.step(Reuse::Cached, key, || {
            let Machinery { runners, .. } = self.machinery()?;
            let mut request = self.request_for(&validator, call)?;
            request.input = Some(input.into());
            request.links.push((VALIDATED_FILE.into(), input.into()));
            let outcome = runners.run(Role::Jury, &request, || true)?;
            match outcome.status {
                _ if outcome.status == accepted => Ok(Vec::new()),
                ExecutionStatus::Exited(_) | ExecutionStatus::Signalled(_) => {
                    Ok(complaint(&validator.stderr(&outcome), &outcome).into())
                }
                _ => Err(validator.failure(&outcome)),
            }
        })?;
        let with =
            (!call.arguments.is_empty()).then(|| format!(" with `{}`", call.arguments.join(" ")));
        Ok((!said.is_empty()).then(|| {
            let said = String::from_utf8_lossy(&said);
            format!("{}{} rejects it: {said}", validator.title, with.unwrap_or_default())
        }))
    }
}

/// Whether it is text with a BOM, is ASCII in UTF-16, or is text in which every line ends in CRLF.
fn is_from_windows(bytes: &[u8]) -> bool {
    let is_wide = |zero: usize| {
        let is_ascii = |unit: &[u8]| unit[zero] == 0 && matches!(unit[1 - zero], b'\t'..=b'~');
        !bytes.is_empty() && bytes.len().is_multiple_of(2) && bytes.chunks(2).all(is_ascii)
    };
    let mut ends = memchr::memchr_iter(b'\n', bytes).peekable();
    let has_crlf = ends.peek().is_some() && ends.all(|end| bytes[..end].ends_with(b"\r"));
    let is_marked_text = encoding_rs::Encoding::for_bom(bytes).is_some() && {
        let is_binary =
            |c: char| c.is_control() && !c.is_whitespace() || c == char::REPLACEMENT_CHARACTER;
        !text::decode(bytes).contains(is_binary)
    };
    is_marked_text || is_wide(0) || is_wide(1) || has_crlf && !bytes.contains(&0)
}
