//! The named quantities that can be read from a state.

use super::{
    Amount, Cell, Chain, Channel, GroupId, Law, Layout, Occupants, PairStatus, Person, State,
};
use crate::text::{split_around, suggest};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Population,
    Singles,
    Pairs(Option<PairStatus>),
    Infected,
    Prevalence,
    Infections,
    Partners,
    Balance,
    Events,
    Susceptible,
    Stage,
}

/// One row of the table of observables.
pub struct Definition {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Whether it is output when no observables are named.
    pub by_default: bool,
    kind: Kind,
}

const fn define(name: &'static str, kind: Kind, meaning: &'static str) -> Definition {
    Definition {
        name,
        meaning,
        by_default: !matches!(kind, Kind::Susceptible | Kind::Stage),
        kind,
    }
}

pub const OBSERVABLES: &[Definition] = &[
    define("population", Kind::Population, "people"),
    define("singles", Kind::Singles, "people without a partner"),
    define("pairs", Kind::Pairs(None), "pairs"),
    define("infected", Kind::Infected, "people infected"),
    define("prevalence", Kind::Prevalence, "share of people infected"),
    define("infections", Kind::Infections, "transmissions so far"),
    define(
        "pairs_ss",
        Kind::Pairs(Some(PairStatus::Ss)),
        "pairs with neither infected",
    ),
    define(
        "pairs_si",
        Kind::Pairs(Some(PairStatus::Si)),
        "pairs with only the column partner infected",
    ),
    define(
        "pairs_is",
        Kind::Pairs(Some(PairStatus::Is)),
        "pairs with only the row partner infected",
    ),
    define(
        "pairs_ii",
        Kind::Pairs(Some(PairStatus::Ii)),
        "pairs with both infected",
    ),
    define("partners", Kind::Partners, "pairings so far per person"),
    define(
        "balance",
        Kind::Balance,
        "female over male demand for partners",
    ),
    define("events", Kind::Events, "events so far"),
    define(
        "susceptible",
        Kind::Susceptible,
        "people who can be infected",
    ),
    define("stage", Kind::Stage, "people in the stage named next"),
];

/// An observable, resolved against one layout.
#[derive(Clone, Debug)]
pub struct Observable {
    pub name: String,
    pub meaning: &'static str,
    kind: Kind,
    groups: Vec<GroupId>,
    /// The cells summed, in order; one that holds two of the people counted is listed twice.
    cells: Vec<Cell>,
    /// The cells of the people that a share is taken of.
    base: Vec<Cell>,
}

impl Observable {
    /// Resolves a name such as `pairs_si.m1.f1`. The error is a cause and a fix.
    pub fn parse(name: &str, layout: &Layout) -> Result<Self, (String, String)> {
        let parts = split_around(name, '.', &layout.all_names());
        let unknown = |fix: String| (format!("there is no observable `{name}`"), fix);
        let definition = OBSERVABLES
            .iter()
            .find(|definition| definition.name == parts[0]);
        let &Definition { kind, meaning, .. } = definition
            .ok_or_else(|| unknown(suggest(parts[0], OBSERVABLES.iter().map(|d| d.name))))?;
        let mut suffix = &parts[1..];
        let mut stage = None;
        if kind == Kind::Stage {
            let named = suffix.split_off_first().copied().unwrap_or("");
            let stages = || layout.statuses().skip(1);
            stage = stages().find(|&status| layout.status_name(status) == named);
            stage.ok_or_else(|| {
                unknown(suggest(
                    named,
                    stages().map(|status| layout.status_name(status)),
                ))
            })?;
        }
        let allowed = match kind {
            Kind::Pairs(_) => 2,
            Kind::Infections | Kind::Balance | Kind::Events => 0,
            _ => 1,
        };
        if suffix.len() > allowed {
            let takes = ["no group", "at most one group", "at most two groups"][allowed];
            return Err(unknown(format!("`{}` takes {takes} after it", parts[0])));
        }
        let select = |index: usize| {
            let part = suffix.get(index).copied().unwrap_or("*");
            let groups = layout.select(part);
            if groups.is_empty() {
                Err(unknown(suggest(part, layout.group_names())))
            } else {
                Ok(groups)
            }
        };
        let groups = select(0)?;
        let others = select(1)?;
        let within =
            |groups: &[GroupId], person: Person| groups.binary_search(&person.group).is_ok();
        let people = |counted: &dyn Fn(Person, Option<Person>) -> bool| -> Vec<Cell> {
            let sides = layout
                .cells()
                .flat_map(|(cell, who)| who.sides().map(move |side| (cell, side)));
            sides
                .filter(|&(_, (p, partner))| within(&groups, p) && counted(p, partner))
                .map(|(cell, _)| cell)
                .collect()
        };
        let cells = match kind {
            Kind::Population => people(&|_, _| true),
            Kind::Singles => people(&|_, partner| partner.is_none()),
            Kind::Infected | Kind::Prevalence => {
                people(&|person, _| layout.is_infected(person.status))
            }
            Kind::Susceptible => people(&|person, _| person.status.stage().is_none()),
            Kind::Stage => people(&|person, _| Some(person.status) == stage),
            Kind::Pairs(status) => {
                let has = |a, b| status.is_none_or(|status| layout.pair_status(a, b) == status);
                let between = |a, b| within(&groups, a) && within(&others, b);
                // A same-sex pair has no row partner of its own: the suffix says who comes first.
                let counted = |a, b| match layout.same_sex && !suffix.is_empty() {
                    true => between(a, b) && has(a, b) || between(b, a) && has(b, a),
                    false => (between(a, b) || between(b, a)) && has(a, b),
                };
                let cells = layout
                    .cells()
                    .filter(|(_, who)| matches!(*who, Occupants::Pair(a, b) if counted(a, b)));
                cells.map(|(cell, _)| cell).collect()
            }
            Kind::Infections | Kind::Partners | Kind::Balance | Kind::Events => Vec::new(),
        };
        if matches!(kind, Kind::Pairs(_)) && cells.is_empty() && !suffix.is_empty() {
            return Err(unknown(
                "those groups cannot pair; name a male group and a female group".into(),
            ));
        }
        let base = if matches!(kind, Kind::Prevalence | Kind::Partners) {
            people(&|_, _| true)
        } else {
            Vec::new()
        };
        Ok(Self {
            name: parts.join("."),
            meaning,
            kind,
            groups,
            cells,
            base,
        })
    }

    /// Observables whose names are known to be valid for any layout.
    pub fn standard<'a>(names: impl IntoIterator<Item = &'a str>, layout: &Layout) -> Vec<Self> {
        names
            .into_iter()
            .filter_map(|name| Self::parse(name, layout).ok())
            .collect()
    }

    /// The value in `state`; NaN where it is undefined.
    pub fn value(&self, chain: &Chain, state: &State) -> f64 {
        let total = |cells: &[Cell]| {
            cells
                .iter()
                .fold(0.0, |sum, cell| sum + state.counts[cell.index()])
        };
        match self.kind {
            Kind::Infections => state.infections,
            Kind::Events => state.events,
            Kind::Prevalence => total(&self.cells).share_of(total(&self.base)),
            Kind::Partners => {
                let pairings: f64 = self
                    .groups
                    .iter()
                    .map(|group| state.pairings[group.index()])
                    .sum();
                let people = total(&self.base);
                if people > 0.0 { pairings / people } else { 0.0 }
            }
            Kind::Balance => balance(chain, state),
            _ => total(&self.cells),
        }
    }

    /// How much `channel` changes the value from what it is in `state`; 0 where that is not simple.
    pub fn effect(&self, channel: &Channel, state: &State) -> f64 {
        let change = |cells: &[Cell]| -> f64 {
            let listed =
                |cell| cells.partition_point(|&c| c <= cell) - cells.partition_point(|&c| c < cell);
            channel
                .steps()
                .map(|step| f64::from(step.by) * listed(step.cell) as f64)
                .sum()
        };
        let own = change(&self.cells);
        if self.kind != Kind::Prevalence {
            return own;
        }
        let base = change(&self.base);
        if own == 0.0 && base == 0.0 {
            return 0.0;
        }
        let total = |cells: &[Cell]| {
            cells
                .iter()
                .map(|cell| state.counts[cell.index()])
                .sum::<f64>()
        };
        let people = total(&self.base).max(1.0);
        (own - base * total(&self.cells) / people) / people
    }

    /// The most that one event can change the value by, where that is fixed.
    pub fn largest_step(&self) -> Option<f64> {
        (!matches!(self.kind, Kind::Prevalence | Kind::Partners | Kind::Balance)).then_some(2.0)
    }
}

/// B/A under Activity; b ΣT over a ΣT under Affinity; otherwise the sex ratio of singles who pair.
fn balance(chain: &Chain, state: &State) -> f64 {
    let layout = chain.layout();
    let pairing = &chain.model.pairing;
    let mut demand = [0.0; 2];
    for ((index, group), singles) in layout.groups.iter().enumerate().zip(state.singles(layout)) {
        let rate = match pairing.law {
            Law::Activity => pairing.activity[index],
            Law::Affinity => [pairing.per_male, pairing.per_female][group.sex as usize],
            Law::None | Law::MassAction => 1.0,
        };
        demand[group.sex as usize] += if group.never_pairs {
            0.0
        } else {
            rate * singles
        };
    }
    if demand[0] > 0.0 {
        demand[1] / demand[0]
    } else {
        f64::NAN
    }
}
