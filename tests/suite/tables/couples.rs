//! Tables of couples as surveys publish them, and what such a table can say about an epidemic.

use std::fmt::Write;

use pairlab::{Run, Scenario};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{Output, assert_near, folder, run_in};

const COUPLES: &str = include_str!("../../cases/reading/couples.csv");

fn from_couples(table: &str, flags: &str) -> Output {
    let home = folder(&[("t.csv", table.as_bytes())]);
    run_in(home.path(), &format!("from-couples t.csv {flags}"))
}

#[test]
fn a_table_pasted_from_stata_or_r_is_the_same_table() {
    let expected = from_couples(&COUPLES.replace("school", "high school"), "").ok();
    let stata = "
. tabulate wife husband

            |              husband
       wife | high school    college     degree |     Total
------------+-----------------------------------+----------
high school |          84         61          9 |       154
    college |          12        143         88 |       243
     degree |           2         19        231 |       252
------------+-----------------------------------+----------
      Total |          98        223        328 |       649

          Pearson chi2(4) = 451.2   Pr = 0.000
";
    let r = "
> table(husband, wife)
             wife
husband       high school college degree
  high school          84      12      2
  college              61     143     19
  degree                9      88    231
";
    let unnamed = r
        .replace("             wife\n", "\n")
        .replace("husband   ", "          ");
    for table in [stata, r, &unnamed] {
        assert_eq!(from_couples(table, "").ok(), expected, "{table}");
    }
    // A label that was made longer by hand pushes its numbers out of their columns.
    let edited = from_couples(&r.replace("  college    ", "  some college    "), "");
    assert!(edited.err.contains("do not line up"), "{}", edited.err);
}

/// The mean field of a scenario at a time.
fn mean_field(ron: &str, time: f64) -> Run {
    let mut scenario = Scenario::from_ron(ron).unwrap();
    scenario.set("method", "MeanField").unwrap();
    let mut run = Run::new(&scenario, 0);
    run.advance_to(time).unwrap();
    run
}

#[test]
fn a_random_table_is_the_same_as_a_grid_a_long_table_and_a_row_for_each_couple() {
    for seed in 0..12 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let labels = [["1", "2", "3", "4"], ["low", "middle", "high", "top"]][seed as usize % 2];
        let (men, women) = (
            &labels[..random.random_range(2..5)],
            &labels[..random.random_range(2..5)],
        );
        let mut grid = format!("men \\ women,{}", women.join(","));
        let mut long = String::from("wife,husband,n\n");
        let (mut rows, mut cells) = (Vec::new(), Vec::new());
        for man in men {
            write!(grid, "\n{man}").unwrap();
            for woman in women {
                let couples = random.random_range(1..30_u32);
                write!(grid, ",{couples}").unwrap();
                writeln!(long, "{woman},{man},{couples}").unwrap();
                rows.extend((0..couples).map(|_| format!("{woman},{man}")));
                cells.push((format!("pairs.m {man}.f {woman}"), f64::from(couples)));
            }
        }
        rows.shuffle(&mut random);
        let mut by_couple = String::from("id,wife_class,husband_class\n");
        rows.iter()
            .zip(7..)
            .for_each(|(row, id)| writeln!(by_couple, "{},{row}", 3 * id).unwrap());
        for table in [grid, long, by_couple] {
            let run = mean_field(&from_couples(&table, "").ok(), 0.0);
            for (name, couples) in &cells {
                assert_eq!(run.observe(name).unwrap(), *couples, "{table}");
            }
        }
    }
}

#[test]
fn weights_give_the_shares_and_kishs_size_gives_the_intervals() {
    let sample = from_couples(include_str!("../../cases/reading/row-a-couple.csv"), "");
    assert!(
        sample
            .err
            .contains("40 couples, of 3 male and 3 female groups"),
        "{}",
        sample.err
    );
    // 60 couples of weight 3 and 60 of weight 1 are worth 240² / 600 = 96.
    let rows = "a,a,3e6\nb,b,3e6\na,b,1e6\nb,a,1e6\n".repeat(30);
    let weighted = from_couples(&format!("man,woman,wt\n{rows}"), "");
    let summary = |output: &Output| {
        output
            .err
            .lines()
            .find(|line| line.contains("Preferred"))
            .unwrap()
            .to_owned()
    };
    let counted = from_couples(",a,b\na,36,12\nb,12,36\n", "");
    assert_eq!(summary(&weighted), summary(&counted));
    let percentages = ",a,b\na,37.5,12.5\nb,12.5,37.5\n";
    assert_eq!(
        summary(&from_couples(percentages, "--couples 96")),
        summary(&counted)
    );
    assert!(!summary(&from_couples(percentages, "")).contains("95%"));
    let run = mean_field(&weighted.ok(), 0.0);
    assert_near(
        run.observe("pairs.m a.f a").unwrap() / run.observe("pairs").unwrap(),
        0.375,
        1e-3,
    );
}

#[test]
fn a_survey_that_has_two_readings_or_has_lost_a_margin_is_refused() {
    let rows = "1,2,a,b\n2,2,a,a\n1,1,b,b\n1,2,b,a\n".repeat(3);
    let table = format!("husband age,wife age,husband job,wife job\n{rows}");
    let hint = "--rows 'husband age' --columns 'wife age'";
    assert!(from_couples(&table, "").err.contains(hint));
    assert!(
        from_couples(&table, hint)
            .ok()
            .contains(r#"("m 1", "f 2"), ss: 6"#)
    );
    assert!(
        from_couples("couple,husband\n11,1\n12,2\n13,1\n", "")
            .err
            .contains("not two columns")
    );
    let refused = from_couples(include_str!("../../cases/reading/row-percentages.csv"), "");
    assert!(
        refused.code == 2 && refused.err.contains("give the counts"),
        "{}",
        refused.err
    );
}

#[test]
fn empty_cells_invent_next_to_no_couples() {
    let table = include_str!("../../cases/reading/sparse-ages.csv");
    let mut scenario = Scenario::from_ron(&from_couples(table, "").ok()).unwrap();
    scenario.set("disease.transmission", "0").unwrap();
    let [listed, settled] = [0.0, 60.0].map(|time| mean_field(&scenario.to_ron(), time));
    let ages: Vec<&str> = table.lines().next().unwrap().split(',').skip(1).collect();
    let mut misplaced = 0.0;
    for man in &ages {
        for name in ages.iter().map(|woman| format!("pairs.m {man}.f {woman}")) {
            misplaced +=
                (listed.observe(&name).unwrap() - settled.observe(&name).unwrap()).abs() / 2.0;
        }
    }
    assert!(misplaced < 0.02 * 123.0, "{misplaced}");
}

#[test]
fn a_prevalence_is_solved_for_or_started_from() {
    let infection = r#"time: (end: 9), constants: {"risk": 0.02}, groups: [(name: "a", sex: Male), (name: "b", sex: Female)],
        disease: (transmission: "100 * risk", recovery: 0.1),
        transitions: [(name: "screen", from: "infected", to: "susceptible", rate: (male: 0, female: 0.05))]"#;
    let home = folder(&[
        ("t.csv", b",low,high\nlow,400,50\nhigh,50,100\n"),
        ("single.csv", b"group,single\nlow,20%\nhigh,60%\n"),
        (
            "levels.csv",
            b"group,male (%),female (%)\nhigh,10,12\nlow,1,2\n",
        ),
        ("own.ron", infection.as_bytes()),
    ]);
    let made = |flags: &str| {
        run_in(
            home.path(),
            &format!("from-couples t.csv --single single.csv {flags}"),
        )
        .ok()
    };
    for flags in ["--prevalence 3%", "--prevalence 0.03 --infection own.ron"] {
        let ron = made(flags);
        assert_near(
            mean_field(&ron, 5.0).observe("prevalence").unwrap(),
            0.03,
            1e-5,
        );
        assert_eq!(
            ron.contains("* (100 * risk)") && ron.contains("screen"),
            flags.contains("own")
        );
    }
    let start = mean_field(&made("--prevalence levels.csv --infection own.ron"), 0.0);
    for (name, share) in [("prevalence.m high", 0.1), ("prevalence.f low", 0.02)] {
        assert_near(start.observe(name).unwrap(), share, 1e-8);
    }
    assert_near(start.observe("singles.f high").unwrap(), 225.0, 1e-6);
}

#[test]
fn a_borrowed_infection_keeps_its_calendar_and_its_ranges() {
    let infection = r#"time: (start: 2015, end: 2030),
        groups: [(name: "m", sex: Male, susceptible: 9), (name: "f", sex: Female, susceptible: 9)],
        dissolution: 1,
        disease: (transmission: 5, recovery: 0.5),
        uncertain: {"disease.recovery": Uniform(low: 0.2, high: 0.9), "dissolution": Uniform(low: 1, high: 2)},"#;
    let home = folder(&[
        ("t.csv", COUPLES.as_bytes()),
        ("own.ron", infection.as_bytes()),
    ]);
    let ron = run_in(home.path(), "from-couples t.csv --infection own.ron").ok();
    let times = Scenario::from_ron(&ron).unwrap().to_ron();
    assert!(times.contains("start: 2015"), "{times}");
    assert!(ron.contains(r#""disease.recovery": Uniform(low: 0.2, high: 0.9)"#));
    // The durations are the survey's, so the other scenario's range for them does not apply.
    assert!(!ron.contains(r#""dissolution""#) && ron.contains("preference.ratios."));
}

#[test]
fn the_verdict_says_when_the_groups_differ_in_nothing_that_matters() {
    let made = from_couples(COUPLES, "--single 0.35 --duration 1.5");
    assert!(made.err.contains("differ in nothing"), "{}", made.err);
    let home = folder(&[("s.ron", made.ok().as_bytes())]);
    let compare = |flags: &str| {
        run_in(
            home.path(),
            &format!("compare s.ron --method mean-field {flags}"),
        )
    };
    let alike = compare("");
    assert!(alike.err.contains("differ in nothing"), "{}", alike.err);
    assert_near(alike.table().last("difference"), 0.0, 1e-3);
    let seeded = compare(
        "--set 'groups.m degree.infected=6.2' --set 'groups.m degree.susceptible=170.4' --set 'groups.m school.infected=0' --set 'groups.m school.susceptible=52.8'",
    );
    assert!(
        seeded.err.contains("differ only in their first cases"),
        "{}",
        seeded.err
    );
    for flags in [
        "--set 'disease.recovery.m school=0.2'",
        "--set 'dissolution.ss.m school=3'",
        "--set-b disease.recovery=1",
    ] {
        let real = compare(flags);
        assert!(
            !real.err.contains("These groups differ"),
            "{flags}: {}",
            real.err
        );
        assert!(real.table().last("difference").abs() > 0.1, "{flags}");
    }
}
