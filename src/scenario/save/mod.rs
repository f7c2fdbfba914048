//! Saving a scenario so that the user's comments and layout are not lost.
//!
//! A save starts from the text that the scenario was read from, and replaces only the text of what has
//! changed. The result is used only if it reads back equal to the scenario; otherwise the scenario is
//! written afresh. Either way, a file that would lose a comment is first copied.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::syntax::{DroppedNumber, comments, merged};
use super::{Problem, Scenario, bundled, decode, read, store};

/// One change can move a default that depends on it, as `time.end` moves `time.sample_every`. The next
/// merge then writes that value in.
const MOST_MERGES: usize = 3;

/// A save that has been worked out, and not yet written.
pub struct PreparedSave<'a> {
    path: &'a Path,
    text: String,
    /// Where the old file will be copied to, if it has comments that the new text lacks.
    pub backup: Option<PathBuf>,
    /// The tables that the new text names. Text that is written afresh names none.
    pub tables: Vec<PathBuf>,
}

impl<'a> PreparedSave<'a> {
    /// `source` is the file or bundled name that `scenario` was read from, if any.
    pub fn new(path: &'a Path, scenario: &Scenario, source: Option<&Path>) -> Self {
        let old_bytes = file_bytes(path).unwrap_or_default();
        // A recording under a new name spells out every value, and takes nothing from its source.
        let source = source
            .filter(|source| scenario.recorded.is_none() || store::is_same_file(source, path));
        let (text, tables) = source
            .and_then(source_text)
            .and_then(|own_text| edited(&own_text, path, scenario))
            .unwrap_or_else(|| (scenario.to_ron(), Vec::new()));
        let old_text = decode::text_of(&old_bytes, path).unwrap_or_default();
        let kept: HashSet<&str> = comments(&text).into_iter().collect();
        let loses_comments = comments(&old_text).iter().any(|old| !kept.contains(old));
        Self {
            path,
            text,
            backup: loses_comments.then(|| free_backup_name(path)).flatten(),
            tables,
        }
    }

    /// Makes the backup, if one is needed, and replaces the file. On failure the file is as it was.
    pub fn write(&self) -> Result<(), Problem> {
        let Some(backup) = &self.backup else {
            return store::write(self.path, &self.text);
        };
        let copied = fs::copy(self.path, backup).map_err(|error| {
            let cause = format!(
                "cannot keep a copy of `{}` and its comments: {}",
                self.path.display(),
                error.kind()
            );
            Problem::new(cause, "save under another name")
        });
        let saved = copied.and_then(|_| store::write(self.path, &self.text));
        if saved.is_err() {
            // The original is untouched, so the copy is only clutter.
            fs::remove_file(backup).ok();
        }
        saved
    }
}

fn file_bytes(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| decode::read_bytes(path).ok())?
}

/// The text of a bundled scenario, or of a file if that is UTF-8.
fn source_text(source: &Path) -> Option<String> {
    match bundled::find(&source.to_string_lossy()) {
        Some(text) => Some(text.into()),
        None => String::from_utf8(file_bytes(source)?).ok(),
    }
}

/// `own_text`, edited until a file at `path` that holds it reads as `scenario`, and the tables that it names.
/// `None` if that cannot be done.
fn edited(own_text: &str, path: &Path, scenario: &Scenario) -> Option<(String, Vec<PathBuf>)> {
    [DroppedNumber::Zero, DroppedNumber::Remove]
        .into_iter()
        .find_map(|dropped| edited_with(own_text, path, scenario, dropped))
}

fn edited_with(
    own_text: &str,
    path: &Path,
    scenario: &Scenario,
    dropped: DroppedNumber,
) -> Option<(String, Vec<PathBuf>)> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let wanted = scenario.to_ron();
    let mut text = own_text.to_string();
    for _ in 0..=MOST_MERGES {
        let decoded = decode::text_of(text.as_bytes(), path).ok()?;
        let (read_back, readings) = read::scenario(&decoded, "", folder).ok()?;
        if read_back == *scenario {
            // A recording must replay the same run even after a table has been changed.
            let is_safe = scenario.recorded.is_none() || readings.is_empty();
            let tables = readings.into_iter().map(|reading| reading.path);
            return is_safe.then(|| (text, tables.collect()));
        }
        text = merged(&text, &read_back.to_ron(), &wanted, dropped)?;
    }
    None
}

/// The first of `FILE.bak`, `FILE.bak2` and so on that does not exist.
fn free_backup_name(path: &Path) -> Option<PathBuf> {
    let extensions = (2..u32::MAX).map(|number| format!("bak{number}"));
    std::iter::once("bak".to_string())
        .chain(extensions)
        .map(|extension| path.with_added_extension(extension))
        .find(|backup| !backup.exists())
}

#[cfg(test)]
mod tests;
