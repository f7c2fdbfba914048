//! The lists that give a model its shape, one line for each item.

use super::values::{SetupWriter, bracket, map, sparse_map};
use crate::model::{GroupId, KindId, PairStatus, PartnerCondition, Preference, Status, StatusSet};
use crate::scenario::choices::{BALANCES, CONDITIONS, PREFERENCES, SEXES, name_of};
use crate::scenario::syntax::quoted;
use crate::scenario::{Axis, Owner, Parameter};

/// Fields to be written: each one's key, and its value as RON.
type FieldTexts = Vec<(&'static str, String)>;

fn line(fields: &FieldTexts) -> String {
    let fields: Vec<_> = fields
        .iter()
        .map(|(key, value)| format!("{key}: {value}"))
        .collect();
    format!("({})", fields.join(", "))
}

/// One name, or a list of them.
fn names<'a>(names: impl Iterator<Item = &'a str>) -> String {
    match &names.map(quoted).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        several => format!("[{}]", several.join(", ")),
    }
}

fn flags(flags: &[(&'static str, bool)]) -> FieldTexts {
    flags
        .iter()
        .filter(|(_, is_set)| *is_set)
        .map(|(key, _)| (*key, "true".into()))
        .collect()
}

impl SetupWriter<'_> {
    fn group_name(&self, group: GroupId) -> String {
        quoted(self.layout.name(group))
    }

    fn statuses(&self, statuses: StatusSet) -> String {
        let layout = self.layout;
        let is_any =
            statuses == layout.roles().infected && !layout.status_names().contains(&"infected");
        if is_any {
            quoted("infected")
        } else {
            names(statuses.iter().map(|status| layout.status_name(status)))
        }
    }

    /// The `from` and `to` fields of a transition.
    fn ends(&self, from: StatusSet, to: Status) -> FieldTexts {
        vec![
            ("from", self.statuses(from)),
            ("to", quoted(self.layout.status_name(to))),
        ]
    }

    /// The preference of a kind of partnership or of a contact, unless it is `Random`.
    pub fn preference(&self, owner: Owner) -> Option<String> {
        let preference = self.setup.preference(owner);
        let mut fields = self.section(&owner.key("preference."));
        if !preference.alike.is_empty() {
            let [rows, columns] = owner.grid_axes().map(|axis| axis.names(self.layout));
            let matched = rows
                .into_iter()
                .zip(&preference.alike)
                .filter_map(|(row, like)| Some((row, quoted(columns[(*like)?]))));
            let (rows, columns): (Vec<&str>, Vec<String>) = matched.unzip();
            fields.push(format!("alike: {}", map(&rows, &columns)));
        }
        (preference.form != Preference::Random).then(|| {
            format!(
                "{}{}",
                name_of(PREFERENCES, preference.form),
                bracket('(', &fields, ')')
            )
        })
    }

    pub fn constants(&self) -> Option<String> {
        let names = Axis::Constant.names(self.layout);
        let texts = self.texts(Parameter::at("constants.*")?, 0..names.len());
        (!names.is_empty()).then(|| format!("constants: {}", map(&names, &texts)))
    }

    pub fn outputs(&self) -> Option<String> {
        let outputs = self.layout.outputs.iter();
        let (names, formulas): (Vec<&str>, Vec<String>) = outputs
            .map(|it| (it.name.as_str(), quoted(&it.formula)))
            .unzip();
        (!names.is_empty()).then(|| format!("outputs: {}", map(&names, &formulas)))
    }

    pub fn groups(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, group) in self.layout.groups.iter().enumerate() {
            let mut fields = vec![
                ("name", quoted(&group.name)),
                ("sex", name_of(SEXES, group.sex).into()),
            ];
            fields.extend(flags(&[
                ("never_pairs", group.never_pairs),
                ("replace", group.replace),
            ]));
            fields.extend(self.item("groups.*.", index));
            lines.push(line(&fields));
        }
        lines
    }

    pub fn pairs(&self) -> Vec<String> {
        self.layout
            .kinds()
            .flat_map(|kind| self.pairs_of(kind))
            .collect()
    }

    fn pairs_of(&self, kind: KindId) -> Vec<String> {
        let layout = self.layout;
        let mut lines = Vec::new();
        for couple in 0..layout.couples() {
            let row = layout.row_group(couple / layout.columns().len());
            let column = layout.column_group(couple % layout.columns().len());
            let mut fields = vec![(
                "between",
                format!("({}, {})", self.group_name(row), self.group_name(column)),
            )];
            if let Some(parameter) = Parameter::at(&Owner::Kind(kind).key("pairs.*.*.*")) {
                let counts = self.texts(parameter, 4 * couple..4 * (couple + 1));
                fields.extend(
                    PairStatus::NAMES
                        .into_iter()
                        .zip(counts)
                        .filter(|(_, count)| count != "0"),
                );
            }
            fields.extend(
                self.staged_pairs(kind, couple)
                    .map(|stages| ("stages", stages)),
            );
            if fields.len() > 1 && row <= column {
                if layout.has_named_kinds() {
                    fields.insert(1, ("kind", quoted(layout.kind_name(kind))));
                }
                lines.push(line(&fields));
            }
        }
        lines
    }

    fn staged_pairs(&self, kind: KindId, couple: usize) -> Option<String> {
        let parameter = Parameter::at(&Owner::Kind(kind).key("pairs.*.*.stages.*.*"))
            .filter(|parameter| parameter.in_use(self.setup))?;
        let statuses = self.layout.status_names();
        let combinations = statuses.len().pow(2);
        let counts = self.texts(
            parameter,
            combinations * couple..combinations * (couple + 1),
        );
        let by_second = |counts: &[String]| {
            if counts.iter().all(|count| count == "0") {
                "0".into()
            } else {
                sparse_map(&statuses, counts)
            }
        };
        let by_first: Vec<String> = counts.chunks(statuses.len()).map(by_second).collect();
        by_first
            .iter()
            .any(|text| text != "0")
            .then(|| sparse_map(&statuses, &by_first))
    }

    pub fn stages(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, stage) in self.layout.stages.iter().enumerate() {
            let mut fields = vec![("name", quoted(&stage.name))];
            fields.extend(flags(&[("immune", stage.immune)]));
            fields.extend(self.item("disease.stages.*.", index));
            if !stage.on_infection.is_empty() {
                let name = |status: Status| self.layout.status_name(status);
                let (usual, instead): (Vec<&str>, Vec<String>) = stage
                    .on_infection
                    .iter()
                    .map(|&[usual, instead]| (name(usual), quoted(name(instead))))
                    .unzip();
                fields.push(("on_infection", map(&usual, &instead)));
            }
            lines.push(line(&fields));
        }
        lines
    }

    pub fn transitions(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, transition) in self.layout.named_transitions().iter().enumerate() {
            let numbers = self.item("transitions.*.", index);
            let given =
                |key: &'static str| numbers.iter().find(|(known, _)| *known == key).cloned();
            let mut fields = vec![("name", quoted(&transition.name))];
            fields.extend(self.ends(transition.from, transition.to));
            fields.extend(given("rate"));
            fields.extend(match transition.condition {
                PartnerCondition::None => None,
                PartnerCondition::Single | PartnerCondition::Paired => {
                    Some(("when", name_of(CONDITIONS, transition.condition).into()))
                }
                PartnerCondition::PairedWith(statuses) => {
                    Some(("with_partner", self.statuses(statuses)))
                }
            });
            let mut clauses = Vec::new();
            for (number, clause) in transition.clauses.iter().enumerate() {
                let mut partner = self.ends(clause.from, clause.to);
                partner.extend(self.clause_chances(index * self.layout.clause_count() + number));
                partner.extend(given("look_back").filter(|_| number == 0));
                clauses.push(line(&partner));
            }
            match &clauses[..] {
                [] => {}
                [only] => fields.push(("partner", only.clone())),
                several => fields.push(("partner", format!("[{}]", several.join(", ")))),
            }
            lines.push(line(&fields));
        }
        lines
    }

    /// The `probability` of one partner clause, by its index among all that transitions have room for.
    fn clause_chances(&self, clause: usize) -> Option<(&'static str, String)> {
        let kinds = self.layout.kind_count();
        let texts = self.texts(
            Parameter::at("transitions.*.partner.*.*")?,
            clause * kinds..(clause + 1) * kinds,
        );
        Some(("probability", self.shortest(&[Axis::Kind], &texts)))
    }

    pub fn moves(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, listed) in self.layout.moves.iter().enumerate() {
            let head = vec![
                ("name", quoted(&listed.name)),
                ("from", self.group_name(listed.from)),
                ("to", self.group_name(listed.to)),
            ];
            lines.push(line(&[head, self.item("moves.*.", index)].concat()));
        }
        lines
    }

    pub fn visits(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, visit) in self.layout.visits.iter().enumerate() {
            let head = vec![
                ("name", quoted(&visit.name)),
                ("clients", self.group_name(visit.clients)),
                ("visited", self.group_name(visit.visited)),
            ];
            lines.push(line(&[head, self.item("visits.*.", index)].concat()));
        }
        lines
    }

    pub fn contacts(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, contact) in self.layout.contacts.iter().enumerate() {
            let sides = contact
                .listed
                .each_ref()
                .map(|side| names(side.iter().map(|&group| self.layout.name(group))));
            let mut fields = vec![
                ("name", quoted(&contact.name)),
                ("between", format!("({})", sides.join(", "))),
            ];
            fields.extend(self.item("contacts.*.", index));
            if contact.balance != crate::model::Balance::Harmonic {
                fields.push(("balance", name_of(BALANCES, contact.balance).into()));
            }
            let owner = Owner::Contact(index as u8);
            fields.extend(self.preference(owner).map(|text| ("preference", text)));
            let acts = self.changed(&owner.key("")).pop();
            fields.extend(
                acts.and_then(|field| Some(("acts", field.strip_prefix("acts: ")?.into()))),
            );
            lines.push(line(&fields));
        }
        lines
    }
}
