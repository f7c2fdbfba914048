//! Everyone, sorted by their partnerships: networks on top, and below them a labelled strip for each
//! sort of couple and of single.
//!
//! Partners are drawn side by side, so no line is longer than it must be. The members of a strip look
//! alike, so as the run plays a strip only grows or shrinks.

use std::cmp::Reverse;

use super::{Crowd, network};
use crate::engine::PersonNumber;
use crate::text::count;
use crate::tui::panes::people_view::{Link, PeopleView, Piece, STEPS};
use crate::tui::state::Cursor;

/// The strips' names, from the top down.
const STRIPS: [&str; 5] = [
    "couples at risk",
    "both infected",
    "other couples",
    "infected singles",
    "other singles",
];
/// How many of the strips hold couples.
const COUPLE_STRIPS: usize = 3;
/// The fewest rows that networks get, if there are any.
const NETWORK_ROWS: usize = 4;

/// The people of one strip. Partners follow each other.
struct Strip {
    name: &'static str,
    /// 2 for couples, and 1 for singles.
    together: usize,
    people: Vec<PersonNumber>,
}

/// How the strips are fitted to a pane.
#[derive(Clone, Copy)]
struct StripLayout {
    /// The columns for a strip's name and count, and those for its people.
    margin: usize,
    width: usize,
    /// One couple or single in this many is drawn.
    one_in: usize,
}

impl Strip {
    fn len(&self) -> usize {
        self.people.len() / self.together
    }

    fn per_row(&self, layout: StripLayout) -> usize {
        ((layout.width + 1) / (2 * self.together)).max(1)
    }

    fn rows(&self, layout: StripLayout) -> usize {
        self.len()
            .div_ceil(layout.one_in)
            .div_ceil(self.per_row(layout))
            .max(1)
    }

    fn draw(
        &self,
        crowd: &Crowd<'_>,
        layout: StripLayout,
        top: usize,
        pieces: &mut Vec<(Cursor, Piece)>,
    ) {
        let number = count(self.len() as f64);
        pieces.push(([top, 0], Piece::Text(self.name.into())));
        pieces.push((
            [top, layout.margin.saturating_sub(number.len() + 1)],
            Piece::Text(number),
        ));
        let per_row = self.per_row(layout);
        for (place, batch) in self
            .people
            .chunks(self.together * layout.one_in)
            .enumerate()
        {
            // The first of each batch stands for it, unless it holds the selected person.
            let selected = batch
                .chunks(self.together)
                .find(|people| crowd.selected_among(people).is_some());
            let people = selected.unwrap_or(&batch[..self.together]);
            let [row, column] = [
                top + place / per_row,
                layout.margin + place % per_row * 2 * self.together,
            ];
            pieces.push(([row, column], Piece::Person(crowd.mark(people[0]))));
            if let [first, second] = *people {
                pieces.push(([row, column + 1], Piece::Link(crowd.link(first, second))));
                pieces.push(([row, column + 2], Piece::Person(crowd.mark(second))));
            }
        }
    }
}

/// Sorts everyone into the strips, and into networks with the largest first.
fn sort(crowd: &Crowd<'_>) -> ([Strip; 5], Vec<Vec<PersonNumber>>) {
    let line_list = crowd.line_list;
    let mut strips = std::array::from_fn(|index| Strip {
        name: STRIPS[index],
        together: if index < COUPLE_STRIPS { 2 } else { 1 },
        people: Vec::new(),
    });
    let mut networks = Vec::new();
    let mut is_seen = vec![false; line_list.lives.len()];
    let mut members = Vec::new();
    let mut pending = Vec::new();
    for &first in line_list.seats.iter().flatten().flatten() {
        members.clear();
        pending.push(first);
        while let Some(person) = pending.pop() {
            if !std::mem::replace(&mut is_seen[person.index()], true) {
                members.push(person);
                pending.extend(line_list.partners_now(person));
            }
        }
        let [
            at_risk,
            both_infected,
            other_couples,
            infected_singles,
            other_singles,
        ] = &mut strips;
        match members[..] {
            [] => {}
            [single] if crowd.is_infected(single) => infected_singles.people.push(single),
            [single] => other_singles.people.push(single),
            [a, b] if crowd.link(a, b).is_risky => at_risk.people.extend([a, b]),
            [a, b] if crowd.is_infected(a) && crowd.is_infected(b) => {
                both_infected.people.extend([a, b])
            }
            [a, b] => other_couples.people.extend([a, b]),
            _ => networks.push(members.clone()),
        }
    }
    networks.sort_by_key(|members| Reverse(members.len()));
    (strips, networks)
}

fn key_to_lines(crowd: &Crowd<'_>) -> String {
    let layout = crowd.app.layout();
    if layout.kind_count() == 1 {
        return "A line joins two partners.".into();
    }
    let kinds: Vec<String> = layout
        .kinds()
        .map(|kind| format!("{} {}", Link::LINES[kind.index()], layout.kind_name(kind)))
        .collect();
    format!("Partners: {}.", kinds.join(", "))
}

pub fn view(crowd: &Crowd<'_>, [rows, columns]: [usize; 2]) -> PeopleView {
    let (strips, networks) = sort(crowd);
    let in_networks: usize = networks.iter().map(Vec::len).sum();
    let people = in_networks + strips.iter().map(|strip| strip.people.len()).sum::<usize>();
    let margin =
        STRIPS.map(str::len).into_iter().fold(0, usize::max) + count(people as f64).len() + 2;
    let mut layout = StripLayout {
        margin,
        width: columns.saturating_sub(margin),
        one_in: 1,
    };
    let rows_of = |layout| strips.iter().map(|strip| strip.rows(layout)).sum::<usize>();
    let most_rows = match networks.len() {
        0 => rows,
        _ if rows_of(layout) + NETWORK_ROWS <= rows => rows - NETWORK_ROWS,
        _ => rows / 2,
    };
    // Only round rates are tried, so that the sample seldom changes.
    let mut rates = (0..9).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
    layout.one_in = rates
        .find(|&one_in| rows_of(StripLayout { one_in, ..layout }) <= most_rows.max(STRIPS.len()))
        .unwrap_or(people);

    let spare = rows.saturating_sub(rows_of(layout));
    let is_roomy = spare
        >= STRIPS.len()
            + if networks.is_empty() {
                0
            } else {
                3 * NETWORK_ROWS
            };
    let spacing = usize::from(is_roomy);
    let mut top = if networks.is_empty() {
        spacing
    } else {
        spare - spacing * (STRIPS.len() - 1)
    };
    let (packer, drawn) = network::pack(
        crowd,
        &networks,
        [top - usize::from(top > NETWORK_ROWS), columns],
    );
    let mut pieces = packer.pieces;
    for strip in &strips {
        strip.draw(crowd, layout, top, &mut pieces);
        top += strip.rows(layout) + spacing;
    }

    let mut title = format!("{} people", count(people as f64));
    let mut notes = vec![key_to_lines(crowd)];
    if let Some(largest) = networks.first() {
        let [inside, largest] = [in_networks, largest.len()].map(|number| count(number as f64));
        title = format!("{title}: {inside} are in networks, and the largest joins {largest}");
    }
    if layout.one_in > 1 {
        notes.push(format!("The strips show 1 in {}.", layout.one_in));
    }
    if drawn < networks.len() {
        notes.push(format!(
            "{} more networks are not drawn.",
            networks.len() - drawn
        ));
    }

    let mut view = PeopleView {
        title,
        pieces,
        selected: crowd.selected,
        uninfected: "uninfected",
        footer: notes.join(" "),
        neighbours: [None; 4],
    };
    view.neighbours = STEPS.map(|step| view.nearest_towards(step));
    view
}
