//! Observables as plain sums, which an engine can keep up to date event by event.

use super::{CellSum, Observable, Quantity};
use crate::model::{Cell, CensusClass, Channel, GroupId, Layout, Propensity, State, TallyId};

/// A sum of some of a state's counts and running totals.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Meter {
    /// Sorted. A cell that counts twice is listed twice.
    pub cells: Vec<Cell>,
    /// If it counts people: the same people as census classes, which hold for concurrent runs too.
    pub classes: Vec<CensusClass>,
    /// The groups whose members with two partners or more it counts.
    pub concurrent: Vec<GroupId>,
    tallies: Vec<TallyId>,
    pairings: Vec<usize>,
    pub counts_events: bool,
}

impl Meter {
    fn of(sum: &CellSum) -> Self {
        Self {
            cells: sum.cells.clone(),
            classes: sum.classes.clone(),
            ..Self::default()
        }
    }

    /// The part of it that is running totals, other than `events`.
    #[inline]
    pub fn totals(&self, state: &State) -> f64 {
        let tallies = self
            .tallies
            .iter()
            .map(|tally| state.tallies[tally.index()]);
        tallies
            .chain(self.pairings.iter().map(|&index| state.pairings[index]))
            .fold(0.0, |total, part| total + part)
    }

    pub fn read(&self, state: &State) -> f64 {
        let counted: f64 = match &state.overlap {
            Some(overlap) if !self.concurrent.is_empty() => self
                .concurrent
                .iter()
                .map(|group| overlap.concurrent[group.index()])
                .sum(),
            Some(overlap) if !self.classes.is_empty() => self
                .classes
                .iter()
                .map(|class| overlap.census[class.index()])
                .sum(),
            _ => self
                .cells
                .iter()
                .map(|cell| state.counts[cell.index()])
                .sum(),
        };
        counted
            + self.totals(state)
            + if self.counts_events {
                state.events
            } else {
                0.0
            }
    }

    /// How much one firing of `channel` changes it.
    pub fn change(&self, channel: &Channel, layout: &Layout) -> f64 {
        let listed = |cell| {
            self.cells.partition_point(|&it| it <= cell)
                - self.cells.partition_point(|&it| it < cell)
        };
        let mut change: f64 = channel
            .steps()
            .map(|step| f64::from(step.by) * listed(step.cell) as f64)
            .sum();
        if let Propensity::Formation { kind, groups, .. } = channel.rate {
            change += groups
                .iter()
                .filter(|&&group| self.pairings.contains(&layout.pairing_index(kind, group)))
                .count() as f64;
        }
        change + f64::from(self.tallies.contains(&channel.tally)) + f64::from(self.counts_events)
    }
}

impl Observable {
    /// The observable as one meter, or as one over another. `None` if it is neither.
    pub fn as_ratio(&self, layout: &Layout) -> Option<(Meter, Option<Meter>)> {
        let base = Some(Meter::of(&self.base));
        Some(match self.quantity {
            Quantity::Population
            | Quantity::Singles
            | Quantity::Pairs(_)
            | Quantity::Infected
            | Quantity::Susceptible
            | Quantity::Stage => (Meter::of(&self.counted), None),
            Quantity::Prevalence | Quantity::MeanDegree => (Meter::of(&self.counted), base),
            Quantity::Infections | Quantity::Count | Quantity::Imported => (
                Meter {
                    tallies: self.tallies.clone(),
                    ..Meter::default()
                },
                None,
            ),
            Quantity::Events => (
                Meter {
                    counts_events: true,
                    ..Meter::default()
                },
                None,
            ),
            Quantity::Partners => {
                let pairings = self.kinds(layout).flat_map(|kind| {
                    self.groups
                        .iter()
                        .map(move |&group| layout.pairing_index(kind, group))
                });
                (
                    Meter {
                        pairings: pairings.collect(),
                        ..Meter::default()
                    },
                    base,
                )
            }
            Quantity::Concurrent if self.kind.is_none() => (
                Meter {
                    concurrent: self.groups.clone(),
                    ..Meter::default()
                },
                base,
            ),
            Quantity::Concurrent
            | Quantity::Balance
            | Quantity::Incidence
            | Quantity::LargestComponent
            | Quantity::Degree
            | Quantity::Formula => return None,
        })
    }
}
