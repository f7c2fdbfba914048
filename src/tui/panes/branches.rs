//! The list of branches.

use super::content::{Body, Content, Selection};
use super::{PaneDescriptor, Presented};
use crate::analysis::differences;
use crate::scenario::View;
use crate::tui::state::{App, Cursor};

pub const BRANCHES: PaneDescriptor = PaneDescriptor {
    views: &[View::Branches],
    studies: &[],
    presented: Presented::BesideChart,
    content,
    selection,
};

const HOW: &str = "There are none yet. :branch NAME keeps the setup on screen, and an edit in the \
                   past keeps the old future.";

fn content(app: &App) -> Content {
    let mut rows = Vec::new();
    for branch in app.workspace.branches() {
        let changes = differences(app.scenario(), &branch.named.scenario);
        let summary = match &changes[..] {
            [] => "on screen".into(),
            [[path, here, there]] if there == "–" => {
                format!("without {path}, which is {here} here")
            }
            [[path, here, there]] if here == "–" => format!("with {path}: {there}"),
            [[path, here, there]] => format!("{path}: {there}, and here {here}"),
            [[path, ..], more @ ..] => format!("differs in {path} and {} more", more.len()),
        };
        rows.push([branch.named.name.clone(), summary]);
    }
    if rows.is_empty() {
        Content::notice("branches", HOW)
    } else {
        Body::List("branches", rows).into()
    }
}

fn selection(app: &App, _: &Content, [row, _]: Cursor) -> Selection {
    let name = app
        .workspace
        .branches()
        .nth(row)
        .map_or("", |branch| &branch.named.name);
    let advice = "Enter returns to this branch. :compare NAME sets the screen against one, and \
                  :compare NAME NAME two against each other.";
    Selection::asking(advice, &format!("branch {name}"))
}
