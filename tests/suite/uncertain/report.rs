//! The report: what it says, that it can be made again, and how a browser takes it.

use std::fs;

use tempfile::TempDir;

use super::SURVEYED;
use super::browser::Browser;
use crate::support::{folder, run_in};

const TITLE: &str = r"</title><script>alert(1)</script><img src=x onerror='alert(2)'> &amp; `b`";
/// A group's name with markup in it, which is too long for a phone and has nowhere to break.
const GROUP: &str = "<b>wwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwwww</b>";

/// A folder with a fitted scenario that is full of markup, and its report.
fn reported() -> (TempDir, String) {
    let ron = format!(
        "title: \"{TITLE}\", notes: \"<iframe src=y>\",\n{}",
        SURVEYED.replace("\"low\"", &format!("\"{GROUP}\""))
    );
    let home = folder(&[
        ("s.ron", ron.as_bytes()),
        (
            "s.csv",
            include_bytes!("../../cases/uncertain/surveyed.csv"),
        ),
    ]);
    run_in(
        home.path(),
        "fit s.ron --data s.csv --method mean-field --save s.ron",
    )
    .ok();
    run_in(
        home.path(),
        "report s.ron --observe prevalence --runs 256 --out first.html",
    )
    .ok();
    let page = fs::read_to_string(home.path().join("first.html")).unwrap();
    (home, page)
}

#[test]
fn a_report_has_every_part_in_order_and_makes_itself_again() {
    let (home, page) = reported();
    let mut rest = page.split_once("<body>").unwrap().1;
    for part in [
        "points higher than under random mixing",
        "<svg",
        "The model",
        "Who pairs with whom",
        "The fit",
        "posterior",
        "Where the doubt comes from",
        "fitted, 95% from",
        "Warnings",
        "To make this again",
    ] {
        rest = rest
            .split_once(part)
            .unwrap_or_else(|| panic!("no {part}"))
            .1;
    }
    assert!(
        ["<script", "<img", "<iframe", "<b>", "http:", "https:"]
            .iter()
            .all(|it| !page.contains(it))
    );

    let unescaped = |block: &str| {
        let text = block.split_once("</pre>").unwrap().0;
        text.replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&quot;", "\"")
            .replace("&amp;", "&")
    };
    let blocks: Vec<String> = rest.split("<pre>").skip(1).map(unescaped).collect();
    fs::write(home.path().join("scenario.ron"), &blocks[1]).unwrap();
    run_in(home.path(), blocks[0].strip_prefix("pairlab ").unwrap()).ok();
    assert!(page == fs::read_to_string(home.path().join("report.html")).unwrap());
}

#[test]
fn a_report_needs_no_preference_and_keeps_its_warnings() {
    let home = folder(&[]);
    let page = |line: &str| {
        run_in(
            home.path(),
            &format!("report {line} --runs 10 --out r.html"),
        )
        .ok();
        fs::read_to_string(home.path().join("r.html")).unwrap()
    };
    let alone = page("outbreak --observe peak:infected");
    assert!(alone.contains("in 90% of runs") && alone.contains("The data"));
    assert!(page("luo-set2 --until 0.5").contains("The preference has no real effect"));
    assert!(page("luo-set1 luo-set2 --until 0.5").contains("scenario.ron b.ron"));
    let refused = run_in(home.path(), "report outbreak --out r.pdf");
    assert!(refused.code == 2 && refused.err.contains(".html"));
}

#[test]
#[ignore = "needs Chromium; .ci/run installs it and runs this"]
fn a_browser_fetches_nothing_and_shows_markup_as_text() {
    let (home, _) = reported();
    run_in(
        home.path(),
        "report two-strains --scale-b dissolution=2 --runs 4 --out wide.html",
    )
    .ok();
    let mut browser = Browser::on_a_phone(400);
    for name in ["wide.html", "first.html"] {
        let address = format!("file://{}", home.path().join(name).display());
        browser.open(&address);
        let widths = browser.evaluate("[document.documentElement.scrollWidth, innerWidth]");
        assert_eq!(widths, serde_json::json!([400, 400]), "{name}");
        assert_eq!(browser.requests(), [address]);
        assert_eq!(browser.complaints(), [""; 0]);
    }
    let shown = browser.evaluate("[document.title, document.querySelector('h1').innerText]");
    assert_eq!(shown, serde_json::json!([TITLE, TITLE]));

    // The same checks do see a page that breaks the rules.
    let bad = home.path().join("bad.html");
    let page = "<meta name=viewport content='width=device-width'><img src=missing.png width=900>";
    fs::write(&bad, page).unwrap();
    browser.open(&format!("file://{}", bad.display()));
    assert!(
        browser
            .evaluate("document.documentElement.scrollWidth")
            .as_u64()
            > Some(400)
    );
    assert!(browser.requests().len() > 1 && !browser.complaints().is_empty());
}
