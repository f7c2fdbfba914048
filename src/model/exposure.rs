//! The force of infection from contacts outside the pair.
//!
//! A contact leaves the infector as they were. So all that matters of the other side is its census. The force
//! on someone who seeks one contact in each unit of time is R/A × Σ c·chance·people / B, where R is the rate of
//! contacts, and A and B are the demands of their own side and of the other. A preference multiplies each
//! group's part of that sum by 1 + α.

use super::census::CensusWeights;
use super::preference::{CompiledPreference, PreferenceFactors};
use super::{
    Amount, Balance, Compartment, GroupId, Layout, Model, Number, Operand, Preference, Status,
};

/// One force of infection from a named contact. It acts on the people of one side who have one susceptibility,
/// and puts them into one stage.
#[derive(Clone, Debug)]
pub struct Exposure<W = f64> {
    pub contact: usize,
    /// The index of the contact's side that is at risk.
    side: usize,
    /// If the contact's grids tell groups apart, it is from one group to one other: this cell of the grids.
    cell: Option<GridCell>,
    /// The stage that is passed on. The status of whoever is infected may divert it to another.
    pub becomes: Status,
    /// The infectors' stage, if the running totals tell those apart. Each then has its own exposure.
    pub source: Status,
    /// For each class of infector: their contact rate c, times the chance that one contact causes this infection.
    pub sources: CensusWeights<W>,
    /// For each class at risk: their contact rate c.
    pub targets: CensusWeights<W>,
}

/// A row and a column of a contact's grids.
#[derive(Clone, Copy, Debug)]
struct GridCell {
    place: [usize; 2],
    /// 0 if the infectors are the row's group, and 1 if they are the column's.
    infectors: usize,
}

/// The infectors and the people at risk of some exposures, and the acts in a contact between them.
struct Parties<'a, N> {
    side: usize,
    cell: Option<GridCell>,
    sources: &'a [GroupId],
    targets: &'a [GroupId],
    acts: N,
}

/// How many contacts each side of one named contact seeks, and how the two demands are reconciled.
#[derive(Clone, Debug)]
struct ContactPool<W> {
    demands: [CensusWeights<W>; 2],
    /// The smallest contact rate c on each side. A total demand below it comes from a fraction of a person.
    least: [f64; 2],
    /// How the demands are reconciled. `None` if both sides are the same people.
    balance: Option<Balance>,
    preference: Option<CompiledPreference>,
    /// Under a preference: the demand of each row's group, and of each column's.
    by_group: [Vec<CensusWeights<W>>; 2],
}

/// Every force of infection from contacts in one model.
#[derive(Clone, Debug)]
pub struct Exposures<W = f64> {
    pools: Vec<ContactPool<W>>,
    /// Sorted by the contact that each belongs to.
    pub list: Vec<Exposure<W>>,
    /// By compartment: the indices in `list` of the exposures that act on it.
    by_compartment: Vec<Vec<u32>>,
}

/// The force of each exposure, with the space to work them out in.
#[derive(Clone, Debug, Default)]
pub struct Forces<A> {
    /// By exposure: its rate of infection, for someone who seeks one contact in each unit of time.
    pub values: Vec<A>,
    /// Of the contact in hand: each side's demand; each row's and column's demand, and its share of its side's.
    demands: [A; 2],
    by_group: [Vec<A>; 2],
    shares: [Vec<A>; 2],
    pub(super) factors: PreferenceFactors<A>,
}

impl<N: Number> Exposures<N> {
    pub fn of(model: &Model<N>) -> Self {
        let layout = &*model.layout;
        let mut exposures = Self {
            by_compartment: vec![Vec::new(); layout.single_cells()],
            pools: Vec::new(),
            list: Vec::new(),
        };
        for (index, contact) in layout.contacts.iter().enumerate() {
            exposures.pools.push(ContactPool::of(model, index));
            for side in 0..if contact.is_one_side() { 1 } else { 2 } {
                for parties in parties(model, index, side) {
                    exposures.add(model, index, &parties);
                }
            }
        }
        exposures
    }

    fn add(&mut self, model: &Model<N>, contact: usize, parties: &Parties<'_, N>) {
        let layout = &*model.layout;
        let at_risk: Vec<Compartment> = layout
            .compartments()
            .filter(|person| parties.targets.contains(&person.group))
            .collect();
        let mut levels: Vec<N> = at_risk
            .iter()
            .map(|&person| model.susceptibility_of(person))
            .collect();
        levels.sort_by_key(|level| level.operand().key());
        levels.dedup_by(|a, b| a.is_same(*b));
        let rate =
            |person: Compartment, is_paired| model.contact_rate(contact, person.group, is_paired);
        for level in levels {
            let is_at_level = |person: Compartment| model.susceptibility_of(person).is_same(level);
            let stages = layout.roles().infected.iter();
            for (becomes, source) in stages
                .flat_map(|becomes| layout.infectors(None).map(move |source| (becomes, source)))
            {
                let sources =
                    CensusWeights::over(layout, parties.sources, |infector, is_paired| {
                        if layout.tallies_infectors && layout.whole(infector.status) != source {
                            return N::exactly(0.0);
                        }
                        let base =
                            model.by_group(&model.contacts_infection, contact, infector.group);
                        let chance = model
                            .chance(base, infector.status, level)
                            .at_least_once(parties.acts);
                        let passed = model
                            .passed_on(infector.status)
                            .find(|(stage, _)| *stage == becomes);
                        rate(infector, is_paired)
                            * chance
                            * passed.map_or(N::exactly(0.0), |(_, share)| share)
                    });
                if sources.is_empty() {
                    continue;
                }
                for &person in at_risk.iter().filter(|&&person| is_at_level(person)) {
                    self.by_compartment[layout.single(person).index()].push(self.list.len() as u32);
                }
                let targets = CensusWeights::over(layout, parties.targets, |person, is_paired| {
                    if is_at_level(person) {
                        rate(person, is_paired)
                    } else {
                        N::exactly(0.0)
                    }
                });
                self.list.push(Exposure {
                    contact,
                    side: parties.side,
                    cell: parties.cell,
                    becomes,
                    source,
                    sources,
                    targets,
                });
            }
        }
    }
}

impl<W: Copy> Exposures<W> {
    /// The same exposures, with each weight made into another type.
    pub fn map<V>(&self, convert: impl Fn(W) -> V + Copy) -> Exposures<V> {
        let exposure = |it: &Exposure<W>| Exposure {
            contact: it.contact,
            side: it.side,
            cell: it.cell,
            becomes: it.becomes,
            source: it.source,
            sources: it.sources.map(convert),
            targets: it.targets.map(convert),
        };
        let pool = |it: &ContactPool<W>| ContactPool {
            demands: it.demands.each_ref().map(|side| side.map(convert)),
            least: it.least,
            balance: it.balance,
            preference: it.preference.clone(),
            by_group: it
                .by_group
                .each_ref()
                .map(|side| side.iter().map(|group| group.map(convert)).collect()),
        };
        Exposures {
            pools: self.pools.iter().map(pool).collect(),
            list: self.list.iter().map(exposure).collect(),
            by_compartment: self.by_compartment.clone(),
        }
    }

    /// Every weight of the sources and of the demands.
    pub fn weights(&self) -> impl Iterator<Item = W> {
        let demands = self.pools.iter().flat_map(|pool| &pool.demands);
        demands
            .chain(self.list.iter().map(|exposure| &exposure.sources))
            .flat_map(CensusWeights::weights)
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// The exposures that act on `person`, each with its index.
    pub fn on(
        &self,
        layout: &Layout,
        person: Compartment,
    ) -> impl Iterator<Item = (u32, &Exposure<W>)> + use<'_, W> {
        let indices = self.by_compartment[layout.single(person).index()].iter();
        indices.map(|&index| (index, &self.list[index as usize]))
    }
}

impl<W: Amount> Exposures<W> {
    /// Takes the values of the same exposures' `formulas`, given those of their tape's `steps`.
    pub fn follow(&mut self, formulas: &Exposures<Operand>, steps: &[W]) {
        for (own, formulas) in self.list.iter_mut().zip(&formulas.list) {
            own.sources.follow(&formulas.sources, steps);
            own.targets.follow(&formulas.targets, steps);
        }
        for (own, formulas) in self.pools.iter_mut().zip(&formulas.pools) {
            for side in 0..2 {
                own.demands[side].follow(&formulas.demands[side], steps);
                for (own, formulas) in own.by_group[side].iter_mut().zip(&formulas.by_group[side]) {
                    own.follow(formulas, steps);
                }
                let rates = own.demands[side].weights().filter(|rate| rate.high() > 0.0);
                own.least[side] = rates
                    .map(|rate| rate.low().max(1e-100))
                    .fold(f64::MAX, f64::min);
            }
        }
    }

    /// Takes preferences that lie between those of two models.
    pub fn prefer_between(&mut self, ends: [&Model; 2]) {
        for (index, pool) in self
            .pools
            .iter_mut()
            .enumerate()
            .filter(|(_, pool)| pool.preference.is_some())
        {
            let shape = ends[0].layout.contacts[index].shape();
            pool.preference = Some(CompiledPreference::between(
                ends.map(|model| &model.contact_grids[index].preference),
                shape,
            ));
        }
    }

    /// A bound on the total rate of infection, which is no more than that of the contacts sought.
    pub fn most_contacts<A: Amount + From<W>>(&self, census: &[A]) -> f64 {
        let demands = self.pools.iter().flat_map(|pool| &pool.demands);
        demands
            .map(|demand| 2.0 * demand.total(census).high())
            .sum()
    }

    /// Works out the force of each exposure.
    pub fn forces<A: Amount + From<W>>(&self, census: &[A], forces: &mut Forces<A>) {
        forces.values.clear();
        for list in self.list.chunk_by(|a, b| a.contact == b.contact) {
            let pool = &self.pools[list[0].contact];
            pool.prepare(census, forces);
            for exposure in list {
                forces
                    .values
                    .push(pool.force(exposure, forces, exposure.sources.total(census)));
            }
        }
    }
}

impl Exposures {
    /// The force of `exposure` for each unit of its `sources`, while infectors are too few to change `census`.
    /// The threshold needs this slope.
    pub fn force_per_source(&self, exposure: &Exposure, census: &[f64]) -> f64 {
        let pool = &self.pools[exposure.contact];
        let mut forces = Forces::default();
        pool.prepare(census, &mut forces);
        pool.force(exposure, &forces, 1.0)
    }
}

/// The parties of the exposures that put one `side` of a contact at risk: the two whole sides, unless its grids
/// tell groups apart.
fn parties<N: Number>(model: &Model<N>, index: usize, side: usize) -> Vec<Parties<'_, N>> {
    let contact = &model.layout.contacts[index];
    let grids = &model.contact_grids[index];
    if grids.is_uniform() {
        return vec![Parties {
            side,
            cell: None,
            sources: &contact.sides[1 - side],
            targets: &contact.sides[side],
            acts: grids.acts[0],
        }];
    }
    let rows = &contact.listed[0];
    let are_rows_at_risk = rows.len() == contact.sides[side].len()
        && rows.iter().all(|group| contact.sides[side].contains(group));
    let infectors = usize::from(are_rows_at_risk);
    let width = contact.listed[1].len();
    let of_cell = |(cell, &acts): (usize, &N)| {
        let place = [cell / width, cell % width];
        let group = |axis: usize| &contact.listed[axis][place[axis]..][..1];
        Parties {
            side,
            cell: Some(GridCell { place, infectors }),
            sources: group(infectors),
            targets: group(1 - infectors),
            acts,
        }
    };
    grids.acts.iter().enumerate().map(of_cell).collect()
}

impl<N: Number> ContactPool<N> {
    fn of(model: &Model<N>, index: usize) -> Self {
        let layout = &*model.layout;
        let contact = &layout.contacts[index];
        let preference = &model.contact_grids[index].preference;
        let has_preference = preference.form != Preference::Random;
        let demand = |groups: &[GroupId]| {
            CensusWeights::over(layout, groups, |person, is_paired| {
                model.contact_rate(index, person.group, is_paired)
            })
        };
        let demands = contact.sides.each_ref().map(|side| demand(side));
        let [rows, columns] = contact.shape();
        Self {
            least: demands.each_ref().map(|side| {
                side.weights()
                    .map(|rate| rate.operand().scale)
                    .fold(f64::MAX, f64::min)
            }),
            demands,
            balance: (!contact.is_one_side()).then_some(contact.balance),
            preference: has_preference.then(|| CompiledPreference::of(preference, rows, columns)),
            by_group: contact.listed.each_ref().map(|side| {
                side.chunks(1)
                    .filter(|_| has_preference)
                    .map(demand)
                    .collect()
            }),
        }
    }
}

impl<W: Amount> ContactPool<W> {
    /// Works out what all of the contact's exposures share.
    fn prepare<A: Amount + From<W>>(&self, census: &[A], forces: &mut Forces<A>) {
        let first = self.demands[0].total(census);
        forces.demands = [
            first,
            if self.balance.is_some() {
                self.demands[1].total(census)
            } else {
                first
            },
        ];
        let Some(preference) = &self.preference else {
            return;
        };
        for ((weights, demands), shares) in self
            .by_group
            .iter()
            .zip(&mut forces.by_group)
            .zip(&mut forces.shares)
        {
            demands.clear();
            demands.extend(weights.iter().map(|weights| weights.total(census)));
            let total = super::amount::sum(demands);
            shares.clear();
            shares.extend(demands.iter().map(|demand| demand.share_of(total)));
        }
        preference.update(&mut forces.factors, &forces.shares[0], &forces.shares[1]);
    }

    fn force<A: Amount>(&self, exposure: &Exposure<W>, forces: &Forces<A>, sources: A) -> A {
        let side = exposure.side;
        let own = forces.demands[side];
        let other = forces.demands[1 - side];
        let ratio = || other * own.falling(|demand| 1.0 / demand.max(self.least[side]));
        // R/A: the share of the contacts that this side seeks which really happen. Within one side R is A/2, but
        // each contact puts both parties at risk, so it is 1.
        let met = match (self.balance, side) {
            (None, _) | (Some(Balance::Male), 0) | (Some(Balance::Female), 1) => A::of(1.0),
            (Some(Balance::Male | Balance::Female), _) => ratio(),
            (Some(Balance::Harmonic), _) => A::of(2.0) * other.share_of(own + other),
            (Some(Balance::Geometric), _) => ratio().rising(f64::sqrt),
            (Some(Balance::Minimum), _) => ratio().least(A::of(1.0)),
        };
        // The tighter bounds of a share hold only if the two sums have the same fixed weights.
        let share_of = |demand: A| {
            if W::IS_POINT {
                sources.share_of_at_least(demand, self.least[1 - side])
            } else {
                (sources * demand.inverse()).least(A::of(1.0))
            }
        };
        let Some((
            preference,
            GridCell {
                place: [row, column],
                infectors,
            },
        )) = self.preference.as_ref().zip(exposure.cell)
        else {
            return met * share_of(other);
        };
        let mut factor = preference.factor(&forces.factors, row, column);
        if self.balance.is_none() {
            factor = (factor + preference.factor(&forces.factors, column, row)) * A::of(0.5);
        }
        let group = [row, column][infectors];
        // The share of a person's contacts that are with the infectors' group. The cap changes no rate, but keeps
        // bounds finite.
        let with_group = (factor * forces.shares[infectors][group]).least(A::of(1.0));
        met * with_group * share_of(forces.by_group[infectors][group])
    }
}
