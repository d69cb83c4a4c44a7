//! How long a dialogue may stand still, and which side that time is held against.

use std::time::{Duration, Instant};

use super::waiting::Waiting;

/// How long an interactor may go on sleeping after the end of its input.
const REACTION_TIME: Duration = Duration::from_millis(300);

pub struct Patience {
    idle_limit: Duration,
    sleep_limit: Duration,
    /// The idle time that is held against the contestant.
    idle: Duration,
    /// The part of it, since the last word, in which the contestant was waiting for the interactor.
    /// Only the interactor can end such a silence, so if the dialogue goes on, it was asleep.
    in_doubt: Duration,
    /// When the interactor was first seen to sleep, if nothing has been sent since.
    asleep_since: Option<Instant>,
    last_word: Option<Instant>,
}

impl Patience {
    pub fn new(idle_limit: Duration, sleep_limit: Duration) -> Self {
        let (idle, in_doubt, asleep_since, last_word) = Default::default();
        Self { idle_limit, sleep_limit, idle, in_doubt, asleep_since, last_word }
    }

    /// Takes note of when either side last sent anything.
    pub fn hear(&mut self, last_word: Option<Instant>) {
        if std::mem::replace(&mut self.last_word, last_word) != last_word {
            self.idle -= std::mem::take(&mut self.in_doubt);
            self.asleep_since = None;
        }
    }

    /// Counts a `tick` in which all were idle, and says whether that was one too many. `interactor`
    /// is `None` once it has ended.
    pub fn runs_out(
        &mut self,
        tick: Duration,
        interactor: Option<Waiting>,
        contestant_listens: bool,
    ) -> bool {
        if interactor == Some(Waiting::ByItself) {
            return self.asleep_since.get_or_insert_with(Instant::now).elapsed() > self.sleep_limit;
        }
        self.asleep_since = None;
        self.idle += tick;
        if contestant_listens && interactor.is_some() {
            self.in_doubt += tick;
        }
        self.idle > self.idle_limit
    }

    /// The contestant has been stopped, and the interactor gets the end of its input. Unless it was
    /// surely waiting for that input, it now has to show it by reacting quickly.
    pub fn await_reaction(&mut self, interactor: Waiting) {
        (self.idle, self.in_doubt) =
            (self.idle_limit.saturating_sub(REACTION_TIME), Duration::ZERO);
        self.asleep_since = None;
        if interactor != Waiting::Surely {
            self.sleep_limit = REACTION_TIME;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silence_that_the_interactor_ends_is_not_held_against_the_contestant() {
        let (tick, start) = (Duration::from_secs(1), Instant::now());
        for (contestant_listens, ticks_allowed) in [(true, 9), (false, 3)] {
            let mut patience = Patience::new(3 * tick, tick);
            let allowed = (1..10).take_while(|&turn| {
                patience.hear(Some(start + turn * tick));
                !patience.runs_out(tick, Some(Waiting::Probably), contestant_listens)
            });
            assert_eq!(allowed.count(), ticks_allowed);
        }
    }
}
