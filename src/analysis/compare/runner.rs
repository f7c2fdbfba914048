//! The one loop that makes a comparison's runs, for the command line, the workbench and the library.
//!
//! It looks at the results after fixed numbers of runs, so they never depend on the threads. An
//! interval that is watched as it narrows would leave out the truth too often. So each look before
//! the last gets only a small share of the 5% that may be wrong.

use super::cost::{CostAndHarm, CostRatio};
use std::ops::Range;
use std::sync::Arc;

use super::drawn::{Allocation, ComparedSide, DrawnSides, read_runs};
use super::likeness::GroupLikeness;
use super::regression::SourceValues;
use super::{ComparisonReport, ComparisonRow, InterimLook, OutcomeComparison, SideNames};
use crate::analysis::outcome_reader::RunOutcomes;
use crate::analysis::{
    Caveats, JobControl, Measurement, Outcome, OutcomeReader, Sampler, Samples, Summaries, advice,
    in_full_batches,
};
use crate::engine::Plan;
use crate::scenario::{Error, Method, Problem};

/// The usual number of runs of each side, and the number that is made if the result is then
/// borderline.
pub const COMPARISON_RUNS: [u64; 2] = [1000, 4000];
const FIRST_LOOK: u64 = 10;
/// The same over draws, whose Sobol sequence is most even at a power of two. The second number is
/// also made if the chance in the runs is still large beside the doubt.
const DRAWN_RUNS: [u64; 2] = [1024, 4096];
const FIRST_DRAWN_LOOK: u64 = 32;
const FEWEST_DRAWS: u64 = 50;

/// The outcomes of the short table, with their labels.
const TABLE: [(&str, &str); 4] = [
    ("peak infected", "peak:infected"),
    ("infections in all", "infections"),
    ("infected at the end", "infected"),
    ("extinction", "extinction"),
];

/// The precision at which a comparison may stop: how far the error of the simulation may reach to
/// each side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    /// The reach as a share of the difference itself.
    Relative(f64),
    Absolute(f64),
}

impl Precision {
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let number = |text: &str| {
            text.trim()
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite() && *number > 0.0)
        };
        let precision = match text.strip_suffix('%') {
            Some(share) => number(share).map(|share| Self::Relative(share / 100.0)),
            None => number(text).map(Self::Absolute),
        };
        let fix = "give a share of the difference, such as 10%, or a number in the outcome's units";
        precision.ok_or_else(|| Problem::new(format!("`{text}` is not a precision"), fix))
    }

    pub fn is_met_by(self, comparison: &OutcomeComparison) -> bool {
        let reach = comparison.simulation_reach();
        // Runs that have all been alike say nothing yet of how much they can differ.
        let is_known = reach > 0.0 || !comparison.is_random;
        is_known
            && match self {
                Self::Relative(share) => reach <= share * comparison.difference.abs(),
                Self::Absolute(most) => reach <= most,
            }
    }
}

/// How many runs a comparison makes, and what it reports.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ComparisonOptions {
    /// The runs of each side. `None` means [`COMPARISON_RUNS`].
    pub runs: Option<u64>,
    pub precision: Option<Precision>,
    pub with_table: bool,
    pub with_bands: bool,
}

/// Makes the runs of both sides of a comparison, and reports on them as they come in.
pub struct ComparisonRunner {
    readers: [OutcomeReader; 2],
    /// How many of the outcomes were asked for. They come first; those of the short table follow,
    /// and then each group's.
    asked: usize,
    groups: Vec<String>,
    terms: ComparisonOptions,
    naming: SideNames,
    likeness: Option<GroupLikeness>,
    /// The sides at each draw, if the comparison carries what is not known.
    drawn: Option<DrawnSides>,
}

/// Each outcome's value in each run, by outcome and then run.
type OutcomeValues = Vec<Vec<f64>>;

/// The results so far.
struct Gathered {
    /// The values on each side, for each draw. Without draws there is one entry.
    values: Vec<[OutcomeValues; 2]>,
    /// The uncertain values in those draws, and the runs that each has had.
    sources: Vec<SourceValues>,
    allocation: Allocation,
    summaries: [Option<Summaries>; 2],
    caveats: Caveats,
}

impl ComparisonRunner {
    pub fn new(
        sides: [Arc<Plan>; 2],
        names: &[&str],
        terms: ComparisonOptions,
        naming: SideNames,
    ) -> Result<Self, Error> {
        let likeness = GroupLikeness::of_sides(&sides[0].scenario, &sides[1].scenario);
        let [a, b] = sides.each_ref().map(|plan| plan.scenario.layout());
        let mut groups: Vec<String> = a
            .group_names()
            .into_iter()
            .filter(|name| b.find(name).is_some())
            .map(String::from)
            .collect();
        let mut all: Vec<String> = names.iter().map(|&name| name.into()).collect();
        if !terms.with_table || groups.len() < 2 {
            groups.clear();
        }
        if terms.with_table {
            all.extend(TABLE.map(|(_, name)| name.into()));
            all.extend(groups.iter().map(|group| format!("infections.*.{group}")));
        }
        let [a, b] = sides.map(|plan| -> Result<OutcomeReader, Error> {
            let scenario = &plan.scenario;
            let outcomes = all
                .iter()
                .map(|name| Outcome::parse(name, scenario))
                .collect::<Result<Vec<_>, _>>()?;
            let mut drawn: Vec<&str> = outcomes[..names.len()]
                .iter()
                .map(Outcome::observable)
                .collect();
            drawn.dedup();
            let drawn = terms.with_bands.then(|| {
                Sampler::evenly(
                    scenario,
                    &drawn,
                    scenario.setup.start_time,
                    scenario.setup.end,
                )
            });
            Ok(OutcomeReader::new(plan, outcomes, drawn))
        });
        Ok(Self {
            readers: [a?, b?],
            asked: names.len(),
            groups,
            terms,
            naming,
            likeness,
            drawn: None,
        })
    }

    /// Makes it carry whatever these sides do not know. They must be those that it has the plans of.
    pub fn over_draws(mut self, sides: [ComparedSide; 2]) -> Self {
        self.drawn = DrawnSides::new(sides);
        if let Some(drawn) = &self.drawn {
            // Groups that are alike at the scenario's own values may differ at a draw.
            let is_alike_at = |draw| {
                let scenarios = drawn.scenarios(draw);
                scenarios.is_ok_and(|[a, b]| GroupLikeness::of_sides(&a, &b) == self.likeness)
            };
            self.likeness = self.likeness.filter(|_| (0..2).all(is_alike_at));
        }
        self
    }

    fn is_random(&self) -> bool {
        self.readers.iter().any(OutcomeReader::is_random)
    }

    /// The runs of each side after which it usually stops, and the most that it makes.
    fn limits(&self) -> [u64; 2] {
        match (self.terms.runs, &self.drawn) {
            (Some(runs), _) => [runs; 2],
            (None, None) => COMPARISON_RUNS,
            (None, Some(_)) if self.is_random() => DRAWN_RUNS,
            (None, Some(_)) => [DRAWN_RUNS[0]; 2],
        }
    }

    /// The outcomes, as they are defined for side A.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.readers[0].outcomes[..self.asked]
    }

    /// Warnings of anything that makes the two sides hard to compare, or an outcome's name unclear.
    pub fn warnings(&self) -> Vec<String> {
        let [a, b] = self.readers.each_ref().map(|reader| &reader.plan.scenario);
        let outcomes: Vec<&Outcome> = self.outcomes().iter().collect();
        let mut warnings: Vec<String> = outcomes
            .iter()
            .filter_map(|it| it.doubt().map(String::from))
            .collect();
        warnings.extend(advice::about_sides(a, b, &outcomes));
        if let Some(drawn) = &self.drawn {
            // Sides with the same values of their own may still differ in their ranges.
            warnings.retain(|warning| drawn.are_alike() || warning != advice::SAME_SETUP);
            warnings.extend(advice::about_uncertain_overrides(a));
            let draws = Allocation::of(self.limits()[0], self.is_random()).draws;
            if draws < FEWEST_DRAWS {
                warnings.push(format!(
                    "so few runs reach only {draws} draws, and a 95% range from under {FEWEST_DRAWS} is too narrow; make more"
                ));
            }
        }
        warnings
    }

    /// The runs of both sides together, unless the result is borderline or the precision is met.
    pub fn usual_runs(&self) -> u64 {
        let runs = self.limits()[usize::from(self.terms.precision.is_some())];
        let fewest = match self.drawn {
            Some(_) => Allocation::of(runs, self.is_random()).draws,
            None => 1,
        };
        self.readers
            .iter()
            .map(|reader| if reader.is_random() { runs } else { fewest })
            .sum()
    }

    /// Makes the runs, and gives `report` the results at each look until it returns false. Returns
    /// the last results, which are provisional if the work was cut short.
    pub fn run(
        &self,
        control: JobControl<'_>,
        mut report: impl FnMut(&ComparisonReport) -> bool,
    ) -> Option<ComparisonReport> {
        let mut gathered = Gathered {
            values: Vec::new(),
            sources: Vec::new(),
            allocation: Allocation::default(),
            summaries: self.readers.each_ref().map(|reader| {
                let sampler = reader.drawn.as_ref()?;
                Summaries::new(sampler).ok()
            }),
            caveats: Caveats::default(),
        };
        let mut last: Option<ComparisonReport> = None;
        let mut made = 0;
        for (number, runs) in self.looks().into_iter().enumerate() {
            let finished = match &self.drawn {
                Some(drawn) => self.gather_draws(drawn, runs, &mut gathered, control),
                None => self.gather(made..runs, &mut gathered, control),
            };
            if finished.is_none() {
                return last;
            }
            made = runs;
            let findings = self.findings(&gathered, runs, number, last.as_ref());
            let is_settled = findings
                .comparisons
                .iter()
                .all(|comparison| !comparison.is_provisional());
            if !report(&findings) || is_settled {
                return Some(findings);
            }
            last = Some(findings);
        }
        last
    }

    fn looks(&self) -> Vec<u64> {
        let most = self.limits()[1];
        let [first, usual] = match self.drawn {
            Some(_) => [FIRST_DRAWN_LOOK, DRAWN_RUNS[0]],
            None => [FIRST_LOOK, COMPARISON_RUNS[0]],
        };
        let doublings = |from: u64| (0..40).map(move |power| from << power);
        let early = doublings(first).take_while(|&runs| runs < usual);
        early
            .chain(doublings(usual))
            .take_while(|&runs| runs < most)
            .chain([most])
            .collect()
    }

    /// Roughly how many numbers one run gives.
    fn numbers_per_run(&self) -> usize {
        let reader = &self.readers[0];
        reader.drawn.as_ref().map_or(0, Sampler::values_per_run) + 20 * reader.outcomes.len()
    }

    fn gather(
        &self,
        runs: Range<u64>,
        gathered: &mut Gathered,
        control: JobControl<'_>,
    ) -> Option<()> {
        gathered.values.resize(1, self.no_values());
        for (side, reader) in self.readers.iter().enumerate() {
            let is_smooth = reader.plan.scenario.setup.method == Method::MeanField;
            let varies = reader.is_random() || reader.drawn.is_some() && !is_smooth;
            let runs = runs.start..if varies { runs.end } else { 1 };
            for batch in in_full_batches(runs, self.numbers_per_run()) {
                let readouts = control.each(batch, |run| reader.read(run, control))?;
                let courses = self.take(readouts, [0, side], gathered);
                gathered.summaries[side]
                    .iter_mut()
                    .for_each(|it| it.add(&courses));
            }
        }
        Some(())
    }

    /// Makes the runs that bring each side up to `runs`: at new draws, and further ones at the old.
    fn gather_draws(
        &self,
        drawn: &DrawnSides,
        runs: u64,
        gathered: &mut Gathered,
        control: JobControl<'_>,
    ) -> Option<()> {
        let (before, wanted) = (gathered.allocation, Allocation::of(runs, self.is_random()));
        gathered
            .values
            .resize(wanted.draws as usize, self.no_values());
        let make = |draw: u64| {
            let made = if draw < before.draws {
                before.runs_each
            } else {
                0
            };
            let scenarios = match drawn.scenarios(draw) {
                Ok(scenarios) => scenarios,
                Err(problem) => return Some(Err(problem)),
            };
            let [a, b] = [0, 1].map(|side| {
                let runs = made..wanted.runs_each;
                read_runs(&self.readers[side], &scenarios[side], runs, control)
            });
            Some(Ok([a?, b?]))
        };
        let first = if wanted.runs_each > before.runs_each {
            0
        } else {
            before.draws
        };
        let size = 2 * wanted.runs_each as usize * self.numbers_per_run();
        for batch in in_full_batches(first..wanted.draws, size) {
            let mut courses = [Vec::new(), Vec::new()];
            for (draw, made) in batch.clone().zip(control.quiet().each(batch, make)?) {
                let made = if draw < before.draws {
                    made.ok()
                } else {
                    gathered.caveats.note_draw(made)
                };
                for (side, readouts) in made.into_iter().flatten().enumerate() {
                    courses[side].extend(self.take(readouts, [draw as usize, side], gathered));
                }
            }
            for (summaries, courses) in gathered.summaries.iter_mut().zip(&courses) {
                summaries.iter_mut().for_each(|it| it.add(courses));
            }
        }
        gathered.sources = drawn.sources(wanted.draws);
        gathered.allocation = wanted;
        Some(())
    }

    fn no_values(&self) -> [OutcomeValues; 2] {
        [(); 2].map(|()| vec![Vec::new(); self.readers[0].outcomes.len()])
    }

    /// Adds the outcomes of some runs to those of one draw and side, and returns the runs' courses.
    fn take(
        &self,
        readouts: Vec<RunOutcomes>,
        [draw, side]: [usize; 2],
        gathered: &mut Gathered,
    ) -> Vec<Samples> {
        let mut courses = Vec::new();
        for readout in readouts {
            for (at, measurement) in readout.measurements.into_iter().enumerate() {
                let note = |measurement: Measurement| match at < self.asked {
                    true => gathered.caveats.note(measurement),
                    false => measurement.value,
                };
                let value = measurement.map(note);
                gathered.values[draw][side][at].extend(value);
            }
            courses.push(readout.course);
        }
        courses
    }

    fn compare(&self, gathered: &Gathered, at: usize, look: InterimLook) -> OutcomeComparison {
        let values: Vec<[&[f64]; 2]> = (gathered.values.iter())
            .map(|sides| sides.each_ref().map(|side| &side[at][..]))
            .collect();
        let random = self
            .readers
            .each_ref()
            .map(|reader| reader.outcomes[at].is_random(&reader.plan.scenario));
        let outcome = &self.readers[0].outcomes[at];
        if self.drawn.is_none() {
            return OutcomeComparison::new(outcome, values[0], random, look);
        }
        let is_random = random.contains(&true);
        OutcomeComparison::over_draws(outcome, &values, &gathered.sources, is_random, look)
    }

    /// An outcome's comparison at one look: final if it can be, or else provisional.
    fn judge(&self, gathered: &Gathered, at: usize, runs: u64, number: usize) -> OutcomeComparison {
        let [usual, most] = self.limits();
        let is_last = runs == most;
        let watched = self.compare(gathered, at, InterimLook::provisional(number));
        // However small the error of the simulation is, a range needs its draws.
        let has_draws = self.drawn.is_none() || runs >= DRAWN_RUNS[0];
        match self.terms.precision {
            _ if !watched.has_interval() => self.compare(gathered, at, InterimLook::ONLY),
            Some(precision) if is_last || has_draws && precision.is_met_by(&watched) => {
                watched.settled()
            }
            None if is_last || runs == usual => {
                let plain = self.compare(gathered, at, InterimLook::ONLY);
                let is_sharp = plain.over_draws.as_ref().is_none_or(|it| it.is_sharp);
                if is_last || is_sharp && !plain.is_borderline() {
                    plain
                } else {
                    watched
                }
            }
            _ => watched,
        }
    }

    fn cost_ratios(
        &self,
        gathered: &Gathered,
        comparisons: &[OutcomeComparison],
    ) -> Vec<CostRatio> {
        let totals = (0..self.asked).filter(|&at| comparisons[at].outcome.is_total());
        let (costs, harms): (Vec<usize>, Vec<usize>) =
            totals.partition(|&at| comparisons[at].outcome.is_cost());
        let differences = |at: usize| {
            let [a, b] = &gathered.values[0];
            let pairs = a[at].iter().cycle().zip(b[at].iter().cycle());
            pairs.take(a[at].len().max(b[at].len())).map(|(a, b)| b - a)
        };
        let mut ratios = Vec::new();
        for &cost in &costs {
            for &harm in &harms {
                let runs = differences(cost)
                    .zip(differences(harm))
                    .map(|(cost, harm)| CostAndHarm { cost, harm });
                let runs: Vec<_> = runs.filter(|run| !(run.cost + run.harm).is_nan()).collect();
                ratios.push(CostRatio::new(
                    &comparisons[cost],
                    &comparisons[harm],
                    &runs,
                ));
            }
        }
        ratios
    }

    fn findings(
        &self,
        gathered: &Gathered,
        runs: u64,
        number: usize,
        before: Option<&ComparisonReport>,
    ) -> ComparisonReport {
        let judge = |at: usize| match before.map(|before| &before.comparisons[at]) {
            Some(settled) if !settled.is_provisional() => settled.clone(),
            _ => self.judge(gathered, at, runs, number),
        };
        let comparisons: Vec<OutcomeComparison> = (0..self.asked).map(judge).collect();
        let looks = comparisons
            .iter()
            .filter(|comparison| comparison.is_random)
            .map(|comparison| comparison.look);
        let look = looks
            .min_by(|a, b| a.error.total_cmp(&b.error))
            .unwrap_or(InterimLook::ONLY);
        let drawn = self.readers[0].drawn.as_ref();
        ComparisonReport {
            naming: self.naming.clone(),
            likeness: self.likeness,
            ratios: self.cost_ratios(gathered, &comparisons),
            table: if self.terms.with_table {
                self.table(gathered, look)
            } else {
                Vec::new()
            },
            comparisons,
            times: drawn
                .map(|sampler| sampler.times.clone())
                .unwrap_or_default(),
            drawn: drawn
                .iter()
                .flat_map(|sampler| &sampler.observables)
                .map(|observable| observable.name.clone())
                .collect(),
            bands: gathered.summaries.each_ref().map(|side| {
                side.as_ref()
                    .map(Summaries::by_observable)
                    .unwrap_or_default()
            }),
            caveats: gathered.caveats.clone(),
        }
    }

    fn table(&self, gathered: &Gathered, look: InterimLook) -> Vec<ComparisonRow> {
        let row = |label: String, at: usize, look: InterimLook| ComparisonRow {
            label,
            comparison: self
                .naming
                .oriented(self.compare(gathered, self.asked + at, look)),
        };
        let mut rows: Vec<ComparisonRow> = TABLE
            .iter()
            .enumerate()
            .map(|(at, (label, _))| row((*label).into(), at, look))
            .collect();
        // The groups that are reported were picked for being the extremes of many, so their
        // intervals are widened for that.
        let among_groups = InterimLook {
            error: look.error / self.groups.len() as f64,
            ..look
        };
        let of_group = |(at, group): (usize, &String)| {
            row(
                format!("infections in {group}"),
                TABLE.len() + at,
                among_groups,
            )
        };
        let mut by_group: Vec<ComparisonRow> =
            self.groups.iter().enumerate().map(of_group).collect();
        by_group.sort_by(|a, b| a.comparison.difference.total_cmp(&b.comparison.difference));
        rows.extend(by_group.pop());
        rows.extend(by_group.into_iter().next());
        rows
    }
}
