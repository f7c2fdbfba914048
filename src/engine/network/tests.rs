//! Thinning is exact only while every cover is at least its rate, and a meeting is taken as certain
//! only below its true flow. These check that after each event.

use super::*;
use crate::engine::Budget;
use crate::engine::Plan;
use crate::engine::stream::RunKey;
use crate::model::MixingWorkspace;
use crate::scenario::Scenario;

/// Returns how often a group had no supply.
fn audit(name: &str, concurrency: &str) -> usize {
    let mut scenario = Scenario::load(name).unwrap();
    scenario.set("concurrency", concurrency).unwrap();
    let plan = Plan::new(&scenario);
    let compiled = plan.first.for_network();
    let generator = RunKey { seed: 1, run: 0 }.generator(0.0);
    let mut network = Network::new(
        compiled,
        scenario.setup.initial_state(),
        0.0,
        generator,
        0.0,
    );
    let mut times_out = 0;
    for _ in 0..5000 {
        let mut budget = Budget {
            work: i64::MAX,
            steps: 1,
        };
        network.advance(compiled, 1e9, &mut budget, None);
        assert!(network.urn.is_consistent());
        check_rosters(&network, compiled.tables);
        check_flows(&network, compiled);
        times_out += usize::from(supplies(&network).contains(&0.0));
    }
    times_out
}

fn supplies(network: &Network) -> &[f64] {
    &network.counts().overlap.as_ref().unwrap().supplies
}

fn check_rosters(network: &Network, tables: &EventTables) {
    for (roster, table) in tables.by_roster.iter().enumerate() {
        let rate = network.world.population.count(roster) as f64 * table.total;
        assert!(network.urn.cover(roster) >= rate, "roster {roster}");
    }
}

fn check_flows(network: &Network, compiled: Compiled<'_, EventTables>) {
    let chain = compiled.chain;
    let mut mixing = MixingWorkspace::default();
    for (couple, flow) in network.formation.flows.iter().enumerate() {
        let supplies = &network.counts().supplies(chain.layout(), flow.kind);
        let function = &chain.mixing_functions[flow.kind.index()];
        function.update(&mut mixing, supplies);
        let (row, column) = chain
            .layout()
            .position(flow.groups[0], flow.groups[1])
            .unwrap();
        let is_open = flow.groups[0] <= flow.groups[1]
            && flow
                .groups
                .iter()
                .all(|group| supplies[group.index()] > 0.0);
        let rate = if is_open {
            function.offers(&mixing, supplies, row, column)
        } else {
            0.0
        };
        let cover = network.urn.cover(compiled.tables.by_roster.len() + couple);
        assert!(
            flow.accept_below <= rate && rate <= cover,
            "couple {couple}"
        );
    }
}

#[test]
fn every_rate_stays_covered() {
    for name in [
        "concurrency",
        "partner-treatment",
        "turnover",
        "short-pairs",
    ] {
        audit(name, "(eagerness: 0.3, most: 3, keep_pairs: false)");
        audit(name, "(eagerness: 0.3, most: 3, keep_pairs: true)");
    }
}

#[test]
fn no_meeting_is_certain_with_a_group_that_has_run_out() {
    assert!(audit("luo-set1", "(eagerness: 0.3, most: 2, keep_pairs: false)") > 0);
}
