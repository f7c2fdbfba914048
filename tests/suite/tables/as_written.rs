//! Tables as R, pandas, statistics packages and people write them.

use pairlab::Scenario;

use crate::support::{assert_near, folder, project, run, run_in};

/// The grid that most of these tables hold.
pub const RATES: &str = "[[0.01, 0.02], [0.03, 0.04]]";

/// A scenario in which both sexes have these labels.
pub fn with_rates(labels: &[&str], rates: &str) -> String {
    let mut groups = Vec::new();
    for (prefix, sex) in [("m", "Male"), ("f", "Female")] {
        groups.extend(
            labels
                .iter()
                .map(|it| format!("(name: \"{prefix} {it}\", sex: {sex})")),
        );
    }
    let groups = groups.join(", ");
    format!("time: (end: 1), groups: [{groups}], pairing: MassAction(rates: {rates})")
}

/// Loads `ron` beside a file `t.csv`.
pub fn load(ron: &str, table: &str) -> Result<Scenario, String> {
    let folder = folder(&[("s.ron", ron.as_bytes()), ("t.csv", table.as_bytes())]);
    Scenario::load(folder.path().join("s.ron")).map_err(|error| error.to_string())
}

fn young_and_old(table: &str) -> Result<Scenario, String> {
    load(&with_rates(&["young", "old"], "\"t.csv\""), table)
}

fn case(name: &str) -> Result<Scenario, String> {
    let path = project(&format!("tests/tables/{name}.ron"));
    Scenario::load(path).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_has(name: &str, path: &str, value: &str) {
    let read = case(name).unwrap();
    let mut expected = read.clone();
    expected.set(path, value).unwrap();
    assert_eq!(read.to_ron(), expected.to_ron(), "{name}");
}

#[track_caller]
fn assert_refused(outcome: Result<Scenario, String>, parts: &[&str]) {
    let error = outcome.map(|it| it.to_ron()).unwrap_err();
    assert!(
        parts.iter().all(|part| error.contains(part)),
        "{parts:?}: {error}"
    );
}

#[test]
fn the_sample_tables_give_their_values() {
    for name in ["index-and-labels", "stack", "no-index", "r-names"] {
        assert_has(name, "pairing.rates", RATES);
    }
    assert_has("column-labels", "pairing.rates", "[[0.01, 0], [0, 0.01]]");
    assert_has("female-first", "pairing.rates", "[[0, 0], [0.01, 0]]");
    assert_has("age-by-sex", "groups.m 15-19.susceptible", "100");
    assert_has("age-by-sex", "groups.f 20-24.susceptible", "210");
    assert_has("float-count", "groups.a.infected", "70");
    assert_has("men", "groups.female.susceptible", "200");
    assert_has("notes", "groups.b.susceptible", "200");
}

#[test]
fn the_doubtful_sample_tables_are_refused_at_their_own_lines() {
    assert_refused(
        case("header-as-data"),
        &["data.csv:2:", "2 rows", "needs 3"],
    );
    assert_refused(case("constant-rate"), &["rate.csv:1:", "`rate`", "`n`"]);
    assert_refused(
        case("thousands"),
        &["thousands.csv:2:5", "thousands separator"],
    );
    assert_refused(case("first-na"), &["na.csv:2:13", "missing value"]);
    assert_refused(case("percent"), &["percent.csv:2:7", "percentage", "0.01"]);
}

#[test]
fn a_field_named_male_means_the_sex_though_a_group_has_that_name() {
    let report = run("check tests/tables/group-named-male.ron --format json").json();
    assert_near(report["r0"].as_f64().unwrap(), 1.68723, 5e-6);
    let mut scenario = case("group-named-male").unwrap();
    scenario
        .set("disease.transmission", "{\"male\": 7}")
        .unwrap();
    let ron = scenario.to_ron();
    assert!(
        ron.contains("\"male\": 7") && ron.contains("\"male core\": 5"),
        "{ron}"
    );
    assert_eq!(Scenario::from_ron(&ron).unwrap(), scenario);
}

#[test]
fn what_other_tools_write_gives_the_same_grid() {
    let expected = Scenario::from_ron(&with_rates(&["young", "old"], RATES)).unwrap();
    let tables = [
        // R: write.table, print, addmargins, melt, as.data.frame of a table, ftable.
        "\"young\" \"old\"\n\"young\" 0.01 0.02\n\"old\" 0.03 0.04\n",
        "\"male\" \"female\" \"rate\"\n\"1\" \"young\" \"young\" 0.01\n\"2\" \"young\" \"old\" 0.02\n\
         \"3\" \"old\" \"young\" 0.03\n\"4\" \"old\" \"old\" 0.04\n",
        "     [,1] [,2]\n[1,] 0.01 0.02\n[2,] 0.03 0.04\n",
        "\"\",\"young\",\"old\",\"Sum\"\n\"young\",0.01,0.02,0.03\n\"old\",0.03,0.04,0.07\n\"Sum\",0.04,0.06,0.1\n",
        "\"\",\"Var1\",\"Var2\",\"value\"\n\"1\",1,1,0.01\n\"2\",2,1,0.03\n\"3\",1,2,0.02\n\"4\",2,2,0.04\n",
        "\"\",\"wife\",\"husband\",\"Freq\"\n\"1\",\"young\",\"young\",0.01\n\"2\",\"old\",\"young\",0.02\n\
         \"3\",\"young\",\"old\",0.03\n\"4\",\"old\",\"old\",0.04\n",
        "      male young old\nfemale\nyoung 0.01 0.03\nold 0.02 0.04\n",
        "      male\nfemale young old\n young 0.01 0.03\n old 0.02 0.04\n",
        "\"m.old\",\"m.young\"\n0.04,0.02\n0.03,0.01\n",
        // pandas: no header, an index twice over, a sorted index, crosstab, pivot_table, stack.
        "0,0.01,0.02\n1,0.03,0.04\n",
        ",Unnamed: 0,young,old\n0,young,0.01,0.02\n1,old,0.03,0.04\n",
        ",age,young,old\n1,old,0.03,0.04\n0,young,0.01,0.02\n",
        "female_age,old,young,All\nold,0.04,0.02,0.06\nyoung,0.03,0.01,0.04\nAll,0.07,0.03,0.1\n",
        ",rate,rate\nmen,old,young\nwomen,,\nold,0.04,0.02\nyoung,0.03,0.01\n",
        ",,0\n0,0,0.01\n0,1,0.02\n1,0,0.03\n1,1,0.04\n",
        "ageF,ageM,0\nyoung,young,0.01\n,old,0.03\n,All,0.04\nold,young,0.02\n,old,0.04\n",
        // numpy, a pivot table, SPSS, Markdown.
        "# young,old\n1.0e-02,2.0e-02\n3.0e-02,4.0e-02\n",
        "Sum of rate,Column Labels,,\nRow Labels,old,young,Grand Total\nold,0.04,0.03,0.07\n\
         young,0.02,0.01,0.03\nGrand Total,0.06,0.04,0.1\n",
        "Count,,,,\n,,Man's age,,Total\n,,young,old,\nWoman's age,young,0.01,0.03,0.04\n\
         ,old,0.02,0.04,0.06\nTotal,,0.03,0.07,0.1\n",
        "| women \\ men | young | old |\n|---|---|---|\n| young | 0.01 | 0.03 |\n| old | 0.02 | 0.04 |\n",
        // By hand.
        "Rates, 2020\n\n, young, old\nyoung, 0.01, 0.02\nold, 0.03, 0.04\n\nSource: a survey, 2021\n",
        "Women in rows; men in columns\n,young,old\nyoung,0.01,0.03\nold,0.02,0.04\n",
        ",Young men,Old men\nYoung women,0.01,0.03\nOld women,0.02,0.04\n",
        "year,age,young,old\n2020,young,0.01,0.02\n2020,old,0.03,0.04\n",
        "sex,age,partner_age,rate\nF,young,young,0.01\nF,young,old,0.03\nF,old,young,0.02\nF,old,old,0.04\n",
    ];
    for table in tables {
        let read = young_and_old(table).map(|it| it.to_ron());
        assert_eq!(read, Ok(expected.to_ron()), "\n{table}");
    }
}

#[test]
fn a_table_that_fits_no_reading_or_two_is_refused() {
    let cases: [(&str, &[&str]); 11] = [
        (
            ",young,old\nyoung,0.01,-2\nold,3,4\n",
            &["t.csv:2:12", "negative"],
        ),
        (",young,old\na,1,2\nb,3,4\n", &["t.csv:2:1", "`a`"]),
        ("a,b\n1,2\n3,4\n", &["t.csv:1:1", "`a`"]),
        ("age,young,old\nyoung,0,5,2\nold,0,3,4\n", &["t.csv:1:"]),
        (
            ",young,old\nyoung,1,2,3\nold,3,4,7\n",
            &["t.csv:2:11", "more cells"],
        ),
        (
            ",young,mid,old\nyoung,1,2,3\nold,3,4,7\n",
            &["t.csv:1:8", "`mid`"],
        ),
        (
            ",young,old\nyoung,1,2\nold,3,4\n\n,young,old\nyoung,5,6\nold,7,8\n",
            &["t.csv:5:"],
        ),
        (
            "women\n,young,old\nyoung,1,2\nold,3,4\n",
            &["two ways", "rows are the female"],
        ),
        (
            "m,men,value\nyoung,young,1\nyoung,old,2\nold,young,3\nold,old,4\n",
            &["two ways"],
        ),
        (
            "m,f,value\nyoung,young,\nyoung,old,2\nold,young,3\nold,old,4\n",
            &["t.csv:2:13", "empty"],
        ),
        (
            "m,f,rate,n\nyoung,young,1%,5\nyoung,old,2%,6\nold,young,3%,7\nold,old,4%,8\n",
            &["2 columns"],
        ),
    ];
    for (table, parts) in cases {
        assert_refused(young_and_old(table), parts);
    }
}

#[test]
fn a_same_sex_table_must_be_symmetric() {
    let ron = r#"time: (end: 1), groups: [(name: "a", sex: Male), (name: "b", sex: Male)],
        pairing: MassAction(rates: "t.csv", same_sex: true)"#;
    load(ron, ",a,b\na,1,2\nb,2,4\n").unwrap();
    assert_refused(
        load(ron, ",a,b\na,1,2\nb,3,4\n"),
        &["t.csv:2:5", "symmetric"],
    );
}

#[test]
fn population_tables_give_the_same_groups() {
    let ron = "time: (end: 1), groups: \"t.csv\"";
    let plain =
        "name,sex,susceptible\nm 15-19,M,12000\nm 20-24,M,1200\nf 15-19,F,900\nf 20-24,F,1300000\n";
    let expected = load(ron, plain).unwrap();
    let tables = [
        "Age group,Males,Females,Total\n15-19,\"12,000\",900,\"12,900\"\n20-24,\"1,200\",\"1,300,000\",0\nAll ages,0,0,0\n",
        "age;gender;population\n15-19;Men;12.000\n20-24;Men;1.200\n15-19;Women;900\n20-24;Women;1.300.000\n",
        "Census, 2020\n\n,year,name,sex,n\n3,2020,15-19,m,12 000\n1,2020,20-24,m,1200.0\n\
         0,2020,15-19,w,900\n2,2020,20-24,w,1.3e6\n\nSource: invented\n",
    ];
    for table in tables {
        assert_eq!(load(ron, table), Ok(expected.clone()), "{table}");
    }
    let refusals: [(&str, &[&str]); 5] = [
        (
            "name,sex,suceptible\na,M,5\n",
            &["t.csv:1:10", "`susceptible`"],
        ),
        (
            "name,sex,never pair\na,M,yes\n",
            &["t.csv:1:10", "`never_pairs`"],
        ),
        ("name,sex\na,M\na,M\n", &["t.csv:3:1", "already"]),
        (
            "name,sex,susceptible\na,1,5\n",
            &["t.csv:2:3", "Male or Female"],
        ),
        ("name,sex,susceptible\na,M,5.5\n", &["t.csv:2:5", "whole"]),
    ];
    for (table, parts) in refusals {
        assert_refused(load(ron, table), parts);
    }
}

#[test]
fn check_says_how_each_table_was_read() {
    let cases = project("tests/tables");
    let report = run_in(&cases, "check female-first.ron").ok();
    assert!(
        report.contains("column 1 (`female`) has the female groups"),
        "{report}"
    );
    let report = run_in(
        &cases,
        "check men.ron --set dissolution=../valid/dissolution.csv",
    );
    assert!(report.err.contains("dissolution.csv:"), "{}", report.err);
    let report = run_in(&cases, "check notes.ron --format json").json();
    assert_eq!(report["tables"][0]["gives"], "groups");
    assert!(
        report["warnings"]
            .to_string()
            .contains("(`notes`) is not a field")
    );
    assert!(
        run_in(&cases, "run notes.ron")
            .err
            .contains("(`notes`) is not a field")
    );
}
