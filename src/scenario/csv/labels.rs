//! Matching a file's labels to groups.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::text::suggest;

/// The groups along one side of a grid.
pub struct Labels<'a> {
    pub names: &'a [&'a str],
    /// By folded name; `None` where two groups fold alike.
    folded: BTreeMap<String, Option<usize>>,
    /// The same, without a leading word for the sex.
    unsexed: BTreeMap<String, Option<usize>>,
}

/// `text` without regard to case, spacing, or how its accents are encoded.
pub fn fold(text: &str) -> String {
    text.split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
        .nfc()
        .collect()
}

impl<'a> Labels<'a> {
    pub fn new(names: &'a [&'a str]) -> Self {
        let (mut folded, mut unsexed) = (BTreeMap::new(), BTreeMap::new());
        for (index, name) in names.iter().map(|name| fold(name)).enumerate() {
            // Published age matrices use one set of labels for both sides, but group names differ.
            let sexed = name
                .split_once([' ', '_'])
                .filter(|(sex, _)| ["m", "f", "male", "female"].contains(sex));
            if let Some((_, rest)) = sexed {
                unsexed
                    .entry(rest.to_string())
                    .and_modify(|found| *found = None)
                    .or_insert(Some(index));
            }
            folded
                .entry(name)
                .and_modify(|found| *found = None)
                .or_insert(Some(index));
        }
        Self {
            names,
            folded,
            unsexed,
        }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        let key = fold(label);
        let loose = self.folded.get(&key).or_else(|| self.unsexed.get(&key))?;
        loose.or_else(|| self.names.iter().position(|name| *name == label))
    }

    pub fn matches<'b>(&self, labels: impl IntoIterator<Item = &'b str>) -> usize {
        labels
            .into_iter()
            .filter(|label| self.find(label).is_some())
            .count()
    }

    /// The group of `label`, or else a cause and a fix.
    pub fn resolve(&self, label: &str) -> Result<usize, (String, String)> {
        let advice = || {
            format!(
                "labels are matched to groups by name: {}",
                suggest(label, self.names)
            )
        };
        self.find(label).ok_or_else(|| {
            (
                format!("the label `{label}` is not a group on this side of the grid"),
                advice(),
            )
        })
    }
}

/// Whether labels only number the rows or columns, as R's `V1, V2` and pandas's `0, 1` do.
pub fn is_numbering(labels: &[&str]) -> bool {
    let number = |label: &str| label.trim_start_matches(['V', 'X']).parse::<usize>().ok();
    (0..2).any(|first| {
        labels
            .iter()
            .enumerate()
            .all(|(index, label)| number(label) == Some(first + index))
    })
}
