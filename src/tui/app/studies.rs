//! What the user has asked to know, and keeping the background work in step with it.

use crossbeam_channel::{Receiver, Sender, bounded};

use super::App;
use crate::analysis::{Outcome, Sweep, Target, Threshold, Variation};
use crate::model::{Chain, GroupId, Observable};
use crate::playback::studies::{self, Bands, Distributions, Questions, Swept, Versus};
use crate::playback::{Background, Series};
use crate::scenario::{Error, Method, Pane, Problem, Scenario, View, select};
use crate::text::{exact, round_to, split_around};

/// Side A of a comparison.
pub enum Baseline {
    /// Whatever is on screen, under random mixing.
    Random,
    Pinned(String, Scenario),
}

/// The questions as typed, so that they can be put to any scenario.
#[derive(Clone, Debug, Default)]
struct Asked {
    reach: Option<String>,
    at: Option<f64>,
    partners: Option<String>,
    outcome: Option<String>,
    sweep: Option<String>,
}

pub struct Studies {
    pub wakes: Receiver<()>,
    wake: Sender<()>,
    pub show_bands: bool,
    pub show_mean_field: bool,
    /// The revision and time that a forecast starts from.
    pub forecast: Option<(u64, f64)>,
    pub baseline: Baseline,
    /// Counts changes of baseline.
    pins: u64,
    /// Side A as a scenario, or why there is none, with the revision and pin it is for.
    pub side_a: Option<(Result<Scenario, Error>, (u64, u64))>,
    asked: Asked,
    pub threshold: Background<Threshold>,
    pub bands: Background<Bands>,
    pub mean_field: Background<Series>,
    pub ghost: Background<Series>,
    pub distributions: Background<Distributions>,
    pub versus: Background<Result<Versus, String>>,
    pub sweep: Background<Result<Swept, String>>,
}

impl Studies {
    pub(super) fn new() -> Self {
        let (wake, wakes) = bounded(1);
        Self::listening(wake, wakes)
    }

    fn listening(wake: Sender<()>, wakes: Receiver<()>) -> Self {
        Self {
            show_bands: true,
            show_mean_field: false,
            forecast: None,
            baseline: Baseline::Random,
            pins: 0,
            side_a: None,
            asked: Asked::default(),
            threshold: Background::new(&wake),
            bands: Background::new(&wake),
            mean_field: Background::new(&wake),
            ghost: Background::new(&wake),
            distributions: Background::new(&wake),
            versus: Background::new(&wake),
            sweep: Background::new(&wake),
            wake,
            wakes,
        }
    }

    /// Drops the results and questions of another scenario, but keeps A and the overlays.
    pub(super) fn forget(&mut self) {
        let old = std::mem::replace(self, Self::listening(self.wake.clone(), self.wakes.clone()));
        self.baseline = old.baseline;
        self.show_bands = old.show_bands;
        self.show_mean_field = old.show_mean_field;
    }

    /// Returns whether anything changed.
    pub fn collect(&mut self) -> bool {
        let courses = self.mean_field.collect() | self.ghost.collect();
        courses
            | self.threshold.collect()
            | self.bands.collect()
            | self.distributions.collect()
            | self.versus.collect()
            | self.sweep.collect()
    }

    pub fn is_busy(&self) -> bool {
        let courses = self.mean_field.is_busy() || self.ghost.is_busy() || self.threshold.is_busy();
        courses
            || self.bands.is_busy()
            || self.distributions.is_busy()
            || self.versus.is_busy()
            || self.sweep.is_busy()
    }

    /// Waits for all the work.
    pub fn finish(&mut self) {
        while self.is_busy() && self.wakes.recv().is_ok() {
            self.collect();
        }
    }
}

impl App {
    /// Starts the work that the panes on screen need, and stops the rest.
    pub fn plan_studies(&mut self) {
        let showing = |panes: &[Pane]| self.screen.shows(panes);
        let charts = showing(&[
            Pane::Infected,
            Pane::Incidence,
            Pane::PairsChart,
            Pane::SinglesChart,
        ]);
        let spreads = showing(&[
            Pane::Partners,
            Pane::Reach,
            Pane::Histogram,
            Pane::Odds,
            Pane::PairMean,
            Pane::PairSd,
            Pane::PairCv,
        ]);
        let compares = showing(&[Pane::Versus, Pane::Verdict, Pane::MixingChange]);
        let sweeps = showing(&[Pane::Sweep]);
        let (setup, key) = self.present.clone();
        self.studies
            .threshold
            .want(Some(format!("{key:?}")), move |reporter| {
                Threshold::of(
                    &Chain::new(setup.model.clone()),
                    &setup.initial_state(),
                    reporter.control,
                )
                .map(|found| reporter.report(found))
            });
        self.plan_charts(charts);
        self.plan_comparison(compares);
        let plan = self.transport.plan.clone();
        let asked = self.studies.asked.clone();
        let revision = self.revision;
        let key =
            spreads.then(|| format!("{revision} {:?}", (&asked.reach, asked.at, &asked.partners)));
        self.studies.distributions.want(key, move |reporter| {
            studies::distributions(&plan, &asked.questions(&plan.scenario).ok()?, reporter)
        });
        let plan = self.transport.plan.clone();
        let asked = self.studies.asked.clone();
        let key = asked
            .sweep
            .as_ref()
            .filter(|_| sweeps)
            .map(|ranges| format!("{revision} {ranges} {:?}", asked.outcome));
        self.studies.sweep.want(key, move |reporter| {
            studies::sweep(
                reporter.unless_failed(asked.sweep(&plan.scenario))?,
                reporter,
            )
        });
    }

    fn plan_comparison(&mut self, showing: bool) {
        let key = (self.revision, self.studies.pins);
        if showing
            && self
                .studies
                .side_a
                .as_ref()
                .is_none_or(|side| side.1 != key)
        {
            self.studies.side_a = Some((self.studies.baseline.against(self.scenario()), key));
        }
        let a = self
            .studies
            .side_a
            .as_ref()
            .filter(|_| showing)
            .map(|side| side.0.clone());
        let plan = self.transport.plan.clone();
        let name = self.studies.asked.outcome().to_string();
        self.studies.versus.want(
            showing.then(|| format!("{key:?} {name}")),
            move |reporter| {
                let side = |scenario: Scenario| {
                    reporter
                        .unless_failed(Outcome::parse(&name, &scenario))
                        .map(|outcome| (scenario, outcome))
                };
                studies::versus(
                    &[
                        side(reporter.unless_failed(a?)?)?,
                        side(plan.scenario.clone())?,
                    ],
                    reporter,
                )
            },
        );
    }

    fn plan_charts(&mut self, showing: bool) {
        let plan = self.transport.plan.clone();
        let revision = self.revision;
        let end = self.horizon();
        let moment = &self.transport.shown.simulation;
        let settled = !self.transport.is_seeking();
        let studies = &mut self.studies;
        // A forecast moves with a pause or an edit. While playing it stays, so the run can be seen against it.
        if let Some(from) = studies
            .forecast
            .as_mut()
            .filter(|from| settled && (from.0 != revision || !self.transport.is_playing()))
        {
            *from = (revision, moment.time());
        }
        if studies.forecast.is_none() || settled {
            let wanted =
                showing && studies.show_bands && plan.scenario.setup.method != Method::MeanField;
            let plan = plan.clone();
            let from = studies.forecast.map(|_| moment.clone());
            let key = wanted.then(|| format!("{revision} {end} {:?}", studies.forecast));
            studies.bands.want(key, move |reporter| {
                studies::bands(&plan, from.as_ref(), end, reporter)
            });
        }
        studies.mean_field.want(
            (showing && studies.show_mean_field).then(|| format!("{revision} {end}")),
            move |reporter| {
                let mut scenario = plan.scenario.clone();
                scenario.set("method", "MeanField").ok()?;
                studies::course(&scenario, end, reporter)
            },
        );
        let ghost = self.ghost.clone().filter(|_| showing);
        studies.ghost.want(
            ghost.as_ref().map(|ghost| ghost.since.to_string()),
            move |reporter| {
                ghost.and_then(|ghost| studies::course(&ghost.scenario, ghost.until, reporter))
            },
        );
    }

    fn show_charts(&mut self) {
        if !self.screen.shows(&[Pane::Infected]) {
            self.choose_view(View::Charts);
        }
    }

    pub(super) fn toggle_bands(&mut self) {
        self.studies.show_bands ^= true;
        self.say(if self.studies.show_bands {
            "Bands are on."
        } else {
            "Bands are off."
        });
    }

    pub(super) fn toggle_forecast(&mut self) {
        self.studies.forecast = self.studies.forecast.xor(Some((self.revision, self.now())));
        self.studies.show_bands = true;
        self.show_charts();
        self.say(match self.studies.forecast {
            _ if self.setup().method == Method::MeanField => {
                "The mean field has one future and no bands; m switches the method."
            }
            Some(_) => {
                "The bands are a forecast from this moment, and move with each pause or edit."
            }
            None => "The bands are runs from the start.",
        });
    }

    pub(super) fn toggle_mean_field(&mut self) {
        self.studies.show_mean_field ^= true;
        self.show_charts();
    }

    pub(super) fn compare_with(&mut self, baseline: Baseline) {
        match baseline {
            Baseline::Random => self.choose_view(View::Compare),
            Baseline::Pinned(..) => {
                self.say("Pinned as A. Edit it or open another scenario as B, then press 7.")
            }
        }
        self.studies.baseline = baseline;
        self.studies.pins = self.studies.pins + 1;
    }

    /// Takes a change to the questions if it makes sense, and turns to one of `views`.
    fn ask(&mut self, views: &[View], change: impl FnOnce(&mut Asked)) -> Result<(), Error> {
        let mut asked = self.studies.asked.clone();
        change(&mut asked);
        match views[0] {
            View::Distributions => asked.questions(self.scenario()).map(drop),
            View::Sweep => asked.sweep(self.scenario()).map(drop),
            _ => Outcome::parse(asked.outcome(), self.scenario()).map(drop),
        }?;
        self.studies.asked = asked;
        if !views.contains(&self.screen.view) && self.screen.view != View::Presenter {
            self.choose_view(views[0]);
        }
        Ok(())
    }

    pub(super) fn ask_reach(&mut self, target: &str) -> Result<(), Error> {
        self.ask(&[View::Distributions], |asked| {
            asked.reach = Some(target.into())
        })
    }

    pub(super) fn ask_partners(&mut self, group: &str) -> Result<(), Error> {
        self.ask(&[View::Distributions], |asked| {
            asked.partners = Some(group.into())
        })
    }

    pub(super) fn ask_at(&mut self, time: f64) -> Result<(), Error> {
        let end = self.scenario().setup.end;
        if time > end {
            return Err(Problem::new(
                format!("{} is past the end", exact(time)),
                format!("give a time up to {}", exact(end)),
            )
            .into());
        }
        self.ask(&[View::Distributions, View::Spread], |asked| {
            asked.at = Some(time)
        })
    }

    pub(super) fn ask_outcome(&mut self, outcome: &str) -> Result<(), Error> {
        self.ask(&[View::Compare, View::Sweep], |asked| {
            asked.outcome = Some(outcome.into())
        })
    }

    pub(super) fn ask_sweep(&mut self, ranges: &str) -> Result<(), Error> {
        self.ask(&[View::Sweep], |asked| asked.sweep = Some(ranges.into()))
    }

    /// A command that sweeps the selected parameter round its present value.
    pub(super) fn suggested_sweep(&self) -> String {
        let range = self.selected_path().ok().and_then(|path| {
            let selection = select(self.setup(), &path).ok()?.swap_remove(0);
            let value = (selection.parameter.get)(self.setup())
                [*selection.indices(self.scenario().layout()).first()?];
            let top = if value > 0.0 && value.is_finite() {
                round_to(2.0 * value, 2)
            } else {
                1.0
            };
            Some(format!(
                "{path}=0:{}:11",
                exact(top.min(selection.parameter.range.bounds().1))
            ))
        });
        format!(
            "sweep {}",
            range
                .or_else(|| self.studies.asked.sweep.clone())
                .unwrap_or_default()
        )
    }
}

impl Baseline {
    /// Side A, run for as long as `b`.
    fn against(&self, b: &Scenario) -> Result<Scenario, Error> {
        let Self::Pinned(_, a) = self else {
            return b.under_random_mixing();
        };
        let mut a = a.clone();
        a.set_all([
            ("time.end", b.setup.end.into()),
            ("time.sample_every", b.setup.sample_every.into()),
        ])
        .map(|()| a)
    }
}

impl Asked {
    fn outcome(&self) -> &str {
        self.outcome.as_deref().unwrap_or("infected")
    }

    /// Unless asked otherwise: the first group's partners, ten times the first infected, and the end.
    fn questions(&self, scenario: &Scenario) -> Result<Questions, Error> {
        let layout = scenario.layout();
        let setup = &scenario.setup;
        let partners = format!(
            "partners.{}",
            self.partners.as_deref().unwrap_or(layout.name(GroupId(0)))
        );
        let tenfold = format!(
            "infected={}",
            (10.0 * setup.start.infected.iter().sum::<f64>()).max(10.0)
        );
        Ok(Questions {
            partners: Observable::parse(&partners, layout)?,
            reach: Target::parse(self.reach.as_ref().unwrap_or(&tenfold), layout)?,
            at: self.at.unwrap_or(setup.end).min(setup.end),
        })
    }

    fn sweep(&self, scenario: &Scenario) -> Result<Sweep, Error> {
        let words = split_around(
            self.sweep.as_deref().unwrap_or(""),
            ' ',
            &scenario.layout().all_names(),
        );
        let variations = words
            .iter()
            .filter(|word| !word.is_empty())
            .map(|word| Variation::parse(word, scenario));
        let sweep = Sweep::new(
            scenario,
            variations.collect::<Result<_, _>>()?,
            vec![self.outcome().into()],
            studies::SWEEP_RUNS,
        )?;
        Ok(sweep.check_drawable().map(|()| sweep)?)
    }
}
