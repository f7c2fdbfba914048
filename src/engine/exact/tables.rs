//! A chain's channels, packed for the general sampler.
//!
//! The order of the jumps within each [`JumpGroup`] is part of the random stream.

use super::width::widened;
use crate::engine::window::Window;
use crate::model::{
    Cell, CensusClass, Channel, Compartment, GroupId, Interval, KindId, Layout, MarkovChain,
    Occupants, Propensity, RatesAt, returnable_vec,
};
use std::ops::Range;

/// What one channel does to the counts, in the form that the inner loop reads.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    /// The sum of the coefficients of this jump and the earlier ones of its [`JumpGroup`].
    pub upto: f64,
    pub cells: [u32; 3],
    pub steps: [i8; 3],
    /// The groups of people whose singles change, and by how much.
    pub groups: [GroupId; 2],
    pub group_steps: [i8; 2],
    /// The running total that this jump adds to.
    pub tally: u32,
    /// Whether the jump is a visit, whose rate also depends on the singles of the visited group.
    pub is_visit: bool,
    pub channel: u32,
}

/// Adjacent jumps with one source, such as all that can happen to one cell. One is chosen by its
/// coefficient.
#[derive(Clone, Copy, Debug, Default)]
pub struct JumpGroup {
    /// The sum of their coefficients.
    pub total: f64,
    pub first: u32,
    /// For a meeting of two singles: whether it always leads to the first jump, so that no random
    /// number is needed.
    pub is_certain: bool,
}

/// Two groups that can form one kind of partnership.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroupCouple {
    pub kind: KindId,
    /// The index in the state's `pairings` of this kind's first group.
    pub first_pairing: u16,
    /// The row's group, whose index is also the row, and the column's group.
    pub groups: [GroupId; 2],
    pub column: u8,
    /// The index in [`JumpTables::meetings`] of two susceptible singles of these groups. The other
    /// pairs of statuses follow it.
    pub meetings: u32,
}

/// A cell whose occupants are at risk from one exposure, and the jump that infects one of them.
#[derive(Clone, Copy, Debug)]
pub struct ExposedCell {
    pub cell: Cell,
    pub channel: u32,
    pub coefficient: f64,
    pub jump: u32,
}

/// All the jumps of one chain, grouped by the source that they are drawn from.
#[derive(Clone, Debug)]
pub struct JumpTables {
    /// If the rates vary, by the number of each [`JumpGroup`]: the sum of its lower bounds, or infinity if it is
    /// constant. Its jumps then have those bounds, and its total is the sum of the upper ones.
    pub sure: Vec<f64>,
    /// The jumps of each group that varies, by its number, in order.
    varying: Vec<(usize, Range<usize>)>,
    pub jumps: Vec<Jump>,
    /// By cell: what can happen to each single or pair in it.
    pub per_capita: Vec<JumpGroup>,
    /// By the cell of the pair that two singles would make: what can come of their meeting.
    pub meetings: Vec<JumpGroup>,
    pub constant: JumpGroup,
    pub couples: Vec<GroupCouple>,
    /// By exposure: the cells that it acts on.
    pub exposed: Vec<Vec<ExposedCell>>,
    /// By cell, if the model has contacts: the classes of its occupants.
    pub classes: Vec<[Option<CensusClass>; 2]>,
    pub statuses: usize,
}

impl JumpTables {
    pub fn new(chain: &MarkovChain) -> Self {
        let layout = chain.layout();
        let cells = layout.cell_count();
        let mut order: Vec<(usize, usize)> = returnable_vec(chain.channels.len());
        for (index, channel) in chain.channels.iter().enumerate() {
            order.push((choices_of(channel, layout), index));
        }
        // The likeliest jump goes first, so that the search through choices usually ends at once.
        let coefficient = |index: usize| chain.channels[index].coefficient;
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then(coefficient(b.1).total_cmp(&coefficient(a.1)))
                .then(a.1.cmp(&b.1))
        });
        let mut all_choices = returnable_vec(2 * cells + 2);
        all_choices.resize(2 * cells + 2, JumpGroup::default());
        let mut jumps = returnable_vec(order.len());
        let mut couples = Vec::new();
        let mut exposed = vec![Vec::new(); chain.exposures.list.len()];
        let varying = varying_groups(chain, &order);
        let mut last_number = None;
        for (number, index) in order {
            let channel = &chain.channels[index];
            let choices = &mut all_choices[number];
            if last_number.replace(number) != Some(number) {
                choices.first = jumps.len() as u32;
                choices.is_certain = channel.coefficient >= 1.0;
            }
            choices.total += channel.coefficient;
            match channel.rate {
                Propensity::Formation {
                    kind,
                    groups: [first, second],
                    ..
                } => couples.push(GroupCouple {
                    kind,
                    first_pairing: layout.pairing_index(kind, GroupId(0)) as u16,
                    groups: [first, second],
                    column: (second.index() - layout.columns().start) as u8,
                    meetings: layout
                        .pair(
                            kind,
                            Compartment::susceptible(first),
                            Compartment::susceptible(second),
                        )
                        .0,
                }),
                Propensity::Contact { target, exposure } => {
                    exposed[exposure as usize].push(ExposedCell {
                        cell: target,
                        channel: index as u32,
                        coefficient: channel.coefficient,
                        jump: jumps.len() as u32,
                    })
                }
                Propensity::Constant | Propensity::PerCapita(_) | Propensity::Visit { .. } => {}
            }
            jumps.push(jump(channel, index, choices.total, layout));
        }
        couples.dedup();
        let constant = all_choices[2 * cells];
        let meetings = all_choices[cells..2 * cells].to_vec();

        Self {
            sure: vec![
                f64::INFINITY;
                if chain.variation.is_some() {
                    2 * cells + 1
                } else {
                    0
                }
            ],
            varying,
            jumps,
            per_capita: all_choices[..cells].to_vec(),
            meetings,
            constant,
            couples,
            classes: if exposed.is_empty() {
                Vec::new()
            } else {
                classes(layout)
            },
            exposed,
            statuses: layout.status_count(),
        }
    }

    /// Takes the `bounds` of a new window of time.
    pub fn bound(&mut self, bounds: RatesAt<'_, Interval>) {
        let cells = self.per_capita.len();
        for (number, jumps) in &self.varying {
            let mut sum = Interval::default();
            for jump in &mut self.jumps[jumps.clone()] {
                sum = sum + widened(bounds.coefficient(jump.channel as usize));
                jump.upto = sum.low;
            }
            self.sure[*number] = sum.low;
            let choices = match number / cells {
                0 => &mut self.per_capita[*number],
                1 => &mut self.meetings[number - cells],
                _ => &mut self.constant,
            };
            choices.total = sum.high;
            choices.is_certain = false;
        }
    }

    /// As [`Self::find`], for the group with this `number`. Where rates vary, the point may fall past their lower
    /// bounds. What each true rate adds to its bound is then laid end to end, and the point may be past them all.
    #[inline(always)]
    pub fn choose(
        &self,
        chain: &MarkovChain,
        window: Option<&mut Window>,
        (number, choices): (usize, JumpGroup),
        point: f64,
        scale: f64,
    ) -> Option<&Jump> {
        match window {
            Some(window) if point >= scale * self.sure[number] => self.in_gap(
                window.coefficients(chain),
                number,
                point / scale - self.sure[number],
            ),
            _ => Some(self.find(choices, point, scale)),
        }
    }

    #[inline(never)]
    fn in_gap(&self, rates: RatesAt<'_, f64>, number: usize, mut point: f64) -> Option<&Jump> {
        let group = self
            .varying
            .binary_search_by_key(&number, |(number, _)| *number)
            .ok()?;
        let mut before = 0.0;
        self.jumps[self.varying[group].1.clone()]
            .iter()
            .find(|jump| {
                let coefficient = rates.coefficient(jump.channel as usize);
                point -= coefficient - (jump.upto - before);
                before = jump.upto;
                point < 0.0 && coefficient > 0.0
            })
    }

    /// The jump of `choices` that `point` falls on, when their coefficients are multiplied by
    /// `scale` and laid end to end. The point must be below their total.
    #[inline(always)]
    fn find(&self, choices: JumpGroup, point: f64, scale: f64) -> &Jump {
        let mut index = choices.first as usize;
        while point >= scale * self.jumps[index].upto {
            index += 1;
        }
        &self.jumps[index]
    }
}

/// The groups that have a channel whose coefficient varies, each with its place in `order`. Contacts are left
/// out, since they are not drawn from a group.
fn varying_groups(chain: &MarkovChain, order: &[(usize, usize)]) -> Vec<(usize, Range<usize>)> {
    let Some(variation) = &chain.variation else {
        return Vec::new();
    };
    let mut groups = Vec::new();
    let mut first = 0;
    for group in order.chunk_by(|a, b| a.0 == b.0) {
        let varies = group
            .iter()
            .any(|&(_, channel)| variation.coefficients[channel].varies());
        if varies && group[0].0 <= 2 * chain.layout().cell_count() {
            groups.push((group[0].0, first..first + group.len()));
        }
        first += group.len();
    }
    groups
}

/// The number of the [`JumpGroup`] that a channel belongs to. There is one for each cell, one for
/// the meetings that make each cell, one for constant rates, and one for contacts.
fn choices_of(channel: &Channel, layout: &Layout) -> usize {
    let cells = layout.cell_count();
    match channel.rate {
        Propensity::PerCapita(cell) | Propensity::Visit { client: cell, .. } => cell.index(),
        Propensity::Formation {
            kind,
            singles: [a, b],
            ..
        } => {
            cells
                + layout
                    .pair(kind, layout.compartment(a), layout.compartment(b))
                    .index()
        }
        Propensity::Constant => 2 * cells,
        Propensity::Contact { .. } => 2 * cells + 1,
    }
}

fn classes(layout: &Layout) -> Vec<[Option<CensusClass>; 2]> {
    let of_cell = |cell: u32| match layout.occupants(Cell(cell)) {
        Occupants::Single(person) => [Some(CensusClass::of(layout, person, false)), None],
        Occupants::Pair(a, b) => [a, b].map(|person| Some(CensusClass::of(layout, person, true))),
    };
    (0..layout.cell_count() as u32).map(of_cell).collect()
}

fn jump(channel: &Channel, index: usize, upto: f64, layout: &Layout) -> Jump {
    let mut groups = Vec::new();
    let mut group_steps = [0; 3];
    for step in channel.steps() {
        if let Occupants::Single(person) = layout.occupants(step.cell) {
            let group = person.group;
            if !groups.contains(&group) {
                groups.push(group);
            }
            group_steps[groups.iter().take_while(|&&other| other != group).count()] += step.by;
        }
    }
    // A jump has room for two groups. A third would be lost, and the sampler's singles would drift
    // from the counts.
    assert!(
        groups.len() <= 2,
        "no event may change the singles of more than two groups"
    );
    groups.resize(2, GroupId(0));
    Jump {
        upto,
        cells: channel.cells.map(|cell| cell.0),
        steps: channel.by,
        groups: [groups[0], groups[1]],
        group_steps: [group_steps[0], group_steps[1]],
        tally: channel.tally.0,
        is_visit: matches!(channel.rate, Propensity::Visit { .. }),
        channel: index as u32,
    }
}
