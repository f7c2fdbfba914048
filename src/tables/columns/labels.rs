//! Matching a table's labels to groups.
//!
//! A label is tried against ever looser spellings of the names. It matches only where one group
//! alone has that spelling.

use std::collections::BTreeMap;

use crate::model::Sex;
use crate::tables::cells::spelling::whole;
use crate::tables::cells::words::{fold, sex_of_word};
use crate::tables::cells::{CellAddress, CellFault, Sheet};
use crate::text::suggest;

/// Groups by one way of spelling their names; `None` where two are spelt alike.
#[derive(Default)]
struct NameIndex(BTreeMap<String, Option<usize>>);

impl NameIndex {
    fn add(&mut self, spelling: String, group: usize) {
        let known = self.0.entry(spelling).or_insert(Some(group));
        if *known != Some(group) {
            *known = None;
        }
    }

    fn get(&self, spelling: &str) -> Option<usize> {
        *self.0.get(spelling)?
    }
}

/// The groups along one side of a grid.
pub struct GroupNames {
    names: Vec<String>,
    /// `None` with same-sex pairs, where each side has every group.
    sex: Option<Sex>,
    folded: NameIndex,
    /// Without the word for the sex, since published age matrices serve both sexes.
    unsexed: NameIndex,
    /// With the word for the sex in a standard form, so that `Men 15-19` is `m 15-19`.
    resexed: NameIndex,
    /// As R rewrites a heading, so that `X15.19` is `15-19`.
    mangled: NameIndex,
}

impl GroupNames {
    pub fn new<S: AsRef<str>>(names: &[S], sex: Option<Sex>) -> Self {
        let mut side = Self {
            names: names.iter().map(|name| name.as_ref().into()).collect(),
            sex,
            folded: NameIndex::default(),
            unsexed: NameIndex::default(),
            resexed: NameIndex::default(),
            mangled: NameIndex::default(),
        };
        for (group, name) in names.iter().enumerate() {
            let name = fold(name.as_ref());
            if let Some((sex, rest)) = split_sex(&name) {
                side.unsexed.add(tidy(rest), group);
                side.resexed.add(format!("{sex:?} {}", tidy(rest)), group);
                for spelling in mangle(rest) {
                    side.mangled.add(spelling, group);
                }
            }
            for spelling in mangle(&name) {
                side.mangled.add(spelling, group);
            }
            side.folded.add(tidy(&name), group);
        }
        side
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, group: usize) -> &str {
        &self.names[group]
    }

    pub fn sex(&self) -> Option<Sex> {
        self.sex
    }

    /// What the groups are, for messages.
    pub fn noun(&self) -> &'static str {
        match self.sex {
            Some(Sex::Male) => "male groups",
            Some(Sex::Female) => "female groups",
            None => "groups",
        }
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        if let Some(group) = self.names.iter().position(|name| name == label) {
            return Some(group);
        }
        // `numpy.savetxt` starts its header with `#`.
        let label = fold(label.strip_prefix("# ").unwrap_or(label));
        let key = tidy(&label);
        let resexed = || {
            let (sex, rest) = split_sex(&label)?;
            self.resexed.get(&format!("{sex:?} {}", tidy(rest)))
        };
        self.folded
            .get(&key)
            .or_else(|| self.unsexed.get(&key))
            .or_else(resexed)
            .or_else(|| self.mangled.get(&label))
    }

    /// The group on this side that differs from `other`'s only in its sex.
    pub fn twin_of(&self, other: &Self, group: usize) -> Option<usize> {
        let name = fold(other.name(group));
        let (_, rest) = split_sex(&name)?;
        self.unsexed.get(&tidy(rest))
    }

    /// The group of the label at `spot`. `other` is the grid's other side.
    pub fn resolve(
        &self,
        sheet: &Sheet,
        spot: CellAddress,
        other: &Self,
    ) -> Result<usize, CellFault> {
        let label = sheet.text(spot);
        if let Some(group) = self.find(label) {
            return Ok(group);
        }
        if label.is_empty() {
            let cause = format!("{} has no label here", sheet.column_name(spot.column));
            return Err(spot.fault(cause, "give it a group's name, or remove it"));
        }
        let cause = format!("the label `{label}` is not one of the {}", self.noun());
        if other.find(label).is_some() {
            let fix = "give one sex to each side, or use MassAction with `same_sex: true`";
            return Err(spot.fault(cause, fix));
        }
        let advice = suggest(label, &self.names);
        Err(spot.fault(
            cause,
            format!("labels are matched to groups by name: {advice}"),
        ))
    }
}

/// The sex that a folded name starts or ends with, and the rest of it.
pub fn split_sex(name: &str) -> Option<(Sex, &str)> {
    const JOINTS: [char; 4] = [' ', '_', '-', '.'];
    let leading = name.split_once(JOINTS);
    let trailing = name.rsplit_once(JOINTS).map(|(rest, word)| (word, rest));
    [leading, trailing]
        .into_iter()
        .flatten()
        .find_map(|(word, rest)| Some((sex_of_word(word)?, rest)))
}

/// A folded name with one spelling for ranges and whole numbers: `15-19` for `15 to 19`.
fn tidy(name: &str) -> String {
    match whole(name) {
        Some(number) if name.ends_with(".0") => number.to_string(),
        _ => name.replace(" to ", "-").replace(" - ", "-"),
    }
}

/// A folded name as R's `make.names` and janitor's `clean_names` rewrite it.
fn mangle(name: &str) -> [String; 2] {
    let dotted = name.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
    let parts = name.split(|c: char| !c.is_alphanumeric());
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    let prefix = if name.starts_with(char::is_alphabetic) {
        ""
    } else {
        "x"
    };
    [
        format!("{prefix}{dotted}"),
        format!("{prefix}{}", parts.join("_")),
    ]
}
