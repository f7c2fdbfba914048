//! What a pane of people draws, as data: marks for people, and the links that join them.
//! `people/` makes it from the run.

use crate::model::Sex;
use crate::tui::state::{Cursor, SelectedPerson};

/// The rows under the people, for the legend or the selected person's story.
pub const FOOTER_ROWS: u16 = 2;

/// What a person's mark says of their infection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Health {
    Uninfected,
    Infected,
    NewlyInfected,
    Immune,
}

/// One person on screen.
#[derive(Clone, Copy, Debug)]
pub struct PersonMark {
    pub who: SelectedPerson,
    pub sex: Sex,
    pub health: Health,
}

/// What joins two people. Every link has one cell to itself, just left of the second of them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Link {
    /// Whether the infection can pass along it now.
    pub is_risky: bool,
    /// Whether it is on the chain of infection that leads to the selected case.
    pub is_in_chain: bool,
    /// The index of its kind of partnership.
    pub kind: usize,
}

impl Link {
    /// The line for each kind of partnership. They differ in shape, so that they need no colour.
    pub const LINES: [char; 8] = ['─', '~', '═', '·', '+', 'x', '^', '*'];
}

/// A cell of the upright line from which several links of one person leave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Joint {
    pub place: JointPlace,
    /// Whether the selected chain leaves by the link in this row, or goes on to a lower one.
    pub chain_leaves: bool,
    pub chain_goes_down: bool,
}

/// Where a [`Joint`] is along its line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JointPlace {
    FirstLink,
    BetweenLinks,
    MiddleLink,
    LastLink,
}

/// What is drawn at one place.
#[derive(Clone, Debug)]
pub enum Piece {
    Person(PersonMark),
    Link(Link),
    Joint(Joint),
    Text(String),
}

/// All that a pane of people draws.
pub struct PeopleView {
    pub title: String,
    /// Each piece, with its row and column in the pane.
    pub pieces: Vec<(Cursor, Piece)>,
    pub selected: Option<SelectedPerson>,
    /// The words for a hollow mark in the legend.
    pub uninfected: &'static str,
    /// The legend's second line, or the selected person's story in place of the legend.
    pub footer: String,
    /// Whom each arrow selects, in the order of [`STEPS`].
    pub neighbours: [Option<SelectedPerson>; 4],
}

/// The rows and columns of a step left, right, up and down.
pub const STEPS: [[isize; 2]; 4] = [[0, -1], [0, 1], [-1, 0], [1, 0]];

/// The distance between two cells, in columns. A row is about two columns high.
fn distance(a: Cursor, b: Cursor) -> usize {
    2 * a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])
}

impl PeopleView {
    /// The place of everyone who is drawn.
    pub fn people(&self) -> impl Iterator<Item = (Cursor, SelectedPerson)> {
        self.pieces.iter().filter_map(|(at, piece)| match piece {
            Piece::Person(mark) => Some((*at, mark.who)),
            Piece::Link(_) | Piece::Joint(_) | Piece::Text(_) => None,
        })
    }

    pub fn nearest_to(&self, place: Cursor) -> Option<SelectedPerson> {
        self.people()
            .min_by_key(|(at, _)| distance(*at, place))
            .map(|(_, who)| who)
    }

    /// The nearest person in the direction of `step`, or the first if nobody on screen is selected.
    pub fn nearest_towards(&self, step: [isize; 2]) -> Option<SelectedPerson> {
        let Some((from, _)) = self.people().find(|(_, who)| Some(*who) == self.selected) else {
            return self.nearest_to([0, 0]);
        };
        let is_that_way = |(at, _): &(Cursor, SelectedPerson)| match step {
            [0, way] => at[0] == from[0] && (at[1] as isize - from[1] as isize).signum() == way,
            [way, _] => (at[0] as isize - from[0] as isize).signum() == way,
        };
        self.people()
            .filter(is_that_way)
            .min_by_key(|(at, _)| distance(*at, from))
            .map(|(_, who)| who)
    }

    pub fn step(&self, step: [isize; 2]) -> Option<SelectedPerson> {
        self.neighbours[STEPS.iter().position(|known| *known == step)?]
    }
}
