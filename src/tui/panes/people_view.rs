//! What the people pane draws, as data. `people/` makes it from the run.

use crate::engine::PersonNumber;
use crate::tui::state::Cursor;

/// The rows under the people, for the legend or the selected person's story.
pub const FOOTER_ROWS: u16 = 2;
/// What a person's mark says about them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PersonSymbol {
    Single,
    Paired,
    Infected,
    NewlyInfected,
    Immune,
}

/// One person on screen.
pub struct PersonMark {
    pub person: PersonNumber,
    pub at: Cursor,
    pub symbol: PersonSymbol,
    pub is_in_chain: bool,
}

/// Why two people are joined by a line. Each variant is drawn over those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PartnerLine {
    /// A partnership with nothing to single it out.
    Quiet,
    /// Part of the largest set that concurrent partnerships connect.
    Network,
    /// One of the two is infected, and the other could be.
    Risky,
    /// The selected person's partnerships, and the transmissions of their chain.
    Chain,
}

/// The name of a group, over or under its block of people.
pub struct GroupLabel {
    pub text: String,
    pub at: Cursor,
    pub width: usize,
}

/// All that the people pane draws.
pub struct PeopleView {
    pub title: String,
    /// The pane's rows and columns, without the footer.
    pub size: [usize; 2],
    pub marks: Vec<PersonMark>,
    pub lines: Vec<(PartnerLine, [Cursor; 2])>,
    pub labels: Vec<GroupLabel>,
    /// The index in `marks` of the selected person, and their story.
    pub selected: Option<(usize, String)>,
    /// Of the quiet pairs, one in this many is drawn.
    pub quiet_one_in: usize,
}

/// The distance between two cells, in columns. A row is about two columns high.
pub fn distance(a: Cursor, b: Cursor) -> usize {
    2 * a[0].abs_diff(b[0]) + a[1].abs_diff(b[1])
}

impl PeopleView {
    /// The place of the nearest person in the direction of `step`, or of the first person if nobody
    /// is selected.
    pub fn step(&self, step: [isize; 2]) -> Option<Cursor> {
        let places = self.marks.iter().map(|mark| mark.at);
        let Some((selected, _)) = &self.selected else {
            return places.min();
        };
        let from = self.marks[*selected].at;
        let is_that_way = |at: &Cursor| match step {
            [0, way] => at[0] == from[0] && (at[1] as isize - from[1] as isize).signum() == way,
            [way, _] => (at[0] as isize - from[0] as isize).signum() == way,
        };
        places
            .filter(is_that_way)
            .min_by_key(|&at| distance(at, from))
    }
}
