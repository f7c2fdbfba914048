//! Grids and groups from CSV files and workbooks.

mod any_shape;
mod as_written;
mod couples;
mod series;
mod workbooks;

use crate::input::encodings;
use crate::support::{Output, folder, run_in};

const GROUPS: &str = r#"[(name: "Åke", sex: Male, susceptible: 5), (name: "Bo", sex: Male, susceptible: 6),
    (name: "x", sex: Female, susceptible: 7), (name: "y", sex: Female, susceptible: 8), (name: "z", sex: Female)]"#;
const GRID: &str = "[[1.5, 2, 3], [4, 0.25, 6]]";

fn show(groups: &str, grid: &str, csv: &[u8]) -> Output {
    let ron = format!("time: (end: 1), groups: {groups}, dissolution: {grid}");
    run_in(
        folder(&[("s.ron", ron.as_bytes()), ("t.csv", csv)]).path(),
        "show s.ron",
    )
}

#[test]
fn every_shape_of_grid_gives_the_same_embedded_values() {
    let clean = show(GROUPS, GRID, b"").ok();
    let shapes = [
        "1.5,2,3\n4,0.25,6\n",
        "1,5;2;3\n4;0,25;6",
        "1.5\t2\t3\n\n4\t.25\t6e0\n\n",
        ",x,y,z\nÅke,1.5,2,3\nBo,4,0.25,6\n",
        "Break-ups, by couple\n\n\"\",\" Z \",\"x\",\"Y\"\n\"BO\",6,4,0.25\n\"åke \",3,\"1.5\",2\n,,,\n",
        "x y z\nÅke 1.5 2 3\nBo 4 0.25 6\n",
        "y,x,z\n2,1.5,3\n0.25,4,6\n",
        "Bo,4,0.25,6\nÅke,1.5,2,3\n",
        "women;Åke;Bo\nx;1,5;4\ny;2;0,25\nz;3;6\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,2,3\n\"2\",4,0.25,6\n",
        "z,y,x,,men,note\n3,2,1.5,,A\u{30a}ke,checked\n6,0.25,4,,Bo,\n",
        ",0,1,2\n0,1.5,2,3\n1,4,0.25,6\n",
        "Åke,x,1.5\nÅke,y,2\nÅke,z,3\nBo,x,4\nBo,y,0.25\nBo,z,6\n",
        "year,f,m,rate,place\n2020,z,Bo,6,all\n2020,x,Åke,1.5,all\n2020,y,Åke,2,all\n2020,z,Åke,3,all\n\
         2020,x,Bo,4,all\n2020,y,Bo,0.25,all\n",
    ];
    let saved = encodings(shapes[3]);
    for csv in shapes
        .iter()
        .map(|shape| shape.as_bytes())
        .chain(saved.iter().map(Vec::as_slice))
    {
        assert_eq!(
            show(GROUPS, "\"t.csv\"", csv).ok(),
            clean,
            "{}",
            String::from_utf8_lossy(csv)
        );
    }
}

#[test]
fn a_doubtful_grid_is_refused_with_the_cause() {
    for (csv, cause) in [
        ("1,,3\n4,5,6\n", "empty"),
        ("1,NA,3\n4,5,6\n", "not a number"),
        ("1,2\n3,4\n5,6\n", "looks transposed"),
        ("1,5,2,3\n4,5,6\n", "decimal commas"),
        ("1;2;3\n4;5;1.234\n", "thousands"),
        ("1,2,3\n4,-5,6\n", "negative"),
        (",x,y,w\nÅke,1,2,3\nBo,4,5,6\n", "`w`"),
        (",x,y,y\nÅke,1,2,3\nBo,4,5,6\n", "twice"),
        (
            "Åke,x,1\nÅke,y,2\nÅke,z,3\nBo,x,4\nBo,y,5\n",
            "no row for `Bo` with `z`",
        ),
        ("", "empty"),
        (",x,y,z\nÅke,n/a,2,3\nBo,4,5,6\n", "not a number"),
    ] {
        let output = show(GROUPS, "\"t.csv\"", csv.as_bytes());
        assert!(
            output.code == 2 && output.err.contains(cause),
            "{csv}: {}",
            output.err
        );
    }
}

#[test]
fn groups_come_from_a_table() {
    let csv = "People\nName;Sex;Susceptible\nÅke;M;5\nBo;male;6,0\n\nx;F;7\ny;Female;8\nz;f;0\n";
    for bytes in encodings(csv) {
        assert_eq!(
            show("\"t.csv\"", GRID, &bytes).ok(),
            show(GROUPS, GRID, b"").ok()
        );
    }
    let output = show("\"t.csv\"", GRID, csv.replace("F;7", "F;").as_bytes());
    assert!(
        output.err.contains("t.csv:6") && output.err.contains("empty"),
        "{}",
        output.err
    );
}
