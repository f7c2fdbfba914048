//! What is legal in a scenario but probably unintended.

mod alike;
mod hints;
mod outputs;
mod overlap;
mod realised;
mod restate;
mod trends;

pub use self::hints::hints;
pub use self::outputs::warnings as about_outputs;
pub use self::realised::RealisedTargets;

use super::{Outcome, Threshold, expected_events};
use crate::engine::Simulation;
use crate::model::{
    KindId, Layout, MarkovChain, MixingReport, Model, Occupants, PairEffect, Preference,
    Propensity, RateWorkspace, Rules, State,
};
use crate::scenario::{Method, Scenario, StartMode, covered_by};
use crate::text::{duration, exact, percent, rounded};

/// A preference that moves a smaller share of pairings than this has no real effect.
pub const NEGLIGIBLE: f64 = 1e-3;
/// The warning for two sides whose own values are all the same.
pub const SAME_SETUP: &str = "A and B are the same setup, so they cannot differ";
/// A low estimate of the exact engine's speed, for warning of long runs.
const EVENTS_PER_SECOND: f64 = 2e7;

/// The model in plain words, as it is at the start.
pub fn restatements(scenario: &Scenario) -> Vec<String> {
    let at_start = scenario.setup_at(scenario.setup.start_time);
    [
        trends::curves(scenario),
        restate::restatements(&at_start),
        outputs::sentences(scenario),
    ]
    .concat()
}

/// Warnings about a run that is at its start.
pub fn warnings(start: &Simulation, threshold: Option<&Threshold>) -> Vec<String> {
    let scenario = &start.plan().scenario;
    let chain = start.chain();
    let state = start.state();
    let mut warnings = Vec::new();
    for kind in chain.layout().kinds() {
        let own = about_preference(&chain.model, kind, &chain.mixing(state, kind));
        warnings.extend(
            own.iter()
                .map(|warning| of_kind(chain.layout(), kind, warning)),
        );
    }
    warnings.extend(about_shapes(&chain.model));
    warnings.extend(about_outputs(scenario));
    warnings.extend(alike::warnings(&scenario.setup));
    warnings.extend(about_groups(chain, state, threshold));
    warnings.extend(about_infection(scenario, chain, state));
    warnings.extend(about_timeline(scenario, chain, state));
    warnings.extend(about_uncertain_overrides(scenario));
    warnings.extend(about_cost(start));
    warnings.extend(start.caution());
    warnings
}

/// A warning if an exact run would take very long.
pub fn about_cost(start: &Simulation) -> Option<String> {
    let setup = &start.plan().scenario.setup;
    if setup.method != Method::Exact {
        return None;
    }
    let events = expected_events(start);
    (events / EVENTS_PER_SECOND > 120.0).then(|| {
        let time = duration(events / EVENTS_PER_SECOND);
        format!(
            "an exact run has about {events:.0e} events and may take {time}; try --method leap or \
             mean-field"
        )
    })
}

/// A warning if the timeline undoes a setting of `path` at the start.
pub fn about_override(scenario: &Scenario, path: &str) -> Option<String> {
    let at = exact(scenario.overrides(path)?);
    Some(format!(
        "the timeline sets `{path}` at {at}, so a value given at the start holds only until then"
    ))
}

/// A warning for each uncertain path that the timeline sets, and so makes certain from then on.
pub fn about_uncertain_overrides(scenario: &Scenario) -> Vec<String> {
    let warning = |path: &str| {
        let at = exact(scenario.overrides(path)?);
        Some(format!(
            "the timeline sets `{path}` at {at}, so its range holds only until then; to keep the \
             doubt, make a constant uncertain and write both values as formulas of it"
        ))
    };
    let paths = scenario.uncertainty.paths().into_iter();
    paths.filter_map(warning).take(5).collect()
}

/// A warning for each of `paths` whose values are all overwritten by a later one of `paths`.
pub fn about_overwriting(scenario: &Scenario, paths: &[&str]) -> Vec<String> {
    let covered: Vec<_> = paths
        .iter()
        .map(|path| covered_by(&scenario.setup, path))
        .collect();
    let mut warnings = Vec::new();
    for (at, own) in covered.iter().enumerate() {
        let later = at + 1..paths.len();
        let is_lost = |slot| later.clone().any(|other| covered[other].contains(slot));
        let culprit = later
            .clone()
            .find(|&other| !covered[other].is_disjoint(own));
        if let Some(culprit) = culprit
            && own.iter().all(is_lost)
        {
            warnings.push(format!(
                "`{}` changes nothing, as `{}` sets the same values after it",
                paths[at], paths[culprit]
            ));
        }
    }
    warnings
}

/// Warnings about a comparison in which an outcome of one name means different things on the two
/// sides.
pub fn about_sides(a: &Scenario, b: &Scenario, outcomes: &[&Outcome]) -> Vec<String> {
    let mut warnings = Vec::new();
    // "year" and "Years" are one unit.
    let unit = |side: &Scenario| side.setup.unit.trim().trim_end_matches('s').to_lowercase();
    if unit(a) != unit(b) {
        warnings.push(format!(
            "the time units differ: A is in `{}` and B in `{}`, and nothing is converted, so they \
             are compared at different real times; write both in one unit",
            a.setup.unit, b.setup.unit
        ));
    }
    if a.setup.start_time != b.setup.start_time {
        warnings.push(format!(
            "A starts at {} and B at {}, so they have run for different lengths of time",
            exact(a.setup.start_time),
            exact(b.setup.start_time)
        ));
    }
    if a.setup.sample_every != b.setup.sample_every
        && let Some(outcome) = outcomes.iter().find(|outcome| outcome.is_sampled())
    {
        warnings.push(format!(
            "A is sampled every {} and B every {}, which alone can change `{}`; give both one \
             interval",
            exact(a.setup.sample_every),
            exact(b.setup.sample_every),
            outcome.name
        ));
    }
    if a.setup.starts_like(&b.setup) && a.timeline == b.timeline {
        warnings.push(SAME_SETUP.into());
    }
    warnings
}

fn about_timeline(scenario: &Scenario, chain: &MarkovChain, state: &State) -> Vec<String> {
    let layout = chain.layout();
    let sizes = state.group_sizes(layout);
    let mut warnings = Vec::new();
    for edit in &scenario.edits {
        for seeding in edit
            .infect
            .iter()
            .filter(|seeding| seeding.people > sizes[seeding.group.index()])
        {
            let name = layout.name(seeding.group);
            let [at, people, size] =
                [edit.at, seeding.people, sizes[seeding.group.index()]].map(exact);
            warnings.push(format!(
                "the timeline entry at {at} infects {people} of `{name}`, which starts with only \
                 {size}"
            ));
        }
    }
    for entry in scenario
        .timeline
        .iter()
        .filter(|entry| entry.at > scenario.planned_end())
    {
        let [at, end] = [entry.at, scenario.setup.end].map(exact);
        warnings.push(format!(
            "the timeline entry at {at} is past the end, {end}, and will not happen; raise \
             `time.end`"
        ));
    }
    warnings.truncate(5);
    warnings
}

/// A sentence about one kind of partnership, which says which if the scenario names them.
pub fn of_kind(layout: &Layout, kind: KindId, sentence: &str) -> String {
    if layout.has_named_kinds() {
        format!("{}: {sentence}", layout.kind_name(kind))
    } else {
        sentence.into()
    }
}

fn about_preference(model: &Model, kind: KindId, mixing: &MixingReport) -> Vec<String> {
    let mut warnings = Vec::new();
    let preference = &model.kind(kind).preference;
    if preference.form == Preference::Additive {
        for (name, values) in [("s", &preference.s), ("t", &preference.t)] {
            let sum: f64 = values.iter().sum();
            if sum.abs() > 1e-9 * values.iter().map(|value| value.abs()).sum::<f64>() {
                let shift = rounded(sum / values.len() as f64, 3);
                let sum = rounded(sum, 3);
                warnings.push(format!(
                    "`preference.{name}` sums to {sum}, not 0, so it is centred by taking {shift} \
                     from each value"
                ));
            }
        }
    }
    let unset = preference.form == Preference::Random
        || preference.form == Preference::Assortative && preference.d == 0.0
        || preference.form == Preference::Preferred && preference.share == 0.0;
    if !unset && mixing.moved < NEGLIGIBLE && model.varying.is_none() {
        let alpha = rounded(mixing.largest_alpha, 2);
        let moved = percent(mixing.moved);
        warnings.push(format!(
            "the preference has no real effect at the start: the largest |α| is {alpha}, and it \
             moves {moved} of pairings"
        ));
    }
    if mixing.is_limited() {
        let share = percent(mixing.scale);
        warnings.push(format!(
            "the preference is more than the groups can supply, and is limited to {share} of its \
             strength at the start"
        ));
    }
    warnings
}

fn about_shapes(model: &Model) -> Vec<String> {
    let stages = model.layout.stages.iter().enumerate();
    let idle = stages.filter(|&(stage, _)| {
        model.stage_shape[stage] > 1.0 && model.shaped_rate(stage) == 0.0 && model.varying.is_none()
    });
    idle.map(|(_, stage)| format!("the `shape` of `{}` does nothing, as the stage has no `progression` or `recovery` of its own; other ways out stay exponential", stage.name)).collect()
}

fn about_groups(chain: &MarkovChain, state: &State, threshold: Option<&Threshold>) -> Vec<String> {
    let layout = chain.layout();
    if !chain.model.has_pairing() && layout.contacts.is_empty() {
        return vec!["nobody forms a pair, as there is no `pairing`".into()];
    }
    if !chain.model.has_pairing() {
        return Vec::new();
    }
    let rules = Rules::of(&chain.model);
    let never_ends = |&kind: &KindId| {
        let mut pairs = rules.pairs().filter(|pair| pair.kind == kind);
        let turns = |pair| {
            rules
                .for_pair(pair)
                .any(|(effect, _)| matches!(effect, PairEffect::Become(_)))
        };
        layout.couples() > 0 && pairs.all(|pair| rules.parting_rate(pair) == 0.0 && !turns(pair))
    };
    let endless = layout.kinds().filter(never_ends).map(|kind| {
        of_kind(
            layout,
            kind,
            "no pair ever breaks up, as there is no `dissolution`",
        )
    });
    // Whether a group can pair at all does not depend on who happens to be single now.
    let plenty = vec![100.0; state.counts.len()];
    let mut pairs = vec![false; layout.groups.len()];
    for (channel, rate) in chain
        .channels
        .iter()
        .zip(RateWorkspace::default().all(chain, &plenty))
    {
        if let Propensity::Formation { groups, .. } = channel.rate
            && (rate > 0.0 || chain.variation.is_some())
        {
            groups.iter().for_each(|group| pairs[group.index()] = true);
        }
    }
    let sizes = state.group_sizes(layout);
    let warning = |at: usize| match &layout.groups[at] {
        group if group.never_pairs => None,
        group if !pairs[at] => Some(format!(
            "nobody can pair with `{}`; give it a score or rate, or say `never_pairs: true`",
            group.name
        )),
        group if sizes[at] >= 10.0 && threshold.is_some_and(|found| found.singles[at] < 1.0) => {
            Some(format!(
                "`{}` will run out of singles once pairing settles, and offers to it are then lost",
                group.name
            ))
        }
        _ => None,
    };
    endless
        .chain((0..sizes.len()).filter_map(warning))
        .collect()
}

fn about_infection(scenario: &Scenario, chain: &MarkovChain, state: &State) -> Option<String> {
    let layout = chain.layout();
    let holds_infected = |(cell, who): (crate::model::Cell, Occupants)| {
        state.counts[cell.index()] > 0.0
            && who.people().any(|person| layout.is_infected(person.status))
    };
    let present = chain.imports()
        || scenario.setup.start.beginning == StartMode::Endemic
        || layout.cells().any(holds_infected)
        || scenario
            .timeline
            .iter()
            .any(|entry| !entry.infect.is_empty());
    let passes = chain.channels.iter().any(|channel| channel.event.infects());
    match (
        present,
        passes || scenario.timeline.iter().any(|entry| !entry.set.is_empty()),
    ) {
        (false, _) => Some(
            "there is no infection to spread; give a group some `infected`, or `infect` it in the \
             timeline"
                .into(),
        ),
        (true, false) => Some(
            "the infection cannot spread; set `disease.transmission` or `disease.at_formation`"
                .into(),
        ),
        _ => None,
    }
}
