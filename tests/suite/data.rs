//! Tables of couples, fits and sensitivity, on data made here with known values.

use std::fmt::Write;
use std::fs;

use pairlab::{Run, Scenario};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::invented::Recipe;
use crate::support::{Output, assert_near, folder, run, run_in};

const FREE: &str = "--free constants.beta --free constants.gamma";
const TRUTH: &str = "--set constants.beta=1.4 --set constants.gamma=0.5";

fn with_table(table: &str, line: &str) -> Output {
    run_in(folder(&[("t.csv", table.as_bytes())]).path(), line)
}

#[test]
fn a_random_table_of_couples_is_the_equilibrium_of_its_scenario() {
    for seed in 0..16 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sizes = [random.random_range(2..6), random.random_range(2..6)];
        let mut table = String::from("man,woman,couples\n");
        let mut cells = Vec::new();
        for row in 0..sizes[0] {
            for column in 0..sizes[1] {
                let couples = random.random_range(1..400);
                writeln!(table, "g{row},g{column},{couples}").unwrap();
                cells.push((format!("pairs.m g{row}.f g{column}"), f64::from(couples)));
            }
        }
        let form = ["odds", "multiplicative"][seed as usize % 2];
        let line = format!("from-couples t.csv --single 0.4 --duration 3 --form {form}");
        let mut scenario = Scenario::from_ron(&with_table(&table, &line).ok()).unwrap();
        scenario.set("method", "MeanField").unwrap();
        let mut run = Run::new(&scenario, 0);
        run.advance_to(200.0).unwrap();
        for (name, couples) in cells {
            assert_near(run.observe(&name).unwrap(), couples, 1e-4 * couples);
        }
    }
}

#[test]
fn newmans_r_of_a_symmetric_table_is_its_excess_of_like_with_like() {
    // 80% are like with like, against 50% by chance: (0.8 − 0.5) / (1 − 0.5).
    let made = with_table(",a,b\na,40,10\nb,10,40\n", "from-couples t.csv");
    assert!(made.err.contains("Newman's r is 0.6."), "{}", made.err);
    assert!(made.err.contains("Preferred is 0.600 "), "{}", made.err);
}

#[test]
fn parameters_are_recovered_from_data_simulated_with_them() {
    for seed in 0..8 {
        let recipe = Recipe {
            seed,
            size: 1000.0,
            infected: 0.1,
            timeline: false,
            mechanisms: true,
        };
        let home = folder(&[("s.ron", recipe.ron().as_bytes())]);
        let truth = [0.3 + 0.2 * seed as f64, 3.0 - 0.3 * seed as f64];
        let line = format!(
            "run s.ron --method mean-field --every 0.1 --observe infected,pairs --set disease.recovery={} --set dissolution.ss={}",
            truth[0], truth[1]
        );
        fs::write(home.path().join("t.csv"), run_in(home.path(), &line).ok()).unwrap();
        let line = "fit s.ron --data t.csv --free disease.recovery=0.01:9 --free dissolution.ss --errors normal --intervals profile";
        let estimates = run_in(home.path(), line).table().column("estimate");
        assert_near(estimates[0], truth[0], 1e-3);
        assert_near(estimates[1], truth[1], 1e-3);
    }
}

#[test]
fn a_binomial_datum_has_its_likelihood_ratio_interval() {
    // 30 of 100 at time 0. The ends solve 2 (ℓ(0.3) − ℓ(p)) = 3.841.
    let ron = r#"time: (end: 1), method: MeanField, constants: {"p": 0.5},
        groups: [(name: "m", sex: Male, susceptible: "1e6 * (1 - p)", infected: "1e6 * p")]"#;
    let table = "time,observable,value,tested\n0,prevalence,30,100\n";
    let home = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    let fitted = run_in(
        home.path(),
        "fit s.ron --data t.csv --free constants.p=0.01:0.99",
    )
    .table();
    let likelihood = |p: f64| 30.0 * p.ln() + 70.0 * (1.0 - p).ln();
    assert_near(fitted.last("estimate"), 0.3, 1e-4);
    for end in ["low", "high"] {
        assert_near(
            2.0 * (likelihood(0.3) - likelihood(fitted.last(end))),
            3.841,
            0.02,
        );
    }
}

#[test]
fn data_are_placed_by_their_dates_however_those_are_spelt() {
    let ill = run(&format!(
        "run outbreak --method mean-field --every 1 --observe stage.ill {TRUTH}"
    ))
    .table()
    .column("stage.ill");
    let spellings: [fn(usize) -> String; 5] = [
        |day| format!("2024-03-{day:02}"),
        |day| format!("{day}/3/2024"),
        |day| format!("3/{day}/2024"),
        |day| format!("{day}.03.2024"),
        |day| format!("\"March {day}, 2024\""),
    ];
    for spell in spellings {
        let mut table = String::from("date,ill\n");
        for day in [14, 3, 9, 5, 18] {
            writeln!(table, "{},{}", spell(day), ill[day - 1]).unwrap();
        }
        let line = format!(
            "fit outbreak --data t.csv --time date --origin 2024-03-01 --column ill=stage.ill {FREE} --intervals profile"
        );
        assert_near(
            with_table(&table, &line).table().column("estimate")[0],
            1.4,
            1e-3,
        );
    }
}

#[test]
fn a_saved_fit_keeps_its_formulas_and_does_not_depend_on_threads() {
    let home = folder(&[]);
    let [one, three] = [1, 3].map(|threads| {
        run_in(
            home.path(),
            &format!("fit outbreak {FREE} --threads {threads} --save {threads}.ron"),
        )
        .ok()
    });
    assert_eq!(one, three);
    let saved = fs::read_to_string(home.path().join("1.ron")).unwrap();
    let beta = one.lines().nth(1).unwrap().split(',').nth(1).unwrap();
    assert!(
        saved.contains("\"beta / people\"") && saved.contains(beta),
        "{saved}"
    );
}

#[test]
fn a_fit_says_what_it_cannot_tell() {
    let tangled = run(
        "fit outbreak --free constants.beta --free disease.at_formation=0.1:1 --intervals profile",
    );
    assert!(
        tangled.err.contains("cannot be told apart"),
        "{}",
        tangled.err
    );
    let bounded = run("fit outbreak --free constants.beta=0.5:1.05 --set constants.gamma=0.5");
    assert!(bounded.err.contains("bound"), "{}", bounded.err);
    let unreachable = run("fit outbreak --target peak:infected=5000 --free constants.beta");
    assert!(
        unreachable.code == 1 && unreachable.err.contains("did not converge"),
        "{}",
        unreachable.err
    );
}

#[test]
fn bad_data_get_the_place_the_cause_and_the_fix() {
    let tables = [
        "time,infected\n1,5\n2,9\n99,3\n",
        "time,infectd\n1,5\n2,9\n",
        "time,observable,value,tested\n1,prevalence,5,100\n2,prevalence,120,100\n",
        "time,infected\n1,5\n",
        "time,infected\n1,5\n2,-9\n",
        "time,infected\n2024-03-01,5\n2024-03-02,9\n",
    ];
    let messages = tables.map(|table| {
        let refused = with_table(table, &format!("fit outbreak --data t.csv {FREE}"));
        assert_ne!(refused.code, 0, "{table}");
        refused.err
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn sobol_indices_of_a_product_have_their_closed_form() {
    // For a × b with a on (0, 1) and b on (1, 2), the parts of the variance are 27, 3 and 1 in 144.
    let ron = r#"time: (end: 1), method: MeanField, constants: {"a": 1, "b": 1, "idle": 1},
        groups: [(name: "m", sex: Male, susceptible: "idle", infected: "1000 * a * b")]"#;
    let line = "sensitivity s.ron --vary constants.a=0:1 --vary constants.b=1:2 --vary constants.idle=1:9:log --observe infected";
    let found = crate::support::run_ron(ron, line).table();
    for (index, parts) in [("first", [27.0, 3.0, 0.0]), ("total", [28.0, 4.0, 0.0])] {
        for (path, part) in parts.into_iter().enumerate() {
            assert_near(found.column(index)[path], part / 31.0, 0.01);
        }
    }
    assert!(found.column("prcc")[0] > 0.9 && found.column("prcc_low")[1] > 0.5);
    assert!(found.column("prcc_low")[2] < 0.0 && found.column("prcc_high")[2] > 0.0);
}

#[test]
fn a_label_too_long_for_a_name_is_refused_in_its_cell() {
    let label = "x".repeat(99);
    let refused = with_table(&format!(",a,b\na,1,2\n{label},3,4\n"), "from-couples t.csv");
    assert!(
        refused.err.contains("t.csv:3:1: this label is too long"),
        "{}",
        refused.err
    );
}
