//! Data over time as they are published: calendars, scales, marks and uncertainty.

use std::fmt::Write;
use std::fs;

use pairlab::{Run, Scenario};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::{Output, assert_near, folder, project, run_in};

const DAILY: &str = include_str!("../../cases/reading/daily.ron");
const YEARLY: &str = include_str!("../../cases/reading/yearly.ron");
const CASES: &str = "--column cases=infections";

fn case(name: &str) -> String {
    fs::read_to_string(project(&format!("tests/cases/reading/{name}.csv"))).unwrap()
}

fn fit(ron: &str, table: &str, flags: &str) -> Output {
    let home = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    let line = format!("fit s.ron --data t.csv --free constants.beta --intervals profile {flags}");
    run_in(home.path(), &line)
}

/// `show` on the daily scenario with this table as its data.
fn show(table: &str, options: &str) -> Output {
    let ron = format!("{DAILY} data: (file: \"t.csv\", {options})");
    let home = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    run_in(home.path(), "show s.ron")
}

#[test]
fn the_sample_files_give_the_rate_that_made_them() {
    let yearly = [
        ("years", CASES),
        ("absent-year", CASES),
        ("percent", ""),
        (
            "financial-years",
            "--column cases=infections --year-starts april",
        ),
    ];
    for (name, flags) in yearly {
        let found = fit(YEARLY, &case(name), &format!("--origin 2010 {flags}"));
        assert_near(found.table().last("estimate"), 1.4, 1e-3);
    }
    for name in ["week-starting", "week-numbers", "iso-weeks", "marked"] {
        let found = fit(DAILY, &case(name), &format!("--origin 2020-11-30 {CASES}"));
        assert_near(found.table().last("estimate"), 0.15, 1e-4);
    }
}

#[test]
fn the_reading_is_said_with_its_first_and_last_datum() {
    let said = fit(YEARLY, &case("years"), &format!("--origin 2010 {CASES}")).err;
    let reading = "`cases`: new infections in each calendar year, from 1,873 in 2012 (time 2 to 3) to 15,771 in 2018";
    assert!(said.contains(reading), "{said}");
}

#[test]
fn a_question_names_a_flag_that_answers_it() {
    let origin = "--origin 2020-11-30";
    let numbered = case("iso-weeks").replace("week,cases", "week,New cases");
    let short_dates = "date,cases\n07/12/2020,25\n04/01/2021,261\n01/02/2021,1049\n";
    let misnamed = "week,total cases\n1,25\n2,36\n3,51\n4,72\n5,102\n6,144\n7,205\n8,290\n";
    for (ron, table, flags, hint, truth) in [
        (
            DAILY,
            misnamed.into(),
            "--column total_cases=infections".into(),
            "--column 'total cases=new:infections'",
            0.15,
        ),
        (
            DAILY,
            case("running-total"),
            format!("{origin} --column confirmed=infections"),
            "--column confirmed=total:infections",
            0.15,
        ),
        (DAILY, case("iso-weeks"), CASES.into(), origin, 0.15),
        (
            DAILY,
            numbered,
            origin.into(),
            "--column 'New cases=infections'",
            0.15,
        ),
        (
            DAILY,
            short_dates.into(),
            format!("{origin} --column cases=new:infections"),
            "--dates day-first",
            0.15,
        ),
        (
            YEARLY,
            case("financial-years"),
            format!("--origin 2010 {CASES}"),
            "--year-starts april",
            1.4,
        ),
    ] {
        let asked = fit(ron, &table, &flags);
        assert!(
            asked.code != 0 && asked.err.contains(hint),
            "{hint}: {}",
            asked.err
        );
        let answered = fit(ron, &table, &format!("{flags} {hint}"));
        assert_near(answered.table().last("estimate"), truth, 1e-3);
    }
}

#[test]
fn each_way_of_printing_a_value_gives_its_datum() {
    let new = r#"origin: "2020-11-30", columns: {"n": "new:infections"}"#;
    for (table, options, datum) in [
        ("day,infected\n1,<5\n", "", "value: 0, at_most: 4)"),
        ("day,infected\n1,86 (p)\n2,..\n", "", "value: 86)"),
        ("day,infected\n1,\"1,286*\"\n", "", "value: 1286)"),
        ("day,infected per 100k\n1,12.5\n", "", "value: 25)"),
        ("day,prevalence\ndays,%\n1,0.5\n", "", "value: 0.005)"),
        (
            "day,prevalence (%),se\n1,50,25\n",
            "",
            "value: 0.5, sd: 0.25)",
        ),
        (
            "day,infected,lowerCI,upperCI\n1,50,30.4,69.6\n",
            "",
            "value: 50, sd: 10.000",
        ),
        (
            "day,infected,95% CI\n1,50,30.4–69.6\n",
            "",
            "value: 50, sd: 10.000",
        ),
        (
            "day,prevalence,tested\n1,0.5,10\n2,1,20\n",
            "",
            "value: 20, tested: 20)",
        ),
        (
            "age,day,infected\nall,3,7\n",
            "",
            "(time: 3, observable: \"infected\", value: 7)",
        ),
        (
            "year,quarter,n\n2021,1,9\n2021,Total,9\n",
            new,
            "value: 9, since: 32)",
        ),
        (
            ",infected\n3,7\n",
            "",
            "(time: 3, observable: \"infected\", value: 7)",
        ),
        (
            "Week,n\n1,40\n2,50\n3,-2\n",
            new,
            "(time: 21, observable: \"infections\", value: 48, since: 7)",
        ),
        (
            "MMWR year,MMWR week,n\n2020,53,9\n2021,1,8\n",
            new,
            "(time: 41, observable: \"infections\", value: 8, since: 34)",
        ),
        (
            "quarter,n\n2021 Q1,9\n",
            new,
            "(time: 122, observable: \"infections\", value: 9, since: 32)",
        ),
        (
            "when,infected\n2020-12-01T13:00+01:00,9\n",
            "origin: \"2020-11-30T00:00Z\"",
            "(time: 1.5,",
        ),
    ] {
        let shown = show(table, options);
        assert!(
            shown.out.contains(datum),
            "{table}{}{}",
            shown.out,
            shown.err
        );
    }
}

#[test]
fn what_cannot_be_read_in_one_way_is_refused() {
    let new = r#"origin: "2010", columns: {"n": "new:infections"}"#;
    for (table, options, cause) in [
        (
            "period,n\n2010-11,5\n2011-12,9\n",
            new,
            "financial years or months",
        ),
        ("period,n\n201003,5\n201004,9\n", new, "weeks: \"iso\""),
        (
            "week,n\n2010-W52,5\n2010-W53,9\n",
            new,
            "is not a time like the others",
        ),
        (
            "week,n\n51,5\n52,9\n1,9\n2,7\n",
            "columns: {\"n\": \"infections\"}",
            "starts again",
        ),
        (
            "day,n\n1,50\n2,-30\n",
            "columns: {\"n\": \"infections\"}",
            "too large to be a correction",
        ),
        (
            "day,n\n1,50\n2,30\n",
            "columns: {\"n\": \"total:infections\"}",
            "falls too far",
        ),
        (
            "month,n\n2010-01,5\n2010-01,9\n",
            new,
            "two counts for 2010-01",
        ),
        ("date,n\n2010-01-05T10:00+02:00,5\n", new, "has a time zone"),
        (
            "day,prevalence,tested\n1,0.5,100\n2,12,100\n",
            "",
            "neither all shares nor all counts",
        ),
        (
            "week_starting,infected\n44172,5\n",
            "origin: \"2020-11-30\"",
            "serial numbers",
        ),
        (
            "day,infected,n\n1,5,\n",
            "columns: {\"n\": \"infections\"}",
            "is empty",
        ),
        ("day,prevalence\n1,5%\n2,0.07\n", "", "has no `%`"),
    ] {
        let refused = show(table, options);
        assert!(
            refused.code == 2 && refused.err.contains(cause),
            "{table}{}",
            refused.err
        );
    }
}

/// A heading, the days from 2020-11-30 at which its periods start and end, and each period's cell.
fn calendar(random: &mut Xoshiro256PlusPlus) -> (&'static str, Vec<f64>, Vec<String>) {
    const MONTHS: [(u32, u32, &str, u32); 7] = [
        (2020, 11, "Nov", 30),
        (2020, 12, "Dec", 31),
        (2021, 1, "Jan", 31),
        (2021, 2, "Feb", 28),
        (2021, 3, "Mar", 31),
        (2021, 4, "Apr", 30),
        (2021, 5, "May", 31),
    ];
    let spelling = random.random_range(0..3);
    let date = |days: u32| {
        let (mut day, mut month) = (30 + days, 0);
        while day > MONTHS[month].3 {
            (day, month) = (day - MONTHS[month].3, month + 1);
        }
        let (year, number, name, _) = MONTHS[month];
        [
            format!("{year}-{number:02}-{day:02}"),
            format!("{day}/{number}/{year}"),
            format!("{day} {name} {year}"),
        ][spelling]
            .clone()
    };
    let weeks = |heading, cell: &dyn Fn(u32) -> String| {
        (
            heading,
            (0..=14).map(|week| f64::from(7 * week)).collect(),
            (0..14).map(cell).collect(),
        )
    };
    let iso = |week: u32| {
        if week < 5 {
            (2020, 49 + week)
        } else {
            (2021, week - 4)
        }
    };
    match random.random_range(0..6) {
        0 => weeks("Week commencing", &|week| date(7 * week)),
        1 => weeks("date", &|week| date(7 * week + 7)),
        2 => weeks("Week", &|week| (week + 1).to_string()),
        3 => weeks("year;week", &|week| {
            format!("{};{}", iso(week).0, iso(week).1)
        }),
        4 => weeks("year_week", &|week| {
            format!(
                "{}{}{:02}",
                iso(week).0,
                ["-W", "-", ""][spelling],
                iso(week).1
            )
        }),
        _ => {
            let cell = |&(year, number, name, _): &(u32, u32, &str, u32)| {
                [
                    format!("{year}-{number:02}"),
                    format!("{name} {year}"),
                    format!("{year}M{number}"),
                ][spelling]
                    .clone()
            };
            (
                "month",
                vec![1.0, 32.0, 63.0, 91.0, 122.0, 152.0, 183.0],
                MONTHS[1..].iter().map(cell).collect(),
            )
        }
    }
}

#[test]
fn a_series_in_any_calendar_order_and_scale_gives_its_rate_or_a_question() {
    let mut questions = 0;
    for seed in 0..30 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let beta = random.random_range(0.14..0.19);
        let (time_heading, edges, cells) = calendar(&mut random);
        let mut scenario = Scenario::from_ron(DAILY).unwrap();
        scenario.set("method", "MeanField").unwrap();
        scenario.set("constants.beta", &beta.to_string()).unwrap();
        let mut run = Run::new(&scenario, 0);
        let total_at = |&day: &f64| {
            run.advance_to(day).unwrap();
            run.observe("infections").unwrap()
        };
        let totals: Vec<f64> = edges.iter().map(total_at).collect();
        let forms = [
            ("cases", false, 1.0),
            ("cases", true, 1.0),
            ("Cumulative cases", true, 1.0),
            ("new cases per 100,000", false, 0.5),
        ];
        let &(heading, is_total, scale) = forms.choose(&mut random).unwrap();
        let mut rows: Vec<usize> = (0..cells.len()).collect();
        rows.shuffle(&mut random);
        rows.truncate(cells.len() - random.random_range(0..3));
        if random.random() {
            rows.sort_unstable_by_key(|&row| std::cmp::Reverse(row));
        }
        let mut table = format!("{time_heading};{heading}\n");
        for row in rows {
            let count = totals[row + 1] - if is_total { 0.0 } else { totals[row] };
            let mark = ["", "", "*", " (p)"].choose(&mut random).unwrap();
            writeln!(table, "{};{}{mark}", cells[row], scale * count.round()).unwrap();
        }
        let found = fit(
            DAILY,
            &table,
            &format!("--origin 2020-11-30 --column '{heading}=infections'"),
        );
        if found.code == 0 {
            let estimate = found.table().last("estimate");
            assert!(
                (estimate - beta).abs() < 3e-4,
                "{estimate} for {beta} from\n{table}"
            );
        } else {
            // Only a running total that does not say so leaves a question.
            let is_fair =
                is_total && heading == "cases" && found.err.contains("cases=total:infections");
            assert!(is_fair, "{table}{}", found.err);
            questions += 1;
        }
    }
    assert!(questions > 0);
}

#[test]
fn a_week_that_may_include_its_last_day_gets_a_warning_whose_advice_works() {
    // The first three weeks, from Monday to Sunday.
    let table = "Week ending,new cases\n2020-12-06,25\n2020-12-13,36\n2020-12-20,51\n";
    let column = "--column 'new cases=infections'";
    let warned = fit(DAILY, table, &format!("{column} --origin 2020-11-30"));
    assert!(warned.err.contains("a day earlier"), "{}", warned.err);
    let advised = fit(
        DAILY,
        table,
        &format!("{column} --origin 2020-11-29 --periods end"),
    );
    assert!(!advised.err.contains("a day earlier"), "{}", advised.err);
    assert_near(advised.table().last("estimate"), 0.15, 1e-3);
}
