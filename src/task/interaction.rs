//! A contestant's dialogue with the task's interactor, and which side is to blame for its end.

use std::path::Path;
use std::time::Duration;

use super::dialogue_setup::Setup;
use super::{Answer, Grade, Jury, TaskProgram};
use crate::error::{Error, Result};
use crate::sandbox::{Connection, DialogueOutcome, ExecutionStatus, Outcome, Record, Request};

const DEADLOCK: &str = "it and the interactor both waited; is its output flushed after every line?";
const CLOGGED: &str = "it stopped reading what the interactor sends";
const ENDLESS: &str = "it kept the dialogue going until the interactor's time was up";
/// Stands above a transcript that does not show the run which got the verdict.
pub const WENT_DIFFERENTLY: &str = "(This is from a second run, which ended differently.)";

/// A recorded run may take this many times as long as a direct one.
pub const RECORDING_FACTOR: u32 = 4;
/// How much longer a repeated run is given to reach the point at which the first fell silent.
const GRACE: Duration = Duration::from_millis(300);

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
    /// Empty unless the dialogue has been recorded.
    pub transcript: String,
    /// What each of the contestant's processes sent, if that has been recorded.
    pub sent: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Recording {
    /// The two sides are connected directly. If it takes their words to tell whose fault a failure
    /// is, the dialogue is repeated for a record.
    IfNeeded,
    /// The run is slower, so it is not one to give a verdict for.
    Always,
}

impl Jury {
    /// Runs a `contestant` with the interactor. Returns `None` once the result is not `wanted`.
    pub fn interact(
        &self,
        contestant: &Request,
        input: &Path,
        answer: &Answer,
        recording: Recording,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<Interaction>> {
        let mut setup = Setup::new(self, input, answer)?;
        let processes = setup.form.processes;
        setup.request.limits.wall += contestant.limits.wall * processes as u32;
        // The reference has far more time to compute than contestants, but no more to wait.
        setup.idle_limit = contestant.limits.wall.min(self.task.config.limits.for_run().wall * 4);
        let connect = || match recording {
            Recording::IfNeeded => Connection::direct(processes),
            Recording::Always => Connection::recorded(processes),
        };
        let mut ended = setup.run(Some(contestant), connect(), &wanted)?;
        // An interactor whose one thread reads while another sleeps seems to be waiting. If it was
        // stopped for that before it had slept as long as it may, it is given the whole time.
        let is_cut_short = |run: &Outcome| {
            run.status == ExecutionStatus::ASLEEP && run.usage.wall < setup.sleep_limit
        };
        if ended.as_ref().is_some_and(|ended| is_cut_short(&ended.interactor)) {
            setup.idle_limit = setup.idle_limit.max(setup.sleep_limit);
            ended = setup.run(Some(contestant), connect(), &wanted)?;
        }
        if ended.as_ref().is_some_and(|ended| ended.lacked_room) {
            ended = setup.run(Some(contestant), Connection::recorded(processes), &wanted)?;
        }
        let Some(mut ended) = ended else { return Ok(None) };
        let mut is_repeat_alike = true;
        let is_in_doubt = ended.deadlocked || setup.grade(&ended.interactor, &[]).is_err();
        if ended.record.is_none() && is_in_doubt {
            let Some(repeat) = setup.repeat(contestant, &ended, &wanted)? else { return Ok(None) };
            is_repeat_alike = ends_alike(&ended, &repeat);
            ended.record = repeat.record;
        }
        let mut has_held_back = false;
        if let (true, false, Some(record)) = (ended.deadlocked, ended.clogged, &ended.record)
            && is_repeat_alike
        {
            setup.sleep_limit = setup.sleep_limit.min(time_to_repeat(&ended));
            let Some(found) = setup.holds_output_back(record, &wanted)? else { return Ok(None) };
            has_held_back = found;
        }
        let mut interaction = setup.assign_blame(contestant, ended, has_held_back);
        if !is_repeat_alike {
            interaction.conversation.transcript.insert_str(0, &format!("{WENT_DIFFERENTLY}\n"));
        }
        Ok(Some(interaction))
    }
}

/// How long a recorded run needs to say all that was said in this one.
fn time_to_repeat(first: &DialogueOutcome) -> Duration {
    first.talked_for * RECORDING_FACTOR + GRACE
}

/// Whether both got stuck, or else each program ended in the same way.
fn ends_alike(first: &DialogueOutcome, second: &DialogueOutcome) -> bool {
    let statuses = |ended: &DialogueOutcome| {
        let runs = ended.contestants.iter().chain([&ended.interactor]);
        Vec::from_iter(runs.map(|run| run.status.clone()))
    };
    first.deadlocked == second.deadlocked
        && (first.deadlocked || statuses(first) == statuses(second))
}

impl Setup<'_> {
    /// Runs a dialogue again for a record. Whatever ran out of time in the `first` run gets only
    /// enough of it to say the same again.
    fn repeat(
        &self,
        contestant: &Request,
        first: &DialogueOutcome,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<DialogueOutcome>> {
        let (mut setup, mut contestant) = (self.clone(), contestant.clone());
        let enough = time_to_repeat(first);
        let ran_out = |run: &Outcome| run.status == ExecutionStatus::CpuLimit;
        let time = |limit: Duration, runs: &[Outcome]| {
            if runs.iter().any(ran_out) { limit.min(enough) } else { limit * RECORDING_FACTOR }
        };
        let interactor = std::slice::from_ref(&first.interactor);
        setup.request.limits.cpu = time(setup.request.limits.cpu, interactor);
        (contestant.limits.cpu, contestant.timing) =
            (time(contestant.limits.cpu, &first.contestants), None);
        setup.idle_limit = setup.idle_limit.min(enough);
        let has_overslept = first.interactor.status == ExecutionStatus::ASLEEP;
        if has_overslept || first.deadlocked {
            setup.sleep_limit = setup.sleep_limit.min(enough);
        }
        if has_overslept && first.was_talking {
            // The start of such a dialogue shows as much as the whole of it.
            setup.request.limits.wall = setup.request.limits.wall.min(5 * GRACE);
        }
        setup.run(Some(&contestant), Connection::recorded(self.form.processes), wanted)
    }

    /// Whether the interactor says more than it did in a stuck dialogue, once its output is flushed
    /// after every line. Without terminals on this machine that cannot be told, but the reference's
    /// run still shows most such faults.
    fn holds_output_back(&self, stuck: &Record, wanted: impl Fn() -> bool) -> Result<Option<bool>> {
        let replay = Connection::scripted(&stuck.sent, false).and_then(Connection::with_terminals);
        if replay.is_err() {
            return Ok(Some(false));
        }
        let ended = self.alone().run(None, replay, wanted)?;
        Ok(ended.map(|ended| ended.record.is_some_and(|record| record.goes_beyond(stuck))))
    }

    /// `has_held_back` says that the interactor was found not to flush its output.
    fn assign_blame(
        &self,
        contestant: &Request,
        ended: DialogueOutcome,
        has_held_back: bool,
    ) -> Interaction {
        let DialogueOutcome { interactor: run, deadlocked, clogged, was_talking, record, .. } =
            ended;
        let mut outcome = combined(ended.contestants);
        let transcript = record.as_ref().map(Record::transcript).unwrap_or_default();
        let (printed, sent) = record.map(|it| (it.printed, it.sent)).unwrap_or_default();
        let (mut grade, mut cause) = (self.grade(&run, &sent), None);
        let is_late =
            matches!(run.status, ExecutionStatus::CpuLimit | ExecutionStatus::WallLimit { .. });
        // An interactor that has slept its time away is at fault, unless the same time was enough
        // for its dialogue with the reference.
        let is_endless = is_late
            && was_talking
            && (run.status != ExecutionStatus::ASLEEP || self.has_met_reference());
        if has_held_back {
            outcome.status = ExecutionStatus::Stopped;
            let title = &self.interactor.title;
            grade = Err(Error::TaskProgram(format!("{title} did not flush its output")));
        } else if deadlocked {
            cause = Some(if clogged { CLOGGED } else { DEADLOCK });
        } else if is_endless && outcome.status == ExecutionStatus::Stopped {
            (outcome.status, cause) = (ExecutionStatus::ASLEEP, Some(ENDLESS));
        } else if run.status == outcome.status && is_late {
            // It slept through the end of its input, so the contestant had waited for it in vain.
            outcome.status = ExecutionStatus::Stopped;
        }
        // An interactor need not withstand more than a checker would be given.
        if grade.is_err() && printed > contestant.limits.output_bytes {
            outcome.status = ExecutionStatus::OutputLimit;
        }
        outcome.was_suspended |= run.was_suspended;
        outcome.stdout = self.output_of(run);
        Interaction { outcome, conversation: Conversation { grade, cause, transcript, sent } }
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
    /// Whether the contestant has ended well and got the full score.
    pub(super) fn is_perfect(&self) -> bool {
        self.outcome.status == ExecutionStatus::Exited(0)
            && self.conversation.grade.as_ref().is_ok_and(|grade| grade.score == 1.0)
    }

    /// The run of the `reference`, if it got the full score.
    pub(super) fn of_reference(self, reference: &TaskProgram) -> Result<Outcome> {
        if self.is_perfect() {
            return Ok(self.outcome);
        }
        let Self { outcome, conversation: Conversation { grade, cause, transcript, .. } } = self;
        let failure = match (&outcome.status, cause, grade) {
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
        let dialogue: String = transcript.lines().map(|line| format!("\n    {line}")).collect();
        Err(Error::TaskProgram(format!("{failure}{dialogue}")))
    }
}
