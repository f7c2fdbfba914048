//! What is wrong with a setup's values taken together, though each is in its range.
//!
//! Each problem comes with the top-level field of a file that it should point at.

use super::choices::Method;
use super::{Problem, Setup, limits};
use crate::model::{KindId, MAX_POPULATION, Model, PairingLaw, Preference, Status, Transition};
use crate::text::{exact, rounded};

/// Problems, each with the top-level field of the file that it should point at.
pub type FieldProblems = Vec<(&'static str, Problem)>;

impl Setup {
    /// What is wrong with the values taken together, each with the top-level field to point at.
    pub(super) fn problems(&self) -> FieldProblems {
        let mut problems = self.model_problems();
        let population = self.initial_state().population(&self.model.layout);
        if population > MAX_POPULATION {
            let cause = format!(
                "the start has {} people, past the limit of 1e12",
                exact(population)
            );
            problems.push(("groups", Problem::new(cause, "scale the counts down")));
        }
        if self.model.concurrency.is_on {
            problems.extend(
                self.about_concurrency(population)
                    .map(|problem| (overlap_field(&self.model), problem)),
            );
        }
        if self.end <= self.start_time {
            let [start, end] = [self.start_time, self.end].map(exact);
            let cause =
                format!("the run would end at {end}, which is not after its start at {start}");
            let fix = "give the end on the same axis as the start, as in (start: 1985, end: 2020)";
            problems.push(("time", Problem::new(cause, fix)));
        } else if self.duration() / self.sample_every > limits::SAMPLES {
            let cause = format!(
                "sampling every {} until {} is past the limit of a million samples",
                exact(self.sample_every),
                exact(self.end)
            );
            problems.push((
                "time",
                Problem::new(
                    cause,
                    "raise `time.sample_every` (on the command line, --every)",
                ),
            ));
        }
        problems
    }

    fn about_concurrency(&self, population: f64) -> Option<Problem> {
        let given = if self.model.concurrency.is_asked {
            "`concurrency`"
        } else {
            "the overlap"
        };
        let counts = format!("or leave out {given} (--set concurrency=None) to run the counts");
        if self.method != Method::Exact {
            let cause = format!(
                "the {} method does not apply to concurrent partnerships, which run person by \
                 person",
                self.method.label()
            );
            Some(Problem::new(
                cause,
                format!("use the exact method, {counts}"),
            ))
        } else if population > limits::PEOPLE {
            let cause = format!(
                "{} people are past the limit of {} for a run person by person",
                exact(population),
                limits::PEOPLE
            );
            Some(Problem::new(
                cause,
                format!("scale the groups down, {counts}"),
            ))
        } else {
            None
        }
    }

    /// The problems of the model alone, which a timeline entry can cause too.
    pub(super) fn model_problems(&self) -> FieldProblems {
        let model = &self.model;
        let mut problems: FieldProblems = model
            .layout
            .kinds()
            .flat_map(|kind| about_pairing(model, kind))
            .collect();
        problems.extend(
            about_stages(model)
                .into_iter()
                .map(|problem| ("disease", problem)),
        );
        problems.extend(self.about_discounting().map(|problem| ("outputs", problem)));
        problems.extend(about_arrivals(model).map(|problem| ("groups", problem)));
        problems.extend(about_partners(model).map(|problem| ("transitions", problem)));
        if let Some(problem) = about_shapes(model) {
            problems.push(("disease", problem));
        } else {
            let in_parts = model.in_parts();
            let run = in_parts.as_ref().unwrap_or(model);
            problems.extend(about_overlap(run).map(|problem| (overlap_field(model), problem)));
            problems.extend(about_size(run).map(|problem| ("births", problem)));
        }
        problems
    }
}

fn about_pairing(model: &Model, kind: KindId) -> FieldProblems {
    let law = model.kind(kind).pairing.law;
    let mut problems = Vec::new();
    if law == PairingLaw::Affinity && model.layout.same_sex {
        let cause = "Affinity pairing does not allow same-sex pairs";
        problems.push(("pairing", Problem::new(cause, "use Activity or MassAction")));
    }
    if law != PairingLaw::None && model.layout.couples() == 0 {
        let fix = "give each group a `sex` and have both, or use Activity or MassAction with `same_sex: true`";
        problems.push((
            "pairing",
            Problem::new("there are no two groups that can pair", fix),
        ));
    }
    if law == PairingLaw::MassAction && model.kind(kind).preference.form != Preference::Random {
        let fix =
            "put the preference into the grid `pairing.rates`, and set `preference` to Random";
        problems.push((
            "preference",
            Problem::new("MassAction pairing takes no preference", fix),
        ));
    }
    if model.layout.has_named_kinds() {
        for (field, problem) in &mut problems {
            *field = "partnerships";
            problem.cause = format!("in `{}`, {}", model.layout.kind_name(kind), problem.cause);
        }
    }
    problems
}

/// The top-level field that lets partnerships overlap.
fn overlap_field(model: &Model) -> &'static str {
    if model.concurrency.is_asked {
        "concurrency"
    } else if model.layout.has_named_kinds() {
        "partnerships"
    } else {
        "pairing"
    }
}

fn about_overlap(model: &Model) -> Option<Problem> {
    if !model.concurrency.is_on {
        let cause = "partnerships cannot begin to overlap on the way, in a run of the counts";
        let fix = "add concurrency: On, which runs person by person from the start";
        return model.allows_overlap().then(|| Problem::new(cause, fix));
    }
    let classes = model.degree_class_count();
    let most = limits::DEGREE_CLASSES.min(limits::ROSTERS / model.layout.single_cells());
    let cause = format!(
        "the factors and `most` tell {classes} combinations of partners apart, past the limit of {most}"
    );
    (classes > most).then(|| {
        Problem::new(
            cause,
            "use fewer kinds, shorter lists of factors, or fewer groups",
        )
    })
}

fn about_shapes(model: &Model) -> Option<Problem> {
    let layout = &model.layout;
    let parts = model.part_count();
    let pairs = layout.kind_count() * layout.couples() * (parts + 1).pow(2);
    let cause = if parts > limits::PARTS {
        format!(
            "the shapes of the stages sum to {parts}, past the limit of {}",
            limits::PARTS
        )
    } else if pairs > limits::PAIR_KINDS {
        format!(
            "these groups and shapes make {pairs} kinds of pair, past the limit of {}",
            limits::PAIR_KINDS
        )
    } else {
        return None;
    };
    Some(Problem::new(
        cause,
        "use smaller shapes; 3 to 5 already give a duration that is far from exponential",
    ))
}

fn about_stages(model: &Model) -> Vec<Problem> {
    let stages = &model.layout.stages;
    let mut problems = Vec::new();
    if model
        .stage_progression
        .last()
        .is_some_and(|&rate| rate > 0.0)
    {
        let fix =
            "use the stage's `recovery` to return to susceptible, or its `mortality` to leave";
        problems.push(Problem::new(
            "the last stage has a `progression` but no stage to move to",
            fix,
        ));
    }
    problems.extend(about_shares(model, "disease.passes_on", &model.passes_on));
    for (index, stage) in stages.iter().enumerate() {
        if stage.immune && model.stage_infectiousness[index] > 0.0 {
            problems.push(Problem::new(
                "an immune stage cannot be infectious",
                "leave out its `infectiousness`",
            ));
        }
        if !stage.immune && model.stage_susceptibility[index] > 0.0 {
            let cause = format!(
                "the stage `{}` is infected already, so it has no `susceptibility`",
                stage.name
            );
            problems.push(Problem::new(
                cause,
                "leave that out, or make the stage `immune: true`",
            ));
        }
        let shares = &model.stage_passes_on[index * stages.len()..][..stages.len()];
        problems.extend(about_shares(
            model,
            &format!("disease.stages.{}.passes_on", stage.name),
            shares,
        ));
    }
    problems
}

fn about_shares(model: &Model, path: &str, shares: &[f64]) -> Option<Problem> {
    let layout = &model.layout;
    let total: f64 = shares.iter().sum();
    let mut entered = (0..shares.len())
        .filter(|&stage| shares[stage] > 0.0)
        .map(Status::of_stage);
    if let Some(immune) = entered.find(|&status| !layout.is_infected(status)) {
        let cause = format!(
            "`{path}` names `{}`, which is not infected",
            layout.status_name(immune)
        );
        return Some(Problem::new(cause, "name only infected stages"));
    }
    let cause = format!("the shares of `{path}` sum to {}, not 1", rounded(total, 8));
    let fix = "make them sum to 1; a formula such as \"1/3\" or \"1 - p\" may help";
    (total > 0.0 && (total - 1.0).abs() > 1e-6).then(|| Problem::new(cause, fix))
}

fn about_arrivals(model: &Model) -> Option<Problem> {
    let totals = model
        .arrivals
        .chunks(model.layout.status_count() - 1)
        .map(|shares| shares.iter().sum::<f64>());
    let (group, total) = model
        .layout
        .groups
        .iter()
        .zip(totals)
        .find(|&(_, total)| total > 1.0 + 1e-9)?;
    let cause = format!(
        "the shares of `groups.{}.arrivals` sum to {}",
        group.name,
        rounded(total, 8)
    );
    Some(Problem::new(
        cause,
        "make them sum to 1 at most; the rest arrive susceptible",
    ))
}

/// A partner's status for which the chances of a transition's clauses sum to more than 1.
fn overdrawn_status(model: &Model, transition: &Transition) -> Option<Status> {
    let total = |kind, status| {
        model
            .partner_outcomes(transition, kind, status)
            .map(|(_, chance)| chance)
            .sum::<f64>()
    };
    model.layout.statuses().find(|&status| {
        model
            .layout
            .kinds()
            .any(|kind| total(kind, status) > 1.0 + 1e-9)
    })
}

fn about_partners(model: &Model) -> Option<Problem> {
    for (index, transition) in model.layout.named_transitions().iter().enumerate() {
        let name = &transition.name;
        let size = model.layout.clause_count() * model.layout.kind_count();
        let chances = &model.partner_chances[index * size..][..size];
        let looks_back = model.look_backs[index] > 0.0;
        if transition.clauses.is_empty()
            && (looks_back || chances.iter().any(|&chance| chance > 0.0))
        {
            let fix = "give it partner: (from: \"infected\", to: \"susceptible\", probability: 0) \
                       in the file";
            return Some(Problem::new(
                format!("the transition `{name}` has no partner clause"),
                fix,
            ));
        } else if let Some(status) = overdrawn_status(model, transition) {
            let cause = format!(
                "the partner clauses of `{name}` have probabilities that sum to more than 1, for a partner who is {}",
                model.layout.status_name(status)
            );
            return Some(Problem::new(
                cause,
                "lower them; only one clause acts on each partner",
            ));
        } else if looks_back && !model.concurrency.is_on {
            let cause =
                format!("`{name}` looks back to former partners, whom the counts do not remember");
            return Some(Problem::new(
                cause,
                "add concurrency: On, which runs monogamy person by person",
            ));
        }
    }
    None
}

/// A problem if the model could have too many channels. They are estimated from above, before any
/// is made.
fn about_size(model: &Model) -> Option<Problem> {
    let layout = &model.layout;
    let groups = layout.groups.len().max(1);
    let statuses = layout.status_count();
    let positive = |rates: &[f64]| rates.iter().filter(|&&rate| rate > 0.0).count();
    let of_pairs = model
        .partnerships
        .iter()
        .map(|kind| positive(&kind.births) + positive(&kind.becomes));
    let births = of_pairs.max().unwrap_or(0) + positive(&model.births_per_person);
    let strains = layout
        .statuses()
        .map(|infector| model.passed_on(infector).count())
        .max()
        .unwrap_or(1);
    let entered = |stage: &Status| {
        layout
            .statuses()
            .any(|infector| model.passed_on(infector).any(|(to, _)| to == *stage))
    };
    // A contact whose grids tell groups apart has channels for each group of infectors.
    let exposures = layout
        .contacts
        .iter()
        .zip(&model.contact_grids)
        .map(|(contact, grids)| {
            if grids.is_uniform() {
                1
            } else {
                contact.shape().into_iter().max().unwrap_or(1)
            }
        });
    let contacts = 4 * exposures.sum::<usize>() * layout.statuses().filter(entered).count();
    let leaving: usize = layout
        .named_transitions()
        .iter()
        .map(|transition| transition.from.iter().count())
        .sum();
    let changes = (2 * (1 + layout.clause_count()) * leaving).div_ceil(statuses)
        + (2 * layout.moves.len()).div_ceil(groups);
    let visits = layout.visits.len() * 4 * strains / groups;
    let newcomers = layout
        .group_ids()
        .map(|group| model.newcomers(group).count())
        .max()
        .unwrap_or(1);
    let outside = 2 * strains * positive(&model.outside).min(1);
    let for_each_cell =
        5 + 2 * strains + (2 + births) * newcomers + outside + visits + contacts + changes;
    let cause = format!(
        "the model is past the limit of {} kinds of event",
        limits::EVENT_KINDS
    );
    let fix =
        "have births in fewer groups, or use fewer groups, stages, visits, contacts or transitions";
    (layout.cell_count() * for_each_cell > limits::EVENT_KINDS).then(|| Problem::new(cause, fix))
}
