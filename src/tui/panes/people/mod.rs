//! The people themselves: a mark for each, and a line for each partnership.
//!
//! Where lines would hide each other, those that matter are kept: the partnerships in which the
//! infection can pass, and the selected person's. Of the rest, a fixed sample is drawn.

mod placement;
mod story;

use std::collections::HashMap;

use self::placement::PeopleLayout;
use super::content::{Body, Content, OnEnter, Selection};
use super::people_view::{
    FOOTER_ROWS, GroupLabel, PartnerLine, PeopleView, PersonMark, PersonSymbol, distance,
};
use super::{PaneDescriptor, Presented};
use crate::analysis::LineList;
use crate::engine::PersonNumber;
use crate::model::KindId;
use crate::playback::MOST_PEOPLE;
use crate::scenario::{Pane, View};
use crate::text::{count, percent, rounded_time};
use crate::tui::state::{App, Cursor, Study};

pub const PEOPLE: PaneDescriptor = PaneDescriptor {
    views: &[View::People],
    studies: &[Study::People],
    presented: Presented::Wide,
    content: |app| {
        with_line_list(app, "people", |line_list| {
            Body::People(PeopleView::of(app, line_list)).into()
        })
    },
    selection,
};

/// An infection is marked as new for this share of the timeline.
const NEW_FOR: f64 = 0.02;
/// A line needs about this many empty cells to itself, if it is to be followed by eye.
const CELLS_PER_LINE: usize = 6;
/// When the quiet pairs are sampled, they take about this share of the room for lines.
const SAMPLED_SHARE: f64 = 0.15;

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

/// Whoever is selected in the people pane, even while it is not on screen.
pub fn selected_person(app: &App) -> Option<PersonNumber> {
    let people_view = PeopleView::of(
        app,
        &app.lives
            .as_ref()
            .filter(|_| app.screen.cursors[Pane::People as usize].is_some())?
            .line_list,
    );
    people_view
        .selected
        .map(|(index, _)| people_view.marks[index].person)
}

impl PeopleView {
    fn of(app: &App, line_list: &LineList) -> Self {
        let layout = app.layout();
        let area = app.screen.people_area;
        let size = [area.height.saturating_sub(1 + FOOTER_ROWS), area.width].map(usize::from);
        let first_sizes = app.scenario().setup.initial_state().group_sizes(layout);
        let sizes: Vec<[usize; 2]> = first_sizes
            .iter()
            .zip(&line_list.seats)
            .map(|(&first, seats)| [first as usize, seats.len()])
            .collect();
        let placement = PeopleLayout::new(layout, &sizes, size);
        let mut people_view = Self {
            title: String::new(),
            size,
            marks: Vec::new(),
            lines: Vec::new(),
            labels: Vec::new(),
            selected: None,
            quiet_one_in: 1,
        };
        for block in &placement.blocks {
            let row = if block.bank == 0 {
                0
            } else {
                size[0].saturating_sub(1)
            };
            people_view.labels.push(GroupLabel {
                text: layout.name(block.group).into(),
                at: [row, block.left],
                width: block.columns * placement.pitch,
            });
            for (seat, at) in placement.places(block) {
                if let Some(&Some(person)) = line_list.seats[block.group.index()].get(seat) {
                    people_view.marks.push(PersonMark {
                        person,
                        at,
                        symbol: symbol(app, line_list, person),
                        is_in_chain: false,
                    });
                }
            }
        }
        let nearest = |cursor: Cursor| {
            (0..people_view.marks.len())
                .min_by_key(|&index| distance(people_view.marks[index].at, cursor))
        };
        let selected = app.screen.cursors[Pane::People as usize].and_then(nearest);
        people_view.selected = selected.map(|index| {
            (
                index,
                story::story(
                    line_list,
                    people_view.marks[index].person,
                    layout,
                    &app.setup().unit,
                ),
            )
        });
        let network = if app.setup().model.concurrency.is_on && placement.share == 1.0 {
            largest_set(line_list)
        } else {
            Vec::new()
        };
        people_view.add_lines(
            app,
            line_list,
            &network,
            size[0].saturating_sub(2 + placement.rows[0] + placement.rows[1]) * size[1]
                / CELLS_PER_LINE,
        );
        let people = count(app.moment().state.population(layout));
        let sample = if placement.share < 1.0 {
            format!(": a sample of 1 in {:.0}", 1.0 / placement.share)
        } else {
            String::new()
        };
        let joined = percent(network.len() as f64 / people_view.marks.len().max(1) as f64);
        let joined = if network.is_empty() {
            String::new()
        } else {
            format!(", {joined} of them in the largest network")
        };
        people_view.title = format!("{people} people{sample}{joined}");
        people_view
    }

    /// Adds the lines between people. `network` is the sorted members of the largest connected set,
    /// and there is room for about `most` lines.
    fn add_lines(
        &mut self,
        app: &App,
        line_list: &LineList,
        network: &[PersonNumber],
        most: usize,
    ) {
        let model = &app.setup().model;
        let index_of: HashMap<PersonNumber, usize> = self
            .marks
            .iter()
            .enumerate()
            .map(|(index, mark)| (mark.person, index))
            .collect();
        let selected = self
            .selected
            .as_ref()
            .map(|(index, _)| self.marks[*index].person);
        let threatens = |a: PersonNumber, b: PersonNumber| {
            model.transmission_to(
                KindId::SOLE,
                line_list.life(a).compartment,
                line_list.life(b).compartment,
            ) > 0.0
        };
        // The sampling rate follows the number of people, which changes less often than the number
        // of pairs.
        let most_pairs = self.marks.len() / 2;
        if most_pairs > 3 * most / 2 {
            let sampled = (SAMPLED_SHARE * most as f64).max(1.0);
            self.quiet_one_in = ((most_pairs as f64 / sampled) as usize).next_multiple_of(5);
        }
        for mark in &self.marks {
            let person = mark.person;
            for partner in line_list
                .partners_now(person)
                .filter(|&partner| partner > person)
            {
                let line = match selected {
                    Some(selected) if selected == person || selected == partner => {
                        PartnerLine::Chain
                    }
                    None if threatens(person, partner) || threatens(partner, person) => {
                        PartnerLine::Risky
                    }
                    None if network.len() > 2 && network.binary_search(&person).is_ok() => {
                        PartnerLine::Network
                    }
                    _ => PartnerLine::Quiet,
                };
                if line == PartnerLine::Quiet && !person.index().is_multiple_of(self.quiet_one_in) {
                    continue;
                }
                self.lines.extend(
                    index_of
                        .get(&partner)
                        .map(|&other| (line, [mark.at, self.marks[other].at])),
                );
            }
        }

        let chain = selected
            .map(|person| line_list.chain_of(person))
            .unwrap_or_default();
        for (case, _) in line_list
            .cases
            .iter()
            .zip(chain)
            .filter(|(_, is_in_chain)| *is_in_chain)
        {
            let Some(&index) = index_of.get(&case.person) else {
                continue;
            };
            self.marks[index].is_in_chain = true;
            let infector = case
                .source
                .and_then(|source| index_of.get(&source.infector));
            self.lines.extend(infector.map(|&other| {
                (
                    PartnerLine::Chain,
                    [self.marks[index].at, self.marks[other].at],
                )
            }));
        }
        self.lines.sort_by_key(|(line, _)| std::cmp::Reverse(*line));
        self.lines.truncate(2 * most.max(1));
    }
}

fn symbol(app: &App, line_list: &LineList, person: PersonNumber) -> PersonSymbol {
    let life = line_list.life(person);
    let infected_at = life
        .case
        .map(|case| &line_list.cases[case])
        .filter(|case| case.source.is_some())
        .map(|case| case.time);
    if !app.layout().is_infected(life.compartment.status) {
        let susceptible = if life.standing.is_empty() {
            PersonSymbol::Single
        } else {
            PersonSymbol::Paired
        };
        return if life.compartment.status.stage().is_some() {
            PersonSymbol::Immune
        } else {
            susceptible
        };
    }
    let is_new =
        infected_at.is_some_and(|time| app.moment().time - time < NEW_FOR * app.playhead.span());
    if is_new {
        PersonSymbol::NewlyInfected
    } else {
        PersonSymbol::Infected
    }
}

/// The sorted members of the largest connected component of the present partnerships.
fn largest_set(line_list: &LineList) -> Vec<PersonNumber> {
    let mut is_seen = vec![false; line_list.lives.len()];
    let mut largest = Vec::new();
    for &first in line_list.seats.iter().flatten().flatten() {
        let mut members = Vec::new();
        let mut pending = vec![first];
        while let Some(person) = pending.pop() {
            if !std::mem::replace(&mut is_seen[person.index()], true) {
                members.push(person);
                pending.extend(line_list.partners_now(person));
            }
        }
        if members.len() > largest.len() {
            largest = members;
        }
    }
    largest.sort_unstable();
    largest
}

fn selection(app: &App, content: &Content, _: Cursor) -> Selection {
    let (Body::People(people_view), Some(lives)) = (&content.body, &app.lives) else {
        return Selection::default();
    };
    let line_list = &lives.line_list;
    let infected = people_view.marks.iter().filter(|mark| {
        matches!(
            mark.symbol,
            PersonSymbol::Infected | PersonSymbol::NewlyInfected
        )
    });
    let latest = infected.max_by_key(|mark| line_list.life(mark.person).case);
    Selection {
        group: people_view.selected.as_ref().map(|(index, _)| {
            line_list
                .life(people_view.marks[*index].person)
                .compartment
                .group
        }),
        on_enter: OnEnter::MoveTo(latest.map(|mark| mark.at)),
        ..Selection::saying("Arrows select someone, Enter the latest case. See also :view tree.")
    }
}
