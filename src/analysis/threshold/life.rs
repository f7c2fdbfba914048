//! The life of one infected person while the infection is rare, read off the chain's channels.

use std::collections::BTreeMap;

use crate::model::{Cell, Chain, Channel, Layout, Occupants, Person, Rate, Rates, State, Status};

/// An infected person and the cell they are counted in.
type Place = (Cell, Person);

/// A rate per person in the place numbered `from`.
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub rate: f64,
    /// Whether it puts a newly infected person in `to`. Otherwise it is an entry of the matrix of
    /// moves, negative on the diagonal.
    pub infects: bool,
}

#[derive(Default)]
pub struct Life {
    /// For each place, the couple of groups that its pair belongs to; `None` for singles.
    pub couples: Vec<Option<usize>>,
    pub links: Vec<Flow>,
    /// Where an infection can be introduced.
    entries: Vec<usize>,
    numbers: BTreeMap<Place, usize>,
}

impl Life {
    pub fn of(chain: &Chain, free: &State) -> Self {
        let layout = chain.layout();
        let is_rare = |cell: Cell| {
            layout
                .occupants(cell)
                .people()
                .any(|person| layout.carries(person.status))
        };
        let mut rates = Rates::default();
        rates.prepare(chain, &free.counts);
        // With mixing held at the equilibrium, a rate with one rare cell is linear in that cell.
        let mut counts = free.counts.clone();
        layout
            .cells()
            .filter(|(cell, _)| is_rare(*cell))
            .for_each(|(cell, _)| counts[cell.index()] = 1.0);
        let mut life = Self::default();
        for (group, size) in layout.group_ids().zip(free.group_sizes(layout)) {
            let person = Person {
                group,
                status: Status::NEWLY_INFECTED,
            };
            let entry = life.number(layout, (layout.single(person), person));
            life.entries.extend((size > 0.0).then_some(entry));
        }
        for channel in &chain.channels {
            let drivers = match channel.rate {
                Rate::Constant => continue,
                Rate::PerCapita(cell) => [Some(cell), None],
                Rate::Visit {
                    client, visited, ..
                } => [Some(client), Some(visited)],
                Rate::Formation { singles, .. } => singles.map(Some),
            };
            let mut rare = drivers.into_iter().flatten().filter(|&cell| is_rare(cell));
            if let (Some(cell), None, rate @ 1e-300..) =
                (rare.next(), rare.next(), rates.of(chain, channel, &counts))
            {
                life.follow(layout, channel, cell, rate);
            }
        }
        life
    }

    fn number(&mut self, layout: &Layout, place: Place) -> usize {
        *self.numbers.entry(place).or_insert_with(|| {
            self.couples.push(match layout.occupants(place.0) {
                Occupants::Single(_) => None,
                Occupants::Pair(first, second) => Some(layout.couple(first.group, second.group)),
            });
            self.couples.len() - 1
        })
    }

    /// Adds what `channel`, happening at `rate` per unit of `cell`, does to the infected people in it.
    fn follow(&mut self, layout: &Layout, channel: &Channel, cell: Cell, rate: f64) {
        let infected = |sign: i8| -> Vec<Place> {
            let cells = channel
                .steps()
                .filter(|step| step.by == sign)
                .map(|step| step.cell);
            let places = cells.flat_map(|cell| {
                layout
                    .occupants(cell)
                    .people()
                    .map(move |person| (cell, person))
            });
            places
                .filter(|(_, person)| layout.is_infected(person.status))
                .collect()
        };
        let before = infected(-1);
        let mut after = infected(1);
        // Two alike people in one pair share the pair's rate.
        let rate = if matches!(layout.occupants(cell), Occupants::Pair(a, b) if a == b) {
            rate / 2.0
        } else {
            rate
        };
        let mut link = |from: Place, to: Place, rate: f64, infects: bool| {
            let from = self.number(layout, from);
            let to = self.number(layout, to);
            self.links.push(Flow {
                from,
                to,
                rate,
                infects,
            });
        };
        let mut changed = None;
        for &place in &before {
            link(place, place, -rate, false);
            match after.iter().position(|other| other.1 == place.1) {
                Some(same) => link(place, after.swap_remove(same), rate, false),
                None => changed = Some(place),
            }
        }
        // Whoever is left over has just been infected, or has moved on a stage.
        let source = channel
            .event
            .infector()
            .map(|infector| (cell, infector))
            .or(changed);
        if let (Some(source), Some(&place)) = (source, after.first()) {
            link(source, place, rate, channel.event.infects());
        }
    }

    pub fn reachable(&self) -> Vec<bool> {
        self.closure(self.entries.clone(), |link| (link.from, link.to))
    }

    /// Those of `places` from which a person may yet infect someone.
    pub fn leading_to_infection(&self, places: &[bool]) -> Vec<bool> {
        let infecting = self
            .links
            .iter()
            .filter(|link| link.infects)
            .map(|link| link.from)
            .collect();
        self.closure(infecting, |link| (link.to, link.from))
            .iter()
            .zip(places)
            .map(|(a, b)| a & b)
            .collect()
    }

    fn closure(
        &self,
        mut pending: Vec<usize>,
        direction: impl Fn(&Flow) -> (usize, usize),
    ) -> Vec<bool> {
        let mut next = vec![Vec::new(); self.couples.len()];
        self.links
            .iter()
            .map(direction)
            .for_each(|(from, to)| next[from].push(to));
        let mut seen = vec![false; next.len()];
        while let Some(place) = pending.pop() {
            seen[place] = true;
            pending.append(&mut next[place]);
        }
        seen
    }
}
