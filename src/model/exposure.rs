//! The force of infection from contacts outside the pair.
//!
//! A contact leaves the infector as they were. So all that matters of the other side is its
//! *census*: how many people there are of each group and status, single and paired. The force on
//! someone who seeks one contact in each unit of time is R/A × Σ c·chance·people / B, where R is the
//! rate of contacts, and A and B are the demands of their own side and of the other.

use super::{Amount, Balance, Compartment, GroupId, Layout, Model, Status};

/// A compartment together with being single or paired. A *census* is a list of the people in each
/// of these classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CensusClass(pub u32);

impl CensusClass {
    pub fn of(layout: &Layout, person: Compartment, is_paired: bool) -> Self {
        Self(2 * layout.single(person).0 + u32::from(is_paired))
    }

    pub fn compartment(self, layout: &Layout) -> Compartment {
        layout.compartment(super::Cell(self.0 / 2))
    }

    pub fn is_paired(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A weight for each of some census classes, sorted by class.
#[derive(Clone, Debug, Default)]
pub struct CensusWeights(Vec<(CensusClass, f64)>);

impl CensusWeights {
    /// The weights of all members of `groups`, leaving out those whose weight is 0.
    fn over(
        layout: &Layout,
        groups: &[GroupId],
        weight: impl Fn(Compartment, bool) -> f64,
    ) -> Self {
        let mut weights = Vec::new();
        for person in layout
            .compartments()
            .filter(|person| groups.contains(&person.group))
        {
            for is_paired in [false, true] {
                weights.push((
                    CensusClass::of(layout, person, is_paired),
                    weight(person, is_paired),
                ));
            }
        }
        weights.retain(|(_, weight)| *weight > 0.0);
        Self(weights)
    }

    pub fn of(&self, class: CensusClass) -> f64 {
        let place = self
            .0
            .binary_search_by_key(&class.0, |(listed, _)| listed.0);
        place.map_or(0.0, |at| self.0[at].1)
    }

    /// Picks a class in proportion to its weight times its `people`. `share` is a uniform random
    /// number from 0 to 1.
    pub fn pick(&self, people: impl Fn(CensusClass) -> f64, share: f64) -> Option<CensusClass> {
        let terms = || {
            self.0
                .iter()
                .map(|&(class, weight)| (class, weight * people(class)))
        };
        let mut point = share * terms().map(|(_, term)| term).sum::<f64>();
        let mut picked = None;
        for (class, term) in terms().filter(|(_, term)| *term > 0.0) {
            picked = Some(class);
            point -= term;
            if point < 0.0 {
                break;
            }
        }
        picked
    }

    #[inline]
    pub fn total<A: Amount>(&self, census: &[A]) -> A {
        let terms = self
            .0
            .iter()
            .map(|&(class, weight)| census[class.index()] * A::of(weight));
        terms.fold(A::of(0.0), |total, term| total + term)
    }
}

/// One force of infection from a named contact. It acts on the people of one side who have one
/// susceptibility, and puts them into one stage.
#[derive(Debug)]
pub struct Exposure {
    pub contact: usize,
    /// The index of the contact's side that is at risk.
    side: usize,
    /// The stage that is passed on. The status of whoever is infected may divert it to another.
    pub becomes: Status,
    /// For each class of infector: their contact rate c, times the chance that one contact causes
    /// this infection.
    pub sources: CensusWeights,
    /// For each class at risk: their contact rate c.
    pub targets: CensusWeights,
}

/// How many contacts each side of one named contact seeks, and how the two demands are reconciled.
#[derive(Debug)]
struct ContactPool {
    demands: [CensusWeights; 2],
    /// The smallest contact rate c on each side. A total demand below it comes from a fraction of a
    /// person.
    least: [f64; 2],
    /// How the demands are reconciled. `None` if both sides are the same people.
    balance: Option<Balance>,
}

/// Every force of infection from contacts in one model.
#[derive(Debug, Default)]
pub struct Exposures {
    markets: Vec<ContactPool>,
    /// Sorted by the contact that each belongs to.
    pub list: Vec<Exposure>,
    /// By compartment: the indices in `list` of the exposures that act on it.
    by_compartment: Vec<Vec<u32>>,
}

impl Exposures {
    pub fn of(model: &Model) -> Self {
        let layout = &*model.layout;
        let mut exposures = Self {
            by_compartment: vec![Vec::new(); layout.single_cells()],
            ..Self::default()
        };
        for (index, contact) in layout.contacts.iter().enumerate() {
            let rate =
                |person: Compartment, is_paired| model.contact_rate(index, person.group, is_paired);
            let demands = contact
                .sides
                .each_ref()
                .map(|side| CensusWeights::over(layout, side, rate));
            let least = |demand: &CensusWeights| {
                demand
                    .0
                    .iter()
                    .map(|(_, rate)| *rate)
                    .fold(f64::MAX, f64::min)
            };
            let is_one_side = contact.sides[0] == contact.sides[1];
            exposures.markets.push(ContactPool {
                least: demands.each_ref().map(least),
                demands,
                balance: (!is_one_side).then_some(contact.balance),
            });
            exposures.add_exposures(model, index, 0);
            if !is_one_side {
                exposures.add_exposures(model, index, 1);
            }
        }
        exposures
    }

    fn add_exposures(&mut self, model: &Model, contact: usize, side: usize) {
        let layout = &*model.layout;
        let sides = &layout.contacts[contact].sides;
        let at_risk: Vec<Compartment> = layout
            .compartments()
            .filter(|person| sides[side].contains(&person.group))
            .collect();
        let mut levels: Vec<f64> = at_risk
            .iter()
            .map(|&person| model.susceptibility_of(person))
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let rate =
            |person: Compartment, is_paired| model.contact_rate(contact, person.group, is_paired);
        for level in levels {
            let is_at_level = |person: Compartment| model.susceptibility_of(person) == level;
            for becomes in layout.roles().infected.iter() {
                let sources =
                    CensusWeights::over(layout, &sides[1 - side], |infector, is_paired| {
                        let base =
                            model.by_group(&model.contacts_infection, contact, infector.group);
                        let passed = model
                            .passed_on(infector.status)
                            .find(|(stage, _)| *stage == becomes);
                        let share = passed.map_or(0.0, |(_, share)| share);
                        rate(infector, is_paired)
                            * model.chance(base, infector.status, level)
                            * share
                    });
                if sources.0.is_empty() {
                    continue;
                }
                for &person in at_risk.iter().filter(|&&person| is_at_level(person)) {
                    self.by_compartment[layout.single(person).index()].push(self.list.len() as u32);
                }
                let targets = CensusWeights::over(layout, &sides[side], |person, is_paired| {
                    if is_at_level(person) {
                        rate(person, is_paired)
                    } else {
                        0.0
                    }
                });
                self.list.push(Exposure {
                    contact,
                    side,
                    becomes,
                    sources,
                    targets,
                });
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The exposures that act on `person`, each with its index.
    pub fn on(
        &self,
        layout: &Layout,
        person: Compartment,
    ) -> impl Iterator<Item = (u32, &Exposure)> + use<'_> {
        let indices = self.by_compartment[layout.single(person).index()].iter();
        indices.map(|&index| (index, &self.list[index as usize]))
    }

    /// Fills `forces` with each exposure's rate of infection, for someone who seeks one contact in
    /// each unit of time.
    pub fn forces<A: Amount>(&self, census: &[A], forces: &mut Vec<A>) {
        forces.clear();
        for list in self.list.chunk_by(|a, b| a.contact == b.contact) {
            let market = &self.markets[list[0].contact];
            let demands = market.demands(census);
            for exposure in list {
                forces.push(market.force(exposure.side, demands, exposure.sources.total(census)));
            }
        }
    }

    /// The force of `exposure` for each unit of its `sources`, while infectors are too few to
    /// change `census`. The threshold needs this slope.
    pub fn force_per_source(&self, exposure: &Exposure, census: &[f64]) -> f64 {
        let market = &self.markets[exposure.contact];
        market.force(exposure.side, market.demands(census), 1.0)
    }
}

impl ContactPool {
    fn demands<A: Amount>(&self, census: &[A]) -> [A; 2] {
        let first = self.demands[0].total(census);
        [
            first,
            if self.balance.is_some() {
                self.demands[1].total(census)
            } else {
                first
            },
        ]
    }

    fn force<A: Amount>(&self, side: usize, demands: [A; 2], sources: A) -> A {
        let own = demands[side];
        let other = demands[1 - side];
        let ratio = || other * own.falling(|demand| 1.0 / demand.max(self.least[side]));
        // R/A: the share of the contacts that this side seeks which really happen. Within one side
        // R is A/2, but each contact puts both parties at risk, so it is 1.
        let met = match (self.balance, side) {
            (None, _) | (Some(Balance::Male), 0) | (Some(Balance::Female), 1) => A::of(1.0),
            (Some(Balance::Male | Balance::Female), _) => ratio(),
            (Some(Balance::Harmonic), _) => A::of(2.0) * other.share_of(own + other),
            (Some(Balance::Geometric), _) => ratio().rising(f64::sqrt),
            (Some(Balance::Minimum), _) => ratio().least(A::of(1.0)),
        };
        met * sources.share_of_at_least(other, self.least[1 - side])
    }
}

/// Fills `census` from the count of each cell.
pub fn take_census<A: Amount>(layout: &Layout, counts: &[A], census: &mut Vec<A>) {
    let statuses = layout.status_count();
    census.clear();
    for &singles in &counts[..layout.single_cells()] {
        census.extend([singles, A::of(0.0)]);
    }
    let mut pairs = counts[layout.single_cells()..layout.cell_count()].chunks(statuses);
    for row in layout.kinds().flat_map(|_| layout.rows()) {
        for column in layout.columns() {
            for (first, by_second) in pairs.by_ref().take(statuses).enumerate() {
                for (second, &count) in by_second.iter().enumerate() {
                    for compartment in [row * statuses + first, column * statuses + second] {
                        census[2 * compartment + 1] = census[2 * compartment + 1] + count;
                    }
                }
            }
        }
    }
}
