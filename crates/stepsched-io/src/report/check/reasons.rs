//! Why a schedule cannot be run, in words.

use stepsched::{MachineState, Time, Violation};

use crate::{
    Problem,
    message::{Flag, Message, message},
    text::{counted, quoted},
};

impl Problem {
    pub(super) fn reason(&self, violation: &Violation) -> Message {
        let name = |job: usize| quoted(&self.name(job));
        let time = |time: Time| self.time_phrase(time);
        match *violation {
            Violation::UnknownMachine { job, machine, .. } => message!(
                "{job} is on machine {machine}, but the model has {machines}, numbered from 1; see {flag}",
                job = name(job),
                machines = counted(self.instance.machines(), "machine"),
                flag = Flag::MACHINES
            ),
            Violation::WrongDuration { job, start, end, expected, .. } => {
                let is_early = self.instance.applies(job, 1, start) == MachineState::Before;
                let (job, side) = (name(job), if is_early { "before" } else { "at or after" });
                let (start, end, expected, date) = (time(start), time(end), time(expected), time(self.date.time));
                message!(
                    "{job} runs from {start} to {end}, but takes {expected} when it starts {side} the date, {date}"
                )
            }
            Violation::Overlap { job, other, machine, .. } => {
                format!("{} starts on machine {machine} before {} has ended", name(job), name(other)).into()
            }
            _ => violation.to_string().into(),
        }
    }
}
