//! Keeping the rosters and the group totals in step with each person and partnership.

use super::{
    FiledPerson, Individual, PartnerLink, Partnership, PartnershipId, PersonId, Population,
    RosterEntry,
};
use crate::model::{DegreeClass, KindId};

impl Population {
    #[inline]
    pub(super) fn file(&mut self, person: PersonId) {
        let Individual {
            compartment,
            partners,
            ..
        } = self.individuals[person.index()];
        let class = self
            .classes
            .class_of(compartment.group, &self.degrees(person));
        *self.class_size_mut(compartment.group, class) += 1;
        let totals = &mut self.group_totals[compartment.group.index()];
        totals.spare += 1 - i32::from(partners);
        totals.concurrent += u32::from(partners > 1);
        self.enrol(person, self.roster_of(compartment, class), class);
    }

    #[inline]
    pub(super) fn unfile(&mut self, person: PersonId) {
        let filed = self.filed(person);
        let partners = self.individuals[person.index()].partners;
        *self.class_size_mut(filed.group, filed.class) -= 1;
        let totals = &mut self.group_totals[filed.group.index()];
        totals.spare -= 1 - i32::from(partners);
        totals.concurrent -= u32::from(partners > 1);
        self.strike_off(filed);
    }

    #[inline(always)]
    pub(super) fn gain_partner(&mut self, filed: FiledPerson, kind: KindId, link: PartnerLink) {
        let individual = &mut self.individuals[filed.person.index()];
        let totals = &mut self.group_totals[filed.group.index()];
        let partners = individual.partners + 1;
        individual.partners = partners;
        totals.spare -= 1;
        totals.concurrent += u32::from(partners == 2);
        self.partnerships.link(link, &mut individual.first);
        let class = self.change_degree(filed, kind, 1, partners);
        self.refile(filed, class);
    }

    #[inline(always)]
    pub(super) fn lose_partner(&mut self, filed: FiledPerson, kind: KindId, link: PartnerLink) {
        let individual = &mut self.individuals[filed.person.index()];
        let totals = &mut self.group_totals[filed.group.index()];
        let partners = individual.partners - 1;
        individual.partners = partners;
        totals.spare += 1;
        totals.concurrent -= u32::from(partners == 1);
        self.partnerships.unlink(link, &mut individual.first);
        let class = self.change_degree(filed, kind, -1, partners);
        self.refile(filed, class);
    }

    /// Changes someone's degree in one kind, and returns their new class. They now have `partners` in all.
    #[inline(always)]
    fn change_degree(
        &mut self,
        filed: FiledPerson,
        kind: KindId,
        by: i16,
        partners: u16,
    ) -> DegreeClass {
        let part = |degree| self.classes.part(filed.group, kind, degree);
        let Some(degrees) = self.degrees.get_mut(filed.person.index()) else {
            return DegreeClass(part(partners));
        };
        let before = degrees[kind.index()];
        let after = before.wrapping_add_signed(by);
        degrees[kind.index()] = after;
        DegreeClass(filed.class.0 - part(before) + part(after))
    }

    /// Moves someone to the roster for `class`. They go to its end even if it is the one that they were on, since
    /// the random stream depends on that order.
    #[inline(always)]
    fn refile(&mut self, filed: FiledPerson, class: DegreeClass) {
        *self.class_size_mut(filed.group, filed.class) -= 1;
        *self.class_size_mut(filed.group, class) += 1;
        self.strike_off(filed);
        self.enrol(
            filed.person,
            filed.roster - filed.class.index() + class.index(),
            class,
        );
    }

    #[inline(always)]
    fn enrol(&mut self, person: PersonId, roster: usize, class: DegreeClass) {
        let individual = &mut self.individuals[person.index()];
        individual.class = class;
        individual.roster = roster as u16;
        individual.place = self.rosters[roster].enter(person, &mut self.grown);
    }

    #[inline(always)]
    fn strike_off(&mut self, filed: FiledPerson) {
        let place = self.individuals[filed.person.index()].place;
        if let Some(moved) = self.rosters[filed.roster].vacate(place) {
            self.individuals[moved.index()].place = place;
        }
    }

    #[inline(always)]
    pub(super) fn file_partnership(
        &mut self,
        partnership: PartnershipId,
        kind: KindId,
        [a, b]: [FiledPerson; 2],
    ) {
        let people = [a.person, b.person];
        // Rosters are in the order of their compartments, so the lesser roster holds the lesser
        // partner.
        let lesser = self.pair_parts[a.roster.min(b.roster)];
        let greater = self.pair_parts[a.roster.max(b.roster)];
        let roster =
            u32::from(kind.0) * self.rosters_per_kind + lesser.as_lesser + greater.as_greater;
        let place = self.partnership_rosters[roster as usize].enter(
            RosterEntry {
                partnership,
                people,
            },
            &mut self.grown,
        );
        self.partnerships[partnership] = Partnership {
            people,
            roster,
            place,
        };
    }

    #[inline(always)]
    pub(super) fn unfile_partnership(&mut self, Partnership { roster, place, .. }: Partnership) {
        if let Some(moved) = self.partnership_rosters[roster as usize].vacate(place) {
            self.partnerships[moved.partnership].place = place;
        }
    }
}
