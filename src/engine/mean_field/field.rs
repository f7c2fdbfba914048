//! The right-hand side of the mean field, compiled from the chain's channels.
//!
//! The unknowns are a [`State`]'s values: the cells, then the running totals. Most rates are a
//! constant times one cell, and those are summed beforehand into one sparse matrix.

use std::sync::OnceLock;

use super::tolerance::compartments_by_cell;
use crate::model::{
    Channel, MarkovChain, Propensity, RateWorkspace, RatesAt, SparsityPattern, State, VaryingRates,
};

/// `weight` times the unknown `from` is part of the rate of change of the unknown `to`.
#[derive(Clone, Copy, Debug)]
pub struct LinearTerm {
    pub to: u32,
    pub from: u32,
    pub weight: f64,
}

/// The mean field's differential equations for one model.
#[derive(Debug)]
pub struct Equations {
    /// The constant term of each unknown's rate of change.
    constant: Vec<f64>,
    pub linear: Vec<LinearTerm>,
    /// The channels that are neither constant nor linear, or that vary with time, each with its index.
    pub nonlinear: Vec<(usize, Channel)>,
    /// The cells with someone who carries the infection.
    pub carrying: Vec<usize>,
    /// The sparsity pattern of the implicit method's matrix. It is found only if a run turns out to
    /// be stiff.
    pub pattern: OnceLock<SparsityPattern>,
    /// See [`compartments_by_cell`].
    pub compartments: Vec<[u32; 2]>,
    /// As `carrying`, but a cell is listed once for each carrier in it.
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
        for (index, channel) in chain.channels.iter().enumerate() {
            let varies = chain
                .variation
                .as_ref()
                .is_some_and(|it| it.coefficients[index].varies());
            match channel.rate {
                _ if varies => nonlinear.push((index, *channel)),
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
                | Propensity::Formation { .. } => nonlinear.push((index, *channel)),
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

    /// The cost of one evaluation, in the units of [`Budget::work`](crate::engine::Budget::work).
    pub fn work(&self) -> usize {
        2 + (self.linear.len() + 10 * self.nonlinear.len()) / 16
    }

    /// The sum of the cells that carry the infection.
    pub fn carried(&self, values: &[f64]) -> f64 {
        self.carrying.iter().map(|&cell| values[cell]).sum()
    }

    /// The number of people who carry the infection.
    pub fn carriers(&self, values: &[f64]) -> f64 {
        self.carriers.iter().map(|&cell| values[cell]).sum()
    }

    pub fn scale_carried(&self, values: &mut [f64], factor: f64) {
        for &cell in &self.carrying {
            values[cell] *= factor;
        }
    }
}

/// Adds together the terms that have the same `from` and `to`.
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

/// The equations, with the workspace to evaluate them in.
pub struct OdeSystem<'a> {
    pub chain: &'a MarkovChain,
    pub field: &'a Equations,
    pub rates: &'a mut RateWorkspace,
    pub varying: &'a mut VaryingRates<f64>,
    /// When the present step begins, and the last time before the next jump of a rate.
    pub start: f64,
    pub latest: f64,
    /// The growth rate that has been taken out of the carrying cells; see [`super::trace`].
    pub shift: f64,
    /// The cost of the evaluations so far, in the units of
    /// [`Budget::work`](crate::engine::Budget::work).
    pub work: usize,
}

impl OdeSystem<'_> {
    /// A rough estimate of the fastest rate, to size the first step by. A step that is too long is
    /// merely tried again.
    pub fn fastest_rate(&self) -> f64 {
        let rates = self.field.linear.iter().map(|term| term.weight.abs());
        rates.fold(1.0, f64::max)
    }

    /// Takes the rates that there are so long after the start of the step.
    pub fn move_to(&mut self, since_start: f64) {
        self.varying
            .move_to(self.chain, (self.start + since_start).min(self.latest));
        self.varying.complete(self.chain);
    }

    pub fn prepare(&mut self, values: &[f64]) {
        self.rates.prepare(
            RatesAt {
                chain: self.chain,
                varying: Some(self.varying),
            },
            values,
        );
    }

    /// The rate of one of [`Equations::nonlinear`], after [`Self::prepare`].
    #[inline]
    pub fn rate(&self, (index, channel): &(usize, Channel), values: &[f64]) -> f64 {
        if self.chain.variation.is_none() {
            return self.rates.of(self.chain, channel, values);
        }
        let rates = RatesAt {
            chain: self.chain,
            varying: Some(self.varying),
        };
        self.rates.propensity(rates, channel, values) * rates.coefficient(*index)
    }

    pub fn derivative(&mut self, values: &[f64], change: &mut [f64]) {
        let field = self.field;
        change.copy_from_slice(&field.constant);
        for term in &field.linear {
            change[term.to as usize] += term.weight * values[term.from as usize];
        }
        self.prepare(values);
        for listed @ (_, channel) in &field.nonlinear {
            let rate = self.rate(listed, values);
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
