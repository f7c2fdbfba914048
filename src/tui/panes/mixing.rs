//! Who pairs with whom, and how much of that is preference.

use super::people::NO_PAIRS;
use super::{App, Chosen, Content, Selection, couples, parameters};
use crate::analysis::advice::NEGLIGIBLE;
use crate::export::{Heatmap, Scale};
use crate::model::{Amount, Law, MixingReport, Preference};
use crate::scenario::Pane;
use crate::text::{percent, rounded};

pub fn content(app: &App, pane: Pane) -> Content {
    let moment = app.moment();
    let layout = app.moment().layout();
    if layout.couples() == 0 {
        return Content::notice(pane.name(), NO_PAIRS);
    }
    let report = moment.chain().mixing(moment.state());
    let pairing = &moment.chain().model.pairing;
    let percentages = |title: &str, shares: &[f64]| {
        couples(
            layout,
            title,
            shares.iter().map(|share| 100.0 * share).collect(),
        )
    };
    // Under Affinity an offer may find no single, so offers and partners differ.
    let what = if pairing.law == Law::Affinity {
        "offers"
    } else {
        "partners"
    };
    match (pane, pairing.law) {
        (Pane::P, _) => {
            let content = percentages(&format!("p: % of a row's {what}"), &report.p).into();
            if app.screen.shows(&[Pane::Alpha]) {
                content
            } else {
                with_verdict(content, &report)
            }
        }
        (Pane::Q, _) => percentages(&format!("q: % of column's {what}"), &report.q).into(),
        (Pane::Alpha, _) if !report.has_alpha => {
            Content::notice("α: preference", "This pairing law has no α.")
        }
        (Pane::Alpha, _) => {
            let map = Heatmap {
                scale: Scale::Diverging,
                least_reach: 0.1,
                ..couples(layout, "α: preference", report.alpha.clone())
            };
            with_verdict(map.into(), &report)
        }
        (Pane::Mix, _) => {
            let pairs = moment.state().pairs(layout);
            let total = moment.state().counts[layout.single_cells()..].iter().sum();
            percentages(
                "mix: % of present pairs",
                &pairs
                    .iter()
                    .map(|count| count.share_of(total))
                    .collect::<Vec<_>>(),
            )
            .into()
        }
        (Pane::MaleScores, Law::Affinity) => couples(
            layout,
            "scores that males give",
            pairing.male_scores.clone(),
        )
        .into(),
        (_, Law::Affinity) => {
            let map = couples(
                layout,
                "scores that females give",
                pairing.female_scores.clone(),
            );
            let [across, down] = map.axes;
            Heatmap {
                axes: [down, across],
                rows: map.columns,
                columns: map.rows,
                ..map
            }
            .into()
        }
        (_, Law::Activity) => {
            let (side, title) = if pane == Pane::MaleScores {
                (layout.rows(), "male activity")
            } else {
                (layout.columns(), "female activity")
            };
            let rows = layout
                .names(side.clone())
                .into_iter()
                .map(String::from)
                .collect();
            let columns = vec![format!("per {}", app.setup().unit)];
            Heatmap {
                title: title.into(),
                rows,
                columns,
                values: pairing.activity[side].into(),
                ..Heatmap::default()
            }
            .into()
        }
        (Pane::MaleScores, Law::MassAction) => {
            couples(layout, "β: pairing rates", pairing.mass_action.clone()).into()
        }
        _ => Content::notice("scores", "Only Affinity pairing has scores."),
    }
}

/// Adds the figures that say whether the preference matters.
fn with_verdict(content: Content, report: &MixingReport) -> Content {
    let moved = percent(report.moved).replace("under ", "<");
    content
        .noting(
            report
                .has_alpha
                .then(|| format!("largest |α| {}", rounded(report.largest_alpha, 2))),
            false,
        )
        .noting(
            report
                .has_alpha
                .then(|| format!("preference moves {moved}")),
            false,
        )
        .noting(
            (report.moved > 0.0 && report.moved < NEGLIGIBLE)
                .then(|| "so it has no real effect".into()),
            false,
        )
        .noting(
            report
                .is_limited()
                .then(|| format!("limited to {} of its strength", percent(report.scale))),
            true,
        )
        .noting(
            (report.lost > 0.005)
                .then(|| format!("{} of offers find no single", percent(report.lost))),
            false,
        )
}

pub fn selection(app: &App, pane: Pane, cell: &Chosen<'_>) -> Selection {
    let [row, column] = cell.names;
    let [i, j] = cell.cursor;
    let model = &app.setup().model;
    let report = app.moment().chain().mixing(app.moment().state());
    let share = percent(cell.value / 100.0);
    let value = rounded(cell.value, 3);
    let random = |shares: &[f64], at: usize| percent(shares.get(at).copied().unwrap_or(0.0));
    let partners = |name: &str| match model.pairing.law {
        Law::Affinity => format!("the new partners offered to {name}"),
        _ => format!("{name}'s new partners"),
    };
    let sentence = match (pane, model.pairing.law) {
        (Pane::P, _) => format!(
            "{share} of {} are {column}; random mixing would give {}.",
            partners(row),
            random(&report.column_shares, j)
        ),
        (Pane::Q, _) => format!(
            "{share} of {} are {row}; random mixing would give {}.",
            partners(column),
            random(&report.row_shares, i)
        ),
        (Pane::Alpha, _) if cell.value.abs() < 0.005 => {
            format!("α = {value}: {row} and {column} pair as often as at random.")
        }
        (Pane::Alpha, _) => format!(
            "α = {value}: {row} and {column} pair {} times as often as at random.",
            rounded(1.0 + cell.value, 3)
        ),
        (Pane::Mix, _) => format!("{share} of the present pairs are {row} with {column}."),
        (_, Law::Affinity) => format!("{row} gives {column} a score of {value}."),
        (_, Law::Activity) => {
            format!(
                "A single of {row} seeks a partner {value} times a {}.",
                app.setup().unit
            )
        }
        _ => format!("Any two singles of {row} and {column} pair at the rate {value}."),
    };
    let path = match (pane, model.pairing.law, model.preference.kind) {
        (Pane::MaleScores | Pane::FemaleScores, Law::Activity, _) => format!("pairing.rates.{row}"),
        (_, Law::MassAction, _) => format!("pairing.rates.{row}.{column}"),
        (Pane::Q, Law::Affinity, _) => format!("pairing.female_scores.{column}.{row}"),
        (Pane::FemaleScores, ..) => format!("pairing.female_scores.{row}.{column}"),
        (Pane::MaleScores | Pane::P, Law::Affinity, _) => {
            format!("pairing.male_scores.{row}.{column}")
        }
        (.., Preference::Random) => "preference".into(),
        (.., Preference::Additive) => format!("preference.s.{row}"),
        (.., Preference::Multiplicative) => format!("preference.phi.{row}.{column}"),
        (.., Preference::Assortative) => "preference.d".into(),
    };
    parameters::editing(app, sentence, path)
}
