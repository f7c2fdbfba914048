//! Keeping the background work in step with the panes on screen.

use std::sync::Arc;

use super::questions;
use crate::analysis::{EarlyGrowth, Naming, Threshold};
use crate::engine::{Plan, Simulation};

use crate::playback::studies::{self, ChartSource, ForecastStart};
use crate::playback::{NamedScenario, Task, TrackedQuantity, Tracking};
use crate::scenario::{Error, Method, Scenario};
use crate::tui::panes;
use crate::tui::state::{App, Baseline, ChartKey, CurrentSetupKey, Forecast, Headline, Study};

impl App {
    /// Starts the work that the panes on screen need, and stops the rest.
    pub fn plan_studies(&mut self) {
        let needed: Vec<Study> = self
            .screen
            .places
            .iter()
            .flat_map(|place| panes::descriptor(place.pane).studies)
            .copied()
            .collect();
        self.plan_tracking(needed.contains(&Study::People));
        self.plan_headline();
        for (study, task) in self.studies.tasks() {
            if study.is_some_and(|study| !needed.contains(&study)) {
                task.cancel();
            }
        }
        let key = self.studies.question_key(self.workspace.revision);
        for study in needed {
            let plan = self.playhead.plan.clone();
            let asked = self.studies.asked.clone();
            match study {
                Study::People => {}
                Study::Charts => self.plan_charts(),
                Study::Distributions => {
                    self.studies
                        .distributions
                        .request(key.clone(), move |reporter| {
                            studies::distributions(
                                &plan,
                                &questions::of_distributions(&asked, &plan.scenario).ok()?,
                                reporter,
                            )
                        })
                }
                Study::Sweep if asked.sweep.is_none() => {}
                Study::Sweep => self.studies.sweep.request(key.clone(), move |reporter| {
                    studies::sweep(
                        reporter.unless_failed(questions::sweep(&asked, &plan.scenario))?,
                        reporter,
                    )
                }),
                Study::Sensitivity => {
                    self.studies
                        .sensitivity
                        .request(key.clone(), move |reporter| {
                            let sensitivity = reporter
                                .unless_failed(questions::sensitivity(&asked, &plan.scenario))?;
                            reporter
                                .unless_failed(sensitivity.run(reporter.control, |found| {
                                    reporter.report(Ok(found.clone()))
                                }))
                                .map(drop)
                        })
                }
                Study::Comparison => {
                    let baseline = self.studies.baseline.clone();
                    self.studies.versus.request(key.clone(), move |reporter| {
                        let (sides, naming) = reporter.unless_failed(sides(baseline, plan))?;
                        studies::versus(&sides, asked.outcome(), naming, reporter)
                    });
                }
            }
        }
    }

    /// Takes the studies' new results. Returns whether there were any.
    pub fn collect(&mut self) -> bool {
        let mut changed = false;
        for (_, task) in self.studies.tasks() {
            changed |= task.collect();
        }
        let landed = self.land_fit();
        self.report(landed);
        self.refresh();
        changed
    }

    /// Waits for all the work, where there is no user to keep waiting.
    pub fn finish_studies(&mut self) {
        loop {
            self.finish_seeking();
            if !self.studies.is_busy() || self.studies.wakes.recv().is_err() {
                return;
            }
            self.collect();
        }
    }

    /// Has the simulation thread keep what the charts need. Once asked for, people stay followed.
    fn plan_tracking(&mut self, wants_people: bool) {
        let mut tracked = TrackedQuantity::trends().to_vec();
        let wanted = self.plotted().into_iter().chain(self.routes());
        for quantity in wanted {
            if !tracked.contains(&quantity) {
                tracked.push(quantity);
            }
        }
        let tracking = Tracking {
            tracked: tracked.into(),
            people: wants_people || self.playhead.tracking.people,
        };
        if tracking != self.playhead.tracking {
            self.playhead.tracking = tracking;
            self.playhead.send(self.now(), self.playhead.mode);
        }
    }

    fn plan_headline(&mut self) {
        let key = CurrentSetupKey {
            revision: self.present.revision,
            edits_made: self.present.edits_made,
        };
        let setup = self.setup().clone();
        let plan = self.playhead.plan.clone();
        let now = self.now();
        self.studies.headline.request(key, move |reporter| {
            Threshold::applies_to(&setup.model).ok()?;
            let phase = plan.phase_at(now);
            let start = Simulation::new(&plan, 0).state().clone();
            let threshold =
                Threshold::of(&plan.scenario, &phase.chain, &start, reporter.control)?.ok()?;
            let present = Scenario {
                setup,
                timeline: Vec::new(),
                edits: Vec::new(),
                ..plan.scenario.clone()
            };
            let early_growth = threshold
                .no_equilibrium
                .and_then(|_| EarlyGrowth::of(&present, reporter.control));
            reporter.report(Headline {
                threshold,
                early_growth,
            });
            Some(())
        });
    }

    pub(super) fn charted(&self) -> ChartSource {
        ChartSource {
            plan: self.playhead.plan.clone(),
            tracked: self.playhead.tracking.tracked.clone(),
            end: self.horizon(),
        }
    }

    fn plan_charts(&mut self) {
        let charted = self.charted();
        let key = ChartKey {
            revision: self.workspace.revision,
            end: charted.end,
            tracked: charted.tracked.clone(),
            forecast: None,
        };
        self.plan_bands(key.clone(), charted.clone());
        if self.studies.show_mean_field || !self.scenario().data.is_empty() {
            let charted = charted.clone();
            self.studies
                .mean_field
                .request(key.clone(), move |reporter| {
                    charted
                        .mean_field_trajectory(reporter.control)
                        .map(|trajectory| reporter.report(trajectory))
                });
        } else {
            self.studies.mean_field.cancel();
        }
        let branches: Vec<NamedScenario> = self.workspace.other_branches().cloned().collect();
        if branches.is_empty() {
            self.studies.branches.cancel();
            return;
        }
        self.studies.branches.request(key, move |reporter| {
            let mut trajectories = Vec::new();
            for branch in branches {
                trajectories.push((
                    branch.name,
                    charted.of(&branch.scenario).trajectory(reporter.control)?,
                ));
                reporter.report(trajectories.clone());
            }
            Some(())
        });
    }

    fn plan_bands(&mut self, key: ChartKey, charted: ChartSource) {
        let shown = &self.playhead.shown;
        let is_settled = !self.playhead.is_seeking();
        let studies = &mut self.studies;
        if !studies.show_bands || charted.plan.scenario.setup.method == Method::MeanField {
            return studies.bands.cancel();
        } else if studies.forecast.is_some() && !is_settled {
            return;
        }
        // A forecast moves with a pause or an edit. While playing it stays, so the run can be seen against it.
        if let Some(forecast) = &mut studies.forecast
            && (forecast.revision != key.revision || !self.playhead.is_playing())
        {
            *forecast = Forecast {
                revision: key.revision,
                time: shown.moment.time,
            };
        }
        let onset = studies.forecast.map(|forecast| ForecastStart {
            time: forecast.time,
            resumable: shown
                .resumable
                .clone()
                .filter(|run| run.time() == forecast.time),
        });
        studies.bands.request(
            ChartKey {
                forecast: studies.forecast,
                ..key
            },
            move |reporter| charted.bands(onset, reporter),
        );
    }
}

/// The reference and then the subject, both run for as long as what is on screen.
fn sides(baseline: Baseline, on_screen: Arc<Plan>) -> Result<([Arc<Plan>; 2], Naming), Error> {
    let setup = on_screen.scenario.setup.clone();
    let planned = |named: &NamedScenario| {
        let mut scenario = Scenario::clone(&named.scenario);
        scenario
            .set_all([
                ("time.end", setup.end.into()),
                ("time.sample_every", setup.sample_every.into()),
            ])
            .map(|()| Plan::new(&scenario))
    };
    let naming = |subject: String, reference: String| Naming {
        subject,
        reference,
        subject_is_a: false,
    };
    Ok(match baseline {
        Baseline::Random => {
            let naming = Naming::of_preference(&on_screen.scenario, false);
            (
                [Plan::new(&on_screen.under_random_mixing()?), on_screen],
                naming,
            )
        }
        Baseline::Pinned(pinned) => (
            [planned(&pinned)?, on_screen],
            naming("this setup".into(), pinned.name),
        ),
        Baseline::Branches([first, second]) => (
            [planned(&first)?, planned(&second)?],
            naming(format!("the branch {}", second.name), first.name),
        ),
    })
}
