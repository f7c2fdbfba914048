//! Outputs: formulas over observables, with integrals and discounting.

use pairlab::{Run, Scenario};

use crate::support::{assert_everywhere, assert_near, folder, run_in, run_ron};

/// People are cured at the rate 0.5, and pair meanwhile.
const CURES: &str = r#"time: (start: 2000, end: 2003), constants: {"price": 90, "rate": 0.2},
    groups: [(name: "all men", infected: 3000)], pairing: Activity(rates: 1, same_sex: true), dissolution: 1,
    transitions: [(name: "one-off", from: "infected", to: "susceptible", rate: 0.5)],
    outputs: {
        "years ill": "integral(infected.all men)",
        "cost": "discounted(price * count.one-off + 200 * years ill, rate)",
        "late": "integral(prevalence * (t - 2000))",
    },"#;

/// The integral of exp(−rate × t) from `from` to `to`.
fn decayed(rate: f64, from: f64, to: f64) -> f64 {
    ((-rate * from).exp() - (-rate * to).exp()) / rate
}

#[test]
fn person_time_and_discounted_costs_have_their_expected_values() {
    let late = (decayed(0.5, 0.0, 3.0) - 3.0 * f64::exp(-1.5)) / 0.5;
    let exact = [
        ("years ill", 3000.0 * decayed(0.5, 0.0, 3.0)),
        ("cost", 3000.0 * (45.0 + 200.0) * decayed(0.7, 0.0, 3.0)),
        ("late", late),
    ];
    assert_everywhere(CURES, &exact);
    assert_everywhere(
        CURES,
        &[
            ("integral(2 * pairs + singles) / population", 3.0),
            ("discounted(infections, 0.1)", 0.0),
        ],
    );
}

#[test]
fn a_campaign_is_discounted_from_its_time_and_a_new_price_applies_from_its_own() {
    let ron = CURES
        .replace("rate: 0.5", "rate: 0")
        .replace(" + 200 * years ill", "")
        + r#"timeline: [(at: 2001, apply: {"one-off": 0.5}), (at: 2002, set: {"constants.price": 10}, apply: {"one-off": 1})]"#;
    assert_everywhere(
        &ron,
        &[
            (
                "cost",
                1500.0 * (90.0 * f64::exp(-0.2) + 10.0 * f64::exp(-0.4)),
            ),
            ("years ill", 4500.0),
        ],
    );
    let warning = run_ron(&ron, "run s.ron --set outputs.spent=price*count.one-off").err;
    assert!(
        warning.contains("write discounted(price*count.one-off, 0)"),
        "{warning}"
    );
}

#[test]
fn sampling_changes_neither_a_run_nor_an_integral() {
    for (path, value) in [
        ("method", "Exact"),
        ("method", "Leap"),
        ("method", "MeanField"),
        ("concurrency.eagerness", "1"),
    ] {
        let mut scenario = Scenario::from_ron(&CURES.replace("3000", "30000")).unwrap();
        scenario.set(path, value).unwrap();
        let [mut straight, mut halting] = [0; 2].map(|run| Run::new(&scenario, run));
        straight.advance_to(2003.0).unwrap();
        for step in 0..=300 {
            halting
                .advance_to(2000.0 + f64::from(step) / 100.0)
                .unwrap();
            halting.observe("cost").unwrap();
        }
        for name in ["events", "years ill", "cost", "late"] {
            assert_eq!(
                halting.observe(name).unwrap(),
                straight.observe(name).unwrap(),
                "{value} {name}"
            );
        }
        assert_near(
            straight.observe("discounted(events, 0)").unwrap(),
            straight.observe("events").unwrap(),
            1e-4,
        );
    }
}

/// The values are those of a separate ODE.
#[test]
fn a_vaccine_with_its_costs_agrees_with_a_separate_model() {
    let ron = r#"time: (end: 10), method: MeanField, groups: [(name: "men", susceptible: 9000, infected: 1000)],
        contacts: [(name: "casual", between: ("men", "men"), single: 10, infection: 0.5)],
        disease: (stages: [(name: "ill"), (name: "again"), (name: "safe", immune: true, susceptibility: 0.6, recovery: 0.25, on_infection: {"ill": "again"})]),
        transitions: [(name: "cure", from: "ill", to: "susceptible", rate: 2.68), (name: "vaccinate", from: "ill", to: "safe", rate: 1.32),
                      (name: "recure", from: "again", to: "safe", rate: 4), (name: "wane", from: "again", to: "ill", rate: 0.25)],
        outputs: {"breakthrough": "stage.again / infected", "years": "integral(infected)", "cost": "discounted(90 * count.vaccinate + 200 * years, 0.035)"}"#;
    let table = run_ron(
        ron,
        "run s.ron --observe breakthrough,years,cost,discounted(years,0)",
    )
    .table();
    for (found, truth) in
        table.at(10.0).rows[0][1..]
            .iter()
            .zip([0.218_494, 9679.23, 2_484_154.0, 9679.23])
    {
        assert_near(*found, truth, 3e-6 * truth);
    }
    assert!(
        !run_ron(ron, "run s.ron").ok().contains("cost"),
        "outputs stay out of the default columns"
    );
}

#[test]
fn infections_split_by_the_infectors_stage() {
    // The infected are in their stages for good, and those whom they infect are not infectious.
    let ron = r#"time: (end: 1), groups: [(name: "a", stages: {"acute": 100, "late": 900}), (name: "b", susceptible: 1000)],
        contacts: [(name: "sex", between: ("a", "b"), single: 2, infection: 0.1)],
        disease: (stages: [(name: "new", infectiousness: 0), (name: "acute", infectiousness: 3), (name: "late", shape: 2)])"#;
    let infections = 1000.0 * (1.0 - f64::exp(-0.24));
    assert_everywhere(
        ron,
        &[
            ("infections.from.acute", infections / 4.0),
            ("infections.sex.b.from.late", 0.75 * infections),
        ],
    );
}

#[test]
fn a_reporting_fraction_is_fitted_to_yearly_counts() {
    let ron = CURES
        .replace(r#""price": 90"#, r#""price": 90, "fraction": 0.9"#)
        .replace(
            "outputs: {",
            r#"method: MeanField, outputs: {"reported": "fraction * count.one-off","#,
        );
    let row = |year: u32| {
        format!(
            "{},{}\n",
            2000 + year,
            (0.3 * 1500.0 * decayed(0.5, year.into(), f64::from(year + 1))).round()
        )
    };
    let table = format!("year,reported\n{}", [0, 1, 2].map(row).concat());
    let files = folder(&[("s.ron", ron.as_bytes()), ("d.csv", table.as_bytes())]);
    let line = "fit s.ron --free constants.fraction --data d.csv --column reported=new:reported";
    assert_near(
        run_in(files.path(), line).table().last("estimate"),
        0.3,
        0.001,
    );
}

#[test]
fn a_level_of_person_time_is_reached_between_events() {
    let idle = CURES
        .replace("rate: 0.5", "rate: 0")
        .replace("rates: 1", "rates: 0");
    for method in ["exact", "leap", "mean-field"] {
        let table = run_ron(
            &idle,
            &format!("ensemble s.ron --runs 1 --method {method} --reach 'years ill=4000'"),
        )
        .table();
        assert_near(table.last("time"), 2000.0 + 4.0 / 3.0, 1e-5);
    }
}

#[test]
fn faults_name_their_line() {
    for (formula, message) in [
        ("cost / 2 + late", "refers to itself: late uses late"),
        ("integral(years ill)", "holds another"),
        ("discounted(infected, 0.03)", "takes a running total"),
        ("integral(incidence)", "cannot be integrated"),
        ("infectd * 2", "did you mean `infected`"),
    ] {
        let error = run_ron(
            &CURES.replace("integral(prevalence * (t - 2000))", formula),
            "check s.ron",
        )
        .err;
        assert!(
            error.contains(message) && error.contains("s.ron:7"),
            "{error}"
        );
    }
}

#[test]
fn a_comparison_gives_the_cost_of_each_infection_averted() {
    let line = "compare screening-costs --set method=MeanField --set-b constants.screening=0.5 --observe cost,infections";
    let table = crate::support::run(line).table();
    let changes = table.column("difference");
    assert!(changes[0] > 0.0 && changes[1] < 0.0);
    assert_near(changes[2], changes[0] / -changes[1], 1e-6);
}

#[test]
fn an_outcome_is_told_from_an_unknown_observable() {
    let error = crate::support::run("ensemble luo-set1 --observe prevalence@1").err;
    assert!(
        error.contains("sums up a whole run") && error.contains("--every"),
        "{error}"
    );
}
