//! Keeping the rosters and the group totals in step with each person and partnership.

use super::{
    Availability, FiledPerson, Individual, PartnerLink, Partnership, PartnershipId, PersonId,
    Population, RosterEntry,
};
use crate::model::KindId;

impl Population {
    #[inline]
    pub(super) fn file(&mut self, person: PersonId) {
        let Individual {
            compartment,
            partners,
            ..
        } = self.individuals[person.index()];
        let totals = &mut self.group_totals[compartment.group.index()];
        let availability = totals.availability(partners);
        totals.people[availability as usize] += 1;
        totals.spare += 1 - i32::from(partners);
        totals.concurrent += u32::from(partners > 1);
        self.enrol(
            person,
            self.roster_of(compartment, availability),
            availability,
        );
    }

    #[inline]
    pub(super) fn unfile(&mut self, person: PersonId) {
        let filed = self.filed(person);
        let partners = self.individuals[person.index()].partners;
        let totals = &mut self.group_totals[filed.group.index()];
        totals.people[filed.availability as usize] -= 1;
        totals.spare -= 1 - i32::from(partners);
        totals.concurrent -= u32::from(partners > 1);
        self.strike_off(filed);
    }

    #[inline(always)]
    pub(super) fn gain_partner(&mut self, filed: FiledPerson, link: PartnerLink) {
        let individual = &mut self.individuals[filed.person.index()];
        let totals = &mut self.group_totals[filed.group.index()];
        let partners = individual.partners + 1;
        let availability = totals.availability_when_paired(partners);
        individual.partners = partners;
        totals.spare -= 1;
        totals.concurrent += u32::from(partners == 2);
        self.partnerships.link(link, &mut individual.first);
        self.refile(filed, availability);
    }

    #[inline(always)]
    pub(super) fn lose_partner(&mut self, filed: FiledPerson, link: PartnerLink) {
        let individual = &mut self.individuals[filed.person.index()];
        let totals = &mut self.group_totals[filed.group.index()];
        let partners = individual.partners - 1;
        let availability = totals.availability(partners);
        individual.partners = partners;
        totals.spare += 1;
        totals.concurrent -= u32::from(partners == 1);
        self.partnerships.unlink(link, &mut individual.first);
        self.refile(filed, availability);
    }

    /// Moves someone to the roster for `availability`. They go to its end even if it is the one
    /// that they were on, since the random stream depends on that order.
    #[inline(always)]
    fn refile(&mut self, filed: FiledPerson, availability: Availability) {
        let totals = &mut self.group_totals[filed.group.index()];
        totals.people[filed.availability as usize] -= 1;
        totals.people[availability as usize] += 1;
        self.strike_off(filed);
        let roster = filed.roster - filed.availability as usize + availability as usize;
        self.enrol(filed.person, roster, availability);
    }

    #[inline(always)]
    fn enrol(&mut self, person: PersonId, roster: usize, availability: Availability) {
        let individual = &mut self.individuals[person.index()];
        individual.availability = availability;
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
