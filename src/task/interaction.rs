//! A contestant's dialogue with the task's interactor, and which side is to blame for its end.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::protocol::{ANSWER, FEEDBACK, INPUT, OUTPUT};
use super::{Answer, Call, Grade, Job, Jury, Stdin, TaskProgram};
use crate::config::task::{InteractorTable, Protocol};
use crate::error::{Error, Result};
use crate::sandbox::{
    Dialogue, DialogueOutcome, ExecutionStatus, Fifos, Outcome, Relay, Request, writes_first_fifo,
};

/// How long an interactor may be silent in a replay before it is taken to have said all.
const REPLAY_IDLE_LIMIT: Duration = Duration::from_millis(100);

const DEADLOCK: &str = "it and the interactor both waited; is its output flushed after every line?";
const CLOGGED: &str = "it stopped reading what the interactor sends";
const ENDLESS: &str = "it kept the dialogue going until the interactor's time was up";

pub struct Interaction {
    /// The contestant's processes as one run. Its `stdout` is what the interactor wrote for a checker.
    pub outcome: Outcome,
    pub conversation: Conversation,
}

/// How a dialogue went.
pub struct Conversation {
    /// It counts only if the contestant's run has not failed. An error is the interactor's failure.
    pub grade: Result<Grade>,
    /// Says more about a run that hit the wall-clock limit.
    pub cause: Option<&'static str>,
    pub transcript: String,
}

impl Jury {
    /// Runs a `contestant` with the interactor. Returns `None` once the result is not `wanted`.
    pub fn interact(
        &self,
        contestant: &Request,
        input: &Path,
        answer: &Answer,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Interaction>> {
        let Some(form) = &self.task.interactor else {
            return Err(Error::Internal("this task has no interactor".into()));
        };
        let (interactor, runners) =
            (self.program(Job::Interactor, &form.program)?, self.runners()?);
        let call = Call::new(Job::Interactor, &form.program, Vec::new());
        let mut request = self.request(&call, Stdin::Nothing)?;
        let _answer = self.give_files(&mut request, form.protocol, input, answer)?;
        let reversed = form.fifos && form.has_unknown_fifo_order && {
            let alone = Request { input: Some(input.into()), ..request.clone() };
            let probe = || writes_first_fifo(runners, alone, form.processes);
            self.reverses_fifos.get_or_init(probe).clone()?
        };
        let wiring = Wiring { form, reversed, input, answer };
        // The dialogue itself notices when all wait. These limits only catch an endless one, and
        // the interactor's comes first.
        request.limits.wall += contestant.limits.wall * form.processes as u32;
        let wall = request.limits.wall + Duration::from_secs(1);
        // In some TPS tasks the manager gives no verdict, but prints an output for the checker.
        let prints_output = form.protocol == Protocol::Cms && self.task.checker.is_some();
        let grade_of = |run: &Outcome| match run.status {
            _ if !prints_output => self.grade(&interactor, form.protocol, run),
            ExecutionStatus::Exited(0) => Ok(Grade { score: 1.0, ..Grade::default() }),
            _ => Err(interactor.failure(run)),
        };
        let accepts = &|run: &Outcome| grade_of(run).is_ok_and(|it| it.score > 0.0);
        let no_fifos = |cause| Error::Internal(format!("cannot connect the interactor: {cause}"));
        let mut relay = Relay::new(form.processes).map_err(no_fifos)?;
        let process = |(index, (_, fifos))| {
            let mut request = wiring.contestant(contestant.clone(), index, fifos);
            request.limits.wall = wall;
            request
        };
        let dialogue = Dialogue {
            interactor: wiring.interactor(request.clone(), &relay),
            contestants: relay.ends().into_iter().enumerate().map(process).collect(),
            // The reference has far more time to compute than contestants, but no more to wait.
            idle_limit: contestant.limits.wall.min(self.task.config.limits.for_run().wall * 4),
            accepts,
        };
        let Some(ended) = dialogue.run(&mut relay, runners, &wanted)? else { return Ok(None) };
        let DialogueOutcome { interactor: mut run, contestants, deadlocked, clogged, was_talking } =
            ended;
        let mut outcome = combined(contestants);
        let (mut grade, mut cause) = (grade_of(&run), None);
        let is_late =
            matches!(run.status, ExecutionStatus::CpuLimit | ExecutionStatus::WallLimit { .. });
        if deadlocked && clogged {
            cause = Some(CLOGGED);
        } else if deadlocked {
            cause = Some(DEADLOCK);
            // Without terminals on this machine, the reference's run still shows most such faults.
            if let Ok(mut replay) = relay.replay() {
                let alone = Dialogue {
                    interactor: wiring.interactor(request, &replay),
                    contestants: Vec::new(),
                    idle_limit: REPLAY_IDLE_LIMIT,
                    accepts,
                };
                if alone.run(&mut replay, runners, &wanted)?.is_none() {
                    return Ok(None);
                }
                if replay.goes_beyond(&relay) {
                    outcome.status = ExecutionStatus::Stopped;
                    grade = Err(Error::TaskProgram(format!(
                        "{} did not flush its output",
                        interactor.title
                    )));
                }
            }
        } else if is_late && was_talking && outcome.status == ExecutionStatus::Stopped {
            (outcome.status, cause) =
                (ExecutionStatus::WallLimit { runnable: false }, Some(ENDLESS));
        } else if run.status == outcome.status && is_late {
            // It slept through the end of its input, so the contestant had waited for it in vain.
            outcome.status = ExecutionStatus::Stopped;
        }
        // An interactor need not withstand more than a checker would be given.
        if grade.is_err() && relay.printed() > contestant.limits.output_bytes {
            outcome.status = ExecutionStatus::OutputLimit;
        }
        outcome.was_suspended |= run.was_suspended;
        outcome.stdout = match form.protocol {
            Protocol::Testlib => run.collected.pop().flatten().unwrap_or_default(),
            _ if prints_output => run.stdout,
            _ => Vec::new(),
        };
        let conversation = Conversation { grade, cause, transcript: relay.transcript() };
        Ok(Some(Interaction { outcome, conversation }))
    }
}

/// How the two sides are given their ends of a relay.
struct Wiring<'a> {
    form: &'a InteractorTable,
    /// Whether both take the FIFO to write before the one to read.
    reversed: bool,
    input: &'a Path,
    answer: &'a Answer,
}

impl Wiring<'_> {
    fn interactor(&self, mut request: Request, relay: &Relay) -> Request {
        let ends = relay.ends().into_iter().flat_map(|(fifos, _)| fifos.arguments(self.reversed));
        request.pipes = ends.collect();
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

    fn contestant(&self, mut request: Request, index: usize, fifos: Fifos) -> Request {
        request.pipes = vec![fifos.reads.clone(), fifos.writes.clone()];
        if self.form.fifos {
            request.program.argv.extend(fifos.arguments(self.reversed));
            request.input = None;
        } else {
            (request.input, request.output) = (Some(fifos.reads), Some(fifos.writes));
        }
        let index = (self.form.processes > 1).then(|| OsString::from(index.to_string()));
        request.program.argv.extend(index);
        request
    }
}

/// The process that ended worst, with the time of all and the memory of the largest.
fn combined(mut processes: Vec<Outcome>) -> Outcome {
    processes.sort_by_key(|process| match process.status {
        ExecutionStatus::Exited(0) => 2,
        ExecutionStatus::Stopped => 1,
        _ => 0,
    });
    let mut whole = processes.remove(0);
    for other in processes {
        whole.usage.cpu += other.usage.cpu;
        whole.usage.wall = whole.usage.wall.max(other.usage.wall);
        whole.usage.memory_bytes = whole.usage.memory_bytes.max(other.usage.memory_bytes);
        whole.was_suspended |= other.was_suspended;
    }
    whole
}

impl Interaction {
    /// The run of the `reference`, if it got the full score.
    pub(super) fn of_reference(self, reference: &TaskProgram) -> Result<Outcome> {
        let Self { outcome, conversation: Conversation { grade, cause, transcript } } = self;
        let failure = match (&outcome.status, cause, grade) {
            (ExecutionStatus::Exited(0), _, Ok(grade)) if grade.score == 1.0 => {
                return Ok(outcome);
            }
            (ExecutionStatus::Exited(0) | ExecutionStatus::Stopped, _, Err(error)) => error,
            (
                ExecutionStatus::Exited(0) | ExecutionStatus::Stopped,
                _,
                Ok(Grade { score, message, .. }),
            ) => reference
                .error(&format!("gets the score {score} from the interactor: {message}"), &outcome),
            (_, Some(cause), _) => reference.error(&format!("failed: {cause}"), &outcome),
            _ => reference.failure(&outcome),
        };
        Err(Error::TaskProgram(format!("{failure}\n    {}", transcript.replace('\n', "\n    "))))
    }
}
