//! The scenario at any values of its uncertain paths.

use std::cmp::Reverse;
use std::sync::Arc;

use super::{Prior, range_of};
use crate::scenario::path::segments;
use crate::scenario::{Method, Node, Problem, Scenario, Setup, ValueRange, covered_by, select};
use crate::text::rounded;

/// From this many uncertain cells on, a grid is spoken of as one thing.
const FEWEST_IN_GRID: usize = 4;
/// A message about a draw gives the values of at most this many paths.
const MOST_NAMED: usize = 6;

/// What is known of one path.
#[derive(Clone, Debug, PartialEq)]
pub enum Belief {
    Prior(Prior),
    /// Its part of the joint draws.
    Draws(Arc<[f64]>),
}

impl Belief {
    /// The values that have these shares of the distribution below them.
    pub fn quantiles<const N: usize>(&self, shares: [f64; N]) -> [f64; N] {
        match self {
            Self::Prior(prior) => shares.map(|share| prior.allowed(prior.quantile(share))),
            Self::Draws(values) => {
                let mut sorted = values.to_vec();
                sorted.sort_by(f64::total_cmp);
                shares.map(|share| {
                    // Between two draws it interpolates, as a fit's own figures do.
                    let rank = share * (sorted.len() - 1) as f64;
                    let [below, above] = [rank.floor(), rank.ceil()].map(|it| sorted[it as usize]);
                    below + rank.fract() * (above - below)
                })
            }
        }
    }

    pub fn in_words(&self) -> String {
        match self {
            Self::Prior(prior) => prior.in_words(),
            Self::Draws(_) => {
                let [low, high] = self.range().map(|end| rounded(end, 3));
                format!("fitted, 95% from {low} to {high}")
            }
        }
    }

    /// The range to show beside a value: a prior's ends as written, or the draws' central 95%.
    pub fn range(&self) -> [f64; 2] {
        match self {
            Self::Prior(prior) => prior.ends,
            Self::Draws(_) => self.quantiles([0.025, 0.975]),
        }
    }
}

/// One uncertain path.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub path: String,
    pub belief: Belief,
    /// The path of its grid, if it is one of many uncertain cells, as those of a surveyed table are.
    pub grid: Option<String>,
    /// Whether its values must be rounded, as counts are under the stochastic methods.
    is_rounded: bool,
}

impl Unknown {
    /// The name under which its part in any doubt is reported.
    pub fn source(&self) -> &str {
        self.grid.as_ref().unwrap_or(&self.path)
    }

    /// `value` as the path may take it.
    pub fn allowed(&self, value: f64) -> f64 {
        let value = if self.is_rounded {
            value.round()
        } else {
            value
        };
        match &self.belief {
            Belief::Prior(prior) => prior.allowed(value),
            Belief::Draws(_) => value,
        }
    }
}

/// One of the settings that make a draw.
#[derive(Clone, Debug)]
enum DrawSetting {
    /// The unknown with this index gets its value.
    Unknown(usize),
    /// One value that is `Fixed` gets the scenario's own back.
    Own(String, Node),
}

/// A scenario, and the paths of it that are uncertain. A point of the space has a value for each.
#[derive(Clone, Debug)]
pub struct UncertainSpace {
    /// The scenario, with nothing uncertain.
    pub scenario: Scenario,
    pub unknowns: Vec<Unknown>,
    /// Wider paths come first, so that a narrower one within them wins.
    settings: Vec<DrawSetting>,
}

impl UncertainSpace {
    /// The space of all that `scenario` does not know, with a fit's draws in place of their priors.
    pub fn of(scenario: &Scenario) -> Self {
        let uncertainty = &scenario.uncertainty;
        let belief = |path: &str| Some((path.to_string(), uncertainty.belief_of(path)?));
        Self::new(
            scenario,
            uncertainty.paths().into_iter().filter_map(belief).collect(),
        )
    }

    pub fn new(scenario: &Scenario, beliefs: Vec<(String, Belief)>) -> Self {
        let setup = &scenario.setup;
        let grids: Vec<Option<String>> = beliefs
            .iter()
            .map(|(path, _)| grid_of(setup, path))
            .collect();
        let is_shared = |grid: &String| {
            grids
                .iter()
                .flatten()
                .filter(|other| *other == grid)
                .count()
                >= FEWEST_IN_GRID
        };
        let mut settings = Vec::new();
        for path in &scenario.uncertainty.fixed {
            let width = covered_by(setup, path).len();
            settings.extend(
                own_values(setup, path)
                    .into_iter()
                    .map(|(path, value)| (width, DrawSetting::Own(path, value))),
            );
        }
        let mut unknowns = Vec::new();
        for ((path, belief), grid) in beliefs.into_iter().zip(&grids) {
            settings.push((
                covered_by(setup, &path).len(),
                DrawSetting::Unknown(unknowns.len()),
            ));
            let range = range_of(setup, &path).ok();
            unknowns.push(Unknown {
                path,
                belief,
                grid: grid.clone().filter(is_shared),
                is_rounded: range == Some(ValueRange::Partners)
                    || range == Some(ValueRange::Count) && setup.method != Method::MeanField,
            });
        }
        settings.sort_by_key(|(width, _)| Reverse(*width));
        Self {
            scenario: scenario.without_uncertainty(),
            unknowns,
            settings: settings.into_iter().map(|(_, setting)| setting).collect(),
        }
    }

    /// The paths that have joint draws.
    pub fn fitted_paths(&self) -> Vec<&str> {
        let fitted = (self.unknowns.iter()).filter(|it| matches!(it.belief, Belief::Draws(_)));
        fitted.map(|it| it.path.as_str()).collect()
    }

    /// The scenario with these values, one for each unknown.
    pub fn scenario_at(&self, values: &[f64]) -> Result<Scenario, Problem> {
        let settings = self.settings.iter().map(|setting| match setting {
            DrawSetting::Unknown(index) => {
                let unknown = &self.unknowns[*index];
                (&unknown.path, Node::from(unknown.allowed(values[*index])))
            }
            DrawSetting::Own(path, value) => (path, value.clone()),
        });
        let mut scenario = self.scenario.clone();
        match scenario.set_all(settings) {
            Ok(()) => Ok(scenario),
            Err(error) => Err(Problem::new(
                format!(
                    "the draw {} makes the model invalid: {}",
                    self.in_words(values),
                    error.first_cause()
                ),
                "narrow the ranges in `uncertain`; LogNormal stays above 0, and Beta between 0 and 1",
            )),
        }
    }

    /// A point as `path = value, …`.
    pub fn in_words(&self, values: &[f64]) -> String {
        let mut named: Vec<_> = self.unknowns.iter().zip(values).collect();
        named.sort_by_key(|(unknown, _)| unknown.grid.is_some());
        let mut parts: Vec<String> = named
            .iter()
            .take(MOST_NAMED)
            .map(|(unknown, value)| {
                format!(
                    "{} = {}",
                    unknown.path,
                    rounded(unknown.allowed(**value), 3)
                )
            })
            .collect();
        parts.extend((named.len() > MOST_NAMED).then(|| "…".into()));
        parts.join(", ")
    }
}

/// The path of the grid that `path` is one cell of, if it is one.
fn grid_of(setup: &Setup, path: &str) -> Option<String> {
    let selection = select(setup, path).ok()?.pop()?;
    let is_cell = selection.parameter.is_by_couple() && selection.open_axes().is_empty();
    let parts = segments(path, &setup.model.layout);
    (is_cell && parts.len() > 2).then(|| parts[..parts.len() - 2].join("."))
}

/// The settings that give each value at `path` the number or formula that it has in `setup`.
pub(super) fn own_values(setup: &Setup, path: &str) -> Vec<(String, Node)> {
    let layout = &setup.model.layout;
    let mut settings = Vec::new();
    for selection in select(setup, path).unwrap_or_default() {
        for index in selection.indices(layout) {
            let value = Node::parse_value(&setup.written(selection.parameter, index));
            settings.extend(value.map(|value| (selection.parameter.path_of(layout, index), value)));
        }
    }
    settings
}
