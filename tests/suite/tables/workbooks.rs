//! Tables in `.xlsx` and `.ods` files, which are built here from their XML.

use std::fmt::Write as _;
use std::io::{Cursor, Write};

use pairlab::Scenario;
use zip::write::SimpleFileOptions;

use super::as_written::{RATES, with_rates};
use crate::support::{Output, folder, run_in};

const HOME: &str = ",old,young\nold,0.04,0.03\nyoung,0.02,0.01";
const WORK: &str = ",young,old\nyoung,1,2\nold,3,many";

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(1));
    for (name, text) in parts {
        archive.start_file(name.as_str(), options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook whose sheets have these names, and this XML for their rows.
fn xlsx_of(sheets: &[(&str, String)]) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut parts = Vec::new();
    let mut list = String::new();
    let mut links = String::new();
    for (id, (name, rows)) in sheets.iter().enumerate() {
        write!(
            list,
            r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#
        )
        .unwrap();
        let target = format!("worksheets/{id}.xml");
        write!(
            links,
            r#"<Relationship Id="r{id}" Type="{OFFICE}/worksheet" Target="{target}"/>"#
        )
        .unwrap();
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
        parts.push((format!("xl/{target}"), sheet));
    }
    let root = format!(
        r#"<Relationship Id="r" Type="{OFFICE}/officeDocument" Target="xl/workbook.xml"/>"#
    );
    let book = format!(r#"<workbook xmlns:r="{OFFICE}"><sheets>{list}</sheets></workbook>"#);
    let related = |links| format!("<Relationships>{links}</Relationships>");
    parts.push(("_rels/.rels".into(), related(root)));
    parts.push(("xl/_rels/workbook.xml.rels".into(), related(links)));
    parts.push(("xl/workbook.xml".into(), book));
    zipped(&parts)
}

/// Each table starts at B3.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let rows = |table: &str| {
        let mut xml = String::new();
        for (line, row) in table.lines().zip(3..) {
            write!(xml, r#"<row r="{row}">"#).unwrap();
            for (text, column) in line.split(',').zip('B'..) {
                let content = match text.parse::<f64>() {
                    Ok(_) => format!("><v>{text}</v>"),
                    Err(_) => format!(r#" t="inlineStr"><is><t>{text}</t></is>"#),
                };
                write!(xml, r#"<c r="{column}{row}"{content}</c>"#).unwrap();
            }
            xml += "</row>";
        }
        xml
    };
    xlsx_of(
        &sheets
            .iter()
            .map(|&(name, table)| (name, rows(table)))
            .collect::<Vec<_>>(),
    )
}

fn ods_of(tables: &str) -> Vec<u8> {
    let content = format!("<office:document-content>{tables}</office:document-content>");
    zipped(&[
        (
            "mimetype".into(),
            "application/vnd.oasis.opendocument.spreadsheet".into(),
        ),
        (
            "META-INF/manifest.xml".into(),
            "<manifest:manifest/>".into(),
        ),
        ("content.xml".into(), content),
    ])
}

/// Each sheet ends with a million empty rows, as spreadsheets write them.
fn ods(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut xml = String::new();
    for (name, table) in sheets {
        write!(xml, r#"<table:table table:name="{name}">"#).unwrap();
        for line in table.lines() {
            xml += "<table:table-row>";
            for text in line.split(',') {
                let kind = match text.parse::<f64>() {
                    Ok(_) => format!(r#""float" office:value="{text}""#),
                    Err(_) => r#""string""#.into(),
                };
                write!(xml, "<table:table-cell office:value-type={kind}><text:p>{text}</text:p></table:table-cell>").unwrap();
            }
            xml += "</table:table-row>";
        }
        xml += r#"<table:table-row table:number-rows-repeated="1000000">
            <table:table-cell table:number-columns-repeated="1024"/></table:table-row></table:table>"#;
    }
    ods_of(&xml)
}

fn show(file: &str, bytes: &[u8], sheet: &str) -> Output {
    let ron = with_rates(&["young", "old"], "0");
    let folder = folder(&[("s.ron", ron.as_bytes()), (file, bytes)]);
    run_in(
        folder.path(),
        &format!("show s.ron --set 'pairing.rates={file}{sheet}'"),
    )
}

#[track_caller]
fn assert_refused(output: &Output, part: &str) {
    assert!(
        output.code == 2 && output.err.contains(part),
        "{part}: {}",
        output.err
    );
}

#[test]
fn a_sheet_is_found_by_name_or_by_being_the_only_one() {
    let expected = Scenario::from_ron(&with_rates(&["young", "old"], RATES))
        .unwrap()
        .to_ron();
    let both = [("Work", WORK), ("At home", HOME)];
    let one = [("Empty", ""), ("Sheet 2", HOME)];
    let books = [
        ("t.xlsx", xlsx(&both), xlsx(&one)),
        ("t.ods", ods(&both), ods(&one)),
    ];
    for (file, both, one) in books {
        assert_eq!(show(file, &both, "#at home").ok(), expected);
        assert_eq!(show(file, &one, "").ok(), expected);
        assert_refused(&show(file, &both, ""), "choose from Work, At home");
        assert_refused(&show(file, &both, "#Wrok"), "did you mean `Work`?");
        assert_refused(&show(file, &both[..both.len() / 2], ""), "as a workbook");
    }
}

#[test]
fn an_error_names_the_sheet_the_row_and_the_column() {
    let output = show("t.xlsx", &xlsx(&[("Work", WORK)]), "");
    assert_refused(
        &output,
        "t.xlsx#Work:5:4: `many` in column D is not a number",
    );
}

#[test]
fn the_limits_apply_to_what_a_workbook_unpacks_to() {
    let padded = xlsx_of(&[("A", " ".repeat(17 << 20))]);
    assert!(padded.len() < 1 << 20);
    assert_refused(&show("t.xlsx", &padded, ""), "unpacks to more than");

    let far_right = |row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#);
    let sparse = xlsx_of(&[("A", (1..100).map(far_right).collect::<Vec<_>>().concat())]);
    assert_refused(&show("t.xlsx", &sparse, ""), "a million cells");

    let repeated = |rows: u32, text: &str| {
        ods_of(&format!(
            r#"<table:table table:name="A"><table:table-row table:number-rows-repeated="{rows}">
            <table:table-cell table:number-columns-repeated="1000" office:value-type="string">
            <text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"#
        ))
    };
    assert_refused(
        &show("t.ods", &repeated(90_000, "x"), ""),
        "a million cells",
    );
    let long_texts = repeated(100, &"x".repeat(30_000));
    assert_refused(&show("t.ods", &long_texts, ""), "unpacks to more than");
}

#[test]
fn a_sheet_of_notes_is_passed_over() {
    let alone = show("t.xlsx", &xlsx(&[("Data", HOME)]), "").ok();
    let sheets = [
        ("Read me", "Version,2\nContact,us"),
        ("Data", HOME),
        ("Blurb", "Rates by age"),
    ];
    assert_eq!(show("t.xlsx", &xlsx(&sheets), "").ok(), alone);
    assert_eq!(show("t.ods", &ods(&sheets), "").ok(), alone);
}

#[test]
fn a_broken_formula_is_an_error_and_not_an_empty_cell() {
    let text = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    for (cell, cause) in [
        (
            "<c><f>B2*2</f><v></v></c>",
            "t.xlsx#S:3:2: the formula in column B has no saved result",
        ),
        (
            r#"<c t="e"><f>Z9</f><v>#REF!</v></c>"#,
            "is a spreadsheet's error",
        ),
    ] {
        let rows = format!(
            "<row>{}{}</row><row><c><v>1</v></c><c><v>9</v></c></row><row><c><v>2</v></c>{cell}</row>",
            text("time"),
            text("infected")
        );
        let home = folder(&[("t.xlsx", &xlsx_of(&[("S", rows)]))]);
        let line = "fit outbreak --data t.xlsx --free constants.beta";
        assert_refused(&run_in(home.path(), line), cause);
    }
}
