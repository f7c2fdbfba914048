//! How partnerships begin and end.

use super::{Former, Told, World};
use crate::engine::network::market::weight;
use crate::engine::people::{BondId, Filing, PersonId, Standing};
use crate::engine::stream::uniform;
use crate::model::{Event, GroupId, Model, Route};

impl World {
    /// Draws one partner from each group by weight, and joins them if they will be.
    pub fn meet(&mut self, model: &Model, groups: [GroupId; 2]) -> bool {
        // Both places are found before either is read, so that the two reads wait on memory together.
        let row = self.draw(model, groups[0]);
        let column = self.draw(model, groups[1]);
        let (Some(row), Some(column)) = (row, column) else {
            return false;
        };
        let a = self.population.person_at(row.roster, row.place);
        let b = self.population.person_at(column.roster, column.place);
        let [first, second] = [a, b].map(|person| self.population.kind(person));
        if a == b
            || self.population.are_partners(a, b)
            || !self.happens(model.acceptance_of(first, second))
        {
            return false;
        }
        let bond = self.population.join([a, b]);
        let [infector, target] = if model.layout.is_infected(first.status) {
            [a, b]
        } else {
            [b, a]
        };
        let chance =
            model.chance_at_formation(self.population.kind(infector), self.population.kind(target));
        let mut infection = None;
        if self.happens(chance) {
            let becomes = self.passed_on(model, infector);
            infection = Some(self.infect(model, target, infector, Route::Pair, becomes));
        }
        let is_standing =
            !self.has_instant_pairs || self.population.bonds_of(a).any(|other| other == bond);
        let lasting = is_standing && (!self.has_instant_pairs || model.can_last(first, second));
        if is_standing && !lasting {
            self.part(bond);
        }
        for group in groups {
            self.state.pairings[group.index()] += 1.0;
        }
        self.last = Some(Told {
            event: Event::Formation { lasting, infection },
            first,
            second: Some(second),
        });
        true
    }

    #[inline(always)]
    #[allow(clippy::inline_always, reason = "every pairing makes two draws")]
    fn draw(&mut self, model: &Model, group: GroupId) -> Option<Filing> {
        let muster = self.population.musters[group.index()];
        let total = weight(model, group.index(), &muster);
        let point = uniform(&mut self.generator) * total;
        let [singles, open, _] = muster.people;
        let among_open = (point - f64::from(singles)) / model.concurrency.eagerness[group.index()];
        let (standing, place) = std::hint::select_unpredictable(
            point < f64::from(singles),
            (Standing::Single, point as u32),
            (
                Standing::Open,
                (among_open as u32).min(open.saturating_sub(1)),
            ),
        );
        (point < total).then(|| self.population.member_at(group, standing, place as usize))
    }

    pub(super) fn part(&mut self, bond: BondId) {
        if self.memory > 0.0 {
            let [a, b] = self.population.couple(bond);
            let ended = self.population.time;
            self.formers.resize(self.population.slots(), Vec::new());
            for [person, partner] in [[a, b], [b, a]] {
                let formers = &mut self.formers[person.index()];
                formers.retain(|former| {
                    former.ended >= ended - self.memory && former.partner != partner
                });
                formers.push(Former {
                    partner,
                    serial: self.population.serial(partner),
                    ended,
                });
            }
        }
        self.population.part(bond);
    }

    pub(super) fn end_instant_pairs(&mut self, model: &Model, person: PersonId) {
        if !self.has_instant_pairs {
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
