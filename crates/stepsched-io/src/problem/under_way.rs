//! A problem's margin, present moment and kept plan, and how a slot stands to them.

use stepsched::{Change, KeptPlan, Slot};

use crate::{
    Date, Error, Problem,
    message::{Flag, Message},
};

impl Problem {
    /// Plans so that every job would still start on its planned side of each change, and end before each downtime and
    /// deadline, if all took longer by this share. See [`stepsched::solve_with_margin`].
    ///
    /// # Errors
    /// Unless the share is from 0 to 1.
    pub fn with_margin(mut self, share: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&share) {
            let problem = format!(" is {share}; give a fraction from 0 to 1, such as 0.1");
            return Err(Error::input(Message::from(Flag::MARGIN) + problem));
        }
        self.planning.margin = Some(share);
        Ok(self)
    }

    /// The share of [`Self::with_margin`].
    pub fn margin(&self) -> Option<f64> {
        self.planning.margin
    }

    /// The present moment as it was understood, if one was given.
    pub fn now(&self) -> Option<Date> {
        self.planning.has_now.then(|| Date { time: self.instance.now(), at: self.planning.now_at })
    }

    /// The plan that is kept, on this problem's scale.
    pub fn kept(&self) -> Option<&KeptPlan> {
        self.planning.kept.as_ref()
    }

    pub(crate) fn change_of(&self, slot: Slot) -> Option<Change> {
        Some(self.kept()?.change(&self.instance, slot))
    }

    /// `begun` or `frozen`, for a job that keeps its slot.
    pub(crate) fn held_as(&self, slot: Slot) -> Option<&'static str> {
        match self.instance.held_slot(slot.job()) {
            _ if slot.start() < self.instance.now() => Some("begun"),
            held => held.map(|_| "frozen"),
        }
    }
}
