//! The parameter space: the paths that a fit may change, and the scale on which each is searched.
//!
//! A path's *scale* is its logarithm if it is positive, and otherwise the value itself. Its *place*
//! runs from 0 to 1 between the two ends of that scale. The optimiser knows no bounds, so it moves
//! an *angle*, whose sine gives the place.

use crate::scenario::uncertain::{PathPrior, Prior, PriorShape, range_of};
use crate::scenario::{
    Error, Method, Node, Problem, Scenario, Setup, ValueRange, covered_by, select,
};
use crate::text::exact;

/// Without bounds, a positive value is searched this many powers of e below and above its start.
const REACH: [f64; 2] = [-14.0, 9.0];

const MOST_FREE_PATHS: usize = 50;

/// A scenario, and the paths of it that are free. A point of the space has a value for each path.
#[derive(Clone)]
pub struct ParameterSpace {
    /// Set to run as its mean field.
    pub scenario: Scenario,
    pub paths: Vec<FreePath>,
}

impl ParameterSpace {
    /// Each of `free` is `PATH` or `PATH=LOW:HIGH`.
    pub fn new(scenario: &Scenario, free: &[String]) -> Result<Self, Error> {
        let paths = FreePath::parse_all(free, &scenario.setup)?;
        let mut scenario = scenario.without_uncertainty();
        scenario.set("method", "MeanField")?;
        Ok(Self { scenario, paths })
    }

    /// The scenario's own values, within the bounds.
    pub fn start(&self) -> Vec<f64> {
        self.paths.iter().map(|free| free.start).collect()
    }

    pub fn scenario_at(&self, values: &[f64]) -> Result<Scenario, Error> {
        let settings = self.paths.iter().zip(values);
        let mut scenario = self.scenario.clone();
        scenario.set_all(settings.map(|(free, &value)| (&free.path, Node::from(value))))?;
        Ok(scenario)
    }

    /// The point with this number in a Sobol sequence that covers the plausible values.
    pub fn spread_point(&self, number: u32) -> Vec<f64> {
        let seed = self.scenario.setup.seed as u32;
        let share = |axis| sobol_burley::sample(number, axis, seed).into();
        let axes = self.paths.iter().zip(0..);
        axes.map(|(free, axis)| free.spread(share(axis))).collect()
    }
}

fn check_disjoint(paths: &[FreePath], setup: &Setup) -> Result<(), Problem> {
    let covered: Vec<_> = paths
        .iter()
        .map(|free| covered_by(setup, &free.path))
        .collect();
    for (index, free) in paths.iter().enumerate() {
        let overlaps = |&earlier: &usize| !covered[earlier].is_disjoint(&covered[index]);
        if let Some(earlier) = (0..index).find(overlaps) {
            let earlier = &paths[earlier].path;
            let cause = format!("`{earlier}` and `{}` free the same value", free.path);
            return Err(Problem::new(cause, "keep one"));
        }
    }
    Ok(())
}

#[derive(Clone, Debug)]
pub struct FreePath {
    pub path: String,
    pub start: f64,
    /// Whether it is a number of people or pairs, and the scenario's method needs those whole.
    pub is_count: bool,
    /// What the value may be. The search stops short of 0 on a logarithmic scale, and of infinity.
    pub bounds: [f64; 2],
    is_logarithmic: bool,
    /// The lowest and highest points of the scale that are searched.
    ends: [f64; 2],
}

impl FreePath {
    pub fn parse_all(free: &[String], setup: &Setup) -> Result<Vec<Self>, Problem> {
        let paths = free
            .iter()
            .map(|text| Self::parse(text, setup))
            .collect::<Result<Vec<_>, _>>()?;
        if paths.is_empty() || paths.len() > MOST_FREE_PATHS {
            let cause = format!("{} paths are free", paths.len());
            return Err(Problem::new(
                cause,
                format!("free from 1 to {MOST_FREE_PATHS}"),
            ));
        }
        check_disjoint(&paths, setup)?;
        Ok(paths)
    }

    /// A prior that says little: even over its scale if it has bounds, and otherwise wide round its start.
    pub fn vague_prior(&self, setup: &Setup) -> Result<PathPrior, Problem> {
        let (shape, ends) = match (self.bounds[1].is_finite(), self.is_logarithmic) {
            (true, true) => (PriorShape::LogUniform, self.bounds),
            (true, false) => (PriorShape::Uniform, self.bounds),
            (false, true) => (
                PriorShape::LogNormal,
                [self.start / 10.0, self.start * 10.0],
            ),
            (false, false) => (
                PriorShape::Normal,
                [0.0, 1.0].map(|share| self.spread(share)),
            ),
        };
        Ok(PathPrior {
            prior: Prior::new(&self.path, shape, ends, range_of(setup, &self.path)?)?,
            path: self.path.clone(),
        })
    }
    /// Reads `PATH` or `PATH=LOW:HIGH`.
    fn parse(text: &str, setup: &Setup) -> Result<Self, Problem> {
        let (path, range) = text
            .rsplit_once('=')
            .map_or((text, None), |(path, range)| (path, Some(range)));
        let extents = select(setup, path.trim())?;
        let layout = &setup.model.layout;
        let parameter = extents[0].parameter;
        let values: Vec<f64> = extents[0]
            .indices(layout)
            .into_iter()
            .map(|index| parameter.values(setup)[index])
            .collect();
        if extents.len() > 1
            || matches!(
                parameter.range,
                ValueRange::Duration | ValueRange::StartTime | ValueRange::Partners
            )
        {
            return Err(Problem::new(
                format!("`{path}` is not one number that can be fitted"),
                "name one rate, share, count or constant",
            ));
        } else if extents[0]
            .indices(layout)
            .into_iter()
            .any(|index| setup.varies(parameter, index))
        {
            return Err(Problem::new(
                format!("`{path}` varies with time, and a fit would make it one number"),
                "free a constant in its formula",
            ));
        } else if parameter.range == ValueRange::Shape {
            return Err(Problem::new(
                format!("`{path}` is a shape, which is a whole number and cannot be fitted"),
                "fit once for each shape, with --set",
            ));
        } else if values.iter().any(|&value| value != values[0]) {
            let fix = "free one of them, or write them as formulas of a constant and free that";
            return Err(Problem::new(
                format!("`{path}` covers values that differ, and a fit would make them all one"),
                fix,
            ));
        }
        let given = range
            .map(|range| parse_bounds(text, range, parameter.range))
            .transpose()?;
        let bounds = given.unwrap_or(match parameter.range {
            ValueRange::Probability => [0.0, 1.0],
            ValueRange::Signed if !parameter.is_constant() || values[0] < 0.0 => {
                [f64::NEG_INFINITY, f64::INFINITY]
            }
            ValueRange::Signed
            | ValueRange::Count
            | ValueRange::Rate
            | ValueRange::RateOrInfinite
            | ValueRange::Weight
            | ValueRange::Duration
            | ValueRange::StartTime
            | ValueRange::Ratio
            | ValueRange::Shape
            | ValueRange::Partners => [0.0, f64::INFINITY],
        });
        let is_count = parameter.range == ValueRange::Count && setup.method != Method::MeanField;
        if is_count && bounds[0].ceil() > bounds[1] {
            let cause = format!("`{path}` is a count, but its range holds no whole number");
            return Err(Problem::new(
                cause,
                "widen the range, or add --method mean-field",
            ));
        }
        Ok(Self::new(path.trim(), values[0], bounds, is_count))
    }

    fn new(path: &str, value: f64, bounds: [f64; 2], is_count: bool) -> Self {
        let [low, high] = bounds;
        let typical = if value.is_normal() { value.abs() } else { 1.0 };
        let is_logarithmic = low > 0.0 || low == 0.0 && high.is_infinite();
        let ends = match (is_logarithmic, high.is_finite()) {
            (true, true) => bounds.map(f64::ln),
            (true, false) => REACH.map(|reach| typical.ln() + reach),
            (false, true) => bounds,
            (false, false) => [-100.0, 100.0].map(|reach| reach * typical),
        };
        let start = if is_logarithmic && !value.is_normal() {
            typical
        } else {
            value
        };
        Self {
            path: path.into(),
            start: start.clamp(low, high),
            is_count,
            bounds,
            is_logarithmic,
            ends,
        }
    }

    fn scale(&self, value: f64) -> f64 {
        if self.is_logarithmic {
            value.ln()
        } else {
            value
        }
    }

    fn unscaled(&self, scale: f64) -> f64 {
        let value = if self.is_logarithmic {
            scale.exp()
        } else {
            scale
        };
        value.clamp(self.bounds[0], self.bounds[1])
    }

    /// Where a value lies between the ends of the scale, from 0 to 1.
    pub fn place(&self, value: f64) -> f64 {
        ((self.scale(value) - self.ends[0]) / (self.ends[1] - self.ends[0])).clamp(0.0, 1.0)
    }

    pub fn at_place(&self, place: f64) -> f64 {
        self.unscaled(self.ends[0] + place * (self.ends[1] - self.ends[0]))
    }

    /// The angle of a value. It stays a little inside the ends, where the sine is flat and a search
    /// could not begin.
    pub fn angle(&self, value: f64) -> f64 {
        (2.0 * self.place(value).clamp(1e-4, 1.0 - 1e-4) - 1.0).asin()
    }

    pub fn at_angle(&self, angle: f64) -> f64 {
        self.at_place(f64::midpoint(angle.sin(), 1.0))
    }

    /// A value to start another search from, for a `share` from 0 to 1.
    fn spread(&self, share: f64) -> f64 {
        let offset = 2.0 * share - 1.0;
        match (self.bounds[1].is_finite(), self.is_logarithmic) {
            (true, _) => self.at_place(share),
            (false, true) => self.start * 20_f64.powf(offset),
            (false, false) => self.start + offset * self.ends[1] / 30.0,
        }
    }

    /// The whole numbers just below and above `value` that are within the bounds.
    pub fn whole_neighbours(&self, value: f64) -> impl Iterator<Item = f64> + use<> {
        let [low, high] = self.bounds;
        let neighbours = [value.floor(), value.ceil()].into_iter();
        neighbours.filter(move |whole| (low..=high).contains(whole))
    }

    /// The bound that a value is at, if it is at one.
    pub fn bound_at(&self, value: f64) -> Option<f64> {
        let place = self.place(value);
        let is_nothing = self.bounds[0] == 0.0 && self.is_logarithmic && value < 1e-4 * self.start;
        if place < 1e-4 || is_nothing {
            Some(self.bounds[0])
        } else {
            (place > 1.0 - 1e-4).then_some(self.bounds[1])
        }
    }
}

fn parse_bounds(text: &str, range: &str, allowed: ValueRange) -> Result<[f64; 2], Problem> {
    let number = |text: &str| {
        text.trim()
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };
    let bounds = range
        .split_once(':')
        .and_then(|(low, high)| number(low).zip(number(high)));
    let Some((low, high)) = bounds.filter(|(low, high)| low < high) else {
        return Err(Problem::new(
            format!("`{text}` has no range"),
            "write PATH or PATH=LOW:HIGH, with LOW below HIGH",
        ));
    };
    match [low, high]
        .into_iter()
        .find_map(|end| allowed.fault_of_formula(end))
    {
        Some((cause, fix)) => Err(Problem::new(
            format!(
                "in the range {}:{}, an end {cause}",
                exact(low),
                exact(high)
            ),
            fix,
        )),
        None => Ok([low, high]),
    }
}
