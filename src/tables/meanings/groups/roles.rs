//! What each column of a table of groups is for.

use super::{ColumnRole, GroupTable, OTHER_NAMES, POPULATION, is_people, key_of};
use crate::input::ValueRange;
use crate::tables::cells::words::{is_among, is_total, sex_of_heading};
use crate::tables::cells::{CellFault, CellKind};
use crate::tables::columns::Column;
use crate::text::suggest;

impl GroupTable<'_> {
    pub(super) fn assign_roles(&mut self) -> Result<(), CellFault> {
        let block = self.block.clone();
        let known = self.known.clone();
        let keys: Vec<_> = block.columns().map(|it| key_of(it.heading())).collect();
        let position = |key: &str| keys.iter().position(|other| other == key);
        let sex_column = position("sex").or(position("gender"));
        let name_column = ["name"]
            .iter()
            .chain(OTHER_NAMES)
            .find_map(|key| position(key));
        // pandas leaves an index of names without a heading.
        let unheaded = || {
            block
                .columns()
                .find(|it| it.is_text() && it.heading().is_empty())
        };
        let name_column = name_column.or(unheaded().map(|column| column.index));

        let mut unknown = Vec::new();
        for (column, key) in block.columns().zip(&keys) {
            let proper = known.iter().find(|(heading, _)| heading == key);
            let role = match (proper, sex_of_heading(column.heading())) {
                (Some(&(_, role)), _) => role,
                _ if Some(column.index) == name_column => ColumnRole::Name,
                _ if Some(column.index) == sex_column => ColumnRole::Sex,
                (_, Some(sex)) if sex_column.is_none() && is_people(key) => {
                    ColumnRole::PeopleOf(sex)
                }
                _ if is_among(key, POPULATION) => ColumnRole::Population,
                _ => {
                    unknown.push(column);
                    continue;
                }
            };
            if let Some(earlier) = self.column_of(role) {
                let cause = format!("{} repeats {}", column.name(), block.column(earlier).name());
                return Err(column
                    .top()
                    .fault(cause, "keep one, as it may not appear twice"));
            }
            self.roles.push((column.index, role));
        }
        block.check_headed()?;
        for column in unknown {
            self.pass_over(column)?;
        }
        self.check_roles()
    }

    /// Lets a column go unused, unless it may hold something that the user meant to set.
    fn pass_over(&mut self, column: Column<'_>) -> Result<(), CellFault> {
        let key = key_of(column.heading());
        if column.is_index()
            || is_total(column.heading()) && self.column_of(ColumnRole::Sex).is_none()
        {
            return Ok(());
        }
        let known = self.known.clone();
        let is_near = |&(heading, role): &(&str, ColumnRole)| {
            let slips = if heading.len() > 4 { 2 } else { 1 };
            let is_alike = strsim::damerau_levenshtein(&key, heading) <= slips
                || key.contains(heading)
                || key.len() > 3 && heading.starts_with(&key);
            is_alike && self.column_of(role).is_none()
        };
        let is_label = OTHER_NAMES.contains(&key.as_str()) || column.is_setting();
        let has_numbers = !column.is_text() && column.count(CellKind::Number) > 0;
        if known.iter().any(is_near) || has_numbers && !is_label {
            let advice = suggest(&key, known.iter().map(|(heading, _)| heading));
            return Err(column
                .top()
                .fault(format!("groups have no `{key}`"), advice));
        }
        if !column.is_empty() {
            let name = column.name();
            self.warnings
                .push(format!("{name} is not a field of groups, and was left out"));
        }
        Ok(())
    }

    fn check_roles(&mut self) -> Result<(), CellFault> {
        let corner = self.block.corner();
        let missing = |heading: &str| {
            let cause = format!("the header has no `{heading}` column");
            corner.fault(cause, "head the columns name, sex, susceptible")
        };
        self.name_column = self
            .column_of(ColumnRole::Name)
            .ok_or_else(|| missing("name"))?;
        let has = |wanted: fn(ColumnRole) -> bool| self.roles.iter().any(|&(_, role)| wanted(role));
        let is_by_sex = has(|role| matches!(role, ColumnRole::PeopleOf(_)));
        if !is_by_sex && !has(|role| role == ColumnRole::Sex) {
            return Err(missing("sex"));
        }
        let has_population = has(|role| role == ColumnRole::Population);
        if is_by_sex
            && (has_population
                || has(|role| matches!(role, ColumnRole::Number(_, ValueRange::Count))))
        {
            let cause = "the table has a column for each sex, and a count that is for neither";
            return Err(corner.fault(cause, "give each sex its own rows, with a `sex` column"));
        }
        if has_population && has(|role| matches!(role, ColumnRole::Number("susceptible", _))) {
            return Err(corner.fault("two columns count the groups' people", "keep `susceptible`"));
        }
        Ok(())
    }
}
