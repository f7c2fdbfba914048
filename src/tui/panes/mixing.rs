//! Who pairs with whom, and how much of that is preference.

use super::content::{Content, NO_PAIRS, Selection, by_couple};
use super::{PaneDescriptor, Presented, parameters};
use crate::analysis::advice::NEGLIGIBLE;
use crate::export::{ColourScale, Heatmap};
use crate::model::{MixingReport, PairingLaw, Preference};
use crate::scenario::{Pane, View};
use crate::text::{percent, rounded};
use crate::tui::state::{App, Cursor};

pub const P: PaneDescriptor = PaneDescriptor {
    views: &[View::Mixing],
    studies: &[],
    presented: Presented::BesideChart,
    content: by_row,
    selection: row_selection,
};
pub const Q: PaneDescriptor = PaneDescriptor {
    views: &[View::Mixing],
    studies: &[],
    presented: Presented::BesideChart,
    content: by_column,
    selection: column_selection,
};
pub const ALPHA: PaneDescriptor = PaneDescriptor {
    views: &[View::Mixing],
    studies: &[],
    presented: Presented::BesideChart,
    content: alpha,
    selection: alpha_selection,
};

fn report(app: &App) -> MixingReport {
    app.moment()
        .chain()
        .mixing(&app.moment().state, app.mixing_kind())
}

/// Whether the shares are of offers and not of partners. Under Affinity an offer may find no
/// single, so the two differ.
fn makes_offers(app: &App) -> bool {
    app.setup().model.kind(app.mixing_kind()).pairing.law == PairingLaw::Affinity
}

pub fn percentages(app: &App, name: &'static str, title: &str, shares: &[f64]) -> Content {
    if app.layout().couples() == 0 {
        return Content::notice(name, NO_PAIRS);
    }
    let values = shares.iter().map(|share| 100.0 * share).collect();
    by_couple(app.layout(), format!("{name}: % of {title}"), values).into()
}

fn by_row(app: &App) -> Content {
    let report = report(app);
    let content = percentages(
        app,
        "p",
        if makes_offers(app) {
            "a row's offers"
        } else {
            "a row's partners"
        },
        &report.p,
    );
    if app.screen.shows(Pane::Alpha) {
        content
    } else {
        with_verdict(content, &report)
    }
}

fn by_column(app: &App) -> Content {
    percentages(
        app,
        "q",
        if makes_offers(app) {
            "column's offers"
        } else {
            "column's partners"
        },
        &report(app).q,
    )
}

fn alpha(app: &App) -> Content {
    let report = report(app);
    if !report.has_alpha || report.alpha.is_empty() {
        return Content::notice("α: preference", "This pairing law has no α.");
    }
    let map = Heatmap {
        scale: ColourScale::Diverging,
        least_reach: 0.1,
        ..by_couple(app.layout(), "α: preference", report.alpha.clone())
    };
    with_verdict(map.into(), &report)
}

/// Adds the figures that say whether the preference matters.
fn with_verdict(content: Content, report: &MixingReport) -> Content {
    let mut notes = Vec::new();
    if report.has_alpha {
        notes.push(format!("largest |α| {}", rounded(report.largest_alpha, 2)));
        notes.push(format!(
            "preference moves {}",
            percent(report.moved).replace("under ", "<")
        ));
    }
    if report.moved > 0.0 && report.moved < NEGLIGIBLE {
        notes.push("so it has no real effect".into());
    }
    if report.lost > 0.005 {
        notes.push(format!("{} of offers find no single", percent(report.lost)));
    }
    content.noting(notes).warning(
        report
            .is_limited()
            .then(|| format!("limited to {} of its strength", percent(report.scale))),
    )
}

/// The parameter that does most to set how often these two groups pair.
pub fn preference_path(app: &App, [row, column]: [&str; 2]) -> String {
    let kind = app.setup().model.kind(app.mixing_kind());
    let field = match kind.preference.form {
        _ if kind.pairing.law == PairingLaw::MassAction => {
            format!("pairing.rates.{row}.{column}")
        }
        Preference::Random => "preference".into(),
        Preference::Additive => format!("preference.s.{row}"),
        Preference::Multiplicative => format!("preference.phi.{row}.{column}"),
        Preference::Assortative => "preference.d".into(),
        Preference::Preferred => "preference.share".into(),
        Preference::Odds => format!("preference.ratios.{row}.{column}"),
    };
    app.kind_path(&field)
}

/// The selection in `p` if `side` is 0, which is about the row group's partners, or in `q` if it is
/// 1.
fn share_selection(app: &App, content: &Content, cursor: Cursor, side: usize) -> Selection {
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let own = cell.names[side];
    let other = cell.names[1 - side];
    let report = report(app);
    let at_random = [report.column_shares, report.row_shares][side][cursor[1 - side]];
    let (partners, path) = if makes_offers(app) {
        (
            format!("the new partners offered to {own}"),
            app.kind_path(&format!(
                "pairing.{}_scores.{own}.{other}",
                ["male", "female"][side]
            )),
        )
    } else {
        (
            format!("{own}'s new partners"),
            preference_path(app, cell.names),
        )
    };
    let sentence = format!(
        "{} of {partners} are {other}; random mixing would give {}.",
        percent(cell.value / 100.0),
        percent(at_random)
    );
    parameters::editing(app, &sentence, path).of_cell(cell.names, app.layout())
}

fn row_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    share_selection(app, content, cursor, 0)
}

fn column_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    share_selection(app, content, cursor, 1)
}

fn alpha_selection(app: &App, content: &Content, cursor: Cursor) -> Selection {
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let [row, column] = cell.names;
    let times = if cell.value.abs() < 0.005 {
        String::new()
    } else {
        format!("{} times ", rounded(1.0 + cell.value, 3))
    };
    let sentence = format!(
        "α = {}: {row} and {column} pair {times}as often as at random.",
        rounded(cell.value, 3)
    );
    parameters::editing(app, &sentence, preference_path(app, cell.names))
        .of_cell(cell.names, app.layout())
}
