//! Keeping all that follows from the scenario, the time and the panes on screen up to date.

use crate::playback::TrackedQuantity;
use crate::tui::panes;
use crate::tui::state::{App, Study};

impl App {
    /// Starts the work that the panes on screen need, and cancels the rest.
    pub fn plan_studies(&mut self) {
        let mut needed = vec![Study::Headline];
        for place in &self.screen.places {
            needed.extend(panes::descriptor(place.pane).studies);
        }
        let mut tracked = TrackedQuantity::trends().to_vec();
        for quantity in self.plotted().into_iter().chain(self.routes()) {
            if !tracked.contains(&quantity) {
                tracked.push(quantity);
            }
        }
        self.playhead
            .track(tracked, needed.contains(&Study::People));
        self.studies
            .plan(&needed, &self.workspace, &self.playhead, &self.current);
    }

    /// Takes the studies' new results. Returns whether there were any.
    pub fn collect(&mut self) -> bool {
        let changed = self.studies.collect();
        let landed = self.land_fit();
        self.report(landed);
        self.refresh();
        changed
    }

    /// Waits for all background work. For screenshots and tests, where no user is kept waiting.
    pub fn finish_studies(&mut self) {
        loop {
            self.finish_seeking();
            if !self.studies.is_busy() || self.studies.wakes.recv().is_err() {
                return;
            }
            self.collect();
        }
    }
}
