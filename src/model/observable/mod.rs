//! The named quantities that can be read from a state.
//!
//! A name is resolved once against a layout, into the cells or running totals that it sums.

mod formula;
mod linear;
mod meter;
mod output;
mod suffix;

use std::sync::Arc;

pub use self::formula::split_list;
pub use self::meter::Meter;
pub use self::output::{Integral, Leaf, Output, OutputFault, Quantities};
use self::suffix::NameSuffix;
use super::{
    Amount, Cell, CensusClass, Channel, Compartment, GroupId, KindId, Layout, MarkovChain,
    PairStatus, PairingLaw, State, Status, TallyId, present_rates,
};
use crate::text::{split_around, suggest};

/// What an observable measures, before any group, stage or route narrows it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Quantity {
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
    Incidence,
    Count,
    Concurrent,
    LargestComponent,
    Degree,
    MeanDegree,
    Imported,
    /// An output, or a formula in place of a name.
    Formula,
}

/// One row of the table of observables.
pub struct ObservableDefinition {
    pub name: &'static str,
    pub meaning: &'static str,
    /// Whether it is output when no observables are named. A new observable must not be, since
    /// programs rely on the default columns.
    pub by_default: bool,
    quantity: Quantity,
}

const fn column(
    name: &'static str,
    quantity: Quantity,
    meaning: &'static str,
) -> ObservableDefinition {
    ObservableDefinition {
        name,
        meaning,
        by_default: true,
        quantity,
    }
}

const fn extra(
    name: &'static str,
    quantity: Quantity,
    meaning: &'static str,
) -> ObservableDefinition {
    ObservableDefinition {
        name,
        meaning,
        by_default: false,
        quantity,
    }
}

#[rustfmt::skip]
pub const OBSERVABLES: &[ObservableDefinition] = &[
    column("population", Quantity::Population, "people"),
    column("singles", Quantity::Singles, "people without a partner"),
    column("pairs", Quantity::Pairs(None), "pairs"),
    column("infected", Quantity::Infected, "people infected"),
    column("prevalence", Quantity::Prevalence, "share of people infected"),
    column("infections", Quantity::Infections, "transmissions so far"),
    column("pairs_ss", Quantity::Pairs(Some(PairStatus::Ss)), "pairs with neither infected"),
    column("pairs_si", Quantity::Pairs(Some(PairStatus::Si)), "pairs with only the column partner infected"),
    column("pairs_is", Quantity::Pairs(Some(PairStatus::Is)), "pairs with only the row partner infected"),
    column("pairs_ii", Quantity::Pairs(Some(PairStatus::Ii)), "pairs with both infected"),
    column("partners", Quantity::Partners, "pairings so far per person"),
    column("balance", Quantity::Balance, "female over male demand for partners"),
    column("events", Quantity::Events, "events so far"),
    extra("susceptible", Quantity::Susceptible, "people who can be infected"),
    extra("stage", Quantity::Stage, "people in the stage"),
    extra("incidence", Quantity::Incidence, "the present rate of transmissions"),
    extra("count", Quantity::Count, "times so far of the transition or move"),
    extra("imported", Quantity::Imported, "people so far who were infected when they joined"),
    extra("concurrent", Quantity::Concurrent, "share of people with two partners or more"),
    extra("degree", Quantity::Degree, "share of people with so many partners, as in `degree.2`"),
    extra("mean_degree", Quantity::MeanDegree, "present partners per person"),
    extra("largest_component", Quantity::LargestComponent, "share of people in the largest set that partnerships connect"),
];

/// The cause and the fix to show a user who names an observable that does not exist.
#[derive(Clone, Debug)]
pub struct UnknownObservable {
    pub cause: String,
    pub fix: String,
}

/// A number of people or of pairs, as the cells to add up.
#[derive(Clone, Debug, Default)]
struct CellSum {
    /// Sorted. A cell that holds two of the people counted is listed twice.
    cells: Vec<Cell>,
    /// The same people as census classes, for concurrent runs, in which the cells would count
    /// someone once for each partner. Empty when pairs are counted.
    classes: Vec<CensusClass>,
}

impl CellSum {
    /// The members of `groups` who are counted, by their status and whether they are paired.
    fn of_people(
        layout: &Layout,
        groups: &[GroupId],
        is_counted: impl Fn(Status, bool) -> bool,
    ) -> Self {
        let is_counted = |person: Compartment, is_paired| {
            groups.binary_search(&person.group).is_ok() && is_counted(person.status, is_paired)
        };
        let mut sum = Self::default();
        for (cell, who) in layout.cells() {
            for (person, partner) in who.sides() {
                if is_counted(person, partner.is_some()) {
                    sum.cells.push(cell);
                }
            }
        }
        for compartment in layout.compartments() {
            let counted = [false, true]
                .into_iter()
                .filter(|&is_paired| is_counted(compartment, is_paired));
            sum.classes
                .extend(counted.map(|is_paired| CensusClass::of(layout, compartment, is_paired)));
        }
        sum
    }

    fn total(&self, state: &State) -> f64 {
        match &state.overlap {
            Some(overlap) if !self.classes.is_empty() => self
                .classes
                .iter()
                .map(|class| overlap.census[class.index()])
                .sum(),
            _ => self
                .cells
                .iter()
                .fold(0.0, |sum, cell| sum + state.counts[cell.index()]),
        }
    }
}

/// All that an observable may be read from.
pub struct Instant<'a> {
    /// It must have the rates of this time, if the observable [needs them](Observable::needs_rates).
    pub chain: &'a MarkovChain,
    pub state: &'a State,
    pub time: f64,
    /// The value of each of [`Layout::integrals`].
    pub integrals: &'a [f64],
}

/// An observable, resolved against one layout.
#[derive(Clone, Debug)]
pub struct Observable {
    pub name: String,
    pub meaning: &'static str,
    /// A warning for the user, if the name could have meant something else.
    pub doubt: Option<String>,
    quantity: Quantity,
    /// The kind of partnership that it is narrowed to, if any.
    kind: Option<KindId>,
    /// For `degree`: the number of partners.
    degree: usize,
    groups: Vec<GroupId>,
    counted: CellSum,
    /// For a share or a mean: the people in its denominator.
    base: CellSum,
    /// For a running total or an incidence: the totals that it covers, sorted.
    tallies: Vec<TallyId>,
    formula: Option<Arc<Quantities>>,
}

impl Observable {
    fn blank(name: String, meaning: &'static str, quantity: Quantity) -> Self {
        Self {
            name,
            meaning,
            doubt: None,
            quantity,
            kind: None,
            degree: 0,
            groups: Vec::new(),
            counted: CellSum::default(),
            base: CellSum::default(),
            tallies: Vec::new(),
            formula: None,
        }
    }

    /// Resolves a name such as `pairs_si.m1.f1`, or that of an output.
    pub fn named(name: &str, layout: &Layout) -> Result<Self, UnknownObservable> {
        if let Some(output) = layout
            .outputs
            .iter()
            .find(|output| output.name == name.trim())
        {
            return Self::of_formula(&output.name, &output.formula, layout);
        }
        let parts = split_around(name, '.', &layout.all_names());
        let unknown = |fix: String| UnknownObservable {
            cause: format!("there is no observable `{name}`"),
            fix,
        };
        let Some(definition) = OBSERVABLES
            .iter()
            .find(|definition| definition.name == parts[0])
        else {
            return Err(unknown(suggest(
                parts[0],
                OBSERVABLES
                    .iter()
                    .map(|known| known.name)
                    .chain(layout.outputs.iter().map(|output| output.name.as_str())),
            )));
        };
        let mut observable = Self::blank(parts.join("."), definition.meaning, definition.quantity);
        let mut suffix = NameSuffix {
            layout,
            head: parts[0],
            rest: parts[1..].to_vec(),
        };
        observable
            .resolve(&mut suffix)
            .and_then(|()| suffix.end())
            .map_err(unknown)?;
        Ok(observable)
    }

    /// Resolves names between commas. One that ends in `.*` stands for each group, or each stage.
    pub fn list(names: &str, layout: &Layout) -> Result<Vec<Self>, UnknownObservable> {
        let mut observables = Vec::new();
        for name in split_list(names, &layout.all_names())
            .into_iter()
            .filter(|name| !name.is_empty())
        {
            let Some(stem) = name.strip_suffix(".*") else {
                observables.push(Self::parse(name, layout)?);
                continue;
            };
            let members = if stem.rsplit('.').next() == Some("from") {
                layout
                    .roles()
                    .infected
                    .iter()
                    .map(|stage| layout.status_name(stage))
                    .collect()
            } else if stem == "stage" {
                layout.status_names().split_off(1)
            } else {
                layout.group_names()
            };
            for member in members {
                let observable = Self::parse(&format!("{stem}.{member}"), layout)?;
                let is_doubtful = observable.doubt.is_some();
                observables.push(if is_doubtful {
                    Self::parse(&format!("{stem}.*.{member}"), layout)?
                } else {
                    observable
                });
            }
        }
        Ok(observables)
    }

    /// Resolves names that the program itself supplies. Any that the layout lacks is left out.
    pub fn standard<'a>(names: impl IntoIterator<Item = &'a str>, layout: &Layout) -> Vec<Self> {
        names
            .into_iter()
            .filter_map(|name| Self::parse(name, layout).ok())
            .collect()
    }

    /// Reads the names after the observable's own, and finds what to add up. On failure, returns
    /// the advice to show the user.
    fn resolve(&mut self, suffix: &mut NameSuffix<'_>) -> Result<(), String> {
        let layout = suffix.layout;
        match self.quantity {
            Quantity::Balance => self.kind = suffix.kind(),
            Quantity::Events | Quantity::LargestComponent | Quantity::Formula => {}
            Quantity::Degree | Quantity::MeanDegree | Quantity::Concurrent => {
                if self.quantity == Quantity::Degree {
                    self.degree = suffix.degree()?;
                }
                self.kind = suffix.kind();
                self.groups = suffix.groups()?;
                self.base = CellSum::of_people(layout, &self.groups, |_, _| true);
                if self.quantity == Quantity::MeanDegree {
                    self.counted.cells =
                        CellSum::of_people(layout, &self.groups, |_, is_paired| is_paired).cells;
                    self.counted
                        .cells
                        .retain(|&cell| self.kind.is_none_or(|kind| kind == layout.kind_of(cell)));
                }
            }
            Quantity::Imported => {
                let infected = |group| Compartment {
                    group,
                    status: Status::FIRST_STAGE,
                };
                self.tallies = suffix
                    .groups()?
                    .into_iter()
                    .map(|group| layout.arrival_tally(infected(group)))
                    .collect();
            }
            Quantity::Count => self.tallies = vec![suffix.change()?],
            Quantity::Pairs(status) => self.counted.cells = suffix.pairs(status)?,
            Quantity::Infections | Quantity::Incidence => {
                let infector = suffix.infector()?;
                self.doubt = suffix.doubt();
                let routes = suffix.routes();
                let groups = suffix.groups()?;
                for route in routes {
                    for &group in &groups {
                        self.tallies.extend(
                            layout
                                .infectors(infector)
                                .map(|infector| layout.infection_tally(route, group, infector)),
                        );
                    }
                }
            }
            quantity @ (Quantity::Population
            | Quantity::Singles
            | Quantity::Infected
            | Quantity::Prevalence
            | Quantity::Partners
            | Quantity::Susceptible
            | Quantity::Stage) => {
                let stage = if quantity == Quantity::Stage {
                    Some(suffix.stage()?)
                } else {
                    None
                };
                if quantity == Quantity::Partners {
                    self.kind = suffix.kind();
                }
                self.groups = suffix.groups()?;
                let is_counted = |status: Status, is_paired: bool| match quantity {
                    Quantity::Singles => !is_paired,
                    Quantity::Infected | Quantity::Prevalence => layout.is_infected(status),
                    Quantity::Susceptible => status == Status::SUSCEPTIBLE,
                    Quantity::Stage => Some(status) == stage,
                    Quantity::Population
                    | Quantity::Pairs(_)
                    | Quantity::Infections
                    | Quantity::Partners
                    | Quantity::Balance
                    | Quantity::Events
                    | Quantity::Incidence
                    | Quantity::Count
                    | Quantity::Imported
                    | Quantity::Concurrent
                    | Quantity::Degree
                    | Quantity::MeanDegree
                    | Quantity::Formula
                    | Quantity::LargestComponent => quantity == Quantity::Population,
                };
                self.counted = CellSum::of_people(layout, &self.groups, is_counted);
                if matches!(quantity, Quantity::Prevalence | Quantity::Partners) {
                    self.base = CellSum::of_people(layout, &self.groups, |_, _| true);
                }
            }
        }
        Ok(())
    }

    /// The value at `instant`; NaN where it is undefined.
    pub fn value(&self, instant: &Instant<'_>) -> f64 {
        let Instant { chain, state, .. } = *instant;
        match self.quantity {
            Quantity::Formula => self
                .formula()
                .map_or(f64::NAN, |formula| formula.value(instant)),
            Quantity::Degree => {
                self.share_by_degree(chain.layout(), state, |degree| degree == self.degree)
            }
            Quantity::Concurrent if self.kind.is_some() => {
                self.share_by_degree(chain.layout(), state, |degree| degree > 1)
            }
            Quantity::Concurrent => {
                let by_group = |overlap: &super::ConcurrencyCounts| {
                    self.groups
                        .iter()
                        .map(|group| overlap.concurrent[group.index()])
                        .sum::<f64>()
                };
                state
                    .overlap
                    .as_deref()
                    .map_or(0.0, by_group)
                    .share_of(self.base.total(state))
            }
            Quantity::LargestComponent if let Some(overlap) = &state.overlap => {
                overlap.largest_component.unwrap_or(f64::NAN)
                    / state.population(chain.layout()).max(1.0)
            }
            Quantity::LargestComponent => {
                let pairs: f64 = state.counts[chain.layout().single_cells()..].iter().sum();
                let people = state.population(chain.layout());
                (1.0 + pairs.min(1.0)).min(people).share_of(people)
            }
            Quantity::Infections | Quantity::Count | Quantity::Imported => self
                .tallies
                .iter()
                .map(|tally| state.tallies[tally.index()])
                .sum(),
            Quantity::Incidence => self.incidence(chain, state),
            Quantity::Events => state.events,
            Quantity::Prevalence | Quantity::MeanDegree => {
                self.counted.total(state).share_of(self.base.total(state))
            }
            Quantity::Partners => {
                let layout = chain.layout();
                let mut pairings = 0.0;
                for kind in self.kinds(layout) {
                    for &group in &self.groups {
                        pairings += state.pairings[layout.pairing_index(kind, group)];
                    }
                }
                let people = self.base.total(state);
                if people > 0.0 { pairings / people } else { 0.0 }
            }
            Quantity::Balance => balance(chain, state, self.kinds(chain.layout())),
            Quantity::Population
            | Quantity::Singles
            | Quantity::Pairs(_)
            | Quantity::Infected
            | Quantity::Susceptible
            | Quantity::Stage => self.counted.total(state),
        }
    }

    fn share_by_degree(
        &self,
        layout: &Layout,
        state: &State,
        is_counted: impl Fn(usize) -> bool,
    ) -> f64 {
        state.degrees(layout).map_or(f64::NAN, |degrees| {
            degrees
                .people(&self.groups, self.kind, is_counted)
                .share_of(self.base.total(state))
        })
    }

    /// Whether its value needs [`ConcurrencyCounts::degrees`](super::ConcurrencyCounts::degrees).
    pub fn needs_degrees(&self) -> bool {
        self.any_part(|it| {
            it.quantity == Quantity::Degree
                || it.quantity == Quantity::Concurrent && it.kind.is_some()
        })
    }

    /// Whether its value depends on the present rates, and not only on the counts.
    pub fn needs_rates(&self) -> bool {
        self.any_part(|it| matches!(it.quantity, Quantity::Incidence | Quantity::Balance))
    }

    pub fn needs_components(&self) -> bool {
        self.any_part(|it| it.quantity == Quantity::LargestComponent)
    }

    /// Whether it is a running total of events, which never falls.
    pub fn is_cumulative(&self) -> bool {
        matches!(
            self.quantity,
            Quantity::Infections | Quantity::Count | Quantity::Imported | Quantity::Events
        ) || self.multipliers().is_some()
    }

    /// Whether it is a share of people, from 0 to 1.
    pub fn is_share(&self) -> bool {
        matches!(
            self.quantity,
            Quantity::Prevalence
                | Quantity::Concurrent
                | Quantity::Degree
                | Quantity::LargestComponent
        )
    }

    /// The kinds of partnership that it covers.
    fn kinds(&self, layout: &Layout) -> impl Iterator<Item = KindId> + use<> {
        let only = self.kind;
        layout
            .kinds()
            .filter(move |&kind| only.is_none_or(|only| only == kind))
    }

    fn incidence(&self, chain: &MarkovChain, state: &State) -> f64 {
        let rates = chain.channels.iter().zip(present_rates(chain, state));
        rates
            .filter(|(channel, _)| self.is_tallied(channel))
            .fold(0.0, |total, (_, rate)| total + rate)
    }

    fn is_tallied(&self, channel: &Channel) -> bool {
        channel.tally != TallyId::NONE && self.tallies.binary_search(&channel.tally).is_ok()
    }

    /// How much one firing of `channel` would change the value in `state`. A search for a first
    /// passage uses this to judge the noise within a leap. It is 0 for a running total, which never
    /// turns back, and for observables that are not sums of cells or a prevalence.
    pub fn effect(&self, channel: &Channel, state: &State) -> f64 {
        let change = |cells: &[Cell]| -> f64 {
            let listed =
                |cell| cells.partition_point(|&c| c <= cell) - cells.partition_point(|&c| c < cell);
            channel
                .steps()
                .map(|step| f64::from(step.by) * listed(step.cell) as f64)
                .sum()
        };
        let own = change(&self.counted.cells);
        if self.quantity != Quantity::Prevalence {
            return own;
        }
        let base = change(&self.base.cells);
        if own == 0.0 && base == 0.0 {
            return 0.0;
        }
        let people = self.base.total(state).max(1.0);
        (own - base * self.counted.total(state) / people) / people
    }

    /// The most that one event can change the value by, where that is fixed.
    pub fn largest_step(&self, state: &State) -> Option<f64> {
        match self.quantity {
            _ if state.overlap.is_some() || self.is_share() => None,
            Quantity::Partners
            | Quantity::Balance
            | Quantity::Incidence
            | Quantity::Degree
            | Quantity::MeanDegree
            | Quantity::Formula => None,
            Quantity::Population
            | Quantity::Singles
            | Quantity::Pairs(_)
            | Quantity::Infected
            | Quantity::Prevalence
            | Quantity::Infections
            | Quantity::Events
            | Quantity::Susceptible
            | Quantity::Stage
            | Quantity::Count
            | Quantity::Imported
            | Quantity::Concurrent
            | Quantity::LargestComponent => Some(2.0),
        }
    }
}

/// The observable `balance`: the females' demand for partners over the males'. A single's demand is
/// their rate under Activity, a or b under Affinity, and otherwise 1.
fn balance(chain: &MarkovChain, state: &State, kinds: impl Iterator<Item = KindId>) -> f64 {
    let layout = chain.layout();
    let mut demand = [0.0; 2];
    for kind in kinds {
        let pairing = &chain.model.kind(kind).pairing;
        if pairing.law == PairingLaw::None && chain.model.has_pairing() {
            continue;
        }
        for ((index, group), singles) in layout
            .groups
            .iter()
            .enumerate()
            .zip(state.supplies(layout, kind))
        {
            let rate = match pairing.law {
                PairingLaw::Activity | PairingLaw::Targets => pairing.activity[index],
                PairingLaw::Affinity => [pairing.per_male, pairing.per_female][group.sex as usize],
                PairingLaw::None | PairingLaw::MassAction => 1.0,
            };
            demand[group.sex as usize] += if group.never_pairs {
                0.0
            } else {
                rate * singles
            };
        }
    }
    if demand[0] > 0.0 {
        demand[1] / demand[0]
    } else {
        f64::NAN
    }
}
