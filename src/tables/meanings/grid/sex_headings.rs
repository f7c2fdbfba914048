//! What a table's headings say about which side is which sex.

use super::Orientation;
use crate::model::Sex;
use crate::tables::cells::words::{
    is_among, mentions, opposite, sex_of_cell, sex_of_heading, sex_of_word, words,
};
use crate::tables::cells::{CellKind, SheetRow};
use crate::tables::columns::{Column, HeadedRows};

/// Words for the other person, in a survey that asks each respondent about a partner.
const PARTNER: &str = "partner partners spouse contact contactee cnt alter";

/// How far the headings, or else the convention of men first, support an orientation. The variants
/// are in order, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OrientationSupport {
    Against,
    /// The headings disagree, or they are silent and this is not the usual way round.
    Neither,
    Usual,
    Stated,
}

/// The sex that each heading gives to the table's first side. They may disagree.
#[derive(Default)]
pub struct SexHeadings {
    sexes: Vec<Sex>,
    /// The first sex in a title that does not say which side it means.
    pub in_title: Option<Sex>,
}

impl SexHeadings {
    pub fn support(&self, orientation: Orientation<'_>) -> OrientationSupport {
        let sex = orientation.first.sex();
        if sex.is_none() || self.sexes.is_empty() {
            return if orientation.is_turned {
                OrientationSupport::Neither
            } else {
                OrientationSupport::Usual
            };
        }
        let agreeing = self.sexes.iter().filter(|&&claim| Some(claim) == sex);
        match agreeing.count() {
            0 => OrientationSupport::Against,
            all if all == self.sexes.len() => OrientationSupport::Stated,
            _ => OrientationSupport::Neither,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.sexes.is_empty()
    }

    fn first_is(&mut self, sex: Option<Sex>) {
        self.sexes.extend(sex);
    }

    fn second_is(&mut self, sex: Option<Sex>) {
        self.sexes.extend(sex.map(opposite));
    }

    /// For a long table with these two columns of labels.
    pub fn of_long(block: &HeadedRows<'_>, first: Column<'_>, second: Column<'_>) -> Self {
        let mut claims = Self::default();
        // Beside an `H` for hombre, `M` is mujer: the two then disagree, and the table is refused.
        let sex_of = |key: Column<'_>| match key.heading() {
            "H" | "h" => Some(Sex::Male),
            heading => sex_of_heading(heading),
        };
        claims.first_is(sex_of(first));
        claims.second_is(sex_of(second));
        // As in `sex,age,partner_age`, where the first column is `F` throughout.
        let stated = block.columns().find_map(|it| Some((it, constant_sex(it)?)));
        if let (Some((column, sex)), true) = (stated, claims.sexes.is_empty()) {
            if mentions(column.heading(), PARTNER) == mentions(first.heading(), PARTNER) {
                claims.first_is(Some(sex));
            } else {
                claims.second_is(Some(sex));
            }
        }
        claims
    }

    /// For a wide table whose values start in the column `first_value`. `name_row` is a row between
    /// the header and the values, where pandas and R's `ftable` say what the rows are.
    pub fn of_wide(
        block: &HeadedRows<'_>,
        first_value: usize,
        name_row: Option<&SheetRow>,
    ) -> Self {
        let mut claims = Self::default();
        for column in block.columns().take(first_value) {
            let in_corner = sex_of_heading(column.heading());
            if name_row.is_some() {
                claims.second_is(in_corner);
            } else {
                claims.first_is(in_corner);
            }
            claims.first_is(constant_sex(column));
        }
        for cell in name_row.into_iter().flat_map(SheetRow::filled) {
            claims.first_is(sex_of_heading(&cell.text));
        }
        let titles = &block.sheet.rows[..block.corner().row];
        if let Some(above) = titles.last().filter(|_| first_value > 0) {
            let spanner = above
                .cells
                .iter()
                .skip(first_value)
                .find(|it| it.is_filled());
            // A title may be split at its commas or spaces, but then is not as wide as the table.
            let is_title = above.cell(0).is_filled() && above.cells.len() != block.width;
            if let (Some(spanner), false) = (spanner, is_title) {
                claims.second_is(sex_of_heading(&spanner.text));
            }
        }
        if claims.sexes.is_empty() {
            claims.add_titles(titles);
        }
        claims
    }

    fn add_titles(&mut self, titles: &[SheetRow]) {
        let cells = titles.iter().flat_map(SheetRow::filled);
        let all: Vec<_> = cells.flat_map(|cell| words(&cell.text)).collect();
        let sex = all
            .iter()
            .filter(|word| word.len() > 1)
            .find_map(|word| sex_of_word(word));
        let is_rows = |word: &String| is_among(word, "row rows down");
        let is_columns = |word: &String| is_among(word, "column columns cols across");
        match all.iter().find(|word| is_rows(word) || is_columns(word)) {
            Some(word) if is_rows(word) => self.first_is(sex),
            Some(_) => self.second_is(sex),
            // A lone word could head either side.
            None if all.len() == 1 => {
                self.first_is(sex);
                self.second_is(sex);
            }
            None => self.in_title = sex,
        }
    }
}

/// The sex that a column of text names throughout.
fn constant_sex(column: Column<'_>) -> Option<Sex> {
    let mut texts = column.cells().filter(|cell| cell.kind == CellKind::Text);
    let first = &texts.next()?.text;
    if !texts.all(|cell| cell.text == *first) {
        return None;
    }
    // A merged cell beside the labels is a heading; a filled column holds a value.
    if column.count(CellKind::Text) == 1 && column.heading().is_empty() {
        sex_of_heading(first)
    } else {
        sex_of_cell(first)
    }
}
