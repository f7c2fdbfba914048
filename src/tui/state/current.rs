//! What follows from the scenario and the time on screen, and is worked out again only when needed.

use super::ranges::Ranges;
use std::sync::Arc;

use crate::analysis::LineList;
use crate::engine::{Moment, Plan};
use crate::scenario::Setup;
use crate::tui::workspace::Workspace;

/// Identifies the parameters in force: a revision of the workspace, after so many of its edits.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct SetupVersion {
    revision: u64,
    edits_made: usize,
}

/// The parameters at the time on screen.
pub struct CurrentSetup {
    pub setup: Arc<Setup>,
    pub version: SetupVersion,
    pub ranges: Ranges,
}

impl CurrentSetup {
    /// The parameters before any edit of the timeline.
    pub fn new(workspace: &Workspace) -> Self {
        Self {
            setup: workspace.scenario().setup.clone(),
            version: SetupVersion::default(),
            ranges: Ranges::default(),
        }
    }

    pub fn update(&mut self, workspace: &Workspace, now: f64) {
        let scenario = workspace.scenario();
        let version = SetupVersion {
            revision: workspace.revision,
            edits_made: scenario.edits.partition_point(|edit| edit.at <= now),
        };
        let has_moved = self
            .setup
            .model
            .varying
            .as_ref()
            .is_some_and(|varying| varying.time != now);
        if version != self.version || has_moved {
            self.setup = Arc::new(scenario.setup_at(now));
            self.version = version;
        }
        self.ranges.follow(scenario);
    }
}

/// The people's lives up to the time on screen, and the plan whose run they are from.
pub struct PeopleHistory {
    pub line_list: LineList,
    plan: Arc<Plan>,
}

impl PeopleHistory {
    /// The history up to `moment`, or `None` if its run does not follow people. It goes on from
    /// `known`, unless the run has been edited or rewound since.
    pub fn up_to(moment: &Moment, known: Option<Self>) -> Option<Self> {
        let history = moment.history.as_ref()?;
        let is_valid = |known: &Self| {
            Arc::ptr_eq(&known.plan, &moment.plan) && known.line_list.records <= history.len()
        };
        let mut lives = known.filter(is_valid).unwrap_or_else(|| Self {
            line_list: LineList::default(),
            plan: moment.plan.clone(),
        });
        lives.line_list.catch_up(history, moment.layout());
        Some(lives)
    }
}
