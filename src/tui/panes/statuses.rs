//! The statuses as boxes, and the flows between them as arrows that can be selected and edited.

use super::content::{Body, Content, Selection};
use super::{PaneDescriptor, Presented, parameters};
use crate::export::{Diagram, Figure};
use crate::scenario::View;
use crate::text::amount;
use crate::tui::state::{App, Cursor};

pub const STATUSES: PaneDescriptor = PaneDescriptor {
    views: &[View::Statuses],
    studies: &[],
    presented: Presented::Alone,
    content,
    selection,
};

fn content(app: &App) -> Content {
    let moment = app.moment();
    Body::Figure(Figure::Diagram(Diagram::of(
        moment.chain(),
        &moment.state,
        &app.setup().unit,
    )))
    .into()
}

fn selection(app: &App, content: &Content, [row, _]: Cursor) -> Selection {
    let Body::Figure(Figure::Diagram(diagram)) = &content.body else {
        return Selection::default();
    };
    let Some(arrow) = diagram.arrows.get(row) else {
        return Selection::saying("Nobody's status changes in this model.");
    };
    let [from, to] =
        [arrow.from, arrow.to].map(|end| end.map_or("outside", |at| &diagram.boxes[at].name));
    let sentence = format!(
        "{}: {} a {} from {from} to {to}.",
        arrow.name,
        amount(arrow.rate),
        app.setup().unit
    );
    parameters::editing(app, &sentence, arrow.path.clone())
}
