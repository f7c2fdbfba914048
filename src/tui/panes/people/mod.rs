//! The people themselves: who is with whom now, and who infected whom.

mod crowd;
mod lineage;
mod network;
mod story;
mod tile;

use super::content::{Body, Content, OnEnter, Selection};
use super::people_view::{FOOTER_ROWS, Health, Link, PeopleView, PersonMark};
use super::{PaneDescriptor, Presented};
use crate::analysis::LineList;
use crate::engine::PersonNumber;
use crate::model::KindId;
use crate::playback::MOST_PEOPLE;
use crate::scenario::{Pane, View};
use crate::text::rounded_time;
use crate::tui::state::{App, SelectedPerson, Study};

pub const PEOPLE: PaneDescriptor = PaneDescriptor {
    views: &[View::People],
    studies: &[Study::People],
    presented: Presented::Wide,
    content: |app| content(app, Pane::People, "people", crowd::view),
    selection: |app, _, _| {
        selection(
            app,
            "Arrows select someone, Enter the latest case. V has the tree of infections.",
        )
    },
};
pub const TREE: PaneDescriptor = PaneDescriptor {
    views: &[View::Tree],
    studies: &[Study::People],
    presented: Presented::Alone,
    content: |app| content(app, Pane::Tree, "who infected whom", lineage::view),
    selection: |app, _, _| {
        selection(
            app,
            "Enter traces the latest case. ← and → follow a chain, ↑ and ↓ change branch.",
        )
    },
};

/// An infection is marked as new for this share of the timeline.
const NEW_FOR: f64 = 0.02;

/// Calls `content` with the run's line list. If there is none, gives a notice that says why.
pub fn with_line_list(
    app: &App,
    title: &'static str,
    content: impl Fn(&LineList) -> Content,
) -> Content {
    if let Err(problem) = app.playhead.plan.has_people_within(MOST_PEOPLE) {
        return Content::notice(
            title,
            format!("No people to show: {}; {}.", problem.cause, problem.fix),
        );
    }
    let cut_off = app
        .moment()
        .history
        .as_ref()
        .and_then(|history| history.cut_off);
    match (&app.lives, cut_off) {
        (None, _) => Content::notice(title, "Meeting the people…"),
        (_, Some(time)) => Content::notice(
            title,
            format!(
                "The history is full from {} {} on. Rewind to see the people, or look at the \
                 counts in view 1.",
                app.setup().unit,
                rounded_time(time, 4)
            ),
        ),
        (Some(lives), None) => content(&lives.line_list),
    }
}

/// Whoever is selected, if the run on screen has come to them. Their case is the one that was
/// selected, or else their latest.
pub fn selected_person(app: &App) -> Option<SelectedPerson> {
    let line_list = &app.lives.as_ref()?.line_list;
    let SelectedPerson { person, case } = app.screen.selected_person?;
    let life = line_list.lives.get(person.index())?;
    let is_theirs = |&case: &usize| {
        line_list
            .cases
            .get(case)
            .is_some_and(|case| case.person == person)
    };
    Some(SelectedPerson {
        person,
        case: case.filter(is_theirs).or(life.case),
    })
}

/// The people of the run on screen, and what a mark or a link needs to know of them.
struct Crowd<'a> {
    app: &'a App,
    line_list: &'a LineList,
    selected: Option<SelectedPerson>,
}

impl Crowd<'_> {
    fn selected_among(&self, people: &[PersonNumber]) -> Option<PersonNumber> {
        self.selected
            .map(|selected| selected.person)
            .filter(|person| people.contains(person))
    }

    fn is_infected(&self, person: PersonNumber) -> bool {
        self.app
            .layout()
            .is_infected(self.line_list.life(person).compartment.status)
    }

    fn mark(&self, person: PersonNumber) -> PersonMark {
        let life = self.line_list.life(person);
        let case = life.case.map(|case| &self.line_list.cases[case]);
        let new_since = self.app.moment().time - NEW_FOR * self.app.playhead.span();
        let is_new = case.is_some_and(|case| case.source.is_some() && case.time > new_since);
        let health = match self.is_infected(person) {
            true if is_new => Health::NewlyInfected,
            true => Health::Infected,
            false if life.compartment.status.stage().is_some() => Health::Immune,
            false => Health::Uninfected,
        };
        let selected = self.selected.filter(|selected| selected.person == person);
        PersonMark {
            who: selected.unwrap_or(SelectedPerson { person, case: None }),
            sex: self.app.layout().groups[life.compartment.group.index()].sex,
            health,
        }
    }

    /// The link for the partnership of two people.
    fn link(&self, a: PersonNumber, b: PersonNumber) -> Link {
        let kind = self.line_list.kind_between(a, b).unwrap_or(KindId::FIRST);
        let [a, b] = [a, b].map(|person| self.line_list.life(person).compartment);
        let model = &self.app.setup().model;
        let passes = |from, to| model.transmission_to(kind, from, to) > 0.0;
        Link {
            is_risky: passes(a, b) || passes(b, a),
            is_in_chain: false,
            kind: kind.index(),
        }
    }
}

/// The content of `pane`, which `view` lays out in so many rows and columns.
fn content(
    app: &App,
    pane: Pane,
    title: &'static str,
    view: fn(&Crowd<'_>, [usize; 2]) -> PeopleView,
) -> Content {
    with_line_list(app, title, |line_list| {
        let area = app.screen.area_of(pane).unwrap_or_default();
        let size = [area.height.saturating_sub(1 + FOOTER_ROWS), area.width].map(usize::from);
        let selected = selected_person(app);
        let mut view = view(
            &Crowd {
                app,
                line_list,
                selected,
            },
            size,
        );
        if let Some(selected) = selected {
            view.footer = story::story(line_list, selected, app.scenario());
        }
        Body::People(view).into()
    })
}

fn selection(app: &App, advice: &str) -> Selection {
    let Some(lives) = &app.lives else {
        return Selection::default();
    };
    let line_list = &lives.line_list;
    let latest = line_list.cases.last().map(|case| SelectedPerson {
        person: case.person,
        case: Some(line_list.cases.len() - 1),
    });
    Selection {
        group: selected_person(app)
            .map(|selected| line_list.life(selected.person).compartment.group),
        on_enter: OnEnter::Select(latest),
        ..Selection::saying(advice)
    }
}
