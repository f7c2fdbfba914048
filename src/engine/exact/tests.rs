//! Thinning is exact only while every cover is at least its rate. These check that after each event.

use super::*;
use crate::engine::Plan;
use crate::engine::stream::Key;
use crate::model::Mixing;
use crate::scenario::Scenario;

/// Makes `rounds` times `steps` events, checks the engine after each round, and returns the state.
fn audit(name: &str, settings: &[(&str, &str)], rounds: u32, steps: u64) -> (Vec<f64>, bool) {
    let mut scenario = Scenario::load(name).unwrap();
    settings.iter().for_each(|(path, value)| scenario.set(path, value).unwrap());
    let plan = Plan::new(&scenario);
    let (phase, mut state) = (&*plan.first, plan.start.clone());
    let (chain, tables) = (&phase.chain, phase.tables());
    let mut exact = Exact::new(phase, &state, 0.0, Key { seed: 1, run: 0 }.generator(0.0));
    let (mut mixing, mut emptied) = (Mixing::default(), false);
    for _ in 0..rounds {
        exact.advance(phase, &mut state, 1e9, &mut Budget { work: i64::MAX, steps });
        let singles: Vec<f64> = state.singles(chain.layout()).collect();
        assert_eq!(singles, exact.singles[..singles.len()], "the singles have drifted");
        emptied |= singles.contains(&0.0);
        for (cell, (&count, run)) in state.counts.iter().zip(&tables.per_capita).enumerate() {
            assert!(count >= 0.0 && count.fract() == 0.0 && count * run.total <= exact.urn.cover(cell));
        }
        chain.mixer.update(&mut mixing, &singles);
        for (index, couple) in tables.couples.iter().enumerate() {
            let (flow, bounds) = (
                chain.mixer.flow(&mixing, &singles, couple.groups[0].into(), couple.column.into()),
                exact.bounds.flows[index],
            );
            let open = couple.groups.iter().all(|&group| singles[usize::from(group)] > 0.0);
            assert!(!open || bounds.low <= flow && flow <= bounds.high, "{flow} is outside {bounds:?}");
            assert!(bounds.high <= exact.urn.cover(state.counts.len() + index));
        }
        assert!(exact.urn.is_consistent());
    }
    (state.counts, emptied)
}

#[test]
fn covers_hold_while_groups_run_out_of_singles() {
    assert!(audit("luo-set1", &[], 20_000, 1).1);
}

#[test]
fn covers_hold_at_the_edge_of_the_box_under_a_limited_preference() {
    audit("stages", &[("preference.d", "50")], 20_000, 1);
    audit(
        "luo-set1",
        &[("preference", "Additive(s: [900, -900, 0, 0, 0], t: [900, 0, -900, 0])")],
        20_000,
        1,
    );
}

#[test]
fn covers_hold_with_rates_far_apart() {
    audit("luo-set1", &[("disease.transmission", "1e12"), ("dissolution.ii", "1e6")], 20_000, 1);
}

#[test]
#[ignore = "takes about a minute"]
fn nothing_drifts_in_a_billion_events() {
    let (counts, _) =
        audit("like-with-like", &[("groups.recruitment", "0"), ("groups.removal", "0")], 1000, 1_000_000);
    assert_eq!(counts.iter().sum::<f64>() + counts[16..].iter().sum::<f64>(), 124_000.0);
}
