//! What the user can ask of a scenario: overlays, comparisons, sweeps and sensitivity.
//!
//! A question is checked before it is kept, so a mistake is reported at once and changes nothing.

use super::{navigation, nudge};
use crate::model::Observable;
use crate::playback::NamedScenario;
use crate::scenario::{Error, Method, Pane, Problem, View, select};
use crate::text::{exact, round_to, split_around};
use crate::tui::state::{App, Baseline, MOST_PLOTTED, Questions, Topic};

pub fn toggle_bands(app: &mut App) {
    app.studies.settings.show_bands ^= true;
    app.screen.say(if app.studies.settings.show_bands {
        "Bands are on."
    } else {
        "Bands are off."
    });
}

pub fn toggle_forecast(app: &mut App) {
    app.studies
        .settings
        .toggle_forecast(app.workspace.revision, app.playhead.now());
    navigation::show_charts(app);
    app.screen.say(match app.studies.settings.forecast {
        _ if app.setup().method == Method::MeanField => {
            "The mean field has one future and no bands; m switches the method."
        }
        Some(_) => "The bands are a forecast from this moment, and move with each pause or edit.",
        None => "The bands are runs from the start.",
    });
}

pub fn toggle_mean_field(app: &mut App) {
    if app.setup().model.concurrency.is_on {
        return app
            .screen
            .say("The mean field does not apply to concurrent partnerships.");
    }
    app.studies.settings.show_mean_field ^= true;
    navigation::show_charts(app);
}

pub fn toggle_log(app: &mut App) {
    app.screen.charting.log ^= true;
    if !app.screen.shows(Pane::Versus) {
        navigation::show_charts(app);
    }
}

pub fn plot(app: &mut App, names: &str) -> Result<(), Error> {
    let count = Observable::list(names, app.layout())?.len();
    if count > MOST_PLOTTED {
        return Err(Problem::new(
            format!("{count} lines are past the limit of {MOST_PLOTTED}"),
            "name fewer",
        )
        .into());
    }
    app.screen.charting.plot = names.into();
    navigation::show_charts(app);
    Ok(())
}

/// Makes the scenario on screen the baseline of later comparisons.
pub fn pin(app: &mut App) {
    let document = &app.workspace.document;
    app.studies
        .settings
        .set_baseline(Baseline::Pinned(NamedScenario {
            name: format!("{} as pinned", document.name),
            scenario: document.scenario.clone(),
        }));
    app.screen
        .say("Pinned as A. Edit it or open another scenario as B, then press 7.");
}

pub fn compare_with(app: &mut App, baseline: Baseline) {
    app.studies.settings.set_baseline(baseline);
    app.screen.choose_view(View::Compare);
}

/// Compares the scenario on screen with one named branch, or the second of two branches with the
/// first.
pub fn compare_branches(app: &mut App, text: &str) -> Result<(), Error> {
    let names: Vec<&str> = app
        .workspace
        .branches()
        .map(|branch| branch.named.name.as_str())
        .collect();
    let branch = |name: &str| app.workspace.branch(name.trim_end_matches(',')).cloned();
    let baseline = match split_around(text, ' ', &names)[..] {
        [only] => Baseline::Pinned(branch(only)?),
        [first, second] => Baseline::Branches([branch(first)?, branch(second)?]),
        _ => {
            return Err(
                Problem::new("a comparison has two sides", "name one branch or two").into(),
            );
        }
    };
    compare_with(app, baseline);
    Ok(())
}

/// Changes a question, if the scenario can answer it. Then turns to the first of `views`, unless
/// one of them or the presenter view is on screen.
pub fn ask(
    app: &mut App,
    topic: Topic,
    views: &[View],
    change: impl FnOnce(&mut Questions),
) -> Result<(), Error> {
    app.studies.ask(topic, app.workspace.scenario(), change)?;
    if !views.contains(&app.screen.view) && app.screen.view != View::Presenter {
        app.screen.choose_view(views[0]);
    }
    Ok(())
}

/// A command that sweeps the selected parameter round its present value.
pub fn suggested_sweep(app: &App) -> String {
    let range = nudge::selected_path(app).ok().and_then(|path| {
        let extent = select(app.setup(), &path).ok()?.swap_remove(0);
        let value = extent.parameter.values(app.setup())[*extent.indices(app.layout()).first()?];
        let (least, most) = extent.parameter.range.bounds();
        let top = if value > 0.0 && value.is_finite() {
            round_to(2.0 * value, 2)
        } else {
            1.0
        };
        Some(format!(
            "{path}={}:{}:11",
            exact(least.max(0.0)),
            exact(top.min(most))
        ))
    });
    format!(
        "sweep {}",
        range
            .or_else(|| app.studies.settings.questions.sweep.clone())
            .unwrap_or_default()
    )
}
