//! The rates of a few named people and any graph of partnerships among them, written from the
//! manual and sharing no code with the engine. With no eagerness they are monogamous.

/// Groups 0 and 1 are male, and 2 and 3 female.
pub const GROUPS: usize = 4;
pub const SUSCEPTIBLE: usize = 0;
pub const STRAIN_A: usize = 1;
pub const STRAIN_B: usize = 2;
pub const VACCINATED: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Someone {
    pub group: usize,
    pub status: usize,
    /// A bit for each partner.
    pub partners: u8,
}

impl Someone {
    pub fn single(group: usize, status: usize) -> Self {
        Self {
            group,
            status,
            partners: 0,
        }
    }

    pub fn is_infected(self) -> bool {
        matches!(self.status, STRAIN_A | STRAIN_B)
    }

    pub fn is_with(self, other: usize) -> bool {
        self.partners >> other & 1 == 1
    }
}

pub type Graph = Vec<Someone>;
/// The share of pairings between each row and column, from the rows' and the columns' shares.
pub type Mixing = fn([f64; 2], [f64; 2]) -> [[f64; 2]; 2];

#[derive(Clone, Copy)]
pub struct Laws {
    pub activity: [f64; GROUPS],
    pub same_sex: bool,
    pub mixing: Mixing,
    pub eagerness: [f64; GROUPS],
    pub most: u32,
    pub keep_pairs: bool,
    pub dissolution: f64,
    pub transmission: f64,
    pub at_formation: f64,
    pub recovery: f64,
    pub susceptibility: [f64; GROUPS],
    /// The susceptibility of the vaccinated.
    pub leak: f64,
    /// The chance that strain A passes on strain B, which passes on itself and is half as infectious.
    pub mutation: f64,
    /// Of women.
    pub vaccination: f64,
    pub testing: f64,
    /// The chance that a test cures each infected partner too.
    pub notification: f64,
    /// From group 0 to group 1.
    pub ageing: f64,
    /// For the single and the paired. They are between the sexes, or with `same_sex` among all.
    pub contacts: [f64; 2],
    pub contact_infection: f64,
    /// Of the infected, who are replaced.
    pub mortality: f64,
    /// Into group 2, for each person.
    pub births: f64,
}

/// The moves out of one graph.
struct Moves<'a> {
    laws: &'a Laws,
    graph: &'a Graph,
    found: Vec<(Graph, f64)>,
}

fn toggle(graph: &mut Graph, a: usize, b: usize) {
    graph[a].partners ^= 1 << b;
    graph[b].partners ^= 1 << a;
}

impl Laws {
    pub fn moves(&self, graph: &Graph) -> Vec<(Graph, f64)> {
        let mut moves = Moves {
            laws: self,
            graph,
            found: Vec::new(),
        };
        moves.add(self.births * graph.len() as f64, |next| {
            next.push(Someone::single(2, SUSCEPTIBLE))
        });
        for a in 0..graph.len() {
            moves.alone(a);
            for b in (0..graph.len()).filter(|&b| b != a) {
                moves.together(a, b);
            }
        }
        moves.found
    }

    fn exposure(&self, from: Someone, to: Someone) -> f64 {
        let infectiousness = [0.0, 1.0, 0.5, 0.0][from.status];
        infectiousness * self.susceptibility[to.group] * [1.0, 0.0, 0.0, self.leak][to.status]
    }

    fn weight(&self, person: Someone) -> f64 {
        match person.partners.count_ones() {
            0 => 1.0,
            partners if partners < self.most => self.eagerness[person.group],
            _ => 0.0,
        }
    }
}

impl Moves<'_> {
    fn add(&mut self, rate: f64, change: impl Fn(&mut Graph)) {
        if rate > 0.0 {
            let mut next = self.graph.clone();
            change(&mut next);
            self.found.push((next, rate));
        }
    }

    fn infect(&mut self, rate: f64, from: usize, to: usize, also: impl Fn(&mut Graph)) {
        let is_b = if self.graph[from].status == STRAIN_B {
            1.0
        } else {
            self.laws.mutation
        };
        for (strain, chance) in [(STRAIN_A, 1.0 - is_b), (STRAIN_B, is_b)] {
            self.add(rate * chance, |next| {
                next[to].status = strain;
                also(next);
            });
        }
    }

    fn alone(&mut self, a: usize) {
        let laws = self.laws;
        let graph = self.graph;
        let person = graph[a];
        if person.group == 0 {
            self.add(laws.ageing, |next| next[a].group = 1);
        }
        if person.group >= 2 && person.status == SUSCEPTIBLE {
            self.add(laws.vaccination, |next| next[a].status = VACCINATED);
        }
        if !person.is_infected() {
            return;
        }
        self.add(laws.recovery, |next| next[a].status = SUSCEPTIBLE);
        let partners: Vec<usize> = (0..graph.len()).filter(|&b| person.is_with(b)).collect();
        self.add(laws.mortality, |next| {
            partners.iter().for_each(|&b| toggle(next, a, b));
            next[a].status = SUSCEPTIBLE;
        });
        let ill: Vec<usize> = partners
            .into_iter()
            .filter(|&b| graph[b].is_infected())
            .collect();
        for reached in 0..1_u32 << ill.len() {
            let cured = reached.count_ones() as i32;
            let missed = ill.len() as i32 - cured;
            let chance = laws.notification.powi(cured) * (1.0 - laws.notification).powi(missed);
            self.add(laws.testing * chance, |next| {
                next[a].status = SUSCEPTIBLE;
                for (bit, &b) in ill.iter().enumerate() {
                    if reached >> bit & 1 == 1 {
                        next[b].status = SUSCEPTIBLE;
                    }
                }
            });
        }
    }

    /// Each two people come here twice, once in each order.
    fn together(&mut self, a: usize, b: usize) {
        let laws = self.laws;
        let exposure = laws.exposure(self.graph[a], self.graph[b]);
        let contacts = self.contacts(a, b) + self.contacts(b, a);
        self.infect(
            contacts * (laws.contact_infection * exposure).min(1.0),
            a,
            b,
            |_| (),
        );
        if self.graph[a].is_with(b) {
            self.infect(laws.transmission * exposure, a, b, |_| ());
            self.add(laws.dissolution / 2.0, |next| toggle(next, a, b));
            return;
        }
        let mut unharmed = 1.0;
        let meetings = self.meetings(a, b);
        for (from, to) in [(a, b), (b, a)] {
            let risk =
                (laws.at_formation * laws.exposure(self.graph[from], self.graph[to])).min(1.0);
            self.infect(meetings * risk, from, to, |next| toggle(next, a, b));
            unharmed -= risk;
        }
        self.add(meetings * unharmed, |next| toggle(next, a, b));
    }

    /// The rate at which `a` is drawn from the first side, and `b` from the second.
    fn contacts(&self, a: usize, b: usize) -> f64 {
        let rate = |person: &Someone| self.laws.contacts[usize::from(person.partners != 0)];
        let product = rate(&self.graph[a]) * rate(&self.graph[b]);
        let all: f64 = self.graph.iter().map(rate).sum();
        if product == 0.0 {
            0.0
        } else if self.laws.same_sex {
            product / (2.0 * all)
        } else {
            f64::from(self.graph[a].group < 2 && self.graph[b].group >= 2) * 2.0 * product / all
        }
    }

    /// The rate at which `a` is drawn as the row partner, and `b` as the column partner.
    fn meetings(&self, a: usize, b: usize) -> f64 {
        let laws = self.laws;
        let mut weights = [0.0; GROUPS];
        let mut spare = [0.0_f64; GROUPS];
        for &person in self.graph {
            weights[person.group] += laws.weight(person);
            spare[person.group] += 1.0 - f64::from(person.partners.count_ones());
        }
        let available = if laws.keep_pairs { spare } else { weights };
        let side =
            |first: usize| [first, first + 1].map(|g| laws.activity[g] * available[g].max(0.0));
        let first_column = if laws.same_sex { 0 } else { 2 };
        let [rows, columns] = [side(0), side(first_column)];
        let [male, female] = [rows, columns].map(|side| side[0] + side[1]);
        let [a, b] = [self.graph[a], self.graph[b]];
        if a.group >= 2
            || b.group < first_column
            || male * female * laws.weight(a) * laws.weight(b) == 0.0
        {
            return 0.0;
        }
        let total = if laws.same_sex {
            male / 2.0
        } else {
            2.0 * male * female / (male + female)
        };
        let shares = (laws.mixing)(rows.map(|it| it / male), columns.map(|it| it / female));
        let drawn = |person: Someone| laws.weight(person) / weights[person.group];
        total * shares[a.group][b.group - first_column] * drawn(a) * drawn(b)
    }
}
