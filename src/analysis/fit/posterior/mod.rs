//! The posterior of a scenario's uncertain paths, given data and targets.
//!
//! `model` gives the likelihood at any point, through `filter`. `sampler` draws from the posterior,
//! first roughly, so that `choice` can decide how the model is to be run. `review` judges the result.

mod choice;
mod filter;
mod model;
mod proposal;
mod review;
mod sampler;
mod weights;

use self::model::{LikelihoodMethod, PosteriorModel};
use self::sampler::{Sample, SmcSampler};
use super::likelihood::Likelihood;
use super::observed::ObservedSeries;
use super::request::PosteriorFindings;
use super::space::{FreePath, ParameterSpace};
use super::stochastic::RunForm;
use super::{Deadline, Estimate, FitRequest, FitResult, check_enough_data, rivals};
use crate::analysis::JobControl;
use crate::analysis::statistics::{CENTRAL_95, quantiles_of};
use crate::engine::Simulation;
use crate::scenario::uncertain::{PathDraws, PathPrior, normal_score};
use crate::scenario::{Error, Method, Problem, Scenario};
use crate::tables::DataSet;
use crate::text::{listed, round_to, rounded};

const DRAWS: usize = 1000;
/// The draws where each likelihood takes runs of more than [`FEW_EVENTS`] in all.
const COSTLY_DRAWS: usize = 400;
const FEW_EVENTS: f64 = 5000.0;
const PILOT_DRAWS: usize = 128;
/// With fewer effective draws, each end of a 95% interval rests on two or three.
const FEWEST_EFFECTIVE: f64 = 100.0;
const MOST_PATHS: usize = 100;
/// The runs for each likelihood of a rough posterior that has no mean field to use.
const PILOT_FILTER_RUNS: u64 = 8;

/// A posterior that has been checked, and is ready to be drawn.
pub struct PosteriorFitter {
    model: PosteriorModel,
    data: DataSet,
    /// The method that the user asked for, if any.
    method: Option<Method>,
    /// Whether the priors only stand in for the ranges of free paths.
    has_free_paths: bool,
    /// Anything to warn of that is known beforehand.
    warnings: Vec<String>,
}

/// How the likelihood is to be found, and why.
struct Choice {
    method: LikelihoodMethod,
    reason: &'static str,
    draws: usize,
}

impl PosteriorFitter {
    /// The priors are the scenario's own, unless the request has free paths.
    pub fn new(scenario: &Scenario, request: &FitRequest) -> Result<Self, Error> {
        let priors = match request.free.is_empty() {
            true => scenario.uncertainty.priors.clone(),
            false => (FreePath::parse_all(&request.free, &scenario.setup)?.iter())
                .map(|free| free.vague_prior(&scenario.setup))
                .collect::<Result<_, _>>()?,
        };
        if priors.is_empty() {
            let fix = "name a path with --free (in the workbench, :fit PATH), or give the scenario a \
                       prior, as in uncertain: {\"disease.recovery\": Uniform(low: 0.5, high: 2)}";
            return Err(Problem::new("there is no path to fit", fix).into());
        } else if priors.len() > MOST_PATHS {
            let cause = format!(
                "{} uncertain paths are past the limit of {MOST_PATHS} for a fit",
                priors.len()
            );
            return Err(Problem::new(cause, "name the paths to fit with --free").into());
        }
        let likelihood = Likelihood::new(
            &request.data,
            request.parsed_targets(scenario)?,
            request.errors,
            scenario,
            0,
        )?;
        check_enough_data(request.free.len(), likelihood.len())?;
        Ok(Self {
            warnings: about_held_paths(scenario, priors.iter().map(|it| it.path.as_str()))
                .into_iter()
                .collect(),
            model: PosteriorModel::new(scenario, priors, likelihood),
            data: request.data.clone(),
            method: request.method,
            has_free_paths: !request.free.is_empty(),
        })
    }

    pub fn run(
        mut self,
        deadline: &Deadline,
        control: JobControl<'_>,
        watch: &(dyn Fn(&FitResult) + Sync),
    ) -> Result<FitResult, Error> {
        self.check_rivals(control)?;
        let too_early = || deadline.stopped("before its first draws", "make the model smaller");
        let choice = self.choose(control, watch)?.ok_or_else(too_early)?;
        let sample = self
            .sample(choice.method, choice.draws, control, watch)?
            .ok_or_else(too_early)?;
        let mut fitted = self.findings(&sample, choice.method);
        fitted.report = self.model.goodness(&sample);
        fitted.report.push(self.method_in_words(&choice, &sample));
        fitted.failure = if (control.cancelled)() && !is_finished(&sample) {
            let or_else = if choice.method.is_mean_field() {
                "fit fewer paths"
            } else {
                "make the model smaller"
            };
            Some(deadline.stopped(
                "before the draws reached the posterior, so these ranges are too wide",
                or_else,
            ))
        } else {
            self.model
                .unexplained(&sample)
                .or_else(|| too_few_draws(&sample))
        };
        fitted.warnings = self.warnings(&sample, choice.method, fitted.failure.is_none());
        if choice.method.is_mean_field() {
            fitted.plain_values = self.plain_values(&sample, &fitted.estimates, control);
        }
        Ok(fitted)
    }

    fn scenario(&self) -> &Scenario {
        &self.model.space.scenario
    }

    /// An error if another reading of the data fits the mean field far better.
    fn check_rivals(&self, control: JobControl<'_>) -> Result<(), Problem> {
        let range =
            |it: &PathPrior| format!("{}={}:{}", it.path, it.prior.ends[0], it.prior.ends[1]);
        let free: Vec<String> = self.model.priors.iter().map(range).collect();
        match ParameterSpace::new(self.scenario(), &free) {
            Ok(space) => rivals::check(&space, &self.data, control),
            Err(_) => Ok(()),
        }
    }

    fn sample(
        &self,
        method: LikelihoodMethod,
        draws: usize,
        control: JobControl<'_>,
        watch: &(dyn Fn(&FitResult) + Sync),
    ) -> Result<Option<Sample>, Problem> {
        let is_pilot = draws == PILOT_DRAWS;
        let sampler = SmcSampler {
            evaluate: &|scores, number| self.model.evaluate(scores, number, method, control),
            dimensions: self.model.dimensions(),
            draws,
            is_pilot,
            seed: self.scenario().setup.seed ^ u64::from(is_pilot) << 63,
            control: if is_pilot { control.quiet() } else { control },
        };
        sampler.run(&|sample| {
            if !is_pilot {
                watch(&self.findings(sample, method));
            }
        })
    }

    /// Decides how to find the likelihood. `None` if it was cancelled.
    fn choose(
        &mut self,
        control: JobControl<'_>,
        watch: &(dyn Fn(&FitResult) + Sync),
    ) -> Result<Option<Choice>, Problem> {
        let smooth = |reason| Choice {
            method: LikelihoodMethod::MEAN_FIELD,
            reason,
            draws: DRAWS,
        };
        if self.method == Some(Method::MeanField) {
            return Ok(Some(smooth(
                "as asked; it ignores the chance in the epidemic itself",
            )));
        }
        let has_mean_field = !self.scenario().setup.model.concurrency.is_on;
        let mut rough = LikelihoodMethod::MEAN_FIELD;
        if !has_mean_field {
            rough.form = RunForm::as_written(Method::Exact);
            rough.runs = if self.model.data.is_empty() {
                1
            } else {
                PILOT_FILTER_RUNS
            };
            for target in &mut self.model.likelihood.targets {
                target.assume_sd_of_at_least(target.value.abs() / 10.0);
            }
        }
        let Some(pilot) = self.sample(rough, PILOT_DRAWS, control, watch)? else {
            return Ok(None);
        };
        let (centre, quiet) = (pilot.central(), control.quiet());
        let simulator = has_mean_field
            .then(|| self.model.simulator(centre, quiet))
            .flatten();
        let mut form = simulator
            .as_ref()
            .map_or(RunForm::as_written(Method::Exact), |it| it.form);
        let reason = if let Some(method) = self.method {
            form.method = method;
            "as asked"
        } else if !has_mean_field {
            "since concurrent partnerships have no mean field"
        } else if simulator.and_then(|it| self.model.chance_matters(centre, &it, quiet))
            != Some(false)
        {
            "since chance in the epidemic matters beside the errors"
        } else if self.model.likelihood.knows_its_errors() {
            return Ok(Some(smooth(
                "since chance in the epidemic is small beside the errors",
            )));
        } else {
            return Ok(Some(smooth(
                "since no error is stated that chance could be set against",
            )));
        };
        self.model.loosen_targets(centre, form, quiet);
        let mut run =
            Simulation::among_settings(&form.plan(&self.model.scenario(&centre.scores)?), 0);
        run.run_to(self.scenario().setup.end, control.cancelled);
        self.warnings.extend(run.caution());
        Ok(self
            .model
            .with_enough_runs(centre, form, quiet)
            .map(|method| Choice {
                method,
                reason,
                draws: if method.runs as f64 * run.state().events < FEW_EVENTS {
                    DRAWS
                } else {
                    COSTLY_DRAWS
                },
            }))
    }

    /// The estimates and draws that a sample gives.
    fn findings(&self, sample: &Sample, method: LikelihoodMethod) -> FitResult {
        let model = &self.model;
        let points: Vec<Vec<f64>> = sample
            .draws
            .iter()
            .map(|it| model.values(&it.scores))
            .collect();
        let mut fitted = FitResult::default();
        for (axis, unknown) in model.space.unknowns.iter().enumerate() {
            let printed = |value: f64| unknown.allowed(round_to(value, 6));
            let values = points.iter().map(|point| printed(point[axis]));
            let [low, value, high] = quantiles_of(values.clone(), CENTRAL_95).map(printed);
            fitted.estimates.push(Estimate {
                path: unknown.path.clone(),
                value,
                interval: [low, high],
            });
            fitted.draws.push(PathDraws {
                path: unknown.path.clone(),
                values: values.collect(),
            });
        }
        let courses = (sample.draws.iter()).map(|it| {
            (
                it.evaluation.prediction.levels.clone(),
                model.sizes(&it.scores),
            )
        });
        fitted.posterior = Some(PosteriorFindings {
            priors: model.priors.clone(),
            likelihood: if method.is_mean_field() {
                "the mean field"
            } else {
                "the stochastic model"
            },
            effective_draws: sample.effective_draws(),
            observed: ObservedSeries::all(
                &model.likelihood,
                &courses.collect::<Vec<_>>(),
                self.scenario().setup.seed,
            ),
            work_left: sample.work_left,
        });
        fitted
    }

    fn method_in_words(&self, choice: &Choice, sample: &Sample) -> String {
        let LikelihoodMethod { form, runs } = choice.method;
        let runs = format!(
            "{runs} {} run{}",
            form.method.label(),
            if runs == 1 { "" } else { "s" }
        );
        let likelihood = match choice.method.is_mean_field() {
            true => "the mean field's".into(),
            false if self.model.data.is_empty() => {
                format!("the stochastic model's, from {runs} at each draw")
            }
            false => format!("the stochastic model's, by a particle filter of {runs}"),
        };
        let what = if sample.power < 1.0 {
            "draws so far"
        } else {
            "posterior"
        };
        format!(
            "{what}: median and central 95% of {} draws, worth {:.0} effective draws; likelihood: \
             {likelihood}, {}",
            sample.draws.len(),
            sample.effective_draws(),
            choice.reason
        )
    }

    fn warnings(
        &self,
        sample: &Sample,
        method: LikelihoodMethod,
        is_complete: bool,
    ) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        if let Some(first) = sample.caveats.stopped() {
            let counts = sample.caveats.warnings().into_iter();
            warnings.extend(counts.map(|count| format!("{count}; the first: {}", first.cause)));
        }
        if is_complete {
            warnings.extend(self.model.poor_fit(sample));
        }
        if sample.power == 1.0 {
            warnings.extend(self.model.about_priors(sample));
        }
        if self.has_free_paths {
            let prior = |it: &PathPrior| format!("`{}` is {}", it.path, it.prior.in_words());
            warnings.push(format!(
                "with no mean field to maximise, this is a posterior, under which {}; to choose the \
                 priors, put them in `uncertain` and name no free path",
                listed(self.model.priors.iter().map(prior), "and")
            ));
        }
        if !method.is_mean_field() && method.runs >= choice::MOST_RUNS {
            warnings.push(
                "few runs come near the data, so the likelihood is noisy and the intervals may be too narrow".into(),
            );
        }
        let assumed = self
            .model
            .likelihood
            .targets
            .iter()
            .filter(|it| !it.has_own_sd);
        warnings.extend(assumed.map(|target| {
            let (name, sd) = (&target.outcome.name, rounded(target.sd, 3));
            format!(
                "the target for `{name}` was given an sd of {sd}, and the intervals rest on that; to \
                 set your own, write it as {name}={}+-{sd}",
                target.value
            )
        }));
        warnings
    }

    /// The values for a plain run, if the medians will not do. Each path's own median can lie off a
    /// curved ridge that all the draws are on, and the most central draw then serves.
    fn plain_values(
        &self,
        sample: &Sample,
        medians: &[Estimate],
        control: JobControl<'_>,
    ) -> Option<Vec<f64>> {
        let central = &sample.central().scores;
        let mut scores = central.clone();
        for ((score, median), it) in scores.iter_mut().zip(medians).zip(&self.model.priors) {
            *score = normal_score(it.prior.share(median.value));
        }
        let at_medians = self
            .model
            .evaluate(&scores, 0, LikelihoodMethod::MEAN_FIELD, control)?;
        let all = sample.draws.iter().map(|it| it.evaluation.ln_likelihood);
        let [poor] = quantiles_of(all, [0.025]);
        let is_off = at_medians
            .ok()
            .is_none_or(|it| it.ln_likelihood < poor - 1.0);
        is_off.then(|| {
            self.model
                .values(central)
                .into_iter()
                .map(|it| round_to(it, 6))
                .collect()
        })
    }
}

fn is_finished(sample: &Sample) -> bool {
    too_few_draws(sample).is_none()
}

fn too_few_draws(sample: &Sample) -> Option<Problem> {
    let fix = "narrow the priors, fit fewer paths, or allow the data or targets wider errors";
    if sample.power < 1.0 {
        return Some(Problem::new("the draws did not reach the posterior", fix));
    }
    let effective = sample.effective_draws();
    (effective < FEWEST_EFFECTIVE).then(|| {
        let cause = format!(
            "the posterior has only {effective:.0} effective draws, and needs {FEWEST_EFFECTIVE}"
        );
        Problem::new(cause, fix)
    })
}

/// A warning if some uncertain paths are not among those that are `fitted`.
pub(super) fn about_held_paths<'a>(
    scenario: &Scenario,
    fitted: impl Iterator<Item = &'a str>,
) -> Option<String> {
    let fitted: Vec<&str> = fitted.collect();
    let space = crate::scenario::uncertain::UncertainSpace::of(scenario);
    let held = space
        .unknowns
        .iter()
        .filter(|it| !fitted.contains(&it.path.as_str()));
    let mut names: Vec<String> = held.map(|it| format!("`{}`", it.source())).collect();
    names.dedup();
    (!names.is_empty()).then(|| {
        format!(
            "the fit takes {} as known, though uncertain; to learn them all together, give each a \
             range in `uncertain` and name no free path",
            listed(names, "and")
        )
    })
}
