//! The force of infection from contacts outside the pair.
//!
//! A contact leaves the infector as they were. So all that matters of the other side is its census. The force
//! on someone who seeks one contact in each unit of time is R/A × Σ c·chance·people / B, where R is the rate of
//! contacts, and A and B are the demands of their own side and of the other. A preference multiplies each
//! group's part of that sum by 1 + α.

use super::census::CensusWeights;
use super::preference::{CompiledPreference, PreferenceFactors};
use super::{Amount, Balance, Compartment, GroupId, Layout, Model, Preference, Status};

/// One force of infection from a named contact. It acts on the people of one side who have one susceptibility,
/// and puts them into one stage.
#[derive(Clone, Debug)]
pub struct Exposure {
    pub contact: usize,
    /// The index of the contact's side that is at risk.
    side: usize,
    /// If the contact's grids tell groups apart, it is from one group to one other: this cell of the grids.
    cell: Option<GridCell>,
    /// The stage that is passed on. The status of whoever is infected may divert it to another.
    pub becomes: Status,
    /// For each class of infector: their contact rate c, times the chance that one contact causes this infection.
    pub sources: CensusWeights,
    /// For each class at risk: their contact rate c.
    pub targets: CensusWeights,
}

/// A row and a column of a contact's grids.
#[derive(Clone, Copy, Debug)]
struct GridCell {
    place: [usize; 2],
    /// 0 if the infectors are the row's group, and 1 if they are the column's.
    infectors: usize,
}

/// The infectors and the people at risk of some exposures, and the acts in a contact between them.
struct Parties<'a> {
    side: usize,
    cell: Option<GridCell>,
    sources: &'a [GroupId],
    targets: &'a [GroupId],
    acts: f64,
}

/// How many contacts each side of one named contact seeks, and how the two demands are reconciled.
#[derive(Clone, Debug)]
struct ContactPool {
    demands: [CensusWeights; 2],
    /// The smallest contact rate c on each side. A total demand below it comes from a fraction of a person.
    least: [f64; 2],
    /// How the demands are reconciled. `None` if both sides are the same people.
    balance: Option<Balance>,
    preference: Option<CompiledPreference>,
    /// Under a preference: the demand of each row's group, and of each column's.
    by_group: [Vec<CensusWeights>; 2],
}

/// Every force of infection from contacts in one model.
#[derive(Clone, Debug, Default)]
pub struct Exposures {
    pools: Vec<ContactPool>,
    /// Sorted by the contact that each belongs to.
    pub list: Vec<Exposure>,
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

impl Exposures {
    pub fn of(model: &Model) -> Self {
        let layout = &*model.layout;
        let mut exposures = Self {
            by_compartment: vec![Vec::new(); layout.single_cells()],
            ..Self::default()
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

    fn add(&mut self, model: &Model, contact: usize, parties: &Parties<'_>) {
        let layout = &*model.layout;
        let at_risk: Vec<Compartment> = layout
            .compartments()
            .filter(|person| parties.targets.contains(&person.group))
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
                    CensusWeights::over(layout, parties.sources, |infector, is_paired| {
                        let base =
                            model.by_group(&model.contacts_infection, contact, infector.group);
                        let chance =
                            at_least_once(model.chance(base, infector.status, level), parties.acts);
                        let passed = model
                            .passed_on(infector.status)
                            .find(|(stage, _)| *stage == becomes);
                        rate(infector, is_paired) * chance * passed.map_or(0.0, |(_, share)| share)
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
                        0.0
                    }
                });
                self.list.push(Exposure {
                    contact,
                    side: parties.side,
                    cell: parties.cell,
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

    /// Works out the force of each exposure.
    pub fn forces<A: Amount>(&self, census: &[A], forces: &mut Forces<A>) {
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

    /// The force of `exposure` for each unit of its `sources`, while infectors are too few to change `census`.
    /// The threshold needs this slope.
    pub fn force_per_source(&self, exposure: &Exposure, census: &[f64]) -> f64 {
        let pool = &self.pools[exposure.contact];
        let mut forces = Forces::default();
        pool.prepare(census, &mut forces);
        pool.force(exposure, &forces, 1.0)
    }
}

/// The chance that any of so many `acts` passes the infection, if each does with this `chance`.
pub fn at_least_once(chance: f64, acts: f64) -> f64 {
    if acts == 1.0 {
        chance
    } else if acts == 0.0 {
        0.0
    } else {
        -libm::expm1(acts * libm::log1p(-chance))
    }
}

/// The parties of the exposures that put one `side` of a contact at risk: the two whole sides, unless its grids
/// tell groups apart.
fn parties(model: &Model, index: usize, side: usize) -> Vec<Parties<'_>> {
    let contact = &model.layout.contacts[index];
    let grids = &model.contact_grids[index];
    if grids.preference.form == Preference::Random
        && grids.acts.iter().all(|&acts| acts == grids.acts[0])
    {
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
    let of_cell = |(cell, &acts): (usize, &f64)| {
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

impl ContactPool {
    fn of(model: &Model, index: usize) -> Self {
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
            least: demands.each_ref().map(CensusWeights::least),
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

    /// Works out what all of the contact's exposures share.
    fn prepare<A: Amount>(&self, census: &[A], forces: &mut Forces<A>) {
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

    fn force<A: Amount>(&self, exposure: &Exposure, forces: &Forces<A>, sources: A) -> A {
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
        let least = self.least[1 - side];
        let Some((
            preference,
            GridCell {
                place: [row, column],
                infectors,
            },
        )) = self.preference.as_ref().zip(exposure.cell)
        else {
            return met * sources.share_of_at_least(other, least);
        };
        let mut factor = preference.factor(&forces.factors, row, column);
        if self.balance.is_none() {
            factor = (factor + preference.factor(&forces.factors, column, row)) * A::of(0.5);
        }
        let group = [row, column][infectors];
        // The share of a person's contacts that are with the infectors' group. The cap changes no rate, but keeps
        // bounds finite.
        let with_group = (factor * forces.shares[infectors][group]).least(A::of(1.0));
        met * with_group * sources.share_of_at_least(forces.by_group[infectors][group], least)
    }
}
