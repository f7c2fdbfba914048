//! The bundled lectures say what is true of the runs they show.

use super::*;
use crate::export::Figure;
use crate::tui::panes;
use crate::{Ensemble, Scenario};

/// Words from a caption, and whether they hold at its cue.
type Claim = (&'static str, fn(&mut App) -> bool);

fn shows(app: &mut App, text: &str) -> bool {
    screen(app, SMALL).contains(text)
}

fn offers_to_m1(app: &App) -> f64 {
    100.0
        * app
            .moment()
            .chain()
            .mixing(&app.moment().state, app.mixing_kind())
            .row_shares[0]
}

fn alpha_is_tiny(app: &mut App) -> bool {
    app.moment()
        .chain()
        .mixing(&app.moment().state, app.mixing_kind())
        .largest_alpha
        < 1e-4
}

fn mean_at_month_18(name: &str) -> f64 {
    let mut scenario = Scenario::load(name).unwrap();
    scenario.set("time.end", "1.5").unwrap();
    Ensemble::run(&scenario, 1000, &["infected"])
        .unwrap()
        .summaries("infected")
        .unwrap()[30]
        .mean
}

/// Clicks through the lecture. Every caption must fit a small screen whole, and each claim be met.
fn attend(name: &str, claims: &[Claim]) {
    let mut app = open(name, 0.0, "r");
    let mut claims = claims.iter().peekable();
    for _ in 0..app.playhead.cues().count() {
        if app.playhead.is_playing() {
            typed(&mut app, " ");
        }
        let caption = app.caption().unwrap().to_string();
        let page = text(&frame::show(&mut app, RICH, SMALL));
        assert!(
            page.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(&caption),
            "{page}"
        );
        if let Some((_, holds)) = claims.next_if(|(words, _)| caption.contains(words)) {
            assert!(holds(&mut app), "{page}");
        }
        press(&mut app, KeyCode::PageDown);
    }
    assert_eq!(claims.next().map(|claim| claim.0), None);
    let last = app.playhead.cue;
    press(&mut app, KeyCode::PageUp);
    assert_eq!(app.playhead.cue, last - 1);
}

#[test]
fn the_tour() {
    attend(
        "welcome",
        &[
            ("All 4000", |app| {
                ["singles", "infected"].map(|name| observe(app, name)) == [4000.0, 40.0]
            }),
            ("make 61", |app| {
                observe(app, "pairs_ss.m-20s.f-20s") == 61.0
            }),
            ("nearly empty", |app| {
                observe(app, "pairs_si") + observe(app, "pairs_is") < 10.0
            }),
            ("504 are infected", |app| observe(app, "infected") == 504.0),
            ("below 1", |app| shows(app, "r0 0.")),
            ("View 4", |app| observe(app, "infected") < 400.0),
            ("reach 400", |app| shows(app, "infected reaches 400")),
            ("It does", |app| shows(app, "This preference raises")),
        ],
    );
}

#[test]
fn one_nudge_to_the_first_scenario_moves_its_mixing_and_its_epidemic() {
    let mut app = open(
        crate::scenario::bundled::DEFAULT,
        0.0,
        "e:set method MeanField\n",
    );
    let mut figures = |keys: &str| {
        typed(&mut app, keys);
        let share = app
            .moment()
            .chain()
            .mixing(&app.moment().state, app.mixing_kind())
            .p[0];
        typed(&mut app, ":goto 5\n");
        [share, observe(&app, "infected")]
    };
    let [before, after] = [":goto 0\n", ":goto 0\n]"].map(&mut figures);
    assert!(
        after[0] > before[0] + 0.03 && after[1] > 1.15 * before[1],
        "{before:?} {after:?}"
    );
}

#[test]
fn the_tour_of_set_one() {
    attend(
        "tour",
        &[
            ("All 3046", |app| {
                observe(app, "singles") == 3046.0 && observe(app, "infected.m1") == 10.0
            }),
            ("make 40 pairs", |app| {
                observe(app, "pairs_ss.m4.f1") == 40.0
            }),
            ("nearly empty", |app| {
                observe(app, "pairs_si") + observe(app, "pairs_is") < 5.0
            }),
            ("under 0.0001", alpha_is_tiny),
            ("score of 54.3", |app| observe(app, "singles.m3") < 5.0),
            ("912 are infected", |app| observe(app, "infected") == 912.0),
            ("View 4", |app| {
                (100.0..400.0).contains(&observe(app, "infected"))
            }),
            ("reach 100", |app| shows(app, "infected reaches 100")),
        ],
    );
}

#[test]
fn the_lecture_on_preference() {
    attend(
        "lecture-preference",
        &[
            ("about 530 on average, and set II about 34", |_| {
                (mean_at_month_18("luo-set1") - 530.0).abs() < 10.0
                    && (mean_at_month_18("luo-set2") - 34.0).abs() < 3.0
            }),
            ("under 2%", |app| {
                offers_to_m1(app) < 2.0 && observe(app, "infected") < 15.0
            }),
            ("under 0.0001", alpha_is_tiny),
            ("still under 0.0001", alpha_is_tiny),
            ("under 2%", |app| offers_to_m1(app) < 2.0),
            ("under 2%", |app| offers_to_m1(app) < 2.0),
            ("now set I", |app| {
                app.setup().model == Scenario::load("luo-set1").unwrap().setup.model
            }),
            ("about 14%", |app| offers_to_m1(app).round() == 14.0),
            ("no detectable", |app| {
                observe(app, "infected") > 300.0 && shows(app, "No detectable difference")
            }),
        ],
    );
}

#[test]
fn the_lecture_on_pairs() {
    attend(
        "lecture-pairs",
        &[
            ("4,000 people", |app| {
                ["population", "pairs", "infected"].map(|name| observe(app, name))
                    == [4000.0, 1800.0, 100.0]
            }),
            ("114 are infected, and r0 is 1.02", |app| {
                shows(app, "r0 1.02  growth 0.013  infected 114")
            }),
            ("1737 couples", |app| observe(app, "pairs_ss") == 1737.0),
            ("43 couples", |app| observe(app, "pairs_ii") == 43.0),
            ("14 couples", |app| {
                observe(app, "pairs_si") + observe(app, "pairs_is") == 14.0
            }),
            ("over 1,000 infected, and r0 is 2.96", |app| {
                observe(app, "infected") > 1000.0
                    && (observe(app, "pairs") - 1800.0).abs() < 40.0
                    && shows(app, "r0 2.96 ")
            }),
            ("misses both", |app| {
                (1000.0..1300.0).contains(&observe(app, "infected"))
            }),
        ],
    );
}

#[test]
fn the_lecture_on_concurrency() {
    attend(
        "lecture-concurrency",
        &[
            ("90 partnerships. Ten", |app| {
                ["population", "pairs", "infected"].map(|name| observe(app, name))
                    == [200.0, 90.0, 10.0]
            }),
            ("30 are infected", |app| {
                ["infected", "pairs", "concurrent"].map(|name| observe(app, name))
                    == [30.0, 90.0, 0.0]
            }),
            ("30 people have two", |app| {
                ["infected", "concurrent"].map(|name| observe(app, name)) == [88.0, 30.0 / 200.0]
            }),
            ("joins 17 people", |app| {
                ["infected", "pairs"].map(|name| observe(app, name)) == [128.0, 92.0]
                    && shows(app, "the largest joins 17")
            }),
        ],
    );
}

#[test]
fn a_caption_is_shown_only_with_its_own_view() {
    let mut app = open("lecture-pairs", 9.0, "");
    assert_eq!(app.screen.view.name(), "dashboard");
    assert!(app.caption().unwrap().starts_with("Three years"));
    typed(&mut app, "4");
    assert_eq!(app.caption(), None);
    typed(&mut app, "1>");
    assert_eq!(app.screen.view.name(), "presenter");
    assert!(app.caption().unwrap().starts_with("The growth"));
}

#[test]
fn a_lecture_reveals_bands_and_edits_with_the_clock() {
    let ends = |app: &mut App| {
        screen(app, SMALL);
        let Figure::Chart(chart) = panes::figures(app).remove(0) else {
            panic!("the first figure is not a chart");
        };
        (chart.bands[0].points.last().unwrap().0, chart.marks.len())
    };
    let mut app = open(
        "general-epidemic",
        0.0,
        ":set time.end 4\n:goto 3\ni:goto 2\n3",
    );
    assert_eq!(ends(&mut app), (4.0, 1));
    typed(&mut app, "cHalf way\n");
    assert_eq!(ends(&mut app), (2.0, 0));
    typed(&mut app, "f");
    assert_eq!(ends(&mut app), (4.0, 0));
}

#[test]
fn a_grid_of_one_cell_is_highlighted_within_the_pairs() {
    let mut app = open("lecture-pairs", 6.0, "e");
    let page = screen(&mut app, SMALL);
    let selected = format!("›{}", observe(&app, "pairs_si"));
    assert!(
        page.contains(&selected) && page.contains("this run"),
        "{page}"
    );
}
