//! Kinds of partnership, targets and rates that vary, on screen.

use super::{SMALL, open, screen, typed};

#[test]
fn one_key_steps_through_the_kinds_and_the_titles_follow() {
    let mut app = open("main-and-casual", 1.0, "");
    for (kind, is_shown) in [("main SS", true), ("casual SS", true), ("casual SS", false)] {
        typed(&mut app, "K");
        assert_eq!(screen(&mut app, SMALL).contains(kind), is_shown, "{kind}");
    }
}

#[test]
fn a_target_is_nudged_live_and_the_run_follows() {
    let mut app = open("main-and-casual", 1.0, ":view partnerships\nKK");
    typed(&mut app, "jl]]:goto 5\n");
    let shown = screen(&mut app, SMALL);
    assert!(
        shown.contains("partnerships.casual.pairing.mean_degree.old = 0.46"),
        "{shown}"
    );
    // The standard deviation of a mean degree among 1,000 people is about 0.03.
    let found = super::observe(&app, "mean_degree.casual.old");
    assert!((found - 0.47).abs() < 0.09, "{found}");
}

#[test]
fn the_people_view_tells_kinds_apart_without_colour() {
    let mut app = open("main-and-casual", 1.0, "0");
    let shown = screen(&mut app, SMALL);
    assert!(
        shown.contains("Partners: ─ main, ~ casual.") && shown.matches('~').count() > 3,
        "{shown}"
    );
}

#[test]
fn a_rate_that_varies_is_drawn_as_a_curve() {
    let mut app = open("hiv-decades", 1990.0, "/constants.treatment\n");
    let shown = screen(&mut app, super::LARGE);
    assert!(
        shown.contains("now") && shown.contains("interp(t, 2004"),
        "{shown}"
    );
}

#[test]
fn the_presenter_gives_a_percentage_when_the_prevalence_is_plotted() {
    let mut app = open("main-and-casual", 0.0, "9");
    assert!(!screen(&mut app, SMALL).contains("% infected"));
    typed(&mut app, ":plot prevalence\n9");
    assert!(screen(&mut app, SMALL).contains("% infected"));
}
