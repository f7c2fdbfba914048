//! How partnerships begin and end.

use super::{Former, Told, World};
use crate::engine::network::market::weight;
use crate::engine::people::{BondId, PersonId, Seat, Standing};
use crate::engine::stream::uniform;
use crate::model::{Event, GroupId, Model, Route};

impl World {
    /// Draws one partner from each group by weight, and joins them if they will be.
    #[inline(never)]
    pub fn meet(&mut self, model: &Model, groups: [GroupId; 2]) -> bool {
        let shares = [uniform(&mut self.generator), uniform(&mut self.generator)];
        let Some(row) = self.draw(model, groups[0], shares[0]) else {
            return false;
        };
        let Some(column) = self.draw(model, groups[1], shares[1]) else {
            return false;
        };
        let [a, b] = [row.person, column.person];
        if a == b || self.population.are_partners(a, b) {
            return false;
        }
        let [first, second] = [a, b].map(|person| self.population.kind(person));
        if self.features.has_refusals && !self.happens(model.acceptance_of(first, second)) {
            return false;
        }
        let bond = self.population.join_seated([row, column]);
        for group in groups {
            self.state.pairings[group.index()] += 1.0;
        }
        let event = if self.features.infects_at_formation || self.features.has_instant_pairs {
            self.follow_formation(model, bond, [a, b])
        } else {
            Event::Formation {
                lasting: true,
                infection: None,
            }
        };
        self.last = Some(Told {
            event,
            first,
            second: Some(second),
        });
        true
    }

    /// What may happen in the same instant: an infection, and the partnership's end.
    #[inline(never)]
    fn follow_formation(&mut self, model: &Model, bond: BondId, people: [PersonId; 2]) -> Event {
        let [first, second] = people.map(|person| self.population.kind(person));
        let chance = |infector, target| model.chance_at_formation(infector, target);
        let infection = self.expose(model, people, Route::Pair, chance);
        // The infection may have ended it already.
        let is_standing = self
            .population
            .bonds_of(people[0])
            .any(|other| other == bond);
        let lasting =
            is_standing && (!self.features.has_instant_pairs || model.can_last(first, second));
        if is_standing && !lasting {
            self.part(bond);
        }
        Event::Formation { lasting, infection }
    }

    /// Who is at `share` of a group's weight: first its singles, then those with room for another.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "every pairing makes two draws")]
    fn draw(&self, model: &Model, group: GroupId, share: f64) -> Option<Seat> {
        let muster = &self.population.musters[group.index()];
        let eagerness = model.concurrency.eagerness[group.index()];
        let total = weight(muster, eagerness);
        let point = share * total;
        if point >= total {
            return None;
        }
        let [singles, open, _] = muster.people;
        let among_open = (point - f64::from(singles)) / eagerness;
        // Rounding must not pass the last of them.
        let among_open = (among_open as u32).min(open.wrapping_sub(1));
        let (standing, place) = std::hint::select_unpredictable(
            point < f64::from(singles),
            (Standing::Single, point as u32),
            (Standing::Open, among_open),
        );
        Some(self.population.member_at(group, standing, place as usize))
    }

    /// The partnership at this place on a roster breaks up.
    #[inline(never)]
    pub(super) fn dissolve(&mut self, roster: usize, place: usize) {
        if self.memory > 0.0 {
            self.remember(self.population.bond_at(roster, place).0);
        }
        let [a, b] = self
            .population
            .part_at(roster, place)
            .map(|person| self.population.kind(person));
        self.last = Some(Told {
            event: Event::Dissolution,
            first: a.min(b),
            second: Some(a.max(b)),
        });
    }

    pub(super) fn part(&mut self, bond: BondId) {
        if self.memory > 0.0 {
            self.remember(bond);
        }
        self.population.part(bond);
    }

    /// Makes each partner a former one of the other.
    #[inline(never)]
    fn remember(&mut self, bond: BondId) {
        let [a, b] = self.population.couple(bond);
        let ended = self.population.time;
        self.formers.resize(self.population.slots(), Vec::new());
        for [person, partner] in [[a, b], [b, a]] {
            let formers = &mut self.formers[person.index()];
            formers
                .retain(|former| former.ended >= ended - self.memory && former.partner != partner);
            formers.push(Former {
                partner,
                serial: self.population.serial(partner),
                ended,
            });
        }
    }

    pub(super) fn end_instant_pairs(&mut self, model: &Model, person: PersonId) {
        if !self.features.has_instant_pairs {
            return;
        }
        for bond in self.population.bonds_of(person).collect::<Vec<_>>() {
            let [a, b] = self
                .population
                .couple(bond)
                .map(|person| self.population.kind(person));
            if !model.can_last(a, b) {
                self.part(bond);
            }
        }
    }
}
