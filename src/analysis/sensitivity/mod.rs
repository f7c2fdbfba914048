//! Which of several paths matter most to an outcome: partial rank correlations and Sobol indices.
//!
//! Two designs, A and B, are drawn from a scrambled Sobol sequence. With a power of two of points
//! each is a Latin hypercube, and A gives the correlations. The indices also need, for each path, A
//! with that path's column from B (Saltelli's estimator for the first order, Jansen's for the total).

mod estimators;

use self::estimators::{IntervalEstimate, partial_rank_correlations, sobol_indices};
use super::{Caveats, JobControl, Measurement, Outcome, OutcomeReader};
use crate::engine::Plan;
use crate::scenario::uncertain::UncertainSpace;
use crate::scenario::{Error, Node, Problem, Scenario, covered_by, select};

pub const MOST_SAMPLES: u32 = 1 << 16;

/// A path, and the range over which it is drawn.
#[derive(Clone, Debug)]
struct PathRange {
    path: String,
    ends: [f64; 2],
    is_logarithmic: bool,
    is_whole: bool,
}

impl PathRange {
    /// Reads `PATH=LOW:HIGH`, perhaps followed by `:log`.
    fn parse(text: &str, scenario: &Scenario) -> Result<Self, Problem> {
        let wrong = |cause: &str| {
            Problem::new(
                format!("`{text}` {cause}"),
                "write PATH=LOW:HIGH, as in disease.recovery=0.5:2; add :log for equal ratios",
            )
        };
        let (path, range) = text.rsplit_once('=').ok_or_else(|| wrong("has no range"))?;
        let extents = select(&scenario.setup, path.trim())?;
        let is_logarithmic = range.ends_with(":log");
        let ends: Option<Vec<f64>> = range
            .trim_end_matches(":log")
            .split(':')
            .map(|end| end.trim().parse().ok())
            .collect();
        let ends = match ends.as_deref() {
            Some(&[low, _]) if is_logarithmic && low <= 0.0 => {
                return Err(wrong("needs positive ends for :log"));
            }
            Some(&[low, high]) if low < high && (high - low).is_finite() => [low, high],
            _ => return Err(wrong("needs two numbers, the lower first")),
        };
        let is_whole = extents
            .iter()
            .any(|extent| extent.parameter.range.is_whole());
        let ends = if is_whole {
            [ends[0].ceil(), ends[1].floor()]
        } else {
            ends
        };
        if ends[0] >= ends[1] {
            return Err(wrong("needs two whole numbers or more in its range"));
        }
        Ok(Self {
            path: path.trim().into(),
            ends,
            is_logarithmic,
            is_whole,
        })
    }

    /// The value that lies `share` of the way through the range. Each whole number stands for the
    /// stretch up to the next, so that the two ends are drawn as often as the others.
    fn value(&self, share: f64) -> f64 {
        let [low, last] = self.ends;
        let high = if self.is_whole { last + 1.0 } else { last };
        let value = if self.is_logarithmic {
            low * (high / low).powf(share)
        } else {
            low + share * (high - low)
        };
        if self.is_whole {
            value.floor().min(last)
        } else {
            value
        }
    }
}

/// The paths that are varied, and how each is drawn.
enum VariedPaths {
    Ranges {
        ranges: Vec<PathRange>,
        /// The order in which they are set. A path that covers more values comes first, so that a
        /// narrower path within it wins.
        order: Vec<usize>,
    },
    /// All that the scenario does not know. Each path is drawn on its own, even if a fit drew it with others.
    Uncertain(Box<UncertainSpace>),
}

impl VariedPaths {
    /// Reads each `PATH=LOW:HIGH`. With none, the paths are the scenario's uncertain ones.
    fn new(scenario: &Scenario, ranges: &[&str]) -> Result<Self, Problem> {
        if ranges.is_empty() && scenario.is_uncertain() {
            return Ok(Self::Uncertain(Box::new(UncertainSpace::of(scenario))));
        } else if ranges.is_empty() {
            return Err(Problem::new(
                "there is nothing to vary",
                "give a range as PATH=LOW:HIGH, or give the scenario some in `uncertain`",
            ));
        }
        let ranges = ranges
            .iter()
            .map(|text| PathRange::parse(text, scenario))
            .collect::<Result<Vec<_>, _>>()?;
        let covered: Vec<_> = ranges
            .iter()
            .map(|it| covered_by(&scenario.setup, &it.path))
            .collect();
        let is_twice = |&index: &usize| covered[..index].contains(&covered[index]);
        if let Some(twice) = (0..ranges.len()).find(is_twice) {
            let cause = format!("`{}` is varied twice", ranges[twice].path);
            return Err(Problem::new(cause, "keep one range"));
        }
        let mut order: Vec<usize> = (0..ranges.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(covered[index].len()));
        Ok(Self::Ranges { ranges, order })
    }

    fn paths(&self) -> Vec<&str> {
        match self {
            Self::Ranges { ranges, .. } => ranges.iter().map(|it| it.path.as_str()).collect(),
            Self::Uncertain(space) => space.unknowns.iter().map(|it| it.path.as_str()).collect(),
        }
    }

    /// The value of each path that lies its share of the way through its range.
    fn values(&self, shares: &[f64]) -> Vec<f64> {
        match self {
            Self::Ranges { ranges, .. } => (ranges.iter().zip(shares))
                .map(|(range, &share)| range.value(share))
                .collect(),
            Self::Uncertain(space) => (space.unknowns.iter().zip(shares))
                .map(|(unknown, &share)| unknown.allowed(unknown.belief.quantiles([share])[0]))
                .collect(),
        }
    }
}

/// The measures of how much one path matters to one outcome.
#[derive(Clone, Debug)]
pub struct SensitivityIndices {
    pub path: String,
    pub prcc: IntervalEstimate,
    pub first: IntervalEstimate,
    pub total: IntervalEstimate,
}

/// The result of a sensitivity analysis, from the points that have been run so far.
#[derive(Clone, Debug)]
pub struct SensitivityReport {
    pub outcomes: Vec<Outcome>,
    /// The indices, by outcome and then path.
    pub by_outcome: Vec<Vec<SensitivityIndices>>,
    pub samples: u32,
    pub caveats: Caveats,
    pub warnings: Vec<String>,
}

/// A sensitivity analysis that is ready to run: a scenario, the ranges of its paths and the
/// outcomes.
pub struct Sensitivity {
    scenario: Scenario,
    varied: VariedPaths,
    outcomes: Vec<Outcome>,
    pub samples: u32,
}

/// One point's outcomes: by outcome, those of A, of B, and of A with each path from B.
type PointOutcomes = Vec<Vec<f64>>;

impl Sensitivity {
    /// `samples` is rounded up to a power of two. With no `ranges`, it varies what is uncertain.
    pub fn new(
        scenario: &Scenario,
        ranges: &[&str],
        outcomes: &[&str],
        samples: u32,
    ) -> Result<Self, Error> {
        let varied = VariedPaths::new(scenario, ranges)?;
        let paths = varied.paths().len();
        if samples < 2 * paths as u32 + 8 {
            return Err(Problem::new(
                format!("{samples} samples cannot tell {paths} paths apart"),
                format!("take {} samples or more", 2 * paths + 8),
            )
            .into());
        }
        let outcomes = outcomes
            .iter()
            .map(|name| Outcome::parse(name, scenario))
            .collect::<Result<_, _>>()?;
        let sensitivity = Self {
            scenario: scenario.without_uncertainty(),
            varied,
            outcomes,
            samples: samples.min(MOST_SAMPLES).next_power_of_two(),
        };
        for end in [0.0, 1.0].into_iter().filter(|_| !ranges.is_empty()) {
            sensitivity.at(&vec![end; ranges.len()])?;
        }
        Ok(sensitivity)
    }

    pub fn paths(&self) -> Vec<&str> {
        self.varied.paths()
    }

    pub fn runs(&self) -> u64 {
        u64::from(self.samples) * (self.paths().len() as u64 + 2)
    }

    pub fn is_random(&self) -> bool {
        self.outcomes
            .iter()
            .any(|outcome| outcome.is_random(&self.scenario))
    }

    fn at(&self, shares: &[f64]) -> Result<Scenario, Error> {
        let values = self.varied.values(shares);
        match &self.varied {
            VariedPaths::Ranges { ranges, order } => {
                let mut scenario = self.scenario.clone();
                let setting = |&index: &usize| (&ranges[index].path, Node::from(values[index]));
                scenario.set_all(order.iter().map(setting))?;
                Ok(scenario)
            }
            VariedPaths::Uncertain(space) => Ok(space.scenario_at(&values)?),
        }
    }

    /// Where a point of design A (0) or B (1) lies in each path's range, as shares from 0 to 1.
    fn shares(&self, point: u64, design: u32) -> Vec<f64> {
        let share = |path: u32| {
            let axis = 2 * path + design;
            let seed =
                (self.scenario.setup.seed as u32).wrapping_add(axis / sobol_burley::NUM_DIMENSIONS);
            sobol_burley::sample(point as u32, axis % sobol_burley::NUM_DIMENSIONS, seed).into()
        };
        (0..self.paths().len() as u32).map(share).collect()
    }

    /// Measures the outcomes at one point. Design A and its variants share their random numbers, so
    /// a path that changes nothing gets an index of exactly 0.
    fn measure(
        &self,
        point: u64,
        control: JobControl<'_>,
    ) -> Option<Result<Vec<Vec<Measurement>>, Error>> {
        let [a, b] = [0, 1].map(|design| self.shares(point, design));
        let mut settings = vec![(a.clone(), 0), (b.clone(), 1)];
        for (path, &share) in b.iter().enumerate() {
            let mut shares = a.clone();
            shares[path] = share;
            settings.push((shares, 0));
        }
        let mut by_outcome = vec![Vec::new(); self.outcomes.len()];
        for (shares, design) in settings {
            let mut scenario = match self.at(&shares) {
                Ok(scenario) => scenario,
                Err(error) => return Some(Err(error)),
            };
            let seed = &mut std::sync::Arc::make_mut(&mut scenario.setup).seed;
            *seed = seed.rotate_left(32) ^ (2 * point + design);
            let readout = OutcomeReader::new(Plan::new(&scenario), self.outcomes.clone(), None)
                .read(0, control)?;
            for (all, measurement) in by_outcome.iter_mut().zip(readout.measurements) {
                all.extend(measurement);
            }
            (control.tick)();
        }
        Some(Ok(by_outcome))
    }

    /// Gives `report` the result each time that the points have doubled. Returns the last, which is
    /// of fewer points if it was cancelled.
    pub fn run(
        &self,
        control: JobControl<'_>,
        mut report: impl FnMut(&SensitivityReport),
    ) -> Result<Option<SensitivityReport>, Error> {
        let mut blocks: Vec<PointOutcomes> = Vec::new();
        let mut caveats = Caveats::default();
        let mut last = None;
        let mut points = (4 * self.paths().len() as u32 + 16)
            .next_power_of_two()
            .min(self.samples);
        while points <= self.samples {
            let quiet = JobControl {
                tick: &|| (),
                ..control
            };
            let Some(measured) = quiet.each(blocks.len() as u64..points.into(), |point| {
                self.measure(point, control)
            }) else {
                break;
            };
            for by_outcome in measured {
                let values = |(outcome, all): (&Outcome, Vec<Measurement>)| {
                    all.into_iter()
                        .map(|one| outcome.capped(caveats.note(one)))
                        .collect()
                };
                blocks.push(self.outcomes.iter().zip(by_outcome?).map(values).collect());
            }
            let influences = self.influences(&blocks, &caveats);
            report(&influences);
            last = Some(influences);
            points *= 2;
        }
        Ok(last)
    }

    fn influences(&self, blocks: &[PointOutcomes], caveats: &Caveats) -> SensitivityReport {
        let mut warnings = caveats.warnings();
        if let VariedPaths::Uncertain(space) = &self.varied
            && space.fitted_paths().len() > 1
        {
            warnings.push(
                "paths that were fitted together are varied apart here, so the outcome varies more \
                 or less than the fit allows"
                    .into(),
            );
        }
        let mut by_outcome = Vec::new();
        for (at, outcome) in self.outcomes.iter().enumerate() {
            let usable: Vec<usize> = (0..blocks.len())
                .filter(|&point| blocks[point][at].iter().all(|value| value.is_finite()))
                .collect();
            let rows: Vec<&[f64]> = usable.iter().map(|&point| &blocks[point][at][..]).collect();
            if usable.len() < blocks.len() {
                warnings.push(format!(
                    "`{}` is not finite at {} of {} points, which are left out",
                    outcome.name,
                    blocks.len() - usable.len(),
                    blocks.len()
                ));
            } else if rows
                .iter()
                .all(|row| row.iter().all(|&value| value == rows[0][0]))
            {
                warnings.push(format!(
                    "`{}` is the same at every point, so nothing matters to it",
                    outcome.name
                ));
            }
            let table = usable.iter().zip(&rows).map(|(&point, row)| {
                self.varied
                    .values(&self.shares(point as u64, 0))
                    .into_iter()
                    .chain([row[0]])
                    .collect::<Vec<f64>>()
            });
            let correlations =
                partial_rank_correlations(&table.collect::<Vec<_>>(), self.paths().len());
            let influence = |(path, prcc): (usize, IntervalEstimate)| {
                let [first, total] = sobol_indices(&rows, path);
                SensitivityIndices {
                    path: self.paths()[path].into(),
                    prcc,
                    first,
                    total,
                }
            };
            by_outcome.push(
                correlations
                    .into_iter()
                    .enumerate()
                    .map(influence)
                    .collect(),
            );
        }
        SensitivityReport {
            outcomes: self.outcomes.clone(),
            by_outcome,
            samples: blocks.len() as u32,
            caveats: caveats.clone(),
            warnings,
        }
    }
}
