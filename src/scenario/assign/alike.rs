//! Reading `alike`: which groups a like-with-like preference matches.

use crate::scenario::{Node, Owner, Problem, Setup, Value};
use crate::text::suggest;

/// The column that `node` says is like each row of the preference of `owner`.
pub fn read(setup: &Setup, owner: Owner, node: &Node) -> Result<Vec<Option<usize>>, Problem> {
    let layout = &*setup.model.layout;
    if !setup.preference(owner).matches_like_with_like() {
        return Err(Problem::new(
            "only `Preferred` and `Assortative` take `alike`",
            "choose one of those first",
        ));
    } else if owner.has_one_side(layout) {
        return Err(Problem::new(
            "the rows are also the columns here, so each group is like itself",
            "leave out `alike`",
        ));
    }
    let [rows, columns] = owner.grid_axes().map(|axis| axis.names(layout));
    let wrong = |node: &Node| {
        node.expected(
            "alike",
            "a map of groups to groups",
            &format!(
                "write alike: {{\"{}\": \"{}\"}}",
                rows.first().unwrap_or(&"m"),
                columns.first().unwrap_or(&"f")
            ),
        )
    };
    let (Value::Map(fields) | Value::Fields(_, fields)) = &node.value else {
        return Err(wrong(node));
    };
    let mut alike = vec![None; rows.len()];
    for field in fields {
        let (Value::Text(other) | Value::Word(other)) = &field.node.value else {
            return Err(wrong(&field.node));
        };
        // The two may be given either way round.
        let is_turned = !rows.contains(&&*field.key) && columns.contains(&&*field.key);
        let [row, column] = if is_turned {
            [other, &field.key]
        } else {
            [&field.key, other]
        };
        let place = |name: &String, side: &[&str]| {
            let unknown = || {
                Problem::new(
                    format!("there is no group `{name}` on that side"),
                    suggest(name, side),
                )
                .at(field.node.at)
            };
            side.iter()
                .position(|known| known == name)
                .ok_or_else(unknown)
        };
        let [row, column] = [place(row, &rows)?, place(column, &columns)?];
        if alike[row].is_some() || alike.contains(&Some(column)) {
            return Err(Problem::new(
                "`alike` gives one group two matches",
                "name each group once",
            )
            .at(field.node.at));
        }
        alike[row] = Some(column);
    }
    Ok(alike)
}
