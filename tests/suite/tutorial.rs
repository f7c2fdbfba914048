//! The commands of the tutorial and the README, run as they are printed.

use std::fs;

use crate::support::{assert_near, files, folder, project, run_in};

fn read(path: &str) -> String {
    fs::read_to_string(project(path)).unwrap()
}

/// The page's fenced blocks in one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks
        .filter_map(|block| block.strip_prefix(language))
        .map(str::trim)
        .collect()
}

/// The page's commands for pairlab, without the program's name.
fn commands(page: &str) -> Vec<&str> {
    let lines = blocks(page, "sh").into_iter().flat_map(str::lines);
    lines
        .filter_map(|line| line.strip_prefix("pairlab "))
        .collect()
}

/// The files of `study/`, by name, as the tutorial prints them.
fn study_files(page: &str) -> [(&'static str, &str); 4] {
    let tables = blocks(page, "csv");
    [
        ("couples.csv", tables[0]),
        ("lengths.csv", tables[1]),
        ("diagnoses.csv", tables[2]),
        ("infection.ron", blocks(page, "ron")[0]),
    ]
}

/// The numbers in the first CSV row of `output` that has this label.
fn row(output: &str, label: &str) -> Vec<f64> {
    let label = format!("{label},");
    let cells = output.lines().find_map(|line| line.strip_prefix(&label));
    let cells = cells.unwrap_or_else(|| panic!("no {label} in {output}"));
    cells
        .split(',')
        .map_while(|cell| cell.parse().ok())
        .collect()
}

#[test]
fn the_readme_and_the_study_folder_are_the_tutorials_study() {
    let (page, readme) = (read("docs/tutorial.md"), read("README.md"));
    for (name, printed) in study_files(&page) {
        assert_eq!(read(&format!("study/{name}")).trim(), printed, "{name}");
    }
    assert_eq!(commands(&readme).len(), 4);
    for command in commands(&readme) {
        assert!(commands(&page).contains(&command), "{command}");
    }
}

#[test]
fn the_tutorial_works_in_an_empty_folder() {
    let page = read("docs/tutorial.md");
    let mut saved = study_files(&page).to_vec();
    saved.push(("chlamydia.ron", blocks(&page, "ron")[1]));
    let saved: Vec<_> = saved.iter().map(|it| (it.0, it.1.as_bytes())).collect();
    let home = folder(&saved);
    let (mut printed, mut said) = (String::new(), String::new());
    for line in commands(&page) {
        let (command, file) = line.split_once(" > ").unwrap_or((line, "output"));
        let output = run_in(home.path(), command);
        said += &output.err;
        let output = output.ok();
        printed += &output;
        fs::write(home.path().join(file), output).unwrap();
    }
    // The page's figures, to within their rounding and the error of 1,000 draws.
    let testing = row(&printed, "constants.testing");
    for (at, stated) in [0.2, 0.15, 0.26].into_iter().enumerate() {
        assert_near(testing[at], stated, 0.02);
    }
    let verdict = row(&printed, "prevalence");
    for (at, stated) in [0.13, 0.036, -0.09, -0.096, -0.077].into_iter().enumerate() {
        assert_near(verdict[at], stated, 0.008);
    }
    assert!(said.contains("next to nothing about `preference.share`"));
    assert!(said.contains("is 0.015, for a target of 0.015"), "{said}");
    let file = |name: &str| fs::read_to_string(home.path().join(name)).unwrap();
    assert!(file("fit.svg").contains("posterior"));
    assert!(file("verdict.svg").contains("points higher than"));
    assert!(file("report.html").contains("given what is unsure"));
    assert!(file("moving.svg").contains("<animate"));
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = read("README.md");
    for path in files("docs", "md") {
        let name = path.file_name().unwrap().to_string_lossy();
        assert!(readme.contains(&format!("(docs/{name})")), "{name}");
    }
}

#[test]
fn every_bundled_scenario_is_listed_under_a_question() {
    let page = read("docs/bundled.md");
    for path in files("scenarios", "ron") {
        let name = format!("`{}`", path.file_stem().unwrap().to_string_lossy());
        let is_listed = |line: &str| {
            line.split_once("? |")
                .is_some_and(|it| it.1.contains(&name))
        };
        assert!(page.lines().any(is_listed), "{name}");
    }
}
