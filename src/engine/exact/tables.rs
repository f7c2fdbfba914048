//! A chain's channels, packed for the exact engine.

use crate::model::{Chain, Channel, Occupants, Person, Rate, Step};

/// A channel's effect.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    /// The sum of the coefficients of this and the earlier jumps of its run.
    pub upto: f64,
    pub cells: [u32; 3],
    pub steps: [f32; 3],
    /// The groups whose singles change, and by how much.
    pub groups: [u8; 2],
    pub group_steps: [f32; 2],
    pub infections: f32,
    pub is_visit: bool,
    pub channel: u32,
}

/// Adjacent jumps that are chosen among together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    /// The sum of their coefficients.
    pub total: f64,
    pub first: u32,
    /// For a meeting, whether it always comes to the first jump.
    pub is_certain: bool,
}

/// Two groups that can pair.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Couple {
    /// The row's, whose index is also the row, and the column's.
    pub groups: [u8; 2],
    pub column: u8,
    /// The first of its meetings, which follow in the order of the two statuses.
    pub meetings: u32,
}

#[derive(Debug)]
pub struct Tables {
    pub jumps: Vec<Jump>,
    /// By cell: what each occupant can do.
    pub per_capita: Vec<Choices>,
    /// By the cell of the pair that two singles would make: what can come of their meeting.
    pub meetings: Vec<Choices>,
    pub constant: Choices,
    pub couples: Vec<Couple>,
    pub statuses: usize,
}

impl Tables {
    pub fn new(chain: &Chain) -> Self {
        let layout = chain.layout();
        let cells = layout.cell_count();
        // Runs are numbered: per-capita by cell, then meetings by cell, then the constant one.
        let run_of = |channel: &Channel| match channel.rate {
            Rate::PerCapita(cell) | Rate::Visit { client: cell, .. } => cell.index(),
            Rate::Formation { singles, .. } => match singles.map(|cell| layout.occupants(cell)) {
                [Occupants::Single(a), Occupants::Single(b)] => cells + layout.pair(a, b).index(),
                _ => 2 * cells,
            },
            Rate::Constant => 2 * cells,
        };
        let mut order: Vec<_> = chain
            .channels
            .iter()
            .enumerate()
            .map(|(index, channel)| (run_of(channel), index))
            .collect();
        // The likeliest jump goes first, so that the search through a run usually ends at once.
        order.sort_by(|a, b| {
            a.0.cmp(&b.0).then(
                chain.channels[b.1]
                    .coefficient
                    .total_cmp(&chain.channels[a.1].coefficient),
            )
        });
        let mut runs = vec![Choices::default(); 2 * cells + 1];
        let mut jumps = Vec::with_capacity(order.len());
        let mut couples = Vec::new();
        for (run, index) in order {
            let channel = &chain.channels[index];
            let run = &mut runs[run];
            if run.total == 0.0 {
                run.first = jumps.len() as u32;
                run.is_certain = channel.coefficient >= 1.0;
            }
            run.total += channel.coefficient;
            jumps.push(jump(channel, index, run.total, chain));
            if let Rate::Formation {
                groups: [first, second],
                ..
            } = channel.rate
            {
                let meetings = layout
                    .pair(Person::susceptible(first), Person::susceptible(second))
                    .0;
                let column = (second.index() - layout.columns().start) as u8;
                couples.push(Couple {
                    groups: [first.0 as u8, second.0 as u8],
                    column,
                    meetings,
                });
            }
        }
        couples.dedup();
        let constant = runs.pop().unwrap_or_default();
        let meetings = runs.split_off(cells);
        Self {
            jumps,
            per_capita: runs,
            meetings,
            constant,
            couples,
            statuses: layout.status_count(),
        }
    }

    /// The jump of `run` at `point`, which must be below `scale` times the run's total.
    #[inline(always)]
    pub fn find(&self, run: Choices, point: f64, scale: f64) -> &Jump {
        let mut index = run.first as usize;
        while point >= scale * self.jumps[index].upto {
            index += 1;
        }
        &self.jumps[index]
    }
}

fn jump(channel: &Channel, index: usize, upto: f64, chain: &Chain) -> Jump {
    // No event changes the singles of more than two groups.
    let mut singles: Vec<(u16, i8)> = Vec::new();
    for Step { cell, by: step } in channel.steps() {
        if let Occupants::Single(person) = chain.layout().occupants(cell) {
            match singles
                .iter_mut()
                .find(|(group, _)| *group == person.group.0)
            {
                Some((_, net)) => *net += step,
                None => singles.push((person.group.0, step)),
            }
        }
    }
    singles.resize(2, (0, 0));
    Jump {
        upto,
        cells: channel.change.map(|step| step.cell.0),
        steps: channel.change.map(|step| step.by.into()),
        groups: [singles[0].0 as u8, singles[1].0 as u8],
        group_steps: [singles[0].1.into(), singles[1].1.into()],
        infections: channel.event.infects().into(),
        is_visit: matches!(channel.rate, Rate::Visit { .. }),
        channel: index as u32,
    }
}
