//! The one list of what a job list's columns can mean.

use crate::parse::{
    heading::{Heading, Suffix, TOTALS},
    per::Per,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Job,
    Before,
    After,
    Saving,
    Weight,
    Release,
    Due,
    Deadline,
    Machine,
    Date,
    Start,
    Quantity,
    Setup,
    Unit,
    /// One that a shop names by its heading. `-` means that the job cannot start while it applies.
    Durations,
}

/// What a column's cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// A length of time.
    Length,
    /// A number without a unit. A blank is 1.
    Factor,
    /// A length of time from the start, or a date, or blank. A day alone means its beginning, or else its end.
    Moment {
        whole_day: bool,
    },
    /// Names or numbers of machines, or blank.
    Machines,
    /// What says more about a row's times.
    Qualifier,
}

struct Meaning {
    name: &'static str,
    kind: Kind,
    /// Its other names, the likeliest first.
    synonyms: &'static str,
}

/// Words that say "a time" without saying which, as in `Old processing time`.
const FILLERS: &str = "time times duration durations processing run runtime cycle machine the on of date change \
    upgrade zeit dauer maschine temps durée tiempo duración tempo durata tijd";

impl Role {
    /// These are read wherever they are found.
    pub(crate) const ALWAYS: [Self; 5] = [Self::Job, Self::Before, Self::After, Self::Saving, Self::Weight];
    /// A job's terms count only on request, since the first release carried such columns along.
    pub(crate) const TERMS: [Self; 6] =
        [Self::Release, Self::Due, Self::Deadline, Self::Machine, Self::Date, Self::Start];
    /// These change what the times stand for.
    pub(crate) const MODIFIERS: [Self; 3] = [Self::Quantity, Self::Setup, Self::Unit];
    /// How many roles a user can name.
    pub(crate) const NAMED: usize = Self::ALWAYS.len() + Self::TERMS.len() + Self::MODIFIERS.len();

    /// The roles that a user can name, each at the place of its number.
    pub(crate) fn named() -> [Self; Self::NAMED] {
        let mut roles = Self::ALWAYS.into_iter().chain(Self::TERMS).chain(Self::MODIFIERS);
        std::array::from_fn(|_| roles.next().unwrap_or(Self::Durations))
    }

    #[inline]
    pub(crate) fn is_duration(self) -> bool {
        matches!(self, Self::Before | Self::After | Self::Saving | Self::Durations)
    }

    pub(crate) fn is_term(self) -> bool {
        Self::TERMS.contains(&self)
    }

    #[inline]
    const fn meaning(self) -> Meaning {
        let (name, kind, synonyms) = match self {
            Self::Job => (
                "job",
                Kind::Name,
                "job name,job id,job no,job number,jobs,order,order no,order number,order id,work order,task,task name,\
                 task id,auftrag,auftragsnummer,auftrag nr,commande,tâche,tarea,pedido,ordine,name,id,item,part,product,\
                 test,label,bezeichnung,nom,nombre",
            ),
            Self::Before => (
                "before",
                Kind::Length,
                "before,old,current,original,now,pre,vorher,alt,alte,bisher,avant,ancien,antes,prima,voor",
            ),
            Self::After => (
                "after",
                Kind::Length,
                "after,new,improved,future,post,nachher,neu,neue,après,apres,nouveau,después,despues,dopo",
            ),
            Self::Saving => ("saving", Kind::Length, "saving,savings,saved,reduction,ersparnis,einsparung,ahorro"),
            Self::Weight => ("weight", Kind::Factor, "weights,job weight,weighting,weight factor,gewichtung"),
            Self::Release => (
                "release",
                Kind::Moment { whole_day: false },
                "release date,release time,releases,released,ready,ready date,ready time,earliest start,not before,\
                 available,available from,material arrives,material arrival,material date,material ready,arrival,\
                 arrival date,freigabe,frühester start",
            ),
            Self::Due => (
                "due",
                Kind::Moment { whole_day: true },
                "due date,duedate,due time,due by,due on,due at,date due,promised,promised date,promise date,promised for,\
                 delivery date,delivery,ship date,required by,required date,need by,liefertermin,termin,fällig,échéance",
            ),
            Self::Deadline => (
                "deadline",
                Kind::Moment { whole_day: true },
                "deadlines,hard deadline,deadline date,latest end,latest finish,must end by,must finish by,frist",
            ),
            Self::Machine => (
                "machine",
                Kind::Machines,
                "machines,allowed machines,eligible machines,runs on,only on,resource,work center,work centre,maschine",
            ),
            Self::Date => (
                "date",
                Kind::Moment { whole_day: false },
                "own date,job date,change date,changeover date,tooling arrives,tooling date",
            ),
            Self::Start => (
                "start",
                Kind::Moment { whole_day: false },
                "fixed start,actual start,started,started at,start at,start time,begun,beginn",
            ),
            Self::Quantity => (
                "quantity",
                Kind::Qualifier,
                "qty,order quantity,order qty,job quantity,job qty,quantity ordered,qty ordered,planned quantity,\
                 planned qty,total quantity,total qty,pieces,pcs,no of pieces,number of pieces,piece count,lot size,\
                 batch size,lot qty,units,count,menge,auftragsmenge,stückzahl,losgröße,anzahl,stück,quantité,qté,\
                 cantidad,quantità,aantal,ilość",
            ),
            Self::Setup => ("setup", Kind::Length, ""),
            Self::Unit => (
                "unit",
                Kind::Qualifier,
                "time unit,time units,unit of time,duration unit,duration units,units,uom,unit of measure,zeiteinheit,\
                 einheit,unité,unidad,unità,eenheid",
            ),
            Self::Durations => ("durations", Kind::Length, ""),
        };
        Meaning { name, kind, synonyms }
    }

    pub(crate) fn name(self) -> &'static str {
        self.meaning().name
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        self.meaning().kind
    }

    /// How well a heading fits: 0 for the role's own name, more for a synonym.
    pub(crate) fn rank(self, heading: &Heading) -> Option<usize> {
        match self.kind() {
            // The times of whole jobs go before those per piece.
            Kind::Length => Some(self.rank_by_name(heading)? + if heading.per.is_share() { 10 } else { 0 }),
            _ => self
                .rank_by_name(heading)
                .filter(|_| heading.per == Per::Unsaid || heading.per == Per::Job && self == Self::Quantity),
        }
    }

    fn rank_by_name(self, heading: &Heading) -> Option<usize> {
        let is_named = |role: &Self| heading.name.bytes().filter(|&byte| byte != b' ').eq(role.name().bytes());
        // `weight (kg)` is a mass.
        if self.kind() == Kind::Factor && heading.suffix != Suffix::None {
            return None;
        } else if let Some(role) = Self::ALWAYS.into_iter().chain([self]).find(is_named) {
            return (role == self).then_some(usize::from(heading.suffix == Suffix::Remark));
        }
        let mut synonyms = self.meaning().synonyms.split(',');
        match (self, heading.name.as_str()) {
            (_, name) if self.kind() != Kind::Length => {
                synonyms.position(|synonym| synonym == name).map(|place| place + 2)
            }
            (Self::Before, "a") | (Self::Saving, "b") => Some(3),
            (_, name) => {
                let is_filler = |word: &&str| FILLERS.split(' ').chain(TOTALS).any(|filler| filler == *word);
                let mut telling = name.split(' ').filter(|word| !is_filler(word));
                let word = telling.next().unwrap_or(&heading.remark);
                if telling.next().is_some() || name.is_empty() {
                    return None;
                }
                let says_total = name.split(' ').any(|word| TOTALS.contains(&word));
                synonyms.any(|synonym| synonym == word).then_some(if says_total { 4 } else { 2 })
            }
        }
    }
}
