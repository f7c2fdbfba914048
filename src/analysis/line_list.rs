//! A run's history sorted by person: lives, partnerships and infections.
//!
//! It is built by reading the records in order, so it can be brought up to date as a run goes on.

use std::collections::HashSet;

use crate::engine::{History, HistoryRecord, PersonEvent, PersonNumber};
use crate::model::{Compartment, GroupId, KindId, Layout, Route};

/// What a history says about one person.
#[derive(Clone, Debug)]
pub struct PersonRecord {
    pub entered: f64,
    pub left: Option<f64>,
    /// The person's place in the list of their group's members. They keep it while they are in
    /// the group.
    pub seat: usize,
    /// The person's group and status now, or when they left.
    pub compartment: Compartment,
    /// Partnerships begun, as the observable `partners` counts them.
    pub partners: u32,
    pub infections_caused: u32,
    /// The index, among the cases, of the person's latest infection.
    pub case: Option<usize>,
    /// The indices of the partnerships that they are in now.
    pub standing: Vec<u32>,
}

/// What a history says about one partnership.
#[derive(Clone, Copy, Debug)]
pub struct PartnershipRecord {
    pub start: f64,
    pub end: Option<f64>,
    /// The two partners. The one whose group was a row of the grid when they met comes first.
    pub people: [PersonNumber; 2],
    pub groups: [GroupId; 2],
    /// The kind that it began as.
    pub first_kind: KindId,
    /// Its kind now, or when it ended.
    pub kind: KindId,
}

impl PartnershipRecord {
    pub fn other(&self, person: PersonNumber) -> PersonNumber {
        self.people[usize::from(self.people[0] == person)]
    }
}

/// One infection of one person.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub time: f64,
    pub person: PersonNumber,
    pub group: GroupId,
    /// Who infected the person. `None` for a first case, and for one that an edit or a transition
    /// made.
    pub source: Option<Transmission>,
    /// When the person was free of it again, or left.
    pub ended: Option<f64>,
}

/// Where a case came from: the infector, and the infector's own case.
#[derive(Clone, Copy, Debug)]
pub struct Transmission {
    pub infector: PersonNumber,
    /// The infector's group and status at the time.
    pub compartment: Compartment,
    /// The index of the infector's own infection.
    pub parent: usize,
    pub route: Route,
    /// Whether the infection had passed between these two before, either way.
    pub is_repeat: bool,
}

/// A run's people, partnerships and cases, gathered from its history.
#[derive(Clone, Debug, Default)]
pub struct LineList {
    /// Each person's record, by [`PersonNumber`].
    pub lives: Vec<PersonRecord>,
    pub partnerships: Vec<PartnershipRecord>,
    pub cases: Vec<Case>,
    /// Who holds each place in the list of each group's members. A newcomer takes an empty one if there
    /// is one.
    pub seats: Vec<Vec<Option<PersonNumber>>>,
    empty_seats: Vec<Vec<usize>>,
    /// How many records have been read.
    pub records: usize,
    /// Each two people between whom the infection has passed, the lesser first.
    passed: HashSet<[PersonNumber; 2]>,
    /// The source of the infection that the next record will report.
    source: Option<Transmission>,
}

impl LineList {
    pub fn of(history: &History, layout: &Layout) -> Self {
        let mut line_list = Self::default();
        line_list.catch_up(history, layout);
        line_list
    }

    /// Reads the records that have been added to `history` since the last call.
    pub fn catch_up(&mut self, history: &History, layout: &Layout) {
        self.seats.resize(layout.groups.len(), Vec::new());
        self.empty_seats.resize(layout.groups.len(), Vec::new());
        for record in history.since(self.records) {
            self.read(record, layout);
        }
        self.records = history.len();
    }

    pub fn life(&self, person: PersonNumber) -> &PersonRecord {
        &self.lives[person.index()]
    }

    pub fn partners_now(&self, person: PersonNumber) -> impl Iterator<Item = PersonNumber> {
        self.life(person)
            .standing
            .iter()
            .map(move |&index| self.partnerships[index as usize].other(person))
    }

    /// The kind of the partnership that two people have now, if they have one.
    pub fn kind_between(&self, person: PersonNumber, partner: PersonNumber) -> Option<KindId> {
        let mut standing = self
            .life(person)
            .standing
            .iter()
            .map(|&index| &self.partnerships[index as usize]);
        standing
            .find(|it| it.other(person) == partner)
            .map(|it| it.kind)
    }

    /// For each case, whether it is in this person's chain of transmission: one of their own, one
    /// that led to their latest, or one that came from theirs.
    pub fn chain_of(&self, person: PersonNumber) -> Vec<bool> {
        let mut chain = vec![false; self.cases.len()];
        for (index, case) in self.cases.iter().enumerate() {
            chain[index] =
                case.person == person || case.source.is_some_and(|source| chain[source.parent]);
        }
        let mut next = self.life(person).case;
        while let Some(index) = next {
            chain[index] = true;
            next = self.cases[index].source.map(|source| source.parent);
        }
        chain
    }

    fn read(
        &mut self,
        &HistoryRecord {
            time,
            person,
            event,
        }: &HistoryRecord,
        layout: &Layout,
    ) {
        match event {
            PersonEvent::Entered(compartment) => {
                let life = PersonRecord {
                    entered: time,
                    left: None,
                    seat: self.take_seat(person, compartment.group),
                    compartment: Compartment::susceptible(compartment.group),
                    partners: 0,
                    infections_caused: 0,
                    case: None,
                    standing: Vec::new(),
                };
                self.lives.push(life);
                self.change(person, compartment, time, layout);
            }
            PersonEvent::Became(compartment) => self.change(person, compartment, time, layout),
            PersonEvent::InfectedBy(infector, route) => {
                let is_repeat = !self
                    .passed
                    .insert([person.min(infector), person.max(infector)]);
                let life = &mut self.lives[infector.index()];
                life.infections_caused += 1;
                self.source = life.case.map(|parent| Transmission {
                    infector,
                    compartment: life.compartment,
                    parent,
                    route,
                    is_repeat,
                });
            }
            PersonEvent::Joined(partner) => self.join([person, partner], time),
            PersonEvent::PartnershipBecame(partner, kind) => {
                if let Some(index) = self.standing_between(person, partner) {
                    let partnership = &mut self.partnerships[index as usize];
                    partnership.kind = kind;
                    if partnership.start == time {
                        partnership.first_kind = kind;
                    }
                }
            }
            PersonEvent::Parted(partner) => {
                let Some(index) = self.standing_between(person, partner) else {
                    return;
                };
                self.partnerships[index as usize].end = Some(time);
                for serial in [person, partner] {
                    self.lives[serial.index()]
                        .standing
                        .retain(|&other| other != index);
                }
            }
            PersonEvent::Left => {
                self.lives[person.index()].left = Some(time);
                self.leave_seat(person);
                self.end_case(person, time);
            }
        }
    }

    /// The index of the partnership that these two are in now.
    pub fn standing_between(&self, person: PersonNumber, partner: PersonNumber) -> Option<u32> {
        let mut standing = self.life(person).standing.iter().copied();
        standing.find(|&index| self.partnerships[index as usize].other(person) == partner)
    }

    fn take_seat(&mut self, person: PersonNumber, group: GroupId) -> usize {
        let seats = &mut self.seats[group.index()];
        let seat = self.empty_seats[group.index()].pop().unwrap_or(seats.len());
        seats.resize(seats.len().max(seat + 1), None);
        seats[seat] = Some(person);
        seat
    }

    fn leave_seat(&mut self, person: PersonNumber) {
        let PersonRecord {
            compartment, seat, ..
        } = *self.life(person);
        self.seats[compartment.group.index()][seat] = None;
        self.empty_seats[compartment.group.index()].push(seat);
    }

    fn end_case(&mut self, person: PersonNumber, time: f64) {
        if let Some(case) = self.life(person).case {
            self.cases[case].ended.get_or_insert(time);
        }
    }

    fn change(
        &mut self,
        person: PersonNumber,
        compartment: Compartment,
        time: f64,
        layout: &Layout,
    ) {
        if compartment.group != self.life(person).compartment.group {
            self.leave_seat(person);
            self.lives[person.index()].seat = self.take_seat(person, compartment.group);
        }
        let before = std::mem::replace(&mut self.lives[person.index()].compartment, compartment);
        let source = self.source.take();
        let is_new_case = source.is_some()
            || layout.carries(compartment.status) && !layout.carries(before.status);
        if is_new_case || !layout.carries(compartment.status) {
            self.end_case(person, time);
        }
        if is_new_case {
            self.lives[person.index()].case = Some(self.cases.len());
            self.cases.push(Case {
                time,
                person,
                group: compartment.group,
                source,
                ended: None,
            });
        }
    }

    fn join(&mut self, mut people: [PersonNumber; 2], start: f64) {
        people.sort_by_key(|&person| (self.life(person).compartment.group, person));

        for person in people {
            let life = &mut self.lives[person.index()];
            life.partners += 1;
            life.standing.push(self.partnerships.len() as u32);
        }
        let groups = people.map(|person| self.life(person).compartment.group);
        self.partnerships.push(PartnershipRecord {
            start,
            end: None,
            people,
            groups,
            first_kind: KindId::FIRST,
            kind: KindId::FIRST,
        });
    }
}

/// What only a history can tell about an epidemic.
#[derive(Clone, Debug, Default)]
pub struct SpreadStatistics {
    /// For each case: the different people whom it has infected so far.
    pub secondary_cases: Vec<f64>,
    /// For each transmission: the time since the infector was infected.
    pub generation_intervals: Vec<f64>,
    /// The share of transmissions between two people who had passed it before.
    pub repeats: f64,
    /// The number of early cases. The next two fields are their mean infections caused, and mean
    /// different people infected.
    pub early_cases: usize,
    pub early_infections: f64,
    pub early_people: f64,
    /// How many early cases are still infected, and so may infect more.
    pub early_unfinished: usize,
}

impl SpreadStatistics {
    /// Cases are early until one in twenty of all the people has been infected.
    const EARLY_SHARE: usize = 20;

    pub fn of(line_list: &LineList) -> Self {
        let cases = &line_list.cases;
        let mut spread = Self::default();
        let mut infected: Vec<Vec<PersonNumber>> = vec![Vec::new(); cases.len()];
        let mut repeats = 0.0;
        for case in cases {
            if let Some(source) = case.source {
                infected[source.parent].push(case.person);
                spread
                    .generation_intervals
                    .push(case.time - cases[source.parent].time);
                repeats += f64::from(source.is_repeat);
            }
        }
        spread.repeats = repeats / spread.generation_intervals.len().max(1) as f64;
        spread.early_cases = cases
            .len()
            .min((line_list.lives.len() / Self::EARLY_SHARE).max(1));
        for (index, (case, mut people)) in cases.iter().zip(infected).enumerate() {
            let infections = people.len() as f64;
            people.sort_unstable();
            people.dedup();
            spread.secondary_cases.push(people.len() as f64);
            if index < spread.early_cases {
                spread.early_infections += infections / spread.early_cases as f64;
                spread.early_people += people.len() as f64 / spread.early_cases as f64;
                spread.early_unfinished += usize::from(case.ended.is_none());
            }
        }
        spread
    }
}
