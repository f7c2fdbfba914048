//! `r0` and `growth_rate` describe the infection that a scenario has.

use crate::invented::Recipe;
use crate::support::{assert_near, project, run_in, run_ron};

fn figures(report: &serde_json::Value) -> [f64; 2] {
    ["r0", "growth_rate"].map(|name| report[name].as_f64().unwrap_or(f64::INFINITY))
}

fn of_case(line: &str) -> [f64; 2] {
    figures(
        &run_in(
            &project("tests/cases"),
            &format!("check {line} --format json"),
        )
        .json(),
    )
}

#[test]
fn a_strain_that_nobody_has_is_given_apart() {
    assert_near(of_case("absent-strain.ron")[0], 0.4, 1e-8);
    let text = run_in(&project("tests/cases"), "check absent-strain.ron").ok();
    assert!(
        text.contains("`fit`, and nothing leads to it; its r0 would be 1.8"),
        "{text}"
    );
    for present in [
        "groups.all.stages.fit=1",
        "disease.stages.mild.passes_on.fit=1e-6",
    ] {
        assert_near(
            of_case(&format!("absent-strain.ron --set {present}"))[0],
            1.82,
            0.005,
        );
    }
}

#[test]
fn a_stage_that_lingers_without_infecting_does_not_hide_the_decline() {
    let [r0, growth_rate] = of_case("lingering.ron");
    assert_near(r0, 0.75, 1e-8);
    assert_near(growth_rate, -0.25, 1e-8);
    assert_near(
        of_case("lingering.ron --set contacts.sex.infection=0")[1],
        -1.0,
        1e-8,
    );
}

#[test]
fn the_growth_rate_has_the_sign_of_r0_less_one() {
    let mut seen = [0; 2];
    for seed in 0..120 {
        let recipe = Recipe {
            seed,
            size: 1000.0,
            infected: 0.01,
            timeline: false,
            mechanisms: seed % 2 == 1,
        };
        // In two models of three, the late stage infects nobody and lasts for life.
        let lingers = "--set disease.stages.late.infectiousness=0 --set disease.stages.late.progression=0 \
            --set disease.recovery=0 --set disease.mortality=0 --set groups.removal=0 --set groups.recruitment=0";
        let flags = if seed % 3 == 0 { "" } else { lingers };
        let report = run_ron(&recipe.ron(), &format!("check s.ron --format json {flags}")).json();
        let [r0, growth_rate] = figures(&report);
        assert!(
            (r0 - 1.0) * growth_rate > 0.0,
            "seed {seed}: r0 {r0}, growth_rate {growth_rate}"
        );
        seen[usize::from(r0 > 1.0)] += 1;
    }
    assert!(seen.iter().all(|&models| models >= 10), "{seen:?}");
}
