//! How partnerships begin and end.

use super::{FormerPartner, LastEvent, NetworkState};

use crate::engine::people::{FiledPerson, PartnershipId, PersonId};
use crate::engine::stream::uniform;
use crate::model::{DegreeClass, Event, GroupId, KindId, Model, Route};

impl NetworkState {
    /// Draws one person from each group by weight. They become partners unless they are the same
    /// person, are partners already, or refuse.
    #[inline(never)]
    pub fn meet(&mut self, model: &Model, kind: KindId, groups: [GroupId; 2]) -> bool {
        let shares = [uniform(&mut self.generator), uniform(&mut self.generator)];
        let Some(row) = self.draw(kind, groups[0], shares[0]) else {
            return false;
        };
        let Some(column) = self.draw(kind, groups[1], shares[1]) else {
            return false;
        };
        let [a, b] = [row.person, column.person];
        if a == b || !self.population.may_join(a, b) {
            return false;
        }
        let [first, second] = [a, b].map(|person| self.population.compartment(person));
        if self.features.has_refusals && !self.happens(model.acceptance_of(kind, first, second)) {
            return false;
        }
        let partnership = self.population.join_filed(kind, [row, column]);
        for group in groups {
            self.state.pairings[model.layout.pairing_index(kind, group)] += 1.0;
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
        let kind = self.population.kind(partnership);
        let [first, second] = people.map(|person| self.population.compartment(person));
        let chance = |infector, target| model.chance_at_formation(kind, infector, target);
        let infection = self.expose(model, people, Route::Pair(kind), chance);
        // The infection may have ended the partnership already.
        let is_standing = self
            .population
            .partnerships_of(people[0])
            .any(|other| other == partnership);
        let lasting = is_standing
            && (!self.features.has_instant_pairs || model.can_last(kind, first, second));
        if is_standing && !lasting {
            self.part(partnership);
        }
        Event::Formation { lasting, infection }
    }

    /// Picks a member of `group` by their weight for `kind`, where `share` is a uniform random number. They are
    /// lined up by degree class, the singles first.
    #[inline(always)]
    #[allow(clippy::inline_always, reason = "every pairing makes two draws")]
    fn draw(&self, kind: KindId, group: GroupId, share: f64) -> Option<FiledPerson> {
        let population = &self.population;
        let sizes = population.class_sizes(group);
        let open = population.classes.open(kind, group);
        // Which class the point falls in is a toss-up, so it is found without a branch.
        let point = share * population.weight(kind, group);
        let mut picked = (DegreeClass::SINGLE, point, 1.0);
        let mut passed = f64::from(sizes[0]);
        for &(class, weight) in &open[1..] {
            picked = std::hint::select_unpredictable(
                point < passed,
                picked,
                (class, point - passed, weight),
            );
            passed += weight * f64::from(sizes[class.index()]);
        }
        if point >= passed {
            return None;
        }
        let (class, within, weight) = picked;
        // Rounding must not give a place past the last of the class.
        let place = ((within / weight) as u32).min(sizes[class.index()] - 1);
        Some(population.member_at(group, class, place as usize))
    }

    /// Turns a partnership into one of this `kind`, if both partners could take that once the old one is gone.
    /// Returns whether they could.
    pub(super) fn change_kind(
        &mut self,
        model: &Model,
        partnership: PartnershipId,
        kind: KindId,
    ) -> bool {
        let population = &self.population;
        let people = population.couple(partnership);
        let could_take = |person| {
            let mut degrees = population.degrees(person);
            degrees[population.kind(partnership).index()] -= 1;
            model.weight(kind, population.compartment(person).group, &degrees) > 0.0
        };
        if !people.into_iter().all(could_take) {
            return false;
        }
        let [first, second] = people.map(|person| population.compartment(person));
        self.population.change_kind(partnership, kind);
        self.end_instant_pairs(model, people[0]);
        self.last = Some(LastEvent {
            event: Event::KindChange(kind),
            first,
            second: Some(second),
        });
        true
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
                kind: self.population.kind(partnership),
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
            if !model.can_last(self.population.kind(partnership), a, b) {
                self.part(partnership);
            }
        }
    }
}
