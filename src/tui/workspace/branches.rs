//! Branches: other versions of the scenario, kept by name to be drawn, returned to and compared.
//!
//! Editing after a return to a branch leaves it as it was. Only a reload changes it, so that every
//! branch stays a version of the file that is open.

use super::Workspace;
use crate::playback::{Bookmark, NamedScenario, SharedScenario};
use crate::scenario::Problem;
use crate::text::suggest;

/// The most branches that are kept. More lines than this cannot be told apart on a chart.
const MOST: usize = 6;
/// How the name of an unnamed branch begins, as in `old 1`. When room is needed, the oldest of
/// those is dropped.
const UNNAMED: &str = "old ";
/// How the name of a branch ends if a reload could not bring it up to date.
const OUTDATED: &str = " (old file)";

/// A version of the scenario that has been set aside.
#[derive(Clone)]
pub struct Branch {
    pub named: NamedScenario,
    /// The lineage of the document that this is a version of.
    pub(super) lineage: u64,
}

impl Branch {
    /// Whether the workbench named this branch, and not the user.
    pub fn is_unnamed(&self) -> bool {
        self.named
            .name
            .strip_prefix(UNNAMED)
            .is_some_and(|number| number.parse::<u32>().is_ok())
    }
}

impl Workspace {
    /// The branches of the open scenario. The one that was left most recently is last.
    pub fn branches(&self) -> impl DoubleEndedIterator<Item = &Branch> {
        let is_own = |branch: &&Branch| {
            branch.lineage == self.document.lineage
                && branch.named.scenario.layout() == self.scenario().layout()
        };
        self.branches.iter().filter(is_own)
    }

    /// Whether the scenario on screen is the same as `branch`.
    pub fn is_on(&self, branch: &Branch) -> bool {
        *branch.named.scenario == *self.scenario()
    }

    /// The branches that differ from the scenario on screen.
    pub fn other_branches(&self) -> impl DoubleEndedIterator<Item = &NamedScenario> {
        self.branches()
            .filter(|branch| !self.is_on(branch))
            .map(|branch| &branch.named)
    }

    pub fn branch(&self, name: &str) -> Result<&NamedScenario, Problem> {
        let names = || self.branches().map(|branch| &branch.named.name);
        let fix = || {
            if names().next().is_some() {
                suggest(name, names())
            } else {
                "keep one first with :branch NAME".into()
            }
        };
        let found = self.branches().find(|branch| branch.named.name == name);
        found
            .map(|branch| &branch.named)
            .ok_or_else(|| Problem::new(format!("there is no branch `{name}`"), fix()))
    }

    /// Keeps the present scenario under `name`, in place of any unnamed branch that is the same.
    pub fn keep_branch(&mut self, name: &str) -> Result<(), Problem> {
        if self
            .branches()
            .filter(|branch| !branch.is_unnamed())
            .count()
            >= MOST
        {
            return Err(Problem::new(
                format!("there are {MOST} named branches already"),
                "make room with :drop NAME",
            ));
        }
        let present = self.document.scenario.clone();
        self.branches
            .retain(|branch| !branch.is_unnamed() || *branch.named.scenario != *present);
        self.push_branch(name.into());
        Ok(())
    }

    /// Keeps the present scenario as the most recent branch, unnamed unless it is a branch already.
    /// Returns its name.
    pub fn leave_branch(&mut self) -> String {
        let lineage = self.document.lineage;
        if let Some(at) = self
            .branches
            .iter()
            .position(|branch| branch.lineage == lineage && self.is_on(branch))
        {
            self.branches[at..].rotate_left(1);
        } else {
            let mut names = (1..=2 * MOST + 1).map(|number| format!("{UNNAMED}{number}"));
            self.push_branch(
                names
                    .find(|name| self.branch(name).is_err())
                    .unwrap_or_default(),
            );
        }
        self.branches
            .last()
            .map(|branch| branch.named.name.clone())
            .unwrap_or_default()
    }

    fn push_branch(&mut self, name: String) {
        if self.branches.len() >= MOST
            && let Some(oldest) = self.branches.iter().position(Branch::is_unnamed)
        {
            self.branches.remove(oldest);
        }
        self.branches.push(Branch {
            named: NamedScenario {
                name,
                scenario: self.document.scenario.clone(),
            },
            lineage: self.document.lineage,
        });
        self.revision += 1;
    }

    pub fn switch_to(&mut self, name: &str, left_at: Bookmark) -> Result<(), Problem> {
        let scenario = self.branch(name)?.scenario.clone();
        self.leave_branch();
        self.change(scenario, left_at);
        Ok(())
    }

    pub fn drop_branch(&mut self, name: &str) -> Result<(), Problem> {
        self.branch(name)?;
        self.branches
            .retain(|branch| branch.lineage != self.document.lineage || branch.named.name != name);
        self.revision += 1;
        Ok(())
    }

    /// Makes the file's change, from the first scenario to the second, to each branch too. One that it
    /// does not fit stays as it is, under a name that says so. Returns those names.
    pub(super) fn rebase_branches(&mut self, [old, new]: &[SharedScenario; 2]) -> Vec<String> {
        let mut outdated = Vec::new();
        for Branch { named, lineage } in &mut self.branches {
            if *lineage != self.document.lineage || named.name.ends_with(OUTDATED) || **old == **new
            {
                continue;
            }
            if let Some(rebased) = named.scenario.rebased(old, new) {
                named.scenario = rebased.into();
            } else {
                named.name += OUTDATED;
                outdated.push(named.name.clone());
            }
        }
        outdated
    }

    /// What the branch that `earlier` was taken from has become, if it is still kept.
    pub fn branch_now(&self, earlier: &NamedScenario) -> Option<&NamedScenario> {
        let renamed = || self.branch(&format!("{}{OUTDATED}", earlier.name));
        self.branch(&earlier.name).or_else(|_| renamed()).ok()
    }

    pub fn drop_unnamed_branches(&mut self) {
        self.branches.retain(|branch| !branch.is_unnamed());
    }
}
