//! Thinning is exact only while every cover is at least its rate. These check that after each event.

use super::*;
use crate::engine::Plan;
use crate::engine::stream::RunKey;
use crate::model::{MixingWorkspace, Propensity, RateWorkspace, take_census};
use crate::scenario::Scenario;

#[derive(Default)]
struct Seen {
    emptied: bool,
    /// The samplers in turn: true for that of large counts.
    large: Vec<bool>,
    people: f64,
}

/// Makes `rounds` times `steps` events, and checks the engine after each round.
fn audit(name: &str, settings: &[(&str, &str)], rounds: u32, steps: u64) -> Seen {
    let mut scenario = Scenario::load(name).unwrap();
    settings
        .iter()
        .for_each(|(path, value)| scenario.set(path, value).unwrap());
    let plan = Plan::new(&scenario);
    let compiled = plan.first.for_exact();
    let mut state = scenario.setup.initial_state();
    let chain = compiled.chain;
    let mut exact = JumpProcess::new(
        compiled,
        &state,
        0.0,
        RunKey { seed: 1, run: 0 }.generator(0.0),
    );
    let mut seen = Seen::default();
    for _ in 0..rounds {
        exact.advance(
            compiled,
            &mut state,
            1e9,
            &mut Budget {
                work: i64::MAX,
                steps,
            },
            None,
        );
        assert!(
            state
                .counts
                .iter()
                .all(|&count| count >= 0.0 && count.fract() == 0.0)
        );
        seen.emptied |= state.singles(chain.layout()).any(|singles| singles == 0.0);
        match &exact.sampler {
            ActiveSampler::General(general) => audit_general(general, compiled, &state),
            ActiveSampler::LargeCounts(large) => audit_large(large, chain, &state),
        }
        seen.large
            .push(matches!(exact.sampler, ActiveSampler::LargeCounts(_)));
        seen.large.dedup();
    }
    Seen {
        people: state.population(chain.layout()),
        ..seen
    }
}

fn audit_general(general: &GeneralSampler, compiled: Compiled<'_, JumpTables>, state: &State) {
    let chain = compiled.chain;
    let tables = compiled.tables;
    let mut mixing = MixingWorkspace::default();
    let singles: Vec<f64> = state.singles(chain.layout()).collect();
    assert_eq!(
        singles,
        general.singles[..singles.len()],
        "the singles have drifted"
    );
    for (cell, (&count, run)) in state.counts.iter().zip(&tables.per_capita).enumerate() {
        assert!(count * run.total <= general.urn.cover(cell));
    }
    chain.mixing_functions[0].update(&mut mixing, &singles);
    for (index, (couple, bounds)) in tables.couples.iter().zip(&general.bounds.flows).enumerate() {
        let flow = chain.mixing_functions[0].flow(
            &mixing,
            &singles,
            couple.groups[0].index(),
            couple.column.into(),
        );
        let open = couple
            .groups
            .iter()
            .all(|&group| singles[group.index()] > 0.0);
        assert!(
            !open || bounds.low <= flow && flow <= bounds.high,
            "{flow} is outside {bounds:?}"
        );
        assert!(bounds.high <= general.urn.cover(state.counts.len() + index));
    }
    if let Some(contacts) = &general.contacts {
        let mut census = Vec::new();
        take_census(chain.layout(), &state.counts, &mut census);
        assert_eq!(census, contacts.census, "the census has drifted");
        let mut rates = RateWorkspace::default();
        let rates = chain.channels.iter().zip(rates.all(chain, &state.counts));
        let of_contacts =
            rates.filter(|(channel, _)| matches!(channel.rate, Propensity::Contact { .. }));
        assert!(of_contacts.map(|(_, rate)| rate).sum::<f64>() <= contacts.cover);
        assert!(
            contacts.cover
                <= general
                    .urn
                    .cover(state.counts.len() + tables.couples.len() + 1)
        );
    }
    assert!(general.urn.is_consistent());
}

fn audit_large(large: &LargeCountSampler, chain: &MarkovChain, state: &State) {
    for (rate, bounds) in RateWorkspace::default()
        .all(chain, &state.counts)
        .zip(&large.rates)
    {
        assert!(
            bounds.low <= rate && rate <= bounds.high,
            "{rate} is outside {bounds:?}"
        );
    }
}

#[test]
fn covers_hold_while_groups_run_out_of_singles() {
    assert!(audit("luo-set1", &[], 20_000, 1).emptied);
}

#[test]
fn covers_hold_at_the_edge_of_the_box_under_a_limited_preference() {
    audit("stages", &[("preference.d", "50")], 20_000, 1);
    audit(
        "luo-set1",
        &[(
            "preference",
            "Additive(s: [900, -900, 0, 0, 0], t: [900, 0, -900, 0])",
        )],
        20_000,
        1,
    );
}

#[test]
fn covers_hold_with_rates_far_apart() {
    audit(
        "luo-set1",
        &[("disease.transmission", "1e12"), ("dissolution.ii", "1e6")],
        20_000,
        1,
    );
}

#[test]
fn covers_hold_among_large_counts() {
    assert_eq!(audit("like-with-like", &[], 20_000, 1).large, [true]);
    assert!(audit("like-with-like", &[("preference.d", "3")], 20_000, 1).large[0]);
    assert!(audit("sex-work", &[], 20_000, 1).large[0]);
}

#[test]
fn the_samplers_take_turns_as_counts_grow_and_shrink() {
    let growing = [("births", "1"), ("groups.susceptible", "100")];
    let large = audit("kendall", &growing, 3000, 1000).large;
    assert!(!large[0] && large[large.len() - 1], "{large:?}");
    let dying = [("groups.removal", "5"), ("groups.recruitment", "1")];
    assert_eq!(
        audit("like-with-like", &dying, 2000, 100).large,
        [true, false]
    );
}

#[test]
#[ignore = "takes about a minute"]
fn nothing_drifts_in_a_billion_events() {
    for (name, people) in [("like-with-like", 124_000.0), ("luo-set1", 3046.0)] {
        let closed = [("groups.recruitment", "0"), ("groups.removal", "0")];
        assert_eq!(audit(name, &closed, 1000, 1_000_000).people, people);
    }
}
