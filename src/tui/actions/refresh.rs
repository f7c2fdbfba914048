//! Keeping all that follows from the scenario, the time and the panes on screen up to date.

use crate::playback::TrackedQuantity;
use crate::tui::panes;
use crate::tui::state::{App, PeopleHistory, Study};

/// Starts the work that the panes on screen need, and cancels the rest.
pub fn plan_studies(app: &mut App) {
    let mut needed = vec![Study::Headline];
    for place in &app.screen.places {
        needed.extend(panes::descriptor(place.pane).studies);
    }
    let mut tracked = TrackedQuantity::trends().to_vec();
    for quantity in app.plotted().into_iter().chain(app.routes()) {
        if !tracked.contains(&quantity) {
            tracked.push(quantity);
        }
    }
    app.playhead.track(tracked, needed.contains(&Study::People));
    app.studies
        .plan(&needed, &app.workspace, &app.playhead, &app.current);
}

/// Brings up to date all that follows from the scenario and the time on screen.
pub fn refresh(app: &mut App) {
    app.current.update(&app.workspace, app.playhead.now());
    app.lives = PeopleHistory::up_to(&app.playhead.shown.moment, app.lives.take());
    plan_studies(app);
}
