//! The one loop that makes a comparison's runs, for the command line, the workbench and the library.
//!
//! It looks at the results after fixed numbers of runs, so they never depend on the threads. An
//! interval that is watched as it narrows would leave out the truth too often. So each look before
//! the last gets only a small share of the 5% that may be wrong.

use std::ops::Range;
use std::sync::Arc;

use super::likeness::GroupLikeness;
use super::{ComparisonReport, ComparisonRow, InterimLook, OutcomeComparison, SideNames};
use crate::analysis::{
    Caveats, JobControl, Outcome, OutcomeReader, Sampler, Summaries, in_full_batches,
};
use crate::engine::Plan;
use crate::scenario::{Error, Method, Problem};

/// The usual number of runs of each side, and the number that is made if the result is then
/// borderline.
pub const COMPARISON_RUNS: [u64; 2] = [1000, 4000];
const FIRST_LOOK: u64 = 10;

/// The outcomes of the short table, with their labels.
const TABLE: [(&str, &str); 4] = [
    ("peak infected", "peak:infected"),
    ("infections in all", "infections"),
    ("infected at the end", "infected"),
    ("extinction", "extinction"),
];

/// The precision at which a comparison may stop: how far its interval may reach to each side.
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
        let reach = (comparison.interval[1] - comparison.interval[0]) / 2.0;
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
}

/// One side's results so far.
struct SideResults {
    /// Each outcome's value in each run, by outcome and then run.
    values: Vec<Vec<f64>>,
    summaries: Option<Summaries>,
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
        })
    }

    /// The outcomes, as they are defined for side A.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.readers[0].outcomes[..self.asked]
    }

    /// The runs of both sides together, unless the result is borderline or the precision is met.
    pub fn usual_runs(&self) -> u64 {
        let runs = self
            .terms
            .runs
            .unwrap_or(COMPARISON_RUNS[usize::from(self.terms.precision.is_some())]);
        self.readers
            .iter()
            .map(|reader| if reader.is_random() { runs } else { 1 })
            .sum()
    }

    /// Makes the runs, and gives `report` the results at each look until it returns false. Returns
    /// the last results, which are provisional if the work was cut short.
    pub fn run(
        &self,
        control: JobControl<'_>,
        mut report: impl FnMut(&ComparisonReport) -> bool,
    ) -> Option<ComparisonReport> {
        let mut gathered = self.readers.each_ref().map(|reader| SideResults {
            values: vec![Vec::new(); reader.outcomes.len()],
            summaries: reader
                .drawn
                .as_ref()
                .and_then(|sampler| Summaries::new(sampler).ok()),
        });
        let mut caveats = Caveats::default();
        let mut last: Option<ComparisonReport> = None;
        let mut made = 0;
        for (number, runs) in self.looks().into_iter().enumerate() {
            for (reader, gathered) in self.readers.iter().zip(&mut gathered) {
                if self
                    .gather(reader, made..runs, gathered, &mut caveats, control)
                    .is_none()
                {
                    return last;
                }
            }
            made = runs;
            let findings = self.findings(&gathered, runs, number, last.as_ref(), &caveats);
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
        let most = self.terms.runs.unwrap_or(COMPARISON_RUNS[1]);
        let doublings = |from: u64| (0..40).map(move |power| from << power);
        let early = doublings(FIRST_LOOK).take_while(|&runs| runs < COMPARISON_RUNS[0]);
        early
            .chain(doublings(COMPARISON_RUNS[0]))
            .take_while(|&runs| runs < most)
            .chain([most])
            .collect()
    }

    fn gather(
        &self,
        reader: &OutcomeReader,
        runs: Range<u64>,
        gathered: &mut SideResults,
        caveats: &mut Caveats,
        control: JobControl<'_>,
    ) -> Option<()> {
        let is_smooth = reader.plan.scenario.setup.method == Method::MeanField;
        let varies = reader.is_random() || reader.drawn.is_some() && !is_smooth;
        let runs = if varies { runs } else { runs.start..1 };
        let size =
            reader.drawn.as_ref().map_or(0, Sampler::values_per_run) + 20 * reader.outcomes.len();
        for batch in in_full_batches(runs, size) {
            let mut courses = Vec::new();
            for readout in control.each(batch, |run| reader.read(run, control))? {
                for (at, measurement) in readout.measurements.into_iter().enumerate() {
                    let note = |measurement| {
                        if at < self.asked {
                            caveats.note(measurement)
                        } else {
                            Caveats::default().note(measurement)
                        }
                    };
                    gathered.values[at].extend(measurement.map(note));
                }
                courses.push(readout.course);
            }
            if let Some(summaries) = &mut gathered.summaries {
                summaries.add(&courses);
            }
        }
        Some(())
    }

    fn compare(
        &self,
        gathered: &[SideResults; 2],
        at: usize,
        look: InterimLook,
    ) -> OutcomeComparison {
        let values = gathered.each_ref().map(|side| &side.values[at][..]);
        let random = self
            .readers
            .each_ref()
            .map(|reader| reader.outcomes[at].is_random(&reader.plan.scenario));
        OutcomeComparison::new(&self.readers[0].outcomes[at], values, random, look)
    }

    /// An outcome's comparison at one look: final if it can be, or else provisional.
    fn judge(
        &self,
        gathered: &[SideResults; 2],
        at: usize,
        runs: u64,
        number: usize,
    ) -> OutcomeComparison {
        let is_last = runs == self.terms.runs.unwrap_or(COMPARISON_RUNS[1]);
        let watched = self.compare(gathered, at, InterimLook::provisional(number));
        match self.terms.precision {
            _ if !watched.is_random => self.compare(gathered, at, InterimLook::ONLY),
            Some(precision) if is_last || precision.is_met_by(&watched) => watched.settled(),
            None if is_last || self.terms.runs.is_none() && runs == COMPARISON_RUNS[0] => {
                let plain = self.compare(gathered, at, InterimLook::ONLY);
                if is_last || !plain.is_borderline() {
                    plain
                } else {
                    watched
                }
            }
            _ => watched,
        }
    }

    fn findings(
        &self,
        gathered: &[SideResults; 2],
        runs: u64,
        number: usize,
        before: Option<&ComparisonReport>,
        caveats: &Caveats,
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
            bands: gathered.each_ref().map(|side| {
                side.summaries
                    .as_ref()
                    .map(Summaries::by_observable)
                    .unwrap_or_default()
            }),
            caveats: caveats.clone(),
        }
    }

    fn table(&self, gathered: &[SideResults; 2], look: InterimLook) -> Vec<ComparisonRow> {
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
