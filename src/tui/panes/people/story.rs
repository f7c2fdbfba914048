//! One person's story, in words.

use crate::analysis::Chronicle;
use crate::engine::Serial;
use crate::model::{Layout, Route};
use crate::text::{listed, rounded};

const MOST_NAMED: usize = 4;

/// As `pairlab history` numbers them.
fn name(person: Serial) -> String {
    format!("#{}", person.0 + 1)
}

fn names(people: impl Iterator<Item = Serial>) -> Option<String> {
    let mut names: Vec<String> = people.map(name).collect();
    let more = names.len().saturating_sub(MOST_NAMED);
    names.truncate(MOST_NAMED);
    names.extend((more > 0).then(|| format!("{more} more")));
    (!names.is_empty()).then(|| listed(names, "and"))
}

pub fn story(chronicle: &Chronicle, person: Serial, layout: &Layout, unit: &str) -> String {
    let life = chronicle.life(person);
    let company = names(chronicle.partners_now(person))
        .map_or("single".into(), |partners| format!("with {partners}"));
    let partners = if life.partners == 1 {
        "1 partner".into()
    } else {
        format!("{} partners", life.partners)
    };
    let mut sentences = vec![format!(
        "{} of {} is {}, and {company}; {partners} so far.",
        name(person),
        layout.name(life.kind.group),
        layout.status_name(life.kind.status)
    )];
    if let Some(case) = life.case.map(|case| &chronicle.cases[case]) {
        let when = format!("at {unit} {}", rounded(case.time, 3));
        sentences.push(match case.source {
            None if case.time == 0.0 => "One of the first cases.".into(),
            None => format!("Infected from outside {when}."),
            Some(source) if source.route == Route::Pair => format!(
                "Infected by their partner {} {when}.",
                name(source.infector)
            ),
            Some(source) => format!(
                "Infected by {} ({}) {when}.",
                name(source.infector),
                layout.route_name(source.route)
            ),
        });
        let caused = chronicle
            .cases
            .iter()
            .filter(|case| case.source.is_some_and(|source| source.infector == person));
        sentences.push(format!(
            "Has infected {}.",
            names(caused.map(|case| case.person)).unwrap_or("nobody".into())
        ));
    }
    sentences.join(" ")
}
