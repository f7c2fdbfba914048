//! A *channel* (a reaction, in Gillespie's terms) is one way that the counts can change: what
//! happens, to whom, and what its rate is made of.

use super::{Cell, ChangeCause, Compartment, GroupId, KindId, Layout, Route, Status, TallyId};

/// The part of a channel's rate that depends on the state. The rate is this times
/// [`Channel::coefficient`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Propensity {
    Constant,
    /// The count in a cell.
    PerCapita(Cell),
    /// The count in `client`, times the share of `group`'s singles who are in `visited`.
    Visit {
        client: Cell,
        visited: Cell,
        group: GroupId,
    },
    /// The count in `target`, times the force of the [`Exposure`](super::Exposure) with this index.
    Contact {
        target: Cell,
        exposure: u32,
    },
    /// The flow between two groups, times the share of each one's singles who are in `singles`.
    Formation {
        kind: KindId,
        groups: [GroupId; 2],
        singles: [Cell; 2],
    },
}

impl Propensity {
    /// The cells whose counts the rate is proportional to. A cell that gives both partners is
    /// listed once.
    pub fn drivers(self) -> impl Iterator<Item = Cell> {
        let cells = match self {
            Self::Constant => [None, None],
            Self::PerCapita(cell) | Self::Contact { target: cell, .. } => [Some(cell), None],
            Self::Visit {
                client, visited, ..
            } => [Some(client), Some(visited)],
            Self::Formation {
                singles: [a, b], ..
            } => [Some(a), (a != b).then_some(b)],
        };
        cells.into_iter().flatten()
    }

    /// The groups whose total of singles the rate is divided by.
    pub fn shared_groups(self) -> impl Iterator<Item = GroupId> {
        let groups = match self {
            Self::Constant | Self::PerCapita(_) | Self::Contact { .. } => [None, None],
            Self::Visit { group, .. } => [Some(group), None],
            Self::Formation { groups: [a, b], .. } => [Some(a), (a != b).then_some(b)],
        };
        groups.into_iter().flatten()
    }
}

/// The most cells that one event can change. The exact method's inner loop makes this many additions.
pub const MOST_CHANGES: usize = 3;

/// A change of one in a cell's count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CountChange {
    pub cell: Cell,
    /// -1 or +1; 0 for padding.
    pub by: i8,
}

/// One transmission: its route, who passed it to whom, and the stage that the newly infected person
/// enters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Infection {
    pub route: Route,
    /// `None` for a contact, whose channel stands for every infector at once, and from outside.
    pub infector: Option<Compartment>,
    /// The infector's status, as far as the running totals tell those apart.
    pub source: Status,
    pub target: Compartment,
    pub becomes: Status,
}

/// What happens when a channel fires. The people in it are given as they were just before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Formation {
        lasting: bool,
        infection: Option<Infection>,
    },
    Dissolution,
    /// A partnership turns into one of this kind.
    KindChange(KindId),
    /// Within a pair, at a visit or by a contact.
    Infection(Infection),
    /// A transition or a move.
    Change {
        cause: ChangeCause,
        person: Compartment,
        becomes: Compartment,
        partner_becomes: Option<Status>,
    },
    /// Someone leaves. If their group replaces them, the newcomer has the status given.
    Removal(Compartment, Status),
    /// A single joins the population, by recruitment or by `births_per_person`.
    Arrival(Compartment),
    /// A single is born to a pair.
    Birth(Compartment),
}

impl Event {
    pub fn infection(self) -> Option<Infection> {
        match self {
            Self::Formation { infection, .. } => infection,
            Self::Infection(infection) => Some(infection),
            Self::Dissolution
            | Self::KindChange(_)
            | Self::Change { .. }
            | Self::Removal(..)
            | Self::Arrival(_)
            | Self::Birth(_) => None,
        }
    }

    pub fn infects(self) -> bool {
        self.infection().is_some()
    }

    /// The person whom the event infects, changes or removes, if there is one.
    pub fn subject(self) -> Option<Compartment> {
        match self {
            Self::Change { person, .. } | Self::Removal(person, _) => Some(person),
            Self::Formation { .. }
            | Self::Dissolution
            | Self::KindChange(_)
            | Self::Infection(_)
            | Self::Arrival(_)
            | Self::Birth(_) => self.infection().map(|infection| infection.target),
        }
    }

    /// What the event makes of `person`, who is its [`Self::subject`] or else the subject's
    /// partner. `None` if they leave the population.
    pub fn fate(self, person: Compartment, is_subject: bool) -> Option<Compartment> {
        match self {
            Self::Removal(..) => (!is_subject).then_some(person),
            Self::Change { becomes, .. } if is_subject => Some(becomes),
            Self::Change {
                partner_becomes, ..
            } => Some(person.with(partner_becomes.unwrap_or(person.status))),
            Self::Formation { .. } | Self::Infection(_) => {
                let infection = self.infection().filter(|_| is_subject);
                Some(infection.map_or(person, |infection| person.with(infection.becomes)))
            }
            Self::Dissolution | Self::KindChange(_) | Self::Arrival(_) | Self::Birth(_) => {
                Some(person)
            }
        }
    }

    /// The running total that counts the event.
    pub fn tally(self, layout: &Layout) -> TallyId {
        match self {
            Self::Infection(infection)
            | Self::Formation {
                infection: Some(infection),
                ..
            } => layout.infection_tally(infection.route, infection.target.group, infection.source),
            Self::Change { cause, .. } => layout.change_tally(cause),
            Self::Formation {
                infection: None, ..
            }
            | Self::Dissolution
            | Self::KindChange(_) => TallyId::NONE,
            Self::Removal(person, newcomer) => layout.arrival_tally(person.with(newcomer)),
            Self::Arrival(newcomer) | Self::Birth(newcomer) => layout.arrival_tally(newcomer),
        }
    }

    /// The event in a sentence. `involved` is the single, the pair or the two who met.
    pub fn describe(self, involved: &[Compartment], layout: &Layout) -> String {
        let name = |person: Compartment| {
            format!(
                "{} ({})",
                layout.name(person.group),
                layout.status_name(person.status)
            )
        };
        let people: Vec<String> = involved.iter().copied().map(name).collect();
        let people = people.join(" and ");
        let setting = if involved.len() == 1 {
            "single"
        } else {
            "paired"
        };
        match self {
            Self::Formation { lasting, infection } => {
                let meeting = if lasting {
                    "formed a pair"
                } else {
                    "had a contact"
                };
                let sequel = infection.map_or("", |_| ", and the infection passed at once");
                format!("{people} {meeting}{sequel}")
            }
            Self::Dissolution => format!("{people} broke up"),
            Self::KindChange(kind) => format!(
                "the partnership of {people} became {}",
                layout.kind_name(kind)
            ),
            Self::Infection(Infection {
                route,
                infector,
                target,
                ..
            }) => match (route, infector) {
                (Route::Pair(_), _) => format!("the infection passed within a pair of {people}"),
                (Route::Visit(_), Some(infector)) => {
                    format!(
                        "{} infected a member of {} at a visit",
                        name(infector),
                        layout.name(target.group)
                    )
                }
                (Route::Outside, _) => {
                    format!("a {setting} {} was infected from outside", name(target))
                }
                (Route::Visit(_), None) | (Route::Contact(_), _) => format!(
                    "a {setting} {} was infected by a contact ({})",
                    name(target),
                    layout.route_name(route)
                ),
            },
            Self::Change {
                cause,
                person,
                becomes,
                partner_becomes,
            } => {
                let who = format!("a {setting} {}", name(person));
                let status = layout.status_name(becomes.status);
                match cause {
                    ChangeCause::JointRecovery => format!("{people} recovered together"),
                    ChangeCause::Recovery => format!("{who} became susceptible again"),
                    ChangeCause::Progression => format!("{who} became {status}"),
                    ChangeCause::Move(_) => {
                        format!("{who} moved to {}", layout.name(becomes.group))
                    }
                    ChangeCause::Named(index) => {
                        let by = &layout.named_transitions()[usize::from(index)].name;
                        let partner = partner_becomes.map(|status| {
                            format!(", and their partner became {}", layout.status_name(status))
                        });
                        format!(
                            "{who} became {status} ({by}){}",
                            partner.unwrap_or_default()
                        )
                    }
                }
            }
            Self::Removal(who, _) => {
                let is_replaced = layout.groups[who.group.index()].replace;
                let sequel = if is_replaced {
                    ", and was replaced"
                } else {
                    ""
                };
                format!("a {setting} {} left the population{sequel}", name(who))
            }
            Self::Arrival(Compartment { group, status }) => format!(
                "a {} single joined {}",
                layout.status_name(status),
                layout.name(group)
            ),
            Self::Birth(Compartment { group, .. }) => {
                format!("{people} had a child, who joined {}", layout.name(group))
            }
        }
    }
}

/// One event of the Markov chain, with its rate and its effect on the counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Channel {
    pub event: Event,
    pub rate: Propensity,
    /// The factor of the rate that does not depend on the state. It is 0 only if it varies with time.
    pub coefficient: f64,
    /// The cell and the amount of each [`CountChange`]. Two arrays need less padding than one of
    /// structs, and channels are most of a large model's memory.
    pub cells: [Cell; MOST_CHANGES],
    pub by: [i8; MOST_CHANGES],
    pub tally: TallyId,
}

impl Channel {
    /// The channel's changes to the counts, padded with changes of 0.
    #[inline]
    pub fn change(&self) -> [CountChange; MOST_CHANGES] {
        std::array::from_fn(|index| CountChange {
            cell: self.cells[index],
            by: self.by[index],
        })
    }

    pub fn steps(&self) -> impl Iterator<Item = CountChange> + use<> {
        self.change().into_iter().filter(|step| step.by != 0)
    }

    /// The person to whom the channel's rule applies. That is the event's subject, except at a
    /// visit, where it is always the client.
    pub fn own_person(&self, layout: &Layout) -> Option<Compartment> {
        match (self.event.infection(), self.rate) {
            (Some(infection), Propensity::Visit { visited, .. })
                if layout.compartment(visited) == infection.target =>
            {
                infection.infector
            }
            _ => self.event.subject(),
        }
    }

    /// Whether the event happens once for a partnership, and not once for each person in it.
    pub fn is_of_pair(&self) -> bool {
        match self.event {
            Event::Infection(infection) => matches!(infection.route, Route::Pair(_)),
            Event::Change { cause, .. } => cause.is_of_pair(),
            Event::Formation { .. }
            | Event::Dissolution
            | Event::KindChange(_)
            | Event::Birth(_) => true,
            Event::Removal(..) | Event::Arrival(_) => false,
        }
    }

    /// The event in a sentence.
    pub fn describe(&self, layout: &Layout) -> String {
        let cells = match self.rate {
            Propensity::Formation { singles, .. } => singles.to_vec(),
            rate @ (Propensity::Constant
            | Propensity::PerCapita(_)
            | Propensity::Visit { .. }
            | Propensity::Contact { .. }) => rate.drivers().take(1).collect(),
        };
        let involved: Vec<Compartment> = cells
            .iter()
            .flat_map(|&cell| layout.occupants(cell).people())
            .collect();
        self.event.describe(&involved, layout)
    }
}
