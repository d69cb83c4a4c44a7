//! An interactor and a contestant's processes, run together.
//!
//! When one side fails, the other would see the end of its input and often fail too. To keep cause
//! and effect apart, the end of a stream is passed on only after its writer has ended well, or has
//! closed it and now waits. So a failure is always a program's own:
//!
//! - If the interactor ends without accepting, the contestant is stopped.
//! - If a process of the contestant's fails, the interactor may finish with what it has already
//!   been sent. Once it waits for more, it is stopped.
//! - If all have been waiting for too long, the contestant is stopped, and the interactor gets the
//!   end of its input. If it does not react even to that, it was not waiting for the contestant.
//!   The time that the interactor sleeps by itself is not held against the contestant.

use std::io;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};

use super::patience::Patience;
use super::protocol::{Command, Reply};
use super::runner::{Supervisor, failure};
use super::suspension::Heartbeat;
use super::waiting::Waiting;
use super::{Connection, ExecutionStatus, Outcome, Record, Request, Role, Runners, sys};
use crate::error::Result;
use crate::interrupt;

/// After this long without a byte or an exit, the programs are asked whether they are busy.
const TICK: Duration = Duration::from_millis(20);
/// How long all may wait at once while a direct stream is full.
const FULL_STREAM_LIMIT: Duration = Duration::from_millis(100);

pub struct Dialogue<'a> {
    pub interactor: Request,
    /// One for each channel of the connection, or none.
    pub contestants: Vec<Request>,
    /// How long they may all wait at once, added up.
    pub idle_limit: Duration,
    /// How long the interactor may sleep at a stretch, which does not count as waiting.
    pub sleep_limit: Duration,
    /// Whether the interactor's run gives the contestant any score.
    pub accepts: &'a dyn Fn(&Outcome) -> bool,
}

pub struct DialogueOutcome {
    pub interactor: Outcome,
    /// A process that failed only after the interactor had turned against it counts as `Stopped`.
    pub contestants: Vec<Outcome>,
    /// Whether the contestant was stopped while the interactor waited for it.
    pub deadlocked: bool,
    /// Whether it had stopped reading by then, so that the interactor could write no more.
    pub clogged: bool,
    /// Whether the interactor was still taking input in the last quarter of its run.
    pub was_talking: bool,
    /// Whether the dialogue was given up because a direct stream was full. A relayed one holds more,
    /// so this run shows nothing.
    pub lacked_room: bool,
    /// The time from the start until either side last sent anything.
    pub talked_for: Duration,
    /// `None` if the connection was a direct one.
    pub record: Option<Record>,
}

struct Party {
    supervisor: Supervisor,
    stdout: Vec<u8>,
    outcome: Option<Outcome>,
    /// The status to record if it ends by being stopped.
    stopped_as: Option<ExecutionStatus>,
    /// Its CPU time when it was last asked, and when that was.
    last_report: (Duration, Instant),
    is_busy: Option<bool>,
    /// What it was waiting for when it was last found idle.
    waiting: Waiting,
}

/// A dialogue in progress. The interactor is the first party.
struct Running<'a> {
    dialogue: &'a Dialogue<'a>,
    connection: Connection,
    parties: Vec<Party>,
    patience: Patience,
    /// How long all have waited, since the last word, while a direct stream was full.
    full_for: Duration,
    lacked_room: bool,
    deadlocked: bool,
    clogged: bool,
    has_contestant_failed: bool,
    is_rejected: bool,
}

impl Dialogue<'_> {
    /// Returns `None` once the result is not `wanted`. No process is left when this returns.
    pub fn run(
        &self,
        connection: Connection,
        runners: &Runners,
        wanted: impl Fn() -> bool,
    ) -> Result<Option<DialogueOutcome>> {
        let outcome = self.try_run(connection, runners, || wanted() && !interrupt::requested());
        interrupt::check()?;
        outcome.map_err(failure)
    }

    fn try_run(
        &self,
        connection: Connection,
        runners: &Runners,
        wanted: impl Fn() -> bool,
    ) -> io::Result<Option<DialogueOutcome>> {
        let role = |index| if index == 0 { Role::Jury } else { Role::Contestant };
        let requests = std::iter::once(&self.interactor).chain(&self.contestants).enumerate();
        let parties =
            requests.map(|(index, request)| Party::start(runners.lend(role(index))?, request));
        let mut running = Running {
            dialogue: self,
            connection,
            parties: parties.collect::<io::Result<_>>()?,
            patience: Patience::new(self.idle_limit, self.sleep_limit),
            full_for: Duration::ZERO,
            lacked_room: false,
            deadlocked: false,
            clogged: false,
            has_contestant_failed: false,
            is_rejected: false,
        };
        let (start, mut heartbeat) = (Instant::now(), Heartbeat::start());
        while running.parties.iter().any(Party::is_alive) {
            if !wanted() {
                return Ok(None);
            }
            running.step()?;
            heartbeat.beat();
        }
        let Running { connection, parties, deadlocked, clogged, is_rejected, lacked_room, .. } =
            running;
        let mut outcomes = Vec::new();
        for (index, party) in parties.into_iter().enumerate() {
            outcomes.extend(party.outcome);
            runners.give_back(role(index), party.supervisor);
        }
        let mut interactor = outcomes.remove(0);
        interactor.was_suspended |= heartbeat.was_suspended();
        for (outcome, channel) in outcomes.iter_mut().zip(&connection.channels) {
            // Its failure can be the cause of the rejection only if it fell silent first.
            let (its_end, their_end) =
                (channel.to_interactor.released, channel.to_contestant.released);
            let came_first = its_end.is_some_and(|its| their_end.is_none_or(|theirs| its < theirs));
            if is_rejected && !came_first && outcome.status != ExecutionStatus::ASLEEP {
                outcome.status = ExecutionStatus::Stopped;
            }
        }
        let mut words = connection.channels.iter().flat_map(|one| one.to_interactor.last_word);
        let was_talking = words.any(|at| at.elapsed() < start.elapsed() / 4);
        Ok(Some(DialogueOutcome {
            interactor,
            contestants: outcomes,
            deadlocked,
            clogged,
            was_talking,
            lacked_room,
            talked_for: connection.last_word().map_or(Duration::ZERO, |at| at - start),
            record: connection.record,
        }))
    }
}

impl Running<'_> {
    /// Waits for the next events, and acts on them.
    fn step(&mut self) -> io::Result<()> {
        self.connection.streams_mut().try_for_each(|stream| stream.deliver())?;
        let living = self.parties.iter().enumerate().filter(|(_, party)| party.is_alive());
        let (mut fds, parties): (Vec<_>, Vec<_>) = living
            .map(|(index, party)| (PollFd::new(party.supervisor.socket(), PollFlags::IN), index))
            .unzip();
        let (more, streams): (Vec<_>, Vec<_>) = self.connection.interests().unzip();
        fds.extend(more);
        sys::poll(&mut fds, TICK)?;
        let ready: Vec<_> = (0..fds.len()).filter(|&at| !fds[at].revents().is_empty()).collect();
        if ready.is_empty() {
            self.connection.streams_mut().for_each(|stream| stream.wake_latecomer());
            if !self.connection.has_moved()? {
                return self.ask_all();
            }
            self.full_for = Duration::ZERO;
            return Ok(());
        }
        for at in ready {
            match at.checked_sub(parties.len()) {
                None => self.hear(parties[at])?,
                Some(at) => {
                    if let Some(stream) = streams[at] {
                        self.connection.take(stream)?;
                    }
                }
            }
        }
        // The replies to `ask_all` come as events.
        let mut living = self.parties.iter().filter(|party| party.is_alive());
        if living.all(|party| party.is_busy.is_some()) {
            self.after_quiet_tick()?;
        }
        Ok(())
    }

    fn ask_all(&mut self) -> io::Result<()> {
        self.parties.iter_mut().filter(|party| party.is_alive()).try_for_each(|party| {
            party.is_busy = None;
            party.supervisor.send(&Command::Report)
        })
    }

    fn hear(&mut self, index: usize) -> io::Result<()> {
        self.parties[index].listen()?;
        let Some(outcome) = &self.parties[index].outcome else { return Ok(()) };
        let has_ended_well = match index {
            0 => (self.dialogue.accepts)(outcome),
            _ => outcome.status == ExecutionStatus::Exited(0),
        };
        let was_stopped = self.parties[index].stopped_as.is_some();
        // What the others said of themselves before this is out of date.
        self.parties.iter_mut().for_each(|party| party.is_busy = None);
        self.connection.drain(index.checked_sub(1))?;
        match index.checked_sub(1) {
            None => self.interactor_has_ended(has_ended_well || was_stopped),
            Some(process) => self.contestant_has_ended(process, has_ended_well || was_stopped),
        }
    }

    fn interactor_has_ended(&mut self, is_content: bool) -> io::Result<()> {
        self.is_rejected = !is_content;
        for (channel, party) in self.connection.channels.iter_mut().zip(&mut self.parties[1..]) {
            channel.to_interactor.reader_has_gone();
            // One that had closed its output is let to end, as it may be in the middle of a crash.
            if is_content || channel.to_interactor.released.is_some() {
                channel.to_contestant.release();
            } else {
                party.stop(ExecutionStatus::Stopped)?;
            }
        }
        Ok(())
    }

    fn contestant_has_ended(&mut self, process: usize, is_blameless: bool) -> io::Result<()> {
        let channel = &mut self.connection.channels[process];
        channel.to_contestant.reader_has_gone();
        if self.has_contestant_failed || !self.parties[0].is_alive() {
            return Ok(());
        }
        // If the interactor closed its side first, it has made up its mind, and is to say how.
        if is_blameless || channel.to_contestant.released.is_some() {
            channel.to_interactor.release();
            return Ok(());
        }
        self.has_contestant_failed = true;
        self.stop_contestants(ExecutionStatus::Stopped)
    }

    fn stop_contestants(&mut self, status: ExecutionStatus) -> io::Result<()> {
        self.parties[1..].iter_mut().try_for_each(|party| party.stop(status.clone()))
    }

    /// Every living party has said whether it is busy.
    fn after_quiet_tick(&mut self) -> io::Result<()> {
        let is_waiting = |party: &mut Party| party.is_busy.take() == Some(false);
        let waiting: Vec<_> = self.parties.iter_mut().map(is_waiting).collect();
        for (channel, &is_waiting) in self.connection.channels.iter_mut().zip(&waiting[1..]) {
            for (stream, writer_waits) in
                [(&mut channel.to_contestant, waiting[0]), (&mut channel.to_interactor, is_waiting)]
            {
                if writer_waits && stream.release_if_closed()? {
                    return Ok(());
                }
            }
        }
        let has_contestant = self.parties[1..].iter().any(Party::is_alive);
        if self.has_contestant_failed && waiting[0]
            || self.deadlocked && !has_contestant && !waiting[0]
        {
            return self.parties[0].stop(ExecutionStatus::Stopped);
        }
        if self.parties.iter().zip(waiting).any(|(party, waits)| party.is_alive() && !waits) {
            return Ok(());
        }
        if self.connection.has_full_direct_stream()? && self.parties[0].waiting != Waiting::ByItself
        {
            self.full_for += TICK;
            self.lacked_room |= self.full_for > FULL_STREAM_LIMIT;
            if self.lacked_room {
                return self
                    .parties
                    .iter_mut()
                    .try_for_each(|it| it.stop(ExecutionStatus::Stopped));
            }
        }
        let [interactor, contestants @ ..] = &self.parties[..] else { return Ok(()) };
        let listens = |party: &Party| !party.is_alive() || party.waiting != Waiting::ByItself;
        let contestant_listens = has_contestant && contestants.iter().all(listens);
        let interactor = interactor.is_alive().then_some(interactor.waiting);
        self.patience.hear(self.connection.last_word());
        if !self.patience.runs_out(TICK, interactor, contestant_listens) {
            return Ok(());
        }
        if !has_contestant {
            self.deadlocked = false;
            return self.parties[0].stop(ExecutionStatus::ASLEEP);
        }
        self.deadlocked = self.parties[0].is_alive();
        for channel in &self.connection.channels {
            self.clogged |= channel.to_contestant.is_clogged()?;
        }
        self.patience.await_reaction(self.parties[0].waiting);
        self.connection.record.iter_mut().for_each(Record::close);
        self.stop_contestants(ExecutionStatus::ASLEEP)
    }
}

impl Party {
    fn start(supervisor: Supervisor, request: &Request) -> io::Result<Self> {
        supervisor.send(&Command::Run(request.clone().into()))?;
        Ok(Self {
            supervisor,
            stdout: Vec::new(),
            outcome: None,
            stopped_as: None,
            last_report: (Duration::ZERO, Instant::now()),
            is_busy: None,
            waiting: Waiting::Probably,
        })
    }

    fn is_alive(&self) -> bool {
        self.outcome.is_none()
    }

    fn stop(&mut self, status: ExecutionStatus) -> io::Result<()> {
        if self.is_alive() && self.stopped_as.is_none() {
            self.stopped_as = Some(status);
            self.supervisor.send(&Command::Stop)?;
        }
        Ok(())
    }

    /// Takes all that its supervisor has said.
    fn listen(&mut self) -> io::Result<()> {
        while let Some(reply) = self.supervisor.receive(Duration::ZERO)? {
            match reply {
                Reply::Output(piece) => self.stdout.extend(piece),
                Reply::Activity { cpu, waiting } => {
                    self.waiting = waiting.unwrap_or(self.waiting);
                    // A runtime such as the JVM uses a little time even while its program waits.
                    let (before, then) =
                        std::mem::replace(&mut self.last_report, (cpu, Instant::now()));
                    self.is_busy =
                        Some(waiting.is_none() || cpu.saturating_sub(before) > then.elapsed() / 10);
                }
                Reply::Done(mut outcome) => {
                    self.stopped_as.take_if(|_| outcome.status != ExecutionStatus::Stopped);
                    outcome.status = self.stopped_as.clone().unwrap_or(outcome.status);
                    outcome.stdout = std::mem::take(&mut self.stdout);
                    self.outcome = Some(*outcome);
                }
                Reply::Failed(cause) => return Err(io::Error::other(cause)),
            }
        }
        Ok(())
    }
}
