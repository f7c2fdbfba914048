//! Ranges, posteriors and reports in the workbench.

use super::*;
use crate::playback::Task;

#[test]
fn ranges_stand_beside_the_values_and_an_edit_says_that_it_replaces_one() {
    let mut app = open("survey", 6.0, "4");
    let shown = screen(&mut app, SMALL);
    assert!(
        shown.contains("0.35 (0.1–0.5)") && shown.contains("unsure: uniform from 0.1 to 0.5"),
        "{shown}"
    );
    typed(&mut app, ":uncertain preference.share 0.3:0.7\n");
    assert!(screen(&mut app, SMALL).contains("0.5 (0.3–0.7)"));
    typed(&mut app, ":set constants.risk 0.2\n");
    assert!(screen(&mut app, SMALL).contains("in place of its range"));
}

#[test]
fn a_posterior_narrows_the_bands_and_lands_as_one_edit() {
    let mut app = open("survey", 6.0, "3");
    let width = |app: &mut App| {
        screen(app, SMALL);
        let bands = app.studies.bands.fresh().unwrap();
        let infected = bands
            .tracked
            .iter()
            .position(|it| it.name == "infected")
            .unwrap();
        let [low, .., high] = bands.series[infected][60].quantiles;
        high - low
    };
    let (before, wide) = (app.scenario().clone(), width(&mut app));
    typed(&mut app, ":fit\n");
    let shown = screen(&mut app, SMALL);
    assert!(
        shown.contains("posterior") && shown.contains("Fitted constants.risk"),
        "{shown}"
    );
    assert_eq!(
        app.scenario(),
        crate::Posterior::of_data(&before).unwrap().scenario()
    );
    assert!(width(&mut app) < wide / 5.0);
    typed(&mut app, "x");
    screen(&mut app, LARGE);
    assert!(
        crate::tui::panes::verdict(&app)
            .unwrap()
            .contains("given what is unsure")
    );
    typed(&mut app, "u");
    assert_eq!(*app.scenario(), before);
}

#[test]
fn a_posterior_is_shown_as_it_narrows_and_can_be_cancelled() {
    let mut app = open("survey", 6.0, "");
    let before = app.scenario().clone();
    typed(&mut app, ":fit\n");
    while app.studies.narrowing().is_none() {
        assert!(app.studies.fit.is_busy());
        app.studies.wakes.recv().unwrap();
        app.studies.collect();
    }
    let shown = text(&frame::show(&mut app, RICH, SMALL));
    assert!(
        shown.contains("still narrowing") && shown.contains("fit so far"),
        "{shown}"
    );
    app.press(KeyCode::Esc.into());
    app.finish_studies();
    assert!(
        *app.scenario() == before
            && !app.studies.fit.is_busy()
            && app.studies.narrowing().is_none()
    );
}

#[test]
fn a_report_and_a_png_are_written() {
    let folder = tempfile::TempDir::new().unwrap();
    let [page, picture] = ["r.html", "v.png"].map(|name| folder.path().join(name));
    let mut app = open("survey", 6.0, "3");
    typed(&mut app, &format!(":report {}\n", page.display()));
    assert!(screen(&mut app, LARGE).contains("Wrote"));
    assert!(
        std::fs::read_to_string(page)
            .unwrap()
            .contains("given what is unsure")
    );
    typed(&mut app, &format!(":export {}\n", picture.display()));
    assert!(std::fs::read(picture).unwrap().starts_with(b"\x89PNG"));
}
