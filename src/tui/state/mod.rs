//! All that the workbench knows. Each part has the actions that need only that part; those that
//! span several are in `actions`.

mod current;
mod overlay;
mod playhead;
mod prompt;
mod ranges;
mod screen;
mod studies;

use crate::model::KindId;
use crate::model::Route;
use std::sync::Arc;

pub use self::current::{CurrentSetup, PeopleHistory};
pub use self::overlay::{Overlay, OverlayItem, OverlayMode, OverlayOutcome};
pub use self::playhead::Playhead;
pub use self::prompt::{FileContents, Prompt, PromptPurpose};
pub use self::screen::{ClickableGrid, Cursor, PlacedPane, Screen, SelectedPerson, lead_pane};
pub use self::studies::{Baseline, Questions, Studies, Study, Topic, compared_sides, words};
use super::editor::FileLine;
use super::workspace::Workspace;

use crate::engine::Moment;
use crate::model::{Layout, Observable};
use crate::playback::TrackedQuantity;
use crate::scenario::{Scenario, Setup, View};

/// More lines than this make a chart that nobody can read.
pub const MOST_PLOTTED: usize = 24;

/// Something that an action asks the event loop to do, since only that can touch the terminal.
#[derive(Clone, Debug)]
pub enum TerminalRequest {
    Quit,
    /// Lend the terminal to the user's editor.
    Edit(FileLine),
    Suspend,
    Repaint,
}

/// The whole state of the workbench.
pub struct App {
    pub workspace: Workspace,
    pub playhead: Playhead,
    pub studies: Studies,
    pub screen: Screen,
    pub current: CurrentSetup,
    /// `None` unless the simulation thread is following people.
    pub lives: Option<PeopleHistory>,
    pub request: Option<TerminalRequest>,
}

impl App {
    pub fn new(workspace: Workspace) -> Self {
        let scenario = workspace.scenario();
        Self {
            playhead: Playhead::new(scenario),
            current: CurrentSetup::new(&workspace),
            screen: Screen::new(scenario.charting.clone()),
            studies: Studies::new(),
            lives: None,
            request: None,
            workspace,
        }
    }

    pub fn scenario(&self) -> &Scenario {
        self.workspace.scenario()
    }

    pub fn layout(&self) -> &Layout {
        self.scenario().layout()
    }

    /// The moment on screen.
    pub fn moment(&self) -> &Moment {
        &self.playhead.shown.moment
    }

    /// The parameters at the time on screen.
    pub fn setup(&self) -> &Arc<Setup> {
        &self.current.setup
    }

    /// The time on screen, or the one it is on its way to.
    pub fn now(&self) -> f64 {
        self.playhead.now()
    }

    /// Where the charts and the timeline bar end: the scenario's end, doubled until it covers now.
    pub fn horizon(&self) -> f64 {
        self.playhead.horizon()
    }

    /// The caption of the latest cue that has one, unless the user has hidden it or has left the view
    /// that it is about.
    pub fn caption(&self) -> Option<&str> {
        let shown = self.playhead.cues().take(self.playhead.cue);
        let said = shown.filter_map(|cue| cue.say.as_deref()).last();
        said.filter(|caption| {
            !caption.is_empty() && !self.screen.caption_hidden && self.follows_cues()
        })
    }

    /// Whether the view on screen is the one that the cues so far ask for. If they name none, any is.
    pub fn follows_cues(&self) -> bool {
        let shown = self.playhead.cues().take(self.playhead.cue);
        let asked = shown.filter_map(|cue| cue.view).last();
        asked.is_none_or(|view| view == self.screen.view)
    }

    /// The time up to which the charts show bands and edits. In a lecture that is the time on screen,
    /// so that they do not give away what is to come.
    pub fn revealed_until(&self) -> f64 {
        let is_lecture =
            self.screen.view == View::Presenter || self.playhead.cues().any(|cue| cue.pause);
        if is_lecture {
            self.moment().time
        } else {
            f64::INFINITY
        }
    }

    /// What the main chart shows: the user's choice, or else what the data measure, or the infected.
    pub fn plotted(&self) -> Vec<TrackedQuantity> {
        let data = &self.scenario().data;
        let chosen =
            Observable::list(&self.screen.charting.plot, self.layout()).unwrap_or_default();
        let mut names: Vec<&str> = chosen
            .iter()
            .map(|observable| observable.name.as_str())
            .collect();
        if names.is_empty() {
            names.extend(data.iter().map(|datum| datum.observable.as_str()));
            names.sort_unstable();
        }
        names.dedup();
        if names.is_empty() {
            names.push("infected");
        }
        let tracked = |name: &str| TrackedQuantity {
            name: name.into(),
            is_rate: data
                .iter()
                .any(|datum| datum.observable == name && datum.since.is_some()),
        };
        names.into_iter().take(MOST_PLOTTED).map(tracked).collect()
    }

    /// The kind of partnership whose pairing and mixing are on screen.
    pub fn mixing_kind(&self) -> KindId {
        self.shown_kind().unwrap_or(KindId::FIRST)
    }

    /// The kind of partnership that the grids show, or `None` for all together.
    pub fn shown_kind(&self) -> Option<KindId> {
        self.screen
            .kind
            .filter(|kind| kind.index() < self.layout().kind_count())
    }

    /// The path of a `field` of [`Self::mixing_kind`].
    pub fn kind_path(&self, field: &str) -> String {
        self.layout().kind_path(self.mixing_kind(), field)
    }

    /// The running total of infections by each route.
    pub fn routes(&self) -> Vec<TrackedQuantity> {
        let layout = self.layout();
        let has_outside = self.setup().model.outside.iter().any(|&rate| rate > 0.0);
        let routes = layout
            .routes()
            .chain(has_outside.then_some(Route::Outside))
            .take(MOST_PLOTTED);
        routes
            .map(|route| {
                TrackedQuantity::level(&format!("infections.{}.*", layout.route_name(route)))
            })
            .collect()
    }
}
