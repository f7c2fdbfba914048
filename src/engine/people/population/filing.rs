//! Keeping the rosters and the musters in step with each person and partnership.

use super::{Bond, BondId, Entry, Individual, Link, PersonId, Population, Seat, Standing};

impl Population {
    #[inline]
    pub(super) fn file(&mut self, person: PersonId) {
        let Individual { kind, partners, .. } = self.individuals[person.index()];
        let muster = &mut self.musters[kind.group.index()];
        let standing = muster.standing(partners);
        muster.people[standing as usize] += 1;
        muster.spare += 1 - i32::from(partners);
        muster.concurrent += u32::from(partners > 1);
        self.enrol(person, self.roster_of(kind, standing), standing);
    }

    #[inline]
    pub(super) fn unfile(&mut self, person: PersonId) {
        let seat = self.seat(person);
        let partners = self.individuals[person.index()].partners;
        let muster = &mut self.musters[seat.group.index()];
        muster.people[seat.standing as usize] -= 1;
        muster.spare -= 1 - i32::from(partners);
        muster.concurrent -= u32::from(partners > 1);
        self.strike_off(seat);
    }

    #[inline(always)]
    pub(super) fn gain_partner(&mut self, seat: Seat, link: Link) {
        let individual = &mut self.individuals[seat.person.index()];
        let muster = &mut self.musters[seat.group.index()];
        let partners = individual.partners + 1;
        let standing = muster.standing_when_paired(partners);
        individual.partners = partners;
        muster.spare -= 1;
        muster.concurrent += u32::from(partners == 2);
        self.bonds.link(link, &mut individual.first);
        self.reseat(seat, standing);
    }

    #[inline(always)]
    pub(super) fn lose_partner(&mut self, seat: Seat, link: Link) {
        let individual = &mut self.individuals[seat.person.index()];
        let muster = &mut self.musters[seat.group.index()];
        let partners = individual.partners - 1;
        let standing = muster.standing(partners);
        individual.partners = partners;
        muster.spare += 1;
        muster.concurrent -= u32::from(partners == 1);
        self.bonds.unlink(link, &mut individual.first);
        self.reseat(seat, standing);
    }

    /// They go to the end of their roster even if it is the same one, as the random stream requires.
    #[inline(always)]
    fn reseat(&mut self, seat: Seat, standing: Standing) {
        let muster = &mut self.musters[seat.group.index()];
        muster.people[seat.standing as usize] -= 1;
        muster.people[standing as usize] += 1;
        self.strike_off(seat);
        let roster = seat.roster - seat.standing as usize + standing as usize;
        self.enrol(seat.person, roster, standing);
    }

    #[inline(always)]
    fn enrol(&mut self, person: PersonId, roster: usize, standing: Standing) {
        let individual = &mut self.individuals[person.index()];
        individual.standing = standing;
        individual.roster = roster as u16;
        individual.place = self.rosters[roster].enter(person, &mut self.grown);
    }

    #[inline(always)]
    fn strike_off(&mut self, seat: Seat) {
        let place = self.individuals[seat.person.index()].place;
        if let Some(moved) = self.rosters[seat.roster].vacate(place) {
            self.individuals[moved.index()].place = place;
        }
    }

    #[inline(always)]
    pub(super) fn file_bond(&mut self, bond: BondId, [a, b]: [Seat; 2]) {
        let people = [a.person, b.person];
        // Rosters come in the order of their kinds.
        let lesser = self.pair_parts[a.roster.min(b.roster)];
        let greater = self.pair_parts[a.roster.max(b.roster)];
        let roster = lesser.as_lesser + greater.as_greater;
        let place =
            self.bond_rosters[roster as usize].enter(Entry { bond, people }, &mut self.grown);
        self.bonds[bond] = Bond {
            people,
            roster,
            place,
        };
    }

    #[inline(always)]
    pub(super) fn unfile_bond(&mut self, Bond { roster, place, .. }: Bond) {
        if let Some(moved) = self.bond_rosters[roster as usize].vacate(place) {
            self.bonds[moved.bond].place = place;
        }
    }
}
