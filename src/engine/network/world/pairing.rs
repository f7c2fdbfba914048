//! How partnerships begin and end.

use super::{FormerPartner, LastEvent, NetworkState};
use crate::engine::network::formation::weight;
use crate::engine::people::{Availability, FiledPerson, PartnershipId, PersonId};
use crate::engine::stream::uniform;
use crate::model::{Event, GroupId, KindId, Model, Route};

impl NetworkState {
    /// Draws one person from each group by weight. They become partners unless they are the same
    /// person, are partners already, or refuse.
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
        let [first, second] = [a, b].map(|person| self.population.compartment(person));
        if self.features.has_refusals
            && !self.happens(model.acceptance_of(KindId::FIRST, first, second))
        {
            return false;
        }
        let partnership = self.population.join_filed(KindId::FIRST, [row, column]);
        for group in groups {
            self.state.pairings[group.index()] += 1.0;
        }
        let event = if self.features.infects_at_formation || self.features.has_instant_pairs {
            self.follow_formation(model, partnership, [a, b])
        } else {
            Event::Formation {
                lasting: true,
                infection: None,
            }
        };
        self.last = Some(LastEvent {
            event,
            first,
            second: Some(second),
        });
        true
    }

    /// Makes what may happen at the instant that a partnership forms: an infection, and its end if
    /// it has no duration.
    #[inline(never)]
    fn follow_formation(
        &mut self,
        model: &Model,
        partnership: PartnershipId,
        people: [PersonId; 2],
    ) -> Event {
        let [first, second] = people.map(|person| self.population.compartment(person));
        let chance = |infector, target| model.chance_at_formation(KindId::FIRST, infector, target);
        let infection = self.expose(model, people, Route::Pair(KindId::FIRST), chance);
        // The infection may have ended the partnership already.
        let is_standing = self
            .population
            .partnerships_of(people[0])
            .any(|other| other == partnership);
        let lasting = is_standing
            && (!self.features.has_instant_pairs || model.can_last(KindId::FIRST, first, second));
        if is_standing && !lasting {
            self.part(partnership);
        }
        Event::Formation { lasting, infection }
    }

    /// Picks a member of `group` by weight, where `share` is a uniform random number. Singles come
    /// first, and then those with room for another partner.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "every pairing makes two draws")]
    fn draw(&self, model: &Model, group: GroupId, share: f64) -> Option<FiledPerson> {
        let totals = &self.population.group_totals[group.index()];
        let eagerness = model.concurrency.eagerness[group.index()];
        let total = weight(totals, eagerness);
        let point = share * total;
        if point >= total {
            return None;
        }
        let [singles, open, _] = totals.people;
        let among_open = (point - f64::from(singles)) / eagerness;
        // Rounding must not give a place past the last of those with room.
        let among_open = (among_open as u32).min(open.wrapping_sub(1));
        let (availability, place) = std::hint::select_unpredictable(
            point < f64::from(singles),
            (Availability::Single, point as u32),
            (Availability::Open, among_open),
        );
        Some(
            self.population
                .member_at(group, availability, place as usize),
        )
    }

    /// The partnership at this place on a roster breaks up.
    #[inline(never)]
    pub(super) fn dissolve(&mut self, roster: usize, place: usize) {
        if self.memory > 0.0 {
            self.remember(self.population.partnership_at(roster, place).0);
        }
        let [a, b] = self
            .population
            .part_at(roster, place)
            .map(|person| self.population.compartment(person));
        self.last = Some(LastEvent {
            event: Event::Dissolution,
            first: a.min(b),
            second: Some(a.max(b)),
        });
    }

    pub(super) fn part(&mut self, partnership: PartnershipId) {
        if self.memory > 0.0 {
            self.remember(partnership);
        }
        self.population.part(partnership);
    }

    /// Makes each partner a former one of the other.
    #[inline(never)]
    fn remember(&mut self, partnership: PartnershipId) {
        let [a, b] = self.population.couple(partnership);
        let ended = self.population.time;
        self.formers.resize(self.population.slots(), Vec::new());
        for [person, partner] in [[a, b], [b, a]] {
            let formers = &mut self.formers[person.index()];
            formers
                .retain(|former| former.ended >= ended - self.memory && former.partner != partner);
            formers.push(FormerPartner {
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
        for partnership in self.population.partnerships_of(person).collect::<Vec<_>>() {
            let [a, b] = self
                .population
                .couple(partnership)
                .map(|person| self.population.compartment(person));
            if !model.can_last(KindId::FIRST, a, b) {
                self.part(partnership);
            }
        }
    }
}
