//! What is legal in a scenario but probably unintended, and its rates in plainer terms.

use std::sync::Arc;

use super::{Outcome, Threshold};
use crate::engine::Simulation;
use crate::model::{
    Amount, Chain, Law, MixingReport, Model, Occupants, Person, Preference, Rate, Rates, State,
    Status,
};
use crate::scenario::{Entry, Method, Scenario, covered_by};
use crate::text::{duration, exact, percent, rounded};

/// A preference that moves a smaller share of pairings than this has no real effect.
pub const NEGLIGIBLE: f64 = 1e-3;
/// A cautious figure for the exact engine.
const EVENTS_PER_SECOND: f64 = 2e7;

/// Warnings about a run that is at its start.
pub fn warnings(start: &Simulation, threshold: &Threshold) -> Vec<String> {
    let scenario = &start.plan().scenario;
    let chain = start.chain();
    let state = start.state();
    let mut warnings = about_preference(&chain.model, &chain.mixing(state));
    warnings.extend(about_groups(chain, state, threshold));
    warnings.extend(about_infection(scenario, chain, state));
    warnings.extend(about_timeline(scenario, chain, state));
    warnings.extend(about_cost(start));
    warnings
}

/// A warning if an exact run would take very long.
pub fn about_cost(start: &Simulation) -> Option<String> {
    let setup = &start.plan().scenario.setup;
    let events = start.chain().total_rate(start.state()) * setup.end;
    (setup.method == Method::Exact && events / EVENTS_PER_SECOND > 120.0).then(|| {
        let time = duration(events / EVENTS_PER_SECOND);
        format!(
            "an exact run has about {events:.0e} events and may take {time}; try --method leap or mean-field"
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

/// A warning for each of `paths` whose values are all set again by those after it.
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

/// Warnings about two setups whose `outcomes` are less alike than their names say.
pub fn about_sides(a: &Scenario, b: &Scenario, outcomes: &[&Outcome]) -> Vec<String> {
    let mut warnings = Vec::new();
    // "year" and "Years" are one unit.
    let unit = |side: &Scenario| side.setup.unit.trim().trim_end_matches('s').to_lowercase();
    if unit(a) != unit(b) {
        warnings.push(format!(
            "the time units differ: A is in `{}` and B in `{}`, and nothing is converted, so they are \
             compared at different real times; write both in one unit",
            a.setup.unit, b.setup.unit
        ));
    }
    if a.setup.sample_every != b.setup.sample_every
        && let Some(outcome) = outcomes.iter().find(|outcome| outcome.is_sampled())
    {
        warnings.push(format!(
            "A is sampled every {} and B every {}, which alone can change `{}`; give both one interval",
            exact(a.setup.sample_every),
            exact(b.setup.sample_every),
            outcome.name
        ));
    }
    if a.setup.starts_like(&b.setup) && a.timeline == b.timeline {
        warnings.push("A and B are the same setup, so they cannot differ".into());
    }
    warnings
}

fn about_timeline(
    scenario: &Scenario,
    chain: &Chain,
    state: &State,
) -> impl Iterator<Item = String> {
    let layout = chain.layout();
    let end = exact(scenario.setup.end);
    let sizes = state.group_sizes(layout);
    let warning = move |entry: &Arc<Entry>| {
        let at = exact(entry.at);
        if entry.at > scenario.planned_end() {
            return Some(format!(
                "the timeline entry at {at} is past the end, {end}, and will not happen; raise `time.end`"
            ));
        }
        let &(group, people) = entry
            .infect
            .iter()
            .find(|(group, people)| *people > sizes[group.index()])?;
        let name = layout.name(group);
        let size = exact(sizes[group.index()]);
        Some(format!(
            "the timeline entry at {at} infects {} of `{name}`, which starts with only {size}",
            exact(people)
        ))
    };
    scenario.timeline.iter().filter_map(warning).take(5)
}

fn about_preference(model: &Model, mixing: &MixingReport) -> Vec<String> {
    let mut warnings = Vec::new();
    let preference = &model.preference;
    if preference.kind == Preference::Additive {
        for (name, values) in [("s", &preference.s), ("t", &preference.t)] {
            let sum: f64 = values.iter().sum();
            if sum.abs() > 1e-9 * values.iter().map(|value| value.abs()).sum::<f64>() {
                let shift = rounded(sum / values.len() as f64, 3);
                let sum = rounded(sum, 3);
                warnings.push(format!("`preference.{name}` sums to {sum}, not 0, so it is centred by taking {shift} from each value"));
            }
        }
    }
    let unset = preference.kind == Preference::Random
        || preference.kind == Preference::Assortative && preference.d == 0.0;
    if !unset && mixing.moved < NEGLIGIBLE {
        let alpha = rounded(mixing.largest_alpha, 2);
        let moved = percent(mixing.moved);
        warnings.push(format!("the preference has no real effect at the start: the largest |α| is {alpha}, and it moves {moved} of pairings"));
    }
    if mixing.is_limited() {
        let share = percent(mixing.scale);
        warnings.push(format!("the preference is more than the groups can supply, and is limited to {share} of its strength at the start"));
    }
    warnings
}

fn about_groups(chain: &Chain, state: &State, threshold: &Threshold) -> Vec<String> {
    let layout = chain.layout();
    if chain.model.pairing.law == Law::None {
        return vec!["nobody forms a pair, as there is no `pairing`".into()];
    }
    let endless = (layout.couples() > 0 && chain.model.dissolution.iter().all(|&rate| rate == 0.0))
        .then(|| "no pair ever breaks up, as there is no `dissolution`".into());
    // Whether a group can pair at all does not depend on who happens to be single now.
    let plenty = vec![100.0; state.counts.len()];
    let mut pairs = vec![false; layout.groups.len()];
    for (channel, rate) in chain
        .channels
        .iter()
        .zip(Rates::default().all(chain, &plenty))
    {
        if let (Rate::Formation { groups, .. }, true) = (channel.rate, rate > 0.0) {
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
        group if sizes[at] >= 10.0 && threshold.singles[at] < 1.0 => Some(format!(
            "`{}` will run out of singles once pairing settles, and offers to it are then lost",
            group.name
        )),
        _ => None,
    };
    endless
        .into_iter()
        .chain((0..sizes.len()).filter_map(warning))
        .collect()
}

fn about_infection(scenario: &Scenario, chain: &Chain, state: &State) -> Option<String> {
    let layout = chain.layout();
    let holds_infected = |(cell, who): (crate::model::Cell, Occupants)| {
        state.counts[cell.index()] > 0.0
            && who.people().any(|person| layout.is_infected(person.status))
    };
    let present = layout.cells().any(holds_infected)
        || scenario
            .timeline
            .iter()
            .any(|entry| !entry.infect.is_empty());
    let passes = chain.channels.iter().any(|channel| channel.event.infects());
    match (present, passes || scenario.timeline.iter().any(|entry| !entry.set.is_empty())) {
        (false, _) => Some(
            "there is no infection to spread; give a group some `infected`, or `infect` it in the timeline"
                .into(),
        ),
        (true, false) => {
            Some("the infection cannot spread; set `disease.transmission` or `disease.at_formation`".into())
        }
        _ => None,
    }
}

/// The rates as mean durations and chances, each given as its range over the groups.
pub fn restatements(model: &Model, unit: &str) -> Vec<String> {
    let layout = &*model.layout;
    let pairs = || {
        layout.cells().filter_map(|(_, who)| {
            if let Occupants::Pair(a, b) = who {
                Some((a, b))
            } else {
                None
            }
        })
    };
    let lasts = |what: String, rates: Vec<f64>| {
        let times = span(rates.iter().map(|rate| 1.0 / rate), |time| rounded(time, 3))?;
        Some(match times.as_str() {
            "inf" => format!("{what} for ever"),
            "0" => format!("{what} no time at all"),
            _ => match times.strip_suffix(" to inf") {
                Some(least) => {
                    format!(
                        "{what} {least} {unit}s or more on average, and in some groups for ever"
                    )
                }
                None => format!("{what} {times} {unit}s on average"),
            },
        })
    };
    let mut lines = Vec::new();
    let pair_ends = |(a, b)| model.dissolution_of(a, b) + model.removal_of(a) + model.removal_of(b);
    lines.extend(lasts(
        "a pair lasts".into(),
        pairs().map(pair_ends).collect(),
    ));
    lines.extend(lasts(
        "an uninfected person stays".into(),
        model.removal.clone(),
    ));
    let leaves = |person| {
        model.recovery_of(person) + model.removal_of(person) + model.progression_of(person)
    };
    for status in layout.statuses().skip(1) {
        let what = format!("being {} lasts", layout.status_name(status));
        lines.extend(lasts(
            what,
            layout
                .group_ids()
                .map(|group| leaves(Person { group, status }))
                .collect(),
        ));
        let chance = |(source, target, dissolution): (Person, Person, f64)| {
            let at_once =
                (model.at_formation[source.group.index()] * model.infectiousness(status)).min(1.0);
            let force = model.transmission[source.group.index()] * model.infectiousness(status);
            at_once
                + (1.0 - at_once)
                    * force
                        .share_of(force + dissolution + leaves(source) + model.removal_of(target))
        };
        let sides = pairs().flat_map(|(a, b)| {
            [(a, b), (b, a)].map(|(one, other)| (one, other, model.dissolution_of(a, b)))
        });
        let discordant = sides.filter(|(source, target, _)| {
            source.status == status && target.status == Status::SUSCEPTIBLE
        });
        let chances = span(discordant.map(chance), percent).filter(|chances| chances != "0%");
        lines.extend(chances.map(|chances| {
            format!(
                "someone {} infects a new susceptible partner in {chances} of partnerships",
                layout.status_name(status)
            )
        }));
    }
    lines
}

fn span(values: impl Iterator<Item = f64>, show: impl Fn(f64) -> String) -> Option<String> {
    let (least, most) = values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let least = show(least);
    let most = show(most);
    Some(if least == most {
        least
    } else {
        format!("{least} to {most}")
    })
}
