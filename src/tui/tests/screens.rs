//! What is drawn.

use insta::assert_snapshot;

use super::*;
use crate::tui::theme::{ColourDepth, GlyphSet, Theme};

#[test]
fn the_dashboard_at_both_sizes() {
    let mut app = open("luo-set1", 1.5, "");
    app.screen.message = None;
    assert_snapshot!("dashboard-80x24", screen(&mut app, SMALL));
    assert_snapshot!("dashboard-160x45", screen(&mut app, LARGE));
}

#[test]
fn the_dashboard_of_other_shapes_of_model() {
    for (name, time) in [("sex-work", 500.0), ("short-pairs", 3.0), ("stages", 3.0)] {
        assert_snapshot!(name, screen(&mut open(name, time, "\x1b"), SMALL));
    }
}

#[test]
fn every_view() {
    let mut app = open("luo-set2", 1.5, ":sweep disease.recovery=0:4:5\n");
    let views = "23456789?".chars().map(|key| {
        app.type_key(key);
        screen(&mut app, SMALL)
    });
    assert_snapshot!(views.collect::<Vec<_>>().join("\n\n"));
}

#[test]
fn the_people_and_the_statuses() {
    assert_snapshot!(
        "people",
        screen(&mut open("lecture-concurrency", 9.0, "0"), SMALL)
    );
    assert_snapshot!(
        "tree",
        screen(
            &mut open("lecture-concurrency", 9.0, ":view tree\n\n"),
            SMALL
        )
    );
    assert_snapshot!(
        "statuses",
        screen(&mut open("notification", 5.0, ":view statuses\n"), SMALL)
    );
}

#[test]
fn no_size_breaks_any_view_or_overlay() {
    let plain = Theme {
        depth: ColourDepth::None,
        glyphs: GlyphSet::Ascii,
        ..RICH
    };
    let sizes = [1, 39, 40, 41, 59, 72, 99, 110, 130, 500]
        .map(|w| [1, 11, 12, 13, 19, 30, 150].map(|h| (w, h)));
    let mut app = open(
        "lecture-pairs",
        1.0,
        "a:sweep dissolution=1:4:2 disease.recovery=0:1:2\n",
    );
    for keys in [
        "1",
        "z",
        "2",
        "3o",
        "4",
        "5",
        "6",
        "7",
        "8",
        "9",
        "0",
        "l9",
        ":view statuses\n",
        ":view tree\n",
        "\nh",
        ":view cases\n",
        ":view couples\n",
        ":view branches\n",
        ":view sensitivity\n",
        "C",
        "V",
        "\x1b/zz\n",
        "?",
        "\x1bp",
        "\x1b:set \t",
    ] {
        typed(&mut app, keys);
        screen(&mut app, SMALL);
        for &(width, height) in sizes.as_flattened() {
            let text = text(&frame::show(
                &mut app,
                plain,
                Rect::new(0, 0, width, height),
            ));
            assert!(text.is_ascii(), "{text}");
            assert!(
                width == 1 || text.contains("Too small") == (width < 40 || height < 12),
                "{text}"
            );
        }
    }
}

#[test]
fn the_encoded_frames_paint_a_terminal_with_the_same_text() {
    let mut app = open("tests/valid/other-scripts.ron", 1.0, "");
    let mut terminal = vt100::Parser::new(24, 80, 0);
    let mut shown = None;
    for key in "2?\x1b3>4>1".chars() {
        typed(&mut app, &key.to_string());
        let frame = frame::show(&mut app, RICH, SMALL);
        terminal.process(crate::tui::terminal::encode(shown.as_ref(), &frame).as_bytes());
        for at in SMALL.positions() {
            assert_eq!(
                terminal
                    .screen()
                    .cell(at.y, at.x)
                    .unwrap()
                    .contents()
                    .trim(),
                frame[at].symbol().trim()
            );
        }
        shown = Some(frame);
    }
}

#[test]
fn no_bundled_grid_hides_a_column_on_a_small_screen() {
    let mut clipped = Vec::new();
    for name in crate::scenario::bundled::names() {
        let start = crate::scenario::Scenario::load(name)
            .unwrap()
            .setup
            .start_time;
        let mut app = open(name, start, "e");
        for view in ["1", "2"] {
            typed(&mut app, view);
            frame::show(&mut app, RICH, SMALL);
            for (pane, cells) in &app.screen.cells {
                if cells.columns.len() < crate::tui::panes::content(&app, *pane).extent()[1] {
                    clipped.push((name, *pane));
                }
            }
        }
    }
    assert_eq!(clipped, []);
}
