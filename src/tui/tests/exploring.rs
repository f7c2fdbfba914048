//! Plots, branches, the statuses, the people and fits, from the keys.

use super::*;
use crate::scenario::{Pane, Scenario};

#[track_caller]
fn assert_shows(app: &mut App, words: &str) {
    let page = screen(app, LARGE);
    assert!(page.contains(words), "no `{words}` in\n{page}");
}

#[test]
fn the_verdict_names_the_sides_and_has_its_table() {
    let mut app = open("partner-treatment", 0.0, "x");
    for words in [
        "Like-with-like mixing raises the infected at year 12 from 21 to 112 (+91; simulation error, 95%: 88 to \
         93), against random mixing.",
        "peak infected",
        "infections in all",
        "extinction",
        "infections in m-core",
    ] {
        assert_shows(&mut app, words);
    }
}

#[test]
fn a_plot_and_its_axis_are_kept_by_a_saved_file() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("plot.ron").display().to_string();
    let app = open(
        "luo-set2",
        1.0,
        &format!(":plot prevalence.*\nL:save-scenario {path}\n"),
    );
    let mut again = open(&path, 1.0, "3");
    assert!(again.screen.charting.log && again.screen.charting == app.screen.charting);
    assert_shows(&mut again, "f4 0");
}

#[test]
fn named_branches_and_undo_survive_a_resume() {
    let keys = ":branch plain\n:set disease.recovery 2\n:branch slow\n:set disease.recovery \
                9\n:branch fast\n";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        open("luo-set2", 0.5, keys).session_state().text().unwrap(),
    )
    .unwrap();
    let mut app = App::resume(crate::playback::SessionState::read(file.path()).unwrap());
    app.finish_seeking();
    let recovery = |app: &App| app.setup().model.recovery[0];
    typed(&mut app, "u");
    assert_eq!(recovery(&app), 2.0);
    typed(&mut app, ":branch fast\n");
    assert_eq!(recovery(&app), 9.0);
    typed(&mut app, ":branches\n");
    for words in [
        "plain",
        "slow",
        "fast",
        "disease.recovery at 0.5: 2, and here 9",
    ] {
        assert_shows(&mut app, words);
    }
    typed(&mut app, ":compare plain fast\n");
    assert_shows(&mut app, "lowers the infected");
}

#[test]
fn an_arrow_of_the_statuses_edits_its_rate() {
    let mut app = open("notification", 2.0, "e:view statuses\n");
    let susceptible = observe(&app, "susceptible");
    assert_shows(&mut app, &susceptible.to_string());
    typed(&mut app, "}");
    // Twice 6.324188, to three figures.
    assert_eq!(app.setup().model.partnerships[0].transmission, [12.6; 2]);
}

#[test]
fn the_people_are_the_same_after_a_rewind() {
    for name in ["luo-set1", "lecture-concurrency"] {
        let mut straight = open(name, 1.0, "0");
        let mut rewound = open(name, 3.0, "0:goto 1\n");
        for app in [&mut straight, &mut rewound] {
            screen(app, LARGE);
            typed(app, "\n");
        }
        let page = screen(&mut straight, LARGE);
        assert!(page.contains("Infected by"), "{page}");
        let people = |page: &str| page.lines().take(38).collect::<Vec<_>>().join("\n");
        assert_eq!(people(&page), people(&screen(&mut rewound, LARGE)));
    }
}

#[test]
fn each_of_200_people_has_a_mark_on_a_small_screen() {
    for time in [0.0, 4.0, 8.0, 9.0, 12.0] {
        let mut app = open("lecture-concurrency", time, "");
        app.screen.featured = Pane::People;
        let page = screen(&mut app, SMALL);
        let crowd = page
            .lines()
            .skip(2)
            .take_while(|line| !line.contains("woman"));
        let marks = crowd.collect::<String>();
        let count =
            |shapes: &str| marks.chars().filter(|mark| shapes.contains(*mark)).count() as f64;
        assert_eq!(
            [count("□○■●★"), count("■●★")],
            [200.0, observe(&app, "infected")],
            "{page}"
        );
    }
}

#[test]
fn the_arrows_follow_a_chain_and_the_tree_draws_or_counts_every_case() {
    let mut app = open("lecture-concurrency", 12.0, ":view tree\n");
    screen(&mut app, SMALL);
    typed(&mut app, "\n");
    let cases = app.lives.as_ref().unwrap().line_list.cases.clone();
    let parent = |case: &usize| cases[*case].source.map(|source| source.parent);
    let chain: Vec<usize> = std::iter::successors(Some(cases.len() - 1), parent).collect();
    assert!(cases.len() > 300 && chain.len() > 5);
    for &case in &chain {
        assert_eq!(app.screen.selected_person.unwrap().case, Some(case));
        assert!(screen(&mut app, SMALL).contains(&format!("#{} of", cases[case].person.0 + 1)));
        typed(&mut app, "h");
    }
    typed(&mut app, "\x1b");
    let page = screen(&mut app, SMALL);
    let trees: String = page
        .lines()
        .skip(2)
        .take_while(|line| !line.contains("woman"))
        .flat_map(|line| [line, " "])
        .collect();
    let drawn = trees.chars().filter(|mark| "□○■●★".contains(*mark)).count();
    let counted: usize = trees
        .split(|c: char| !c.is_ascii_digit())
        .flat_map(str::parse::<usize>)
        .sum();
    let is_dead_end = |&case: &usize| {
        parent(&case).is_none() && (0..cases.len()).all(|other| parent(&other) != Some(case))
    };
    assert_eq!(
        drawn + counted + (0..cases.len()).filter(is_dead_end).count(),
        cases.len(),
        "{page}"
    );
}

#[test]
fn a_fit_lands_as_one_edit_that_undo_takes_back() {
    let mut app = open("outbreak", 0.0, "");
    let before = app.setup().clone();
    typed(&mut app, ":fit constants.beta constants.gamma\n");
    screen(&mut app, LARGE);
    app.finish_seeking();
    let fit = crate::Fit::to_data(
        &Scenario::load("outbreak").unwrap(),
        &["constants.beta", "constants.gamma"],
    );
    assert_eq!(app.setup().model, fit.unwrap().scenario().setup.model);
    typed(&mut app, "u");
    assert_eq!(*app.setup(), before);
}

#[test]
fn a_table_of_couples_opens_beside_the_models_grid() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("couples.csv");
    std::fs::write(&path, ",a,b\na,400,100\nb,100,400\n").unwrap();
    let mut app = open(&path.display().to_string(), 0.0, "");
    assert_eq!(app.screen.view.name(), "couples");
    assert_shows(&mut app, "--single 0.3");
}

#[test]
fn the_help_and_the_picker_can_be_searched() {
    let mut app = open("luo-set2", 0.0, "?/branch");
    let page = screen(&mut app, SMALL);
    assert!(
        page.contains(":branch NAME") && !page.contains("scrub"),
        "{page}"
    );
    typed(&mut app, "\x1b\x1bp/vacc\n");
    assert!(app.scenario().title.starts_with("Vaccinating"));
}

/// Types `line`. While it is refused, adds the first setting that the hint gives, as a user would.
/// Returns the last message if that does not lead to data on the charts.
fn follow_hints(app: &mut App, line: &str) -> Result<(), String> {
    typed(app, line);
    for _ in 0..5 {
        typed(app, "\n");
        if app.screen.prompt.is_none() {
            return Ok(());
        }
        let message = app.screen.message.take().unwrap().text;
        let hint = message
            .split([' ', ',', ';'])
            .find(|word| word.contains('='));
        typed(app, &format!(" {}", hint.ok_or(&message)?));
    }
    typed(app, "\n");
    Err(app.screen.message.take().unwrap().text)
}

#[test]
fn the_hints_of_data_lead_to_data_on_the_charts() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("cases.csv");
    let mut failures = Vec::new();
    for table in [
        "time,infected\n1,5\n40,9\n",
        "year,New cases\n2001,5\n2002,9\n2030,7\n",
        "Week ending,In bed\n2020-03-07,5\n2020-03-14,9\n2020-03-21,7\n",
        "date,cases\n03/04/2020,5\n04/04/2020,9\n05/04/2020,7\n",
        "year,cases\n2011/12,5\n2012/13,9\n2013/14,7\n",
        "week,Number ill\n1,5\n2,9\n3,7\n",
        "day,cases,deaths\n1,5,0\n2,9,1\n3,7,1\n",
    ] {
        std::fs::write(&path, table).unwrap();
        for scenario in [
            "tests/cases/reading/daily.ron",
            "tests/cases/reading/yearly.ron",
        ] {
            let mut app = open(scenario, 0.0, "e");
            match follow_hints(&mut app, &format!(":data {}", path.display())) {
                Ok(()) => assert!(!app.scenario().data.is_empty()),
                Err(message) => failures.push(format!("{scenario}, {table:?}: {message}")),
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
