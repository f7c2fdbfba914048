//! One setup against another: the verdict, both sides' bands, and what differs in their mixing.

use super::content::{Body, Content, Selection, StyledText, TextStyle, by_couple};
use super::{PaneDescriptor, Presented};
use crate::export::{ColourScale, Heatmap, comparison_chart};
use crate::model::MixingReport;
use crate::playback::Task;
use crate::playback::studies::ComparisonResult;
use crate::scenario::{Pane, View};
use crate::text::{aligned, rounded};
use crate::tui::state::{App, Cursor, Study};

const ADVICE: &str = "x compares with random mixing, a pins this setup to compare with, and Enter \
                      changes the outcome. :from-start moves your edits to the start.";
const MOST_DIFFERENCES: usize = 200;

pub const VERDICT: PaneDescriptor = PaneDescriptor {
    views: &[View::Compare, View::Couples],
    studies: &[Study::Comparison],
    presented: Presented::AboveComparison,
    content: |app| {
        with_result(app, "verdict", |result| {
            Body::Text("verdict", paragraphs(app, result)).into()
        })
    },
    selection: |_, _, _| Selection::asking(ADVICE, "outcome "),
};
pub const VERSUS: PaneDescriptor = PaneDescriptor {
    views: &[View::Compare],
    presented: Presented::Alone,
    content: bands,
    ..VERDICT
};
pub const MIXING_CHANGE: PaneDescriptor = PaneDescriptor {
    presented: Presented::BesideChart,
    content: mixing_change,
    selection: change_selection,
    ..VERSUS
};

/// The verdict in words, if it is on screen and up to date.
pub fn verdict(app: &App) -> Option<String> {
    let findings = &app.studies.comparison.fresh()?.as_ref().ok()?.findings;
    let is_shown = app.screen.shows(Pane::Verdict) || app.screen.shows(Pane::Versus);
    is_shown.then(|| {
        findings
            .sentences()
            .into_iter()
            .chain(findings.basis())
            .collect::<Vec<_>>()
            .join(" ")
    })
}

fn with_result(
    app: &App,
    title: &'static str,
    content: impl Fn(&ComparisonResult) -> Content,
) -> Content {
    match &app.studies.comparison.latest {
        Some(Ok(result)) => content(result),
        Some(Err(error)) if !app.studies.comparison.stale => Content::notice(title, error),
        _ => Content::notice(title, "Running…"),
    }
}

fn paragraphs(app: &App, result: &ComparisonResult) -> Vec<StyledText> {
    let study = &app.studies.comparison;
    if study.stale {
        return vec![TextStyle::Strong.of("Running…")];
    }
    let findings = &result.findings;
    let mut paragraphs = vec![TextStyle::Strong.of(findings.sentences().join(" "))];
    paragraphs.extend(
        result
            .warnings
            .iter()
            .map(|warning| TextStyle::Warning.of(format!("Warning: {warning}."))),
    );
    let sequel = if study.is_busy() {
        " More are coming."
    } else {
        ""
    };
    paragraphs.extend(
        findings
            .basis()
            .map(|basis| TextStyle::Faint.of(basis + sequel)),
    );
    paragraphs.extend(
        aligned(&findings.cells())
            .into_iter()
            .map(|line| TextStyle::Verbatim.of(line)),
    );
    for [path, from, to] in result.differences.iter().take(MOST_DIFFERENCES) {
        paragraphs.push(TextStyle::Faint.of(format!("{path}: {from} → {to}")));
    }
    if result.differences.len() > MOST_DIFFERENCES {
        paragraphs.push(TextStyle::Faint.of(format!(
            "and {} more",
            result.differences.len() - MOST_DIFFERENCES
        )));
    }
    paragraphs
}

fn bands(app: &App) -> Content {
    with_result(app, "both sides", |result| {
        let chart = comparison_chart(&result.findings, 0, &result.sides[1].scenario)
            .logarithmic(app.screen.charting.log);
        let is_alone = !app.screen.shows(Pane::Verdict);
        let warnings = result.warnings.iter().filter(|_| is_alone).cloned();
        Content::from(chart)
            .noting(verdict(app).filter(|_| is_alone))
            .warning(warnings)
            .stale(app.studies.comparison.stale)
    })
}

/// A heatmap of how the two sides' mixing differs, when each side's pairing is applied to the
/// singles on screen.
fn mixing_change(app: &App) -> Content {
    with_result(app, "mixing", |result| {
        let moment = app.moment();
        let layout = app.layout();
        if result
            .sides
            .iter()
            .any(|side| side.scenario.layout() != layout)
            || layout.couples() == 0
        {
            return Content::notice("mixing", "The two have no grid in common.");
        }
        let [before, after] = result.sides.each_ref().map(|side| {
            let model = side.scenario.setup_at(moment.time).model;
            MixingReport::new(
                &model,
                app.mixing_kind(),
                &moment.state.supplies(layout, app.mixing_kind()),
            )
        });
        let points = after
            .p
            .iter()
            .zip(&before.p)
            .map(|(after, before)| 100.0 * (after - before))
            .collect();
        Heatmap {
            scale: ColourScale::Diverging,
            least_reach: 5.0,
            ..by_couple(layout, "change in p, % points", points)
        }
        .into()
    })
}

fn change_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let (Some(cell), Some(Ok(result))) = (content.chosen(cursor), &app.studies.comparison.latest)
    else {
        return Selection::default();
    };
    let [row, column] = cell.names;
    let [reference, subject] = result.findings.naming.sides();
    let way = if cell.value < 0.0 { "fewer" } else { "more" };
    let points = rounded(cell.value.abs(), 2);
    let sentence = format!(
        "With the singles on screen, {points} {way} of every 100 new partners of {row} are \
         {column} under {subject} than under {reference}."
    );
    Selection::saying(sentence).of_cell(cell.names, app.layout())
}
