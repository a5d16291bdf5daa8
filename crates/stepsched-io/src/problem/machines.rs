//! Machines by their names and numbers.

use crate::{
    Shop,
    message::{Flag, Message, message},
    parse::number::small_whole,
    text::{counted, folded, listed, quoted},
};

#[derive(Clone, Copy)]
pub(crate) struct MachineNames<'a> {
    pub(crate) shop: Option<&'a Shop>,
    pub(crate) count: usize,
}

impl MachineNames<'_> {
    /// The machine that a name or a number stands for. Where some names are numbers, only names count.
    pub(crate) fn find(&self, text: &str) -> Option<usize> {
        let number = |text: &str| small_whole(text.as_bytes()).map(|number| number as usize);
        let own = match self.shop {
            Some(shop) if shop.machine_called(text).is_some() => return shop.machine_called(text),
            Some(shop) if shop.machines().iter().any(|name| number(name).is_some()) => None,
            // A data frame with blanks writes 2 as 2.0.
            Some(_) => number(text.trim_end_matches(".0")),
            // These are what our own tables and charts call a machine without a name.
            None => {
                number(folded(text).trim_start_matches("machine").trim_start_matches('m').trim().trim_end_matches(".0"))
            }
        };
        own.filter(|machine| (1..=self.count).contains(machine))
    }

    /// The machines that a cell lists. The error completes a sentence that has named the cell.
    pub(super) fn all_in(&self, text: &str) -> Result<Vec<usize>, Message> {
        let mut machines = Vec::new();
        self.gather(text, &[';', ',', '/'], &mut machines).map_err(|part| {
            let which = if part == text { ", which".into() } else { format!(", and {}", quoted(part)) };
            Message::from(which + " is no machine; ") + self.choices()
        })?;
        Ok(machines)
    }

    /// Parts the text no further than it must, since a name may hold a separator. Fails with a part that is no machine.
    fn gather<'a>(&self, text: &'a str, separators: &[char], machines: &mut Vec<usize>) -> Result<(), &'a str> {
        match (self.find(text), separators) {
            (Some(machine), _) => machines.push(machine),
            _ if text.is_empty() => {}
            (None, []) => return Err(text),
            (None, [first, rest @ ..]) => {
                text.split(*first).try_for_each(|part| self.gather(part.trim(), rest, machines))?
            }
        }
        Ok(())
    }

    pub(crate) fn choices(&self) -> Message {
        match self.shop {
            Some(shop) => format!("the shop has {}", listed(shop.machines())).into(),
            None => message!(
                "the model has {count}, numbered from 1; see {machines}, or name them in {shop}",
                count = counted(self.count, "machine"),
                machines = Flag::MACHINES,
                shop = Flag::SHOP
            ),
        }
    }
}
