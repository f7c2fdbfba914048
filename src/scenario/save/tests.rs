//! What a save changes in the user's file, and what it leaves.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use tempfile::TempDir;

use super::*;
use crate::scenario::{Node, RecordingStamp, Stream, TimelineEntry, bundled};

/// A scenario's fields, with a space wherever trivia may go. `VALUE@PATH` is a value that can be set.
const TOKENS: &str = r##"
    title : r#"a"//b"# , notes : "/*\"" , seed : 0x1f@seed ,
    time : ( end : 1e1@time.end , sample_every : 0.50@time.sample_every ) ,
    constants : { "acts" : 100.0@constants.acts , } ,
    groups : [
        ( name : "m1" , sex : Male , susceptible : 9_000@groups.m1.susceptible ) ,
        ( sex : Male , infected : 5@groups.m2.infected , name : "m2" , ) ,
        ( name : "f1" , sex : Female , susceptible : 800@groups.f1.susceptible ) ,
        ( name : "f2" , sex : Female , removal : 0.1@groups.f2.removal ) ] ,
    pairs : [
        ( between : ( "m2" , "f1" ) , ss : 3@pairs.m2.f1.ss ) ,
        ( between : [ "m1" , "f1" ] , ss : 4@pairs.m1.f1.ss ) ] ,
    pairing : Activity ( rates : {
        "f2" : 1@pairing.rates.f2 , "m1" : 2@pairing.rates.m1 , "m2" : 3 , "f1" : 4 } ) ,
    dissolution : [ [ 1.5@dissolution.*.m1.f1 , 2 ] , [ 3 , +4@dissolution.*.m2.f2 ] ] ,
    disease : ( transmission : "acts/25"@disease.transmission , recovery : 2.0@disease.recovery )
"##;

const TRIVIA: &[&str] = &[
    "",
    "",
    " ",
    "\t",
    "\n",
    "\n\n    ",
    "\r\n",
    "// a: 1, \"b\n",
    " // é) ]\r\n  ",
    "/* , */",
    "/* a\n /* (b */ */",
];

/// Edits `text` to read as `scenario`, with no file.
fn edited_text(text: &str, scenario: &Scenario) -> Option<String> {
    edited(text, Path::new("s.ron"), scenario).map(|(text, _)| text)
}

fn tokens(is_bare: bool) -> Vec<&'static str> {
    let fields = TOKENS.split_whitespace();
    if is_bare {
        fields.collect()
    } else {
        ["Scenario", "("]
            .into_iter()
            .chain(fields)
            .chain([")"])
            .collect()
    }
}

/// The tokens as a file, with one piece of `trivia` before each and one at the end.
fn file(tokens: &[&str], trivia: &[&str]) -> String {
    let values = tokens
        .iter()
        .map(|token| token.split_once('@').map_or(*token, |(value, _)| value));
    trivia
        .iter()
        .zip(values.chain([""]))
        .flat_map(|(trivia, value)| [*trivia, value])
        .collect()
}

fn any_trivia() -> impl Strategy<Value = Vec<&'static str>> {
    prop::collection::vec(select(TRIVIA), tokens(false).len() + 1)
}

proptest! {
    #[test]
    fn an_edit_changes_its_own_text_and_nothing_else(
        trivia in any_trivia(),
        is_bare: bool,
        choice: Index,
        value in 32..99_u32,
    ) {
        let mut tokens = tokens(is_bare);
        let before = file(&tokens, &trivia);
        let settable: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].contains('@')).collect();
        let chosen = *choice.get(&settable);
        let (_, path) = tokens[chosen].split_once('@').unwrap();
        let value = value.to_string();

        let mut scenario = Scenario::from_ron(&before).unwrap();
        scenario.set(path, &value).unwrap();
        tokens[chosen] = &value;
        prop_assert_eq!(edited_text(&before, &scenario), Some(file(&tokens, &trivia)));
    }

    #[test]
    fn fields_can_be_added_and_removed_among_any_comments(trivia in any_trivia(), is_bare: bool) {
        let before = file(&tokens(is_bare), &trivia);
        let mut scenario = Scenario::from_ron(&before).unwrap();
        scenario.set("groups.f1.infected", "7").unwrap();
        scenario.set("preference", "Preferred(share: 0.5)").unwrap();
        let added = edited_text(&before, &scenario).unwrap();
        prop_assert_eq!(comments(&added), comments(&before));

        for path in ["groups.m2.infected", "groups.f2.removal", "pairs.m2.f1.ss"] {
            scenario.set(path, "0").unwrap();
        }
        let removed = edited_text(&added, &scenario).unwrap();
        prop_assert!(removed.contains("9_000") && !removed.contains("0.1"), "{}", removed);
    }
}

#[test]
fn a_new_cue_leaves_every_line_of_each_bundled_scenario() {
    for text in bundled::names()
        .filter_map(bundled::find)
        .chain([bundled::TEMPLATE])
    {
        let scenario = Scenario::from_ron(text).unwrap();
        assert_eq!(edited_text(text, &scenario).as_deref(), Some(text));
        let cue = TimelineEntry {
            say: Some("A new cue".into()),
            ..TimelineEntry::live(f64::midpoint(scenario.setup.start_time, scenario.setup.end))
        };
        let saved = edited_text(text, &scenario.with_entry(cue).unwrap()).unwrap();
        assert!(saved.contains("A new cue"));
        let mut characters = saved.chars();
        assert!(
            text.chars().all(|c| characters.any(|kept| kept == c)),
            "{saved}"
        );
    }
}

#[test]
fn a_default_that_an_edit_would_move_is_written_in() {
    let text = "time: (end: 10), groups: [(name: \"m\", sex: Male)]";
    let mut scenario = Scenario::from_ron(text).unwrap();
    scenario.set("time.end", "20").unwrap();
    assert_eq!(
        edited_text(text, &scenario).unwrap(),
        text.replace("end: 10", "end: 20, sample_every: 0.1")
    );
}

const OWN_TEXT: &str =
    "// Mine\ntime: (end: 3),\ngroups: \"people.csv\",\ndissolution: 2, // guessed\n";

/// Saves a change to `OWN_TEXT`. Returns the file's new text, and the backup's if there is one.
fn saved(is_own_file: bool, change: impl Fn(&mut Scenario, &Path)) -> (String, Option<String>) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("s.ron");
    fs::write(&path, OWN_TEXT).unwrap();
    fs::write(
        folder.path().join("people.csv"),
        "name,sex,infected\nm,M,9\nf,F,9\n",
    )
    .unwrap();
    let mut scenario = Scenario::load(&path).unwrap();
    change(&mut scenario, &path);
    let save = PreparedSave::new(&path, &scenario, is_own_file.then_some(&path));
    save.write().unwrap();
    assert_eq!(Scenario::load(&path).unwrap(), scenario);
    let backup = save
        .backup
        .map(|backup| fs::read_to_string(backup).unwrap());
    (fs::read_to_string(&path).unwrap(), backup)
}

fn set_dissolution(scenario: &mut Scenario, value: f64) {
    scenario
        .set_all([("dissolution", Node::from(value))])
        .unwrap();
}

#[test]
fn the_own_file_keeps_its_tables_and_needs_no_backup() {
    let (text, backup) = saved(true, |scenario, _| set_dissolution(scenario, 5.0));
    assert_eq!((text, backup), (OWN_TEXT.replace('2', "5"), None));
}

#[test]
fn a_number_set_to_zero_keeps_its_field_and_its_comment() {
    let (text, backup) = saved(true, |scenario, _| set_dissolution(scenario, 0.0));
    assert_eq!((text, backup), (OWN_TEXT.replace('2', "0"), None));

    let text =
        "time: (end: 9), groups: [(name: \"m\", sex: Male)], disease: (recovery: 2 /* ours */)";
    let mut scenario = Scenario::from_ron(text).unwrap();
    scenario.set("disease.recovery", "0").unwrap();
    assert_eq!(edited_text(text, &scenario), Some(text.replace('2', "0")));
}

#[test]
fn another_file_or_a_broken_one_is_written_afresh_and_backed_up() {
    let (text, backup) = saved(false, |_, _| {});
    assert!(text.starts_with("Scenario(") && backup.as_deref() == Some(OWN_TEXT));
    let (text, backup) = saved(true, |_, path| fs::write(path, "// Mine\n(((").unwrap());
    assert!(text.starts_with("Scenario(") && backup.as_deref() == Some("// Mine\n((("));
}

#[test]
fn a_recording_depends_on_no_table() {
    let (text, backup) = saved(true, |scenario, _| {
        scenario.recorded = Some(RecordingStamp {
            stream: Stream::CURRENT.number(),
            at: 3.0,
            checksum: 0,
            planned_end: 3.0,
        });
    });
    assert!(!text.contains("people.csv") && backup.is_some());
}

#[test]
fn a_copy_under_a_new_name_keeps_the_comments_of_its_source() {
    let folder = TempDir::new().unwrap();
    let [source, copy] = ["s.ron", "copy.ron"].map(|name| folder.path().join(name));
    let text = "// Mine\ntime: (end: 3), groups: [(name: \"m\", sex: Male), (name: \"f\", sex: Female)], dissolution: 2, // guessed";
    fs::write(&source, text).unwrap();
    fs::write(&copy, "// Shorter").unwrap();
    let mut scenario = Scenario::load(&source).unwrap();
    set_dissolution(&mut scenario, 5.0);
    let save = PreparedSave::new(&copy, &scenario, Some(&source));
    assert_eq!(save.text, text.replace('2', "5"));
    assert!(save.backup.is_some());

    let bundled = Scenario::load("stages").unwrap();
    let save = PreparedSave::new(&copy, &bundled, Some(Path::new("stages")));
    assert_eq!(Some(&*save.text), bundled::find("stages"));
}
