//! The list of groups, from a table with a row for each, or with a column for each sex.
//!
//! Every value is checked here, so that an error points into the table and not at its name.

mod roles;

use crate::input::{Problem, ValueRange, limits};
use crate::model::Sex;
use crate::tables::cells::words::{
    fold, is_among, is_total, mentions, sex_of_cell, sex_of_heading, sexed_name, words,
};
use crate::tables::cells::{CellAddress, CellFault, Reading, Sheet, TableFile};
use crate::tables::columns::{HeadedRows, NumberReader};
use crate::text::exact;

/// Headings that stand for `name` in a table without one, the likeliest first.
const OTHER_NAMES: &[&str] = &[
    "group_name",
    "group",
    "label",
    "stratum",
    "age_group",
    "agegroup",
    "age_band",
    "age_class",
    "age",
    "ages",
    "class",
    "category",
];
/// Headings for everyone in a group, the infected included.
const POPULATION: &str = "population pop people persons size count n single singles";

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
enum ColumnRole {
    Name,
    Sex,
    NeverPairs,
    Population,
    /// The people of one sex, in a table that has no column of sexes.
    PeopleOf(Sex),
    /// A parameter of the group, by its field's name.
    Number(&'static str, ValueRange),
}

/// A numeric field of a group in a scenario, and the values that it may take.
pub type NumberField = (&'static str, ValueRange);

/// The roles that have one proper heading, by that heading.
fn headings(fields: &[NumberField]) -> Vec<(&'static str, ColumnRole)> {
    let mut headings = vec![
        ("name", ColumnRole::Name),
        ("sex", ColumnRole::Sex),
        ("never_pairs", ColumnRole::NeverPairs),
        ("population", ColumnRole::Population),
    ];
    headings.extend(
        fields
            .iter()
            .map(|&(key, range)| (key, ColumnRole::Number(key, range))),
    );
    headings
}

fn key_of(heading: &str) -> String {
    words(heading).join("_")
}

#[derive(Clone, Copy, Debug)]
pub enum GroupValue {
    Number(f64),
    Flag(bool),
}

/// One group as a table gives it.
pub struct GroupRow {
    /// As in the table, where both sexes may share it, until [`groups`] makes it a name of its own.
    pub label: String,
    pub sex: Sex,
    pub spot: CellAddress,
    /// Its other fields, by their names in a scenario.
    pub fields: Vec<(&'static str, GroupValue)>,
}

/// The groups, each with a name of its own. A column may hold any of the numeric `fields`.
pub fn groups(
    source: &TableFile,
    fields: &[NumberField],
) -> Result<(Vec<GroupRow>, Reading), Problem> {
    let sheet = Sheet::read(source)?;
    let placed = |fault| sheet.problem(fault);
    let table = GroupTable::of(&sheet, fields).map_err(placed)?;
    let mut groups = table.groups().map_err(placed)?;
    let names = names(&groups).map_err(placed)?;

    let mut facts = table.facts(groups.len());
    if names[0] != groups[0].label {
        facts.push(format!(
            "the sexes share labels, so the names are like `{}`",
            names[0]
        ));
    }
    for (group, name) in groups.iter_mut().zip(names) {
        group.label = name;
    }
    Ok((groups, sheet.reading("groups", facts, &table.warnings)))
}

/// The groups as the table labels them.
pub fn listed(sheet: &Sheet, fields: &[NumberField]) -> Result<Vec<GroupRow>, Problem> {
    GroupTable::of(sheet, fields)
        .and_then(|table| table.groups())
        .map_err(|fault| sheet.problem(fault))
}

/// A name for each group: its label, after `m` or `f` if the sexes share any label.
fn names(groups: &[GroupRow]) -> Result<Vec<String>, CellFault> {
    let is_shared = |group: &GroupRow| {
        let mut others = groups.iter().filter(|other| other.sex != group.sex);
        others.any(|other| other.label == group.label)
    };
    let needs_sex = groups.iter().any(is_shared);
    let mut names = Vec::new();
    for group in groups {
        let name = if needs_sex {
            sexed_name(group.sex, &group.label)
        } else {
            group.label.clone()
        };
        if name == "*" || name.chars().count() > limits::NAME_CHARACTERS {
            let most = limits::NAME_CHARACTERS;
            let fix = format!("use 1 to {most} characters, other than a lone `*`");
            return Err(group
                .spot
                .fault(format!("a group cannot be named `{name}`"), fix));
        }
        if names.contains(&name) {
            let cause = format!("there is already a group named `{name}`");
            return Err(group.spot.fault(cause, "give each a name of its own"));
        }
        names.push(name);
    }
    Ok(names)
}

struct GroupTable<'a> {
    /// Without the footnotes and totals.
    block: HeadedRows<'a>,
    /// The columns that are used, by index.
    roles: Vec<(usize, ColumnRole)>,
    /// The headings that a column may have.
    known: Vec<(&'static str, ColumnRole)>,
    name_column: usize,
    warnings: Vec<String>,
}

impl<'a> GroupTable<'a> {
    fn of(sheet: &'a Sheet, fields: &[NumberField]) -> Result<Self, CellFault> {
        let header = header_of(sheet)?;
        let is_footnote = |row: usize| {
            let row = &sheet.rows[row];
            let has_sex = row.filled().any(|cell| sex_of_cell(&cell.text).is_some());
            row.filled().count() == 1 || !has_sex && !row.has_value()
        };
        let mut rows: Vec<_> = (header + 1..sheet.rows.len()).collect();
        // A last row that is only a name has more likely lost its cells, unless it stands apart.
        if let Some(first) = rows
            .iter()
            .rposition(|&row| !is_footnote(row))
            .map(|last| last + 1)
        {
            let is_sentence = |&row: &usize| sheet.rows[row].cell(0).text.contains([' ', ':']);
            if rows
                .get(first)
                .is_some_and(|row| sheet.follows_gap(*row) || is_sentence(row))
            {
                rows.truncate(first);
            }
        }
        if rows.is_empty() {
            let fix = "add a row for each group below it";
            return Err(
                CellAddress::new(header, 0).fault("the table has a header but no groups", fix)
            );
        }
        if let Some(&row) = rows.get(4 * limits::GROUPS_PER_SEX) {
            let cause = format!(
                "the table is past the limit of {} groups a sex",
                limits::GROUPS_PER_SEX
            );
            return Err(CellAddress::new(row, 0).fault(cause, "merge some groups"));
        }
        let mut table = Self {
            block: HeadedRows::new(sheet, Some(header), rows),
            roles: Vec::new(),
            known: headings(fields),
            name_column: 0,
            warnings: Vec::new(),
        };
        table.assign_roles()?;
        table.drop_totals();
        Ok(table)
    }

    fn column_of(&self, role: ColumnRole) -> Option<usize> {
        let found = self.roles.iter().find(|(_, known)| *known == role);
        found.map(|&(column, _)| column)
    }

    /// Leaves out the rows of totals. A row named `all` is a group if it is its sex's only one.
    fn drop_totals(&mut self) {
        let sheet = self.block.sheet;
        let sex_column = self.column_of(ColumnRole::Sex);
        let name = |row: usize| sheet.text(CellAddress::new(row, self.name_column));
        let sex =
            |row: usize| sex_column.map_or("", |column| sheet.text(CellAddress::new(row, column)));
        let rows = self.block.rows.clone();
        let is_margin = |row: usize| {
            let is_plain_total = is_total(name(row)) && words(name(row)).len() <= 2;
            let has_parts = || {
                let mut same_sex = rows.iter().filter(|&&other| sex(other) == sex(row));
                same_sex.any(|&other| !is_total(name(other)))
            };
            is_total(sex(row))
                || is_plain_total && (sex_column.is_some() && sex(row).is_empty() || has_parts())
        };
        let kept: Vec<_> = rows
            .iter()
            .copied()
            .filter(|&row| !is_margin(row))
            .collect();
        if kept.is_empty() {
            return;
        }
        for &row in rows.iter().filter(|row| !kept.contains(row)) {
            let place = sheet.row_name(row);
            self.warnings
                .push(format!("{place} was taken for a total, and left out"));
        }
        self.block.rows = kept;
    }

    fn groups(&self) -> Result<Vec<GroupRow>, CellFault> {
        let mut groups: Vec<GroupRow> = Vec::new();
        for &row in &self.block.rows {
            let spot = CellAddress::new(row, self.name_column);
            let label = self.block.sheet.text(spot);
            if label.is_empty() {
                return Err(spot.fault("`name` is empty", "fill it in"));
            }
            let fields = self.fields(row)?;
            for &(column, role) in &self.roles {
                let mut fields = fields.clone();
                let sex = match role {
                    ColumnRole::Sex => self.sex(CellAddress::new(row, column))?,
                    ColumnRole::PeopleOf(sex) => {
                        let people = self.number(row, column, ValueRange::Count)?;
                        fields.push(("susceptible", GroupValue::Number(people)));
                        sex
                    }
                    ColumnRole::Name
                    | ColumnRole::NeverPairs
                    | ColumnRole::Population
                    | ColumnRole::Number(..) => continue,
                };
                if groups.iter().filter(|it| it.sex == sex).count() == limits::GROUPS_PER_SEX {
                    let most = limits::GROUPS_PER_SEX;
                    let cause = format!("this group takes its sex past the limit of {most}");
                    return Err(spot.fault(cause, "merge some groups"));
                }
                groups.push(GroupRow {
                    label: label.into(),
                    sex,
                    spot,
                    fields,
                });
            }
        }
        Ok(groups)
    }

    fn fields(&self, row: usize) -> Result<Vec<(&'static str, GroupValue)>, CellFault> {
        let mut fields = Vec::new();
        let mut infected = 0.0;
        for &(column, role) in &self.roles {
            if let ColumnRole::Number(key, range) = role {
                let number = self.number(row, column, range)?;
                if key == "infected" {
                    infected = number;
                }
                fields.push((key, GroupValue::Number(number)));
            }
        }
        if let Some(column) = self.column_of(ColumnRole::Population) {
            let people = self.number(row, column, ValueRange::Count)?;
            if people < infected {
                let cause = format!("{} are infected, of {}", exact(infected), exact(people));
                return Err(
                    CellAddress::new(row, column).fault(cause, "count the infected among them")
                );
            }
            fields.push(("susceptible", GroupValue::Number(people - infected)));
        }
        if let Some(column) = self.column_of(ColumnRole::NeverPairs) {
            let spot = CellAddress::new(row, column);
            let flag = match fold(self.block.sheet.text(spot)).as_str() {
                "true" | "t" | "yes" | "y" | "1" => true,
                "false" | "f" | "no" | "n" | "0" => false,
                "" => return Err(spot.fault("`never_pairs` is empty", "write true or false")),
                other => {
                    let cause = format!("`never_pairs` cannot be `{other}`");
                    return Err(spot.fault(cause, "write true or false"));
                }
            };
            fields.push(("never_pairs", GroupValue::Flag(flag)));
        }
        Ok(fields)
    }

    fn sex(&self, spot: CellAddress) -> Result<Sex, CellFault> {
        let text = self.block.sheet.text(spot);
        sex_of_cell(text).ok_or_else(|| match text {
            "" => spot.fault("`sex` is empty", "write Male or Female"),
            _ => spot.fault(format!("`sex` cannot be `{text}`"), "write Male or Female"),
        })
    }

    fn number(&self, row: usize, column: usize, range: ValueRange) -> Result<f64, CellFault> {
        let sheet = self.block.sheet;
        let spot = CellAddress::new(row, column);
        let column = self.block.column(column);
        let numbers = NumberReader::in_range(range, sheet, column.spots());
        let number = numbers.at(spot)?;
        match range.fault(number) {
            Some((cause, fix)) => Err(spot.fault(format!("`{}` {cause}", column.heading()), fix)),
            None => Ok(number),
        }
    }

    fn facts(&self, count: usize) -> Vec<String> {
        let span = self.block.sheet.span_name(&self.block.rows);
        let mut facts = vec![format!("{count} groups in {span}")];
        for &(column, role) in &self.roles {
            let column = self.block.column(column);
            let meaning = match role {
                ColumnRole::Name if key_of(column.heading()) != "name" => "the names",
                ColumnRole::Population => "the susceptible and the infected together",
                ColumnRole::PeopleOf(Sex::Male) => "the susceptible males",
                ColumnRole::PeopleOf(Sex::Female) => "the susceptible females",
                ColumnRole::Name
                | ColumnRole::Sex
                | ColumnRole::NeverPairs
                | ColumnRole::Number(..) => continue,
            };
            facts.push(format!("{} has {meaning}", column.name()));
        }
        facts
    }
}

/// Whether a heading that names a sex says no more than that it counts people.
fn is_people(key: &str) -> bool {
    let counts = |word: &str| is_among(word, POPULATION) || is_among(word, "susceptible");
    key.split('_').filter(|word| !counts(word)).count() == 1
}

/// The first row that has a heading for the names or for the sexes, beside some other.
fn header_of(sheet: &Sheet) -> Result<usize, CellFault> {
    let is_header = |row: usize| {
        let keys: Vec<_> = sheet.rows[row]
            .filled()
            .map(|it| key_of(&it.text))
            .collect();
        let is_known =
            |key: &String| is_among(key, "name sex gender") || OTHER_NAMES.contains(&key.as_str());
        let has_sex = |sex| {
            keys.iter()
                .any(|it| is_people(it) && sex_of_heading(it) == Some(sex))
        };
        keys.len() > 1 && (keys.iter().any(is_known) || has_sex(Sex::Male) && has_sex(Sex::Female))
    };
    // A title split at a comma may look like a header, but has no row of groups right below it.
    let has_sexes = |row: &usize| {
        sheet.rows[*row]
            .filled()
            .any(|it| mentions(&it.text, "sex gender"))
    };
    let headers = || (0..sheet.rows.len()).filter(|&row| is_header(row));
    let is_last = |row: &usize| row + 1 == sheet.rows.len() || !is_header(row + 1);
    let found = headers()
        .filter(is_last)
        .find(has_sexes)
        .or(headers().find(is_last));
    found.ok_or_else(|| {
        let fix = "head the columns name, sex, susceptible";
        CellAddress::default().fault("no header has a `name` column", fix)
    })
}
