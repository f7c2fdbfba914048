//! The population without infection, once pairing has settled.

use crate::analysis::Control;
use crate::model::{
    Cell, Chain, Channel, Event, GroupId, MAX_POPULATION, Person, Rate, Rates, State,
};

pub struct Equilibrium {
    pub state: State,
    /// Why there is no true equilibrium. The groups then have their starting sizes.
    pub missing: Option<&'static str>,
}

/// A kind of uninfected pair: how it forms, and how fast it ends for any reason.
struct Bond<'a> {
    formation: &'a Channel,
    cell: Cell,
    groups: [usize; 2],
    ending: f64,
}

impl Equilibrium {
    pub fn of(chain: &Chain, start: &State, control: Control<'_>) -> Option<Self> {
        let (model, sizes) = (&chain.model, start.group_sizes(chain.layout()));
        let bonds = bonds(chain);
        let gains = |group: usize| model.recruitment[group] + model.births[group] > 0.0;
        let any = |holds: &dyn Fn(usize) -> bool| (0..sizes.len()).any(holds);
        let mut missing = if any(&|group| gains(group) && model.removal[group] == 0.0) {
            Some("a group grows without limit")
        } else if any(&|group| !gains(group) && model.removal[group] > 0.0 && sizes[group] > 0.0) {
            Some("a group dies out")
        } else if any(&gains) && !any(&|group| model.recruitment[group] > 0.0) {
            Some("births alone make the population grow or shrink exponentially")
        } else {
            None
        };
        if missing.is_none() {
            let balanced = |group: usize, pairs: f64| match model.removal[group] {
                0.0 => sizes[group],
                removal => (model.recruitment[group] + model.births[group] * pairs) / removal,
            };
            match settle(chain, &bonds, balanced, control)? {
                (state, true) => return Some(Self { state, missing }),
                _ => missing = Some("the population does not settle"),
            }
        }
        Some(Self {
            state: settle(chain, &bonds, |group, _| sizes[group], control)?.0,
            missing,
        })
    }
}

fn bonds(chain: &Chain) -> Vec<Bond<'_>> {
    let layout = chain.layout();
    let mut ending = vec![0.0; layout.cell_count()];
    for channel in &chain.channels {
        if matches!(channel.rate, Rate::PerCapita(cell) if channel.change.contains(&(cell, -1))) {
            ending[channel.change[0].0.index()] += channel.coefficient;
        }
    }
    let bonds = chain.channels.iter().filter_map(|formation| {
        let Rate::Formation { groups, singles } = formation.rate else {
            return None;
        };
        let people = groups.map(Person::susceptible);
        let cell = layout.pair(people[0], people[1]);
        let lasts = matches!(formation.event, Event::Formation { lasting: true, .. });
        // Pairs that never end are taken as the limit of very long ones.
        let ending = f64::max(ending[cell.index()], 1e-9);
        (lasts && singles == people.map(|person| layout.single(person))).then(|| Bond {
            formation,
            cell,
            groups: groups.map(GroupId::index),
            ending,
        })
    });
    bonds.collect()
}

/// Finds singles whose pairs, formed and ended at equal rates, bring each group to its size.
/// `size` takes a group and the total of pairs. Also says whether that converged.
fn settle(
    chain: &Chain,
    bonds: &[Bond<'_>],
    size: impl Fn(usize, f64) -> f64,
    control: Control<'_>,
) -> Option<(State, bool)> {
    let layout = chain.layout();
    let singles: Vec<usize> = layout
        .group_ids()
        .map(|group| layout.single(Person::susceptible(group)).index())
        .collect();
    let (mut state, mut rates, mut people) = (
        State::empty(layout),
        Rates::default(),
        vec![0.0; singles.len()],
    );
    let rounds = (100_000_000 / (bonds.len() + singles.len())).min(200_000);
    let mut error = f64::INFINITY;
    for round in 0..rounds {
        if round % 64 == 0 && (control.cancelled)() {
            return None;
        }
        rates.prepare(chain, &state.counts);
        people
            .iter_mut()
            .zip(&singles)
            .for_each(|(people, &cell)| *people = state.counts[cell]);
        let mut pairs = 0.0;
        for bond in bonds {
            let count = rates.of(chain, bond.formation, &state.counts) / bond.ending;
            state.counts[bond.cell.index()] = count;
            bond.groups.iter().for_each(|&group| people[group] += count);
            pairs += count;
        }
        error = (0..singles.len())
            .map(|group| (size(group, pairs) - people[group]).abs() / people[group].max(1e-9))
            .fold(0.0, f64::max);
        if error < 1e-12 || round > 1000 && size(0, pairs) > 1e3 * MAX_POPULATION {
            break;
        }
        // Damped, and more so late on in case it is circling.
        let damping = if round < rounds / 2 { 0.5 } else { 0.1 };
        for (group, &cell) in singles.iter().enumerate() {
            let (wanted, count) = (size(group, pairs), &mut state.counts[cell]);
            *count = if *count > 0.0 {
                *count * (wanted / people[group]).powf(damping)
            } else {
                wanted
            };
        }
    }
    Some((state, error < 1e-6))
}
