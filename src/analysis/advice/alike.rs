//! A like-with-like preference whose groups' names say that it matches the wrong ones.

use crate::scenario::{Owner, Setup};

/// The words, and numbers, by which a name says only its sex.
const OF_SEX: [&str; 14] = [
    "m", "f", "w", "male", "female", "males", "females", "men", "women", "man", "woman", "boys",
    "girls", "of",
];

/// What is left of a name without its sex: `m-high` and `High women` both give `high`, and `f2` gives `2`.
fn stem(name: &str) -> Vec<String> {
    let name = name.to_lowercase();
    let characters: Vec<char> = name.chars().collect();
    let runs = characters.chunk_by(|a, b| {
        a.is_alphabetic() == b.is_alphabetic() && a.is_numeric() == b.is_numeric()
    });
    let words = runs
        .filter(|run| run[0].is_alphanumeric())
        .map(String::from_iter);
    words
        .filter(|word| !OF_SEX.contains(&word.as_str()))
        .collect()
}

/// A warning for each preference that matches by position, where the names match otherwise.
pub fn warnings(setup: &Setup) -> Vec<String> {
    let layout = &*setup.model.layout;
    let mut warnings = Vec::new();
    for owner in Owner::all(layout).filter(|owner| !owner.has_one_side(layout)) {
        let preference = setup.preference(owner);
        if !preference.matches_like_with_like() || !preference.alike.is_empty() {
            continue;
        }
        let [rows, columns] = owner.grid_axes().map(|axis| axis.names(layout));
        let by_name: Vec<Option<usize>> = rows
            .iter()
            .map(|row| {
                columns
                    .iter()
                    .position(|column| stem(column) == stem(row) && !stem(row).is_empty())
            })
            .collect();
        let Some(row) =
            (0..rows.len()).find(|&row| by_name[row].is_some_and(|column| column != row))
        else {
            continue;
        };
        let entries: Vec<String> = rows
            .iter()
            .zip(&by_name)
            .filter_map(|(row, column)| Some(format!("{row:?}: {:?}", columns[(*column)?])))
            .collect();
        let matched = columns
            .get(row)
            .map_or("nobody".into(), |column| format!("`{column}`"));
        warnings.push(format!(
"`{}` matches groups by their order, and so `{}` with {matched}; to match them by name, give it alike: {{{}}}",
owner.path(layout, "preference"), rows[row], entries.join(", ")));
    }
    warnings
}
