//! What each sex brings to the pairing law: its scores, its activity, or the grid of rates.

use super::content::{Content, NO_PAIRS, Selection, by_couple, owned};
use super::{PaneDescriptor, Presented, parameters};
use crate::export::Heatmap;
use crate::model::{PairingLaw, Sex};
use crate::scenario::View;
use crate::text::rounded;
use crate::tui::state::{App, Cursor};

pub const MALE: PaneDescriptor = PaneDescriptor {
    views: &[View::Mixing],
    studies: &[],
    presented: Presented::BesideChart,
    content: |app| content(app, Sex::Male),
    selection: |app, content, cursor| selection(app, content, cursor, "male"),
};
pub const FEMALE: PaneDescriptor = PaneDescriptor {
    content: |app| content(app, Sex::Female),
    selection: |app, content, cursor| selection(app, content, cursor, "female"),
    ..MALE
};

fn content(app: &App, sex: Sex) -> Content {
    let layout = app.layout();
    let pairing = &app.setup().model.kind(app.mixing_kind()).pairing;
    let map = match (pairing.law, sex) {
        _ if layout.couples() == 0 => return Content::notice("scores", NO_PAIRS),
        (PairingLaw::Affinity, Sex::Male) => by_couple(
            layout,
            "scores that males give",
            pairing.male_scores.clone(),
        ),
        (PairingLaw::Affinity, Sex::Female) => {
            let mut map = by_couple(
                layout,
                "scores that females give",
                pairing.female_scores.clone(),
            );
            std::mem::swap(&mut map.rows, &mut map.columns);
            map.axes.reverse();
            map
        }
        (PairingLaw::Activity | PairingLaw::Targets, _) if !layout.same_sex || sex == Sex::Male => {
            let side = if sex == Sex::Male {
                layout.rows()
            } else {
                layout.columns()
            };
            Heatmap {
                title: if layout.same_sex {
                    "activity"
                } else {
                    ["male activity", "female activity"][sex as usize]
                }
                .into(),
                rows: owned(layout.names(side.clone())),
                columns: vec![format!("per {}", app.setup().unit)],
                values: pairing.activity[side].into(),
                ..Heatmap::default()
            }
        }
        (PairingLaw::MassAction, Sex::Male) => {
            by_couple(layout, "β: pairing rates", pairing.mass_action.clone())
        }
        (
            PairingLaw::None | PairingLaw::Targets | PairingLaw::Activity | PairingLaw::MassAction,
            _,
        ) => {
            return Content::notice("scores", "Only Affinity pairing has scores.");
        }
    };
    Heatmap {
        is_setting: true,
        ..map
    }
    .into()
}

fn selection(app: &App, content: &Content, cursor: Cursor, sex: &str) -> Selection {
    let Some(cell) = content.chosen(cursor) else {
        return Selection::default();
    };
    let [row, column] = cell.names;
    let value = rounded(cell.value, 3);
    let (sentence, path) = match app.setup().model.kind(app.mixing_kind()).pairing.law {
        PairingLaw::Affinity => (
            format!("{row} gives {column} a score of {value}."),
            format!("pairing.{sex}_scores.{row}.{column}"),
        ),
        PairingLaw::Activity => (
            format!(
                "A single of {row} seeks a partner {value} times a {}.",
                app.setup().unit
            ),
            format!("pairing.rates.{row}"),
        ),
        PairingLaw::Targets => (
            format!(
                "To meet its targets, a single of {row} seeks a partner {value} times a {}.",
                app.setup().unit
            ),
            format!("pairing.mean_degree.{row}"),
        ),
        PairingLaw::None => return Selection::default(),
        PairingLaw::MassAction => (
            format!("Any two singles of {row} and {column} pair at the rate {value}."),
            format!("pairing.rates.{row}.{column}"),
        ),
    };
    parameters::editing(app, &sentence, app.kind_path(&path)).of_cell(cell.names, app.layout())
}
