//! One person's story, in words.

use crate::analysis::LineList;
use crate::engine::PersonNumber;
use crate::model::Route;
use crate::scenario::Scenario;
use crate::text::{listed, rounded_time};
use crate::tui::state::SelectedPerson;

const MOST_NAMED: usize = 4;

/// A person's number, as `pairlab history` gives it.
fn name(person: PersonNumber) -> String {
    format!("#{}", person.0 + 1)
}

fn names(people: impl Iterator<Item = PersonNumber>) -> Option<String> {
    let mut names: Vec<String> = people.map(name).collect();
    let more = names.len().saturating_sub(MOST_NAMED);
    names.truncate(MOST_NAMED);
    names.extend((more > 0).then(|| format!("{more} more")));
    (!names.is_empty()).then(|| listed(names, "and"))
}

pub fn story(line_list: &LineList, selected: SelectedPerson, scenario: &Scenario) -> String {
    let SelectedPerson { person, case } = selected;
    let layout = scenario.layout();
    let unit = &scenario.setup.unit;
    let life = line_list.life(person);
    let company = names(line_list.partners_now(person))
        .map_or("single".into(), |partners| format!("with {partners}"));
    let partners = if life.partners == 1 {
        "1 partner".into()
    } else {
        format!("{} partners", life.partners)
    };
    let mut sentences = vec![format!(
        "{} of {} is {}, and {company}; {partners} so far.",
        name(person),
        layout.name(life.compartment.group),
        layout.status_name(life.compartment.status)
    )];
    if life.left.is_some() {
        sentences = vec![format!(
            "{} of {} has left.",
            name(person),
            layout.name(life.compartment.group)
        )];
    }
    if let Some(index) = case {
        let case = &line_list.cases[index];
        let when = format!("at {unit} {}", rounded_time(case.time, 3));
        sentences.push(match case.source {
            None if case.time == line_list.lives[0].entered => "One of the first cases.".into(),
            None => format!("Infected from outside {when}."),
            Some(source) if matches!(source.route, Route::Pair(_)) => format!(
                "Infected by their partner {} {when}.",
                name(source.infector)
            ),
            Some(source) => format!(
                "Infected by {} ({}) {when}.",
                name(source.infector),
                layout.route_name(source.route)
            ),
        });
        let caused = line_list
            .cases
            .iter()
            .filter(|case| case.source.is_some_and(|source| source.parent == index));
        sentences.push(format!(
            "Passed it to {}.",
            names(caused.map(|case| case.person)).unwrap_or("nobody".into())
        ));
    }
    sentences.join(" ")
}
