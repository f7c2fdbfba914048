//! The one description of the events: each way the state can change, and how fast.

use super::{Cell, GroupId, Law, Layout, Model, Occupants, Person, Status};

/// What a channel's rate is proportional to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rate {
    Constant,
    /// The count in a cell.
    PerCapita(Cell),
    /// The count in `client`, times the share of `group`'s singles who are in `visited`.
    Visit {
        client: Cell,
        visited: Cell,
        group: GroupId,
    },
    /// The flow between two groups, times the share of each one's singles who are in `singles`.
    Formation {
        groups: [GroupId; 2],
        singles: [Cell; 2],
    },
}

impl Rate {
    /// The cells whose counts it is proportional to. One that counts twice is listed once.
    pub fn drivers(self) -> impl Iterator<Item = Cell> {
        let cells = match self {
            Self::Constant => [None, None],
            Self::PerCapita(cell) => [Some(cell), None],
            Self::Visit {
                client, visited, ..
            } => [Some(client), Some(visited)],
            Self::Formation {
                singles: [a, b], ..
            } => [Some(a), (a != b).then_some(b)],
        };
        cells.into_iter().flatten()
    }

    /// The groups whose singles it takes a share of.
    pub fn shared_groups(self) -> impl Iterator<Item = GroupId> {
        let groups = match self {
            Self::Constant | Self::PerCapita(_) => [None, None],
            Self::Visit { group, .. } => [Some(group), None],
            Self::Formation { groups: [a, b], .. } => [Some(a), (a != b).then_some(b)],
        };
        groups.into_iter().flatten()
    }
}

/// A change of one in a cell's count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub cell: Cell,
    /// -1 or +1; 0 for padding.
    pub by: i8,
}

/// What happened, for words and for following one infection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Formation {
        lasting: bool,
        infector: Option<Person>,
    },
    Dissolution,
    Transmission(Person),
    Visit {
        infector: Person,
        infected: GroupId,
    },
    Recovery(Person),
    JointRecovery,
    Progression(Person),
    Removal(Person),
    Recruitment(GroupId),
    Birth(GroupId),
}

impl Event {
    pub fn infector(self) -> Option<Person> {
        match self {
            Self::Formation { infector, .. } => infector,
            Self::Transmission(infector) | Self::Visit { infector, .. } => Some(infector),
            _ => None,
        }
    }

    pub fn infects(self) -> bool {
        self.infector().is_some()
    }
}

/// One way the state can change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub event: Event,
    pub rate: Rate,
    /// The constant factor of the rate; always positive.
    pub coefficient: f64,
    /// Padded with steps of 0.
    pub change: [Step; 3],
}

/// Every channel of `model`. Those of one cell, and those that form one kind of pair, are adjacent.
pub fn channels(model: &Model) -> Vec<Channel> {
    let layout = &*model.layout;
    let born = layout
        .group_ids()
        .filter(|group| model.births[group.index()] > 0.0)
        .collect();
    let mut list = List {
        model,
        layout,
        born,
        channels: Vec::new(),
    };
    for group in layout.group_ids() {
        let arrival = layout.single(Person::susceptible(group));
        list.add(
            Event::Recruitment(group),
            Rate::Constant,
            model.recruitment[group.index()],
            &[(arrival, 1)],
        );
    }
    for (cell, who) in layout.cells() {
        if let Occupants::Pair(first, second) = who {
            list.formation(first, second);
            if model.dissolution_of(first, second).is_infinite() {
                continue;
            }
            list.pair_events(cell, first, second);
        }
        for (person, partner) in who.sides() {
            list.personal_events(cell, person, partner);
            list.visits(cell, person, partner);
        }
    }
    list.channels.shrink_to_fit();
    list.channels
}

struct List<'a> {
    model: &'a Model,
    layout: &'a Layout,
    born: Vec<GroupId>,
    channels: Vec<Channel>,
}

impl List<'_> {
    fn add(&mut self, event: Event, rate: Rate, coefficient: f64, steps: &[(Cell, i8)]) {
        if coefficient > 0.0 {
            let mut change = [Step {
                cell: Cell(0),
                by: 0,
            }; 3];
            for (slot, &(cell, by)) in change
                .iter_mut()
                .zip(steps.iter().filter(|step| step.1 != 0))
            {
                *slot = Step { cell, by };
            }
            self.channels.push(Channel {
                event,
                rate,
                coefficient,
                change,
            });
        }
    }

    /// The steps that move people from `from` to being `person` with `partner`. If such a pair has
    /// no duration, they part at once.
    fn becoming(&self, from: Cell, person: Person, partner: Option<Person>) -> [(Cell, i8); 3] {
        match partner {
            Some(other)
                if self
                    .model
                    .dissolution_of(person.min(other), person.max(other))
                    .is_infinite() =>
            {
                [
                    (from, -1),
                    (self.layout.single(person), 1),
                    (self.layout.single(other), 1),
                ]
            }
            _ => [
                (from, -1),
                (self.layout.home(person, partner), 1),
                (from, 0),
            ],
        }
    }

    /// The chance that one contact passes the infection from `source` to `target`.
    fn chance(&self, base: f64, source: Person, target: Person) -> f64 {
        f64::from(target.status == Status::SUSCEPTIBLE)
            * (base * self.model.infectiousness(source.status)).min(1.0)
    }

    fn formation(&mut self, first: Person, second: Person) {
        let model = self.model;
        let layout = self.layout;
        if model.pairing.law == Law::None {
            return;
        }
        let singles = [layout.single(first), layout.single(second)];
        let rate = Rate::Formation {
            groups: [first.group, second.group],
            singles,
        };
        let accepted = model.acceptance[layout.pair_status(first, second) as usize];
        let (source, target) = if first.status == Status::SUSCEPTIBLE {
            (second, first)
        } else {
            (first, second)
        };
        let chance = self.chance(model.at_formation[source.group.index()], source, target);
        let outcomes = [
            (1.0 - chance, target, None),
            (chance, target.with(Status::NEWLY_INFECTED), Some(source)),
        ];
        for (chance, after, infector) in outcomes {
            let lasting = model.dissolution_of(first, second).is_finite()
                && model
                    .dissolution_of(source.min(after), source.max(after))
                    .is_finite();
            let steps: &[_] = match (lasting, infector) {
                (true, _) => &[
                    (singles[0], -1),
                    (singles[1], -1),
                    (layout.pair(source, after), 1),
                ],
                (false, Some(_)) => &[(layout.single(target), -1), (layout.single(after), 1)],
                (false, None) => &[],
            };
            self.add(
                Event::Formation { lasting, infector },
                rate,
                accepted * chance,
                steps,
            );
        }
    }

    fn pair_events(&mut self, cell: Cell, first: Person, second: Person) {
        let model = self.model;
        let layout = self.layout;
        let rate = Rate::PerCapita(cell);
        let parting = [
            (cell, -1),
            (layout.single(first), 1),
            (layout.single(second), 1),
        ];
        self.add(
            Event::Dissolution,
            rate,
            model.dissolution_of(first, second),
            &parting,
        );
        for (source, target) in [(first, second), (second, first)] {
            if target.status == Status::SUSCEPTIBLE {
                let force =
                    model.transmission[source.group.index()] * model.infectiousness(source.status);
                let steps = self.becoming(cell, target.with(Status::NEWLY_INFECTED), Some(source));
                self.add(Event::Transmission(source), rate, force, &steps);
            }
        }
        if layout.is_infected(first.status) && layout.is_infected(second.status) {
            let steps = self.becoming(
                cell,
                Person::susceptible(first.group),
                Some(Person::susceptible(second.group)),
            );
            self.add(Event::JointRecovery, rate, model.joint_recovery, &steps);
        }
        for index in 0..self.born.len() {
            let group = self.born[index];
            let newborn = layout.single(Person::susceptible(group));
            self.add(
                Event::Birth(group),
                rate,
                model.births[group.index()],
                &[(newborn, 1)],
            );
        }
    }

    fn personal_events(&mut self, cell: Cell, person: Person, partner: Option<Person>) {
        let model = self.model;
        let rate = Rate::PerCapita(cell);
        let left = partner.map_or((cell, 0), |partner| (self.layout.single(partner), 1));
        self.add(
            Event::Removal(person),
            rate,
            model.removal_of(person),
            &[(cell, -1), left],
        );
        let steps = self.becoming(cell, person.with(Status::SUSCEPTIBLE), partner);
        self.add(
            Event::Recovery(person),
            rate,
            model.recovery_of(person),
            &steps,
        );
        if person.status.next().index() < self.layout.status_count() {
            let steps = self.becoming(cell, person.with(person.status.next()), partner);
            self.add(
                Event::Progression(person),
                rate,
                model.progression_of(person),
                &steps,
            );
        }
    }

    /// Only visits that transmit are events; the others change nothing.
    fn visits(&mut self, cell: Cell, client: Person, partner: Option<Person>) {
        let model = self.model;
        let layout = self.layout;
        for (index, visit) in layout
            .visits
            .iter()
            .enumerate()
            .filter(|(_, visit)| visit.clients == client.group)
        {
            let frequency = if partner.is_some() {
                model.visits_paired[index]
            } else {
                model.visits_single[index]
            };
            for host in layout.statuses().map(|status| Person {
                group: visit.visited,
                status,
            }) {
                let rate = Rate::Visit {
                    client: cell,
                    visited: layout.single(host),
                    group: host.group,
                };
                let ways = [
                    (host, client, cell, partner),
                    (client, host, layout.single(host), None),
                ];
                for (infector, target, from, partner) in ways {
                    let chance = self.chance(model.visits_infection[index], infector, target);
                    let steps = self.becoming(from, target.with(Status::NEWLY_INFECTED), partner);
                    self.add(
                        Event::Visit {
                            infector,
                            infected: target.group,
                        },
                        rate,
                        frequency * chance,
                        &steps,
                    );
                }
            }
        }
    }
}

impl Channel {
    pub fn steps(&self) -> impl Iterator<Item = Step> + use<> {
        self.change.into_iter().filter(|step| step.by != 0)
    }

    /// The event in a sentence.
    pub fn describe(&self, layout: &Layout) -> String {
        let name = |person: Person| {
            format!(
                "{} ({})",
                layout.name(person.group),
                layout.status_name(person.status)
            )
        };
        let cell = |cell: Cell| {
            layout
                .occupants(cell)
                .people()
                .map(name)
                .collect::<Vec<_>>()
                .join(" and ")
        };
        let (people, setting) = match self.rate {
            Rate::Constant => (String::new(), ""),
            Rate::PerCapita(at) | Rate::Visit { client: at, .. } => (
                cell(at),
                if at.index() < layout.single_cells() {
                    "single"
                } else {
                    "paired"
                },
            ),
            Rate::Formation { singles, .. } => (singles.map(cell).join(" and "), ""),
        };
        match self.event {
            Event::Formation { lasting, infector } => format!(
                "{people} {}{}",
                if lasting {
                    "formed a pair"
                } else {
                    "had a contact"
                },
                if infector.is_some() {
                    ", and the infection passed at once"
                } else {
                    ""
                }
            ),
            Event::Dissolution => format!("{people} broke up"),
            Event::Transmission(_) => format!("the infection passed within a pair of {people}"),
            Event::Visit { infector, infected } => {
                format!(
                    "{} infected a member of {} at a visit",
                    name(infector),
                    layout.name(infected)
                )
            }
            Event::Recovery(who) => format!("a {setting} {} became susceptible again", name(who)),
            Event::JointRecovery => format!("{people} recovered together"),
            Event::Progression(who) => {
                format!(
                    "a {setting} {} became {}",
                    name(who),
                    layout.status_name(who.status.next())
                )
            }
            Event::Removal(who) => format!("a {setting} {} left the population", name(who)),
            Event::Recruitment(group) => {
                format!("a susceptible single joined {}", layout.name(group))
            }
            Event::Birth(group) => {
                format!("{people} had a child, who joined {}", layout.name(group))
            }
        }
    }
}
