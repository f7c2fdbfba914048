//! The right-hand side of the mean field, compiled from the chain's channels.
//!
//! The unknowns are a [`State`]'s values: the cells, then the running totals. Most rates are a
//! constant times one cell, and those are summed beforehand into one sparse matrix.

use std::sync::OnceLock;

use super::tolerance::compartments_by_cell;
use crate::model::{Channel, MarkovChain, Propensity, RateWorkspace, SparsityPattern, State};

/// `weight` times the unknown `from` is part of the rate of change of the unknown `to`.
#[derive(Clone, Copy, Debug)]
pub struct LinearTerm {
    pub to: u32,
    pub from: u32,
    pub weight: f64,
}

#[derive(Debug)]
pub struct Equations {
    /// By unknown.
    constant: Vec<f64>,
    pub linear: Vec<LinearTerm>,
    /// The channels that are neither constant nor linear.
    pub nonlinear: Vec<Channel>,
    /// The cells with someone who carries the infection.
    pub carrying: Vec<usize>,
    /// That of the implicit method's matrix, once a run has turned out to be stiff.
    pub pattern: OnceLock<SparsityPattern>,
    /// See [`compartments_by_cell`].
    pub compartments: Vec<[u32; 2]>,
    /// The cell of each person who carries the infection.
    carriers: Vec<usize>,
    shape: State,
}

impl Equations {
    pub fn new(chain: &MarkovChain) -> Self {
        let layout = chain.layout();
        let shape = State::empty(layout);
        let mut constant = vec![0.0; shape.values().count()];
        let mut linear = Vec::new();
        let mut nonlinear = Vec::new();
        for channel in &chain.channels {
            match channel.rate {
                Propensity::Constant => {
                    shape.effects(channel, |to, by| constant[to] += by * channel.coefficient)
                }
                Propensity::PerCapita(cell) => shape.effects(channel, |to, by| {
                    linear.push(LinearTerm {
                        to: to as u32,
                        from: cell.0,
                        weight: by * channel.coefficient,
                    });
                }),
                Propensity::Visit { .. }
                | Propensity::Contact { .. }
                | Propensity::Formation { .. } => nonlinear.push(*channel),
            }
        }
        let mut carriers = Vec::new();
        for (cell, who) in layout.cells() {
            let carrying = who.people().filter(|person| layout.carries(person.status));
            carriers.extend(carrying.map(|_| cell.index()));
        }
        let mut carrying = carriers.clone();
        carrying.dedup();
        Self {
            constant,
            linear: merged(linear),
            nonlinear,
            carrying,
            pattern: OnceLock::new(),
            compartments: compartments_by_cell(layout),
            carriers,
            shape,
        }
    }

    /// The work of one evaluation, in exact events.
    pub fn work(&self) -> usize {
        2 + (self.linear.len() + 10 * self.nonlinear.len()) / 16
    }

    /// The sum of the cells that carry the infection.
    pub fn carried(&self, values: &[f64]) -> f64 {
        self.carrying.iter().map(|&cell| values[cell]).sum()
    }

    /// The people who carry it.
    pub fn carriers(&self, values: &[f64]) -> f64 {
        self.carriers.iter().map(|&cell| values[cell]).sum()
    }

    pub fn scale_carried(&self, values: &mut [f64], factor: f64) {
        for &cell in &self.carrying {
            values[cell] *= factor;
        }
    }
}

/// One term for each two unknowns.
fn merged(mut terms: Vec<LinearTerm>) -> Vec<LinearTerm> {
    terms.sort_by_key(|term| (term.from, term.to));
    let alike = terms.chunk_by(|a, b| a.from == b.from && a.to == b.to);
    alike
        .map(|terms| LinearTerm {
            weight: terms.iter().map(|term| term.weight).sum(),
            ..terms[0]
        })
        .collect()
}

/// A field that is being evaluated.
pub struct OdeSystem<'a> {
    pub chain: &'a MarkovChain,
    pub field: &'a Equations,
    pub rates: &'a mut RateWorkspace,
    /// The growth rate that has been taken out of the carrying cells; see [`super::trace`].
    pub shift: f64,
    /// Done so far, in exact events.
    pub work: usize,
}

impl OdeSystem<'_> {
    /// A rough one, to size a first step by. A step that is too long is merely tried again.
    pub fn fastest_rate(&self) -> f64 {
        let rates = self.field.linear.iter().map(|term| term.weight.abs());
        rates.fold(1.0, f64::max)
    }

    pub fn derivative(&mut self, values: &[f64], change: &mut [f64]) {
        let field = self.field;
        change.copy_from_slice(&field.constant);
        for term in &field.linear {
            change[term.to as usize] += term.weight * values[term.from as usize];
        }
        self.rates.prepare(self.chain, values);
        for channel in &field.nonlinear {
            let rate = self.rates.of(self.chain, channel, values);
            field
                .shape
                .effects(channel, |to, by| change[to] += by * rate);
        }
        if self.shift != 0.0 {
            for &cell in &field.carrying {
                change[cell] -= self.shift * values[cell];
            }
        }
        self.work += field.work();
    }
}
