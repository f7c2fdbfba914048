//! What keys do to the run.

use crossterm::event::{MouseButton, MouseEventKind};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use ratatui::layout::Position;

use super::*;
use crate::engine::{Plan, Simulation};
use crate::scenario::Scenario;

/// Saves the run as text, and replays it from the start.
#[track_caller]
fn assert_replays(app: &App) {
    let scenario = if app.now() > 0.0 {
        app.moment().recording()
    } else {
        app.scenario().clone()
    };
    assert_eq!(scenario.timeline, app.scenario().timeline);
    let mut replay = Simulation::new(
        &Plan::new(&Scenario::from_ron(&scenario.to_ron()).unwrap()),
        0,
    );
    replay.run_to(app.now(), &|| false);
    assert_eq!(
        replay.moment().state,
        app.moment().state,
        "{}",
        scenario.to_ron()
    );
}

#[test]
fn after_thousands_of_random_keys_the_recording_replays_to_the_screen() {
    let letters: Vec<_> = " ...-+<<>>rnm1234567890L\thjkljzv[]{}[]iiuUbefoaxc?/VCwPd\n\x1b\x1b\x1b"
        .chars()
        .collect();
    let others = [
        KeyCode::PageDown,
        KeyCode::PageUp,
        KeyCode::Home,
        KeyCode::BackTab,
        KeyCode::Backspace,
    ];
    let lines = [
        ":goto 1.3\n",
        ":set dissolution inf\n",
        ":set dissolution 2\n",
        ":from-start\n",
        ":uncue\n",
        ":clear\n",
        ":view statuses\n",
        ":view tree\n",
        ":view branches\n",
        ":branch kept\n",
        ":plot prevalence.*\n",
        ":apply test 0.5\n",
        // Under concurrency an endemic start needs a long burn-in at every restart.
        ":set start Listed\n:set concurrency.eagerness 0.5\n",
    ];
    for (seed, name) in [
        (1, "luo-set2"),
        (2, "short-pairs"),
        (3, "stages"),
        (4, "lecture-pairs"),
        (5, "notification"),
        (6, "lecture-concurrency"),
    ] {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut app = open(name, 0.5, "");
        for count in 1..=1500 {
            match random.random_range(0..20) {
                0 => app.press((*others.choose(&mut random).unwrap()).into()),
                1 => format!("\x1b{}", lines.choose(&mut random).unwrap())
                    .chars()
                    .for_each(|key| app.type_key(key)),
                2 => app.point(
                    MouseEventKind::Down(MouseButton::Left),
                    Position::new(count % 90, count % 31),
                ),
                _ => app.type_key(*letters.choose(&mut random).unwrap()),
            }
            // Snapshots arrive at once, or after more keys, as they would over a slow link.
            if random.random_bool(0.7) {
                app.finish_seeking();
            }
            let width = random.random_range(1..170);
            let height = random.random_range(1..50);
            frame::show(&mut app, RICH, Rect::new(0, 0, width, height));
            if count % 50 == 0 {
                app.finish_seeking();
                assert_replays(&app);
            }
        }
    }
}

#[test]
fn a_step_is_one_event_told_in_words() {
    let mut app = open("luo-set1", 1.0, "");
    let events = observe(&app, "events");
    typed(&mut app, ".");
    assert_eq!(observe(&app, "events"), events + 1.0);
    assert_replays(&app);
    insta::assert_snapshot!(app.screen.message.unwrap().text);
}

#[test]
fn undo_redo_and_branches_return_to_the_same_states() {
    let mut app = open("luo-set1", 2.0, "");
    let untreated = app.moment().state.clone();
    typed(&mut app, ":goto 1\n:set disease.recovery 9\n:goto 2\n");
    let treated = app.moment().state.clone();
    assert_ne!(treated, untreated);
    for (key, state) in [
        ("b", &untreated),
        ("b", &treated),
        ("uuu", &untreated),
        ("U", &treated),
    ] {
        typed(&mut app, key);
        assert_eq!(&app.moment().state, state, "{key}");
    }
}

#[test]
fn an_invalid_value_is_refused_and_the_run_goes_on() {
    let mut app = open("luo-set1", 1.0, "");
    let before = app.scenario().clone();
    typed(&mut app, " :set disease.at_formation 2\n");
    assert!(screen(&mut app, SMALL).contains("above 1"));
    assert!(app.playhead.is_playing() && *app.scenario() == before);
}

#[test]
fn editing_the_start_restarts() {
    let app = open("luo-set1", 1.0, ":set groups.m2.infected 5\n");
    assert!(app.now() < 0.1 && observe(&app, "infected") >= 15.0);
}

#[test]
fn bands_go_stale_at_an_edit_and_a_forecast_starts_from_the_screen() {
    let mut app = open("luo-set2", 1.0, "3");
    typed(&mut app, ":set disease.recovery 1\n");
    assert!(text(&frame::show(&mut app, RICH, LARGE)).contains("stale bands"));
    typed(&mut app, "f");
    assert!(screen(&mut app, LARGE).contains("1000 forecasts from 1"));
    let first = app.studies.bands.latest.as_ref().unwrap().series[0][0];
    assert_eq!((first.mean, first.sd), (observe(&app, "infected"), 0.0));
}

#[test]
fn a_cue_added_by_hand_stops_the_replay() {
    let mut app = open("luo-set2", 1.0, "2cLook here\n1r");
    play_until_paused(&mut app);
    assert_eq!(
        (app.now(), app.caption(), app.screen.view.name()),
        (1.0, Some("Look here"), "mixing")
    );
}

#[test]
fn a_stray_edit_keeps_the_edits_of_a_saved_demo() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("demo.ron").display().to_string();
    open(
        "luo-set2",
        2.0,
        &format!(":set disease.recovery 4\ncTreatment\n:save {path}\n"),
    );
    assert_eq!(
        open(&path, 1.0, "i:goto 2\n").setup().model.recovery[0],
        4.0
    );
}

#[test]
fn a_working_file_stays_open_through_a_recording_and_a_resume() {
    let folder = tempfile::TempDir::new().unwrap();
    let [file, recording] =
        ["s.ron", "r.ron"].map(|name| folder.path().join(name).display().to_string());
    let write = |people: u32| {
        std::fs::write(
            &file,
            format!("time: (end: 9), groups: [(name: \"m\", sex: Male, susceptible: {people})]"),
        )
        .unwrap()
    };
    write(5);
    let mut app = App::resume(open(&file, 1.0, &format!("i:save {recording}\n")).session_state());
    write(500);
    assert!(app.tick());
    app.finish_seeking();
    assert_eq!(
        [observe(&app, "population"), observe(&app, "infected")],
        [500.0, 1.0]
    );
}

#[test]
fn a_lecture_keeps_its_place_through_wrong_keys() {
    let mut app = open("lecture-pairs", 0.0, "r");
    for stray in ["", "c", "\n"] {
        typed(&mut app, stray);
        press(&mut app, KeyCode::PageDown);
    }
    typed(&mut app, "tu");
    assert_eq!((app.now(), app.playhead.cue), (6.0, 4));
    assert_eq!(App::resume(app.session_state()).playhead.cue, 4);
}

#[test]
fn the_mix_counts_each_same_sex_pair_once() {
    let mut app = open("short-pairs", 3.0, "2\t\t\t\t\tl");
    let share = 100.0 * observe(&app, "pairs.men.women") / observe(&app, "pairs");
    assert!(screen(&mut app, SMALL).contains(&format!(
        "{share:.0}% of the present pairs are men with women"
    )));
}

#[test]
fn a_run_on_the_calendar_plays_and_rewinds_from_its_start() {
    let mut app = open(
        "luo-set1",
        0.0,
        ":set time.end=1990\n:set time.start=1985\n",
    );
    typed(
        &mut app,
        ":goto 1987\n:set disease.recovery=9\n:goto 1988\n",
    );
    let infected = observe(&app, "infected");
    assert!(screen(&mut app, SMALL).contains("1985 ━"));
    press(&mut app, KeyCode::Home);
    assert_eq!((app.now(), observe(&app, "events")), (1985.0, 0.0));
    typed(&mut app, ":goto 1988\n");
    assert_eq!(observe(&app, "infected"), infected);
}
