//! The tutorial's commands, run as they are printed, on the files that it says to save.

use std::fs;

use crate::support::{folder, project, run_in};

#[test]
fn the_tutorial_works_in_an_empty_folder() {
    let page = fs::read_to_string(project("docs/tutorial.md")).unwrap();
    let blocks = |language: &str| -> Vec<&str> {
        let blocks = page.split("```").skip(1).step_by(2);
        blocks
            .filter_map(|block| block.strip_prefix(language))
            .map(str::trim)
            .collect()
    };
    let home = folder(&[
        ("couples.csv", blocks("csv")[0].as_bytes()),
        ("lengths.csv", blocks("csv")[1].as_bytes()),
        ("chlamydia.ron", blocks("ron")[0].as_bytes()),
    ]);
    let mut said = String::new();
    for line in blocks("sh").into_iter().flat_map(str::lines) {
        let line = line.strip_prefix("pairlab ").unwrap();
        let (command, file) = line.split_once(" > ").unwrap_or((line, "output"));
        let output = run_in(home.path(), command);
        said += &output.err;
        fs::write(home.path().join(file), output.ok()).unwrap();
    }
    assert!(said.contains("is 0.015, for a target of 0.015"), "{said}");
    let picture = |name: &str| fs::read_to_string(home.path().join(name)).unwrap();
    assert!(picture("slide.svg").contains("given what is unsure"));
    assert!(picture("slide.svg").contains("higher than") && !said.contains("These groups differ"));
    assert!(picture("moving.svg").contains("<animate"));
}
