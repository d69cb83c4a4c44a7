//! The task's interactor on one test, ready to be run with a contestant or alone.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tempfile::TempPath;

use super::crash::Quotable;
use super::protocol::{ANSWER, FEEDBACK, INPUT, OUTPUT};
use super::{Answer, Call, Grade, Job, Jury, Stdin, TaskProgram};
use crate::config::task::{InteractorTable, Protocol};
use crate::error::{Error, Result};
use crate::sandbox::{
    Connection, Dialogue, DialogueOutcome, ExecutionStatus, Fifos, Outcome, Request,
    writes_first_fifo,
};

/// How long an interactor that runs alone may wait for input before it is taken to have said all.
const LONE_IDLE_LIMIT: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub(super) struct Setup<'a> {
    jury: &'a Jury,
    pub form: &'a InteractorTable,
    pub interactor: Arc<TaskProgram>,
    /// The interactor's, without its ends of a connection.
    pub request: Request,
    /// How long all sides may wait at once, and how long the interactor may sleep at a stretch.
    pub idle_limit: Duration,
    pub sleep_limit: Duration,
    /// Whether both sides take the FIFO to write before the one to read.
    reversed: bool,
    input: &'a Path,
    answer: &'a Answer,
    _answer_file: Arc<Option<TempPath>>,
}

impl<'a> Setup<'a> {
    pub fn new(jury: &'a Jury, input: &'a Path, answer: &'a Answer) -> Result<Self> {
        let Some(form) = &jury.task.interactor else {
            return Err(Error::Internal("this task has no interactor".into()));
        };
        let call = Call::new(Job::Interactor, &form.program, Vec::new());
        let mut request = jury.request(&call, Stdin::Nothing)?;
        let answer_file = jury.give_files(&mut request, form.protocol, input, answer)?;
        let reversed = form.fifos && form.has_unknown_fifo_order && {
            let alone = Request { input: Some(input.into()), ..request.clone() };
            let probe = || writes_first_fifo(jury.runners()?, alone, form.processes);
            jury.reverses_fifos.get_or_init(probe).clone()?
        };
        Ok(Self {
            interactor: jury.program(Job::Interactor, &form.program)?,
            idle_limit: LONE_IDLE_LIMIT,
            sleep_limit: request.limits.cpu,
            _answer_file: answer_file.into(),
            jury,
            form,
            request,
            reversed,
            input,
            answer,
        })
    }

    /// The same, for running the interactor on a scripted connection.
    pub fn alone(&self) -> Self {
        Self { idle_limit: LONE_IDLE_LIMIT, ..self.clone() }
    }

    /// Whether the reference has been played on this test, as it is whenever a recipe makes one.
    pub fn has_met_reference(&self) -> bool {
        self.jury.task.program(Job::Reference).is_some() && !self.jury.task.has_fixed_tests()
    }

    /// In some TPS tasks the manager gives no verdict, but prints an output for the checker.
    fn prints_output(&self) -> bool {
        self.form.protocol == Protocol::Cms && self.jury.task.checker.is_some()
    }

    /// The verdict in the interactor's `run`. `sent` is what is known of the contestant's words.
    pub fn grade(&self, run: &Outcome, sent: &[Vec<u8>]) -> Result<Grade> {
        let Self { jury, form, interactor, .. } = self;
        match run.status {
            _ if !self.prints_output() => {
                jury.grade(interactor, form.protocol, run, &Quotable::new(&sent.concat()))
            }
            ExecutionStatus::Exited(0) => Ok(Grade { score: 1.0, ..Grade::default() }),
            _ => Err(interactor.failure(run)),
        }
    }

    /// What the interactor has written for a checker in this `run`.
    pub fn output_of(&self, mut run: Outcome) -> Vec<u8> {
        match self.form.protocol {
            Protocol::Testlib => run.collected.pop().flatten().unwrap_or_default(),
            _ if self.prints_output() => run.stdout,
            _ => Vec::new(),
        }
    }

    /// Runs the interactor with a `contestant`, or alone on a scripted `connection`. Returns `None`
    /// once the result is not `wanted`.
    pub fn run(
        &self,
        contestant: Option<&Request>,
        connection: io::Result<Connection>,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<DialogueOutcome>> {
        let connection = connection
            .map_err(|cause| Error::Internal(format!("cannot connect the interactor: {cause}")))?;
        let (own_ends, their_ends): (Vec<_>, Vec<_>) = connection.ends().into_iter().unzip();
        let process = |(index, fifos)| Some(self.process(contestant?.clone(), index, fifos));
        let dialogue = Dialogue {
            interactor: self.connected(own_ends),
            contestants: their_ends.into_iter().enumerate().filter_map(process).collect(),
            idle_limit: self.idle_limit,
            sleep_limit: self.sleep_limit,
            accepts: &|run| self.grade(run, &[]).is_ok_and(|it| it.score > 0.0),
        };
        dialogue.run(connection, self.jury.runners()?, wanted)
    }

    fn connected(&self, ends: Vec<Fifos>) -> Request {
        let mut request = self.request.clone();
        request.pipes = ends.into_iter().flat_map(|it| it.arguments(self.reversed)).collect();
        let arguments = match self.form.protocol {
            Protocol::Cms => {
                request.input = Some(self.input.into());
                request.program.argv.extend(request.pipes.clone());
                return request;
            }
            Protocol::Testlib => {
                request.collect = vec![OUTPUT.into()];
                [INPUT, OUTPUT, ANSWER]
            }
            Protocol::Kattis => [INPUT, ANSWER, FEEDBACK],
        };
        request.program.argv.extend(arguments.iter().map(Into::into));
        request.program.argv.extend(self.answer.checker_args.iter().map(Into::into));
        (request.input, request.output) =
            (request.pipes.first().cloned(), request.pipes.last().cloned());
        request
    }

    /// The request for the contestant's process with this `index`.
    fn process(&self, mut request: Request, index: usize, fifos: Fifos) -> Request {
        // The dialogue itself notices when all wait. The wall limits only catch an endless one, and
        // the interactor's comes first.
        request.limits.wall = self.request.limits.wall + Duration::from_secs(1);
        request.pipes = vec![fifos.reads.clone(), fifos.writes.clone()];
        if self.form.fifos {
            request.program.argv.extend(fifos.arguments(self.reversed));
            request.input = None;
        } else {
            (request.input, request.output) = (Some(fifos.reads), Some(fifos.writes));
        }
        if self.form.processes > 1 {
            request.program.argv.push(OsString::from(index.to_string()));
            request.has_no_locks = true;
        }
        request
    }
}

impl Jury {
    /// What the task makes of a contestant whose processes send these `messages` whatever they are
    /// told. If they `hang_up` afterwards, the interactor must come to a verdict; otherwise it may
    /// also wait for more, which gives `None`.
    pub fn play_script(
        &self,
        messages: &[Vec<u8>],
        hang_up: bool,
        input: &Path,
        answer: &Answer,
    ) -> Result<Option<Grade>> {
        let mut setup = Setup::new(self, input, answer)?;
        if !hang_up {
            setup.sleep_limit = 10 * LONE_IDLE_LIMIT;
        }
        let ended = setup.run(None, Connection::scripted(messages, hang_up), || true)?;
        let run = ended.ok_or(Error::Interrupted)?.interactor;
        if !hang_up && run.status == ExecutionStatus::ASLEEP {
            return Ok(None);
        }
        let grade = setup.grade(&run, messages)?;
        self.check_dialogue(grade, input, answer, &setup.output_of(run)).map(Some)
    }
}
