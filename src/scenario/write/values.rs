//! Writing a parameter's values in their shortest form, and laying out lists and fields.

use std::ops::Range;

use crate::model::{Layout, PairStatus, Sex};
use crate::scenario::syntax::quoted;
use crate::scenario::{Axis, Fallback, PARAMETERS, Parameter, Setup};

/// Items one to a line, indented.
pub fn block(open: char, items: &[String], close: char) -> String {
    let lines: Vec<_> = items
        .iter()
        .map(|item| format!("    {},\n", item.replace('\n', "\n    ")))
        .collect();
    format!("{open}\n{}{close}", lines.concat())
}

/// Items on one line if they are short, or else one to a line.
pub fn bracket(open: char, items: &[String], close: char) -> String {
    let line = items.join(", ");
    if line.len() <= 72 && !line.contains('\n') {
        format!("{open}{line}{close}")
    } else {
        block(open, items, close)
    }
}

/// A field that lists `items`, unless there are none.
#[allow(
    clippy::needless_pass_by_value,
    reason = "every caller has just made the list"
)]
pub fn list(key: &str, items: Vec<String>) -> Option<String> {
    (!items.is_empty()).then(|| format!("{key}: {}", block('[', &items, ']')))
}

pub fn map(names: &[&str], texts: &[String]) -> String {
    let entries: Vec<_> = names
        .iter()
        .zip(texts)
        .map(|(name, text)| format!("{}: {text}", quoted(name)))
        .collect();
    bracket('{', &entries, '}')
}

/// Writes the parts of one setup as RON.
pub struct SetupWriter<'a> {
    pub setup: &'a Setup,
    pub layout: &'a Layout,
    defaults: Setup,
}

impl<'a> SetupWriter<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        let layout = &*setup.model.layout;
        Self {
            setup,
            layout,
            defaults: Setup::new(layout.clone()),
        }
    }

    /// The parameters in use directly below `prefix`, each with its field's name.
    fn below(&self, prefix: &str) -> Vec<(&'static str, &'static Parameter)> {
        let in_use = PARAMETERS
            .iter()
            .filter(|parameter| parameter.in_use(self.setup));
        let keyed = in_use.filter_map(|parameter| {
            Some((
                parameter.key.strip_prefix(prefix)?.trim_end_matches(".*"),
                parameter,
            ))
        });
        keyed.filter(|(key, _)| !key.contains('.')).collect()
    }

    /// The parameter's values at these indices as RON: each one's formula if it has one, or else
    /// its number.
    pub fn texts(&self, parameter: &Parameter, indices: Range<usize>) -> Vec<String> {
        indices
            .map(|index| self.setup.written(parameter, index))
            .collect()
    }

    fn is_default(&self, parameter: &Parameter, mut indices: Range<usize>) -> bool {
        indices.all(|index| {
            if parameter.fallback != Fallback::None {
                return !self.setup.is_given(parameter, index);
            }
            let is_same =
                parameter.values(self.setup)[index] == parameter.values(&self.defaults)[index];
            is_same && self.setup.formulas.get(parameter.key, index).is_none()
        })
    }

    fn whole(&self, parameter: &Parameter) -> Range<usize> {
        0..parameter.values(self.setup).len()
    }

    fn field(&self, key: &str, parameter: &Parameter) -> String {
        let whole = self.whole(parameter);
        let given: Vec<usize> = whole
            .clone()
            .filter(|&index| self.setup.is_given(parameter, index))
            .collect();
        let texts = self.texts(parameter, whole);
        if given.len() == texts.len() {
            return format!("{key}: {}", self.shortest(parameter.axes, &texts));
        }
        // Only values by group have a fallback, and those that follow it are left out.
        let names = self.layout.group_names();
        let (names, texts): (Vec<&str>, Vec<String>) = given
            .into_iter()
            .map(|index| (names[index], texts[index].clone()))
            .unzip();
        format!("{key}: {}", map(&names, &texts))
    }

    /// A field for every parameter directly below `prefix`.
    pub fn section(&self, prefix: &str) -> Vec<String> {
        let mut parameters = self.below(prefix);
        parameters.retain(|(_, parameter)| {
            self.whole(parameter)
                .any(|index| self.setup.is_given(parameter, index))
        });
        parameters
            .into_iter()
            .map(|(key, parameter)| self.field(key, parameter))
            .collect()
    }

    /// A field for each parameter directly below `prefix` that is not at its default. Counts of
    /// people and pairs are left to their own lists.
    pub fn changed(&self, prefix: &str) -> Vec<String> {
        let mut parameters = self.below(prefix);
        parameters.retain(|(_, parameter)| {
            !parameter.is_start() && !self.is_default(parameter, self.whole(parameter))
        });
        parameters
            .into_iter()
            .map(|(key, parameter)| self.field(key, parameter))
            .collect()
    }

    /// The fields of one item of the list at `prefix`, such as one group. Those at their defaults
    /// are left out.
    pub fn item(&self, prefix: &str, index: usize) -> Vec<(&'static str, String)> {
        let mut parameters = self.below(prefix);
        parameters.sort_by_key(|(_, parameter)| !parameter.is_start());
        let mut fields = Vec::new();
        for (key, parameter) in parameters {
            let inner = &parameter.axes[1..];
            let size: usize = inner.iter().map(|axis| axis.len(self.layout)).product();
            let indices = index * size..(index + 1) * size;
            if !self.is_default(parameter, indices.clone()) {
                fields.push((key, self.shortest(inner, &self.texts(parameter, indices))));
            }
        }
        fields
    }

    /// The shortest RON that gives exactly the values `all`, which are laid out along `axes`.
    pub fn shortest(&self, axes: &[Axis], all: &[String]) -> String {
        let layout = self.layout;
        match axes {
            [axis @ (Axis::Stage | Axis::Entered)] => sparse_map(&axis.names(layout), all),
            _ if all.iter().all(|text| *text == all[0]) => all[0].clone(),
            [Axis::Kind, inner @ ..] => {
                sparse_map(&Axis::Kind.names(layout), &self.parts(inner, all))
            }
            [Axis::Group, inner @ (Axis::Degree | Axis::Group)] => {
                self.shortest(&[Axis::Group], &self.parts(&[*inner], all))
            }
            [Axis::Degree] => {
                let repeats = all
                    .iter()
                    .rev()
                    .take_while(|text| Some(*text) == all.last())
                    .count();
                format!("[{}]", all[..=all.len() - repeats].join(", "))
            }
            [Axis::Status, inner @ ..] => {
                let parts: Vec<_> = all
                    .chunks(all.len() / 4)
                    .map(|part| self.shortest(inner, part))
                    .collect();
                if parts.iter().all(|part| *part == parts[0]) {
                    return parts[0].clone();
                }
                let named: Vec<_> = PairStatus::NAMES
                    .iter()
                    .zip(parts)
                    .map(|(status, part)| format!("{status}: {part}"))
                    .collect();
                bracket('(', &named, ')')
            }
            [Axis::Group] => self
                .by_sex(all)
                .unwrap_or_else(|| map(&layout.group_names(), all)),
            [_, across] => {
                let rows: Vec<_> = all
                    .chunks(across.len(layout))
                    .map(|row| format!("[{}]", row.join(", ")))
                    .collect();
                block('[', &rows, ']')
            }
            _ => format!("[{}]", all.join(", ")),
        }
    }

    /// The shortest RON for each stretch of `all` that is laid out along the `inner` axes.
    fn parts(&self, inner: &[Axis], all: &[String]) -> Vec<String> {
        let size = inner.iter().map(|axis| axis.len(self.layout)).product();
        all.chunks(size)
            .map(|part| self.shortest(inner, part))
            .collect()
    }

    /// `(male: …, female: …)`, if all the groups of each sex share one value.
    fn by_sex(&self, all: &[String]) -> Option<String> {
        let shared = |sex: Sex| {
            let mut texts = self
                .layout
                .groups
                .iter()
                .zip(all)
                .filter(|(group, _)| group.sex == sex)
                .map(|(_, text)| text);
            texts
                .next()
                .filter(|&first| texts.all(|text| text == first))
        };
        Some(format!(
            "(male: {}, female: {})",
            shared(Sex::Male)?,
            shared(Sex::Female)?
        ))
    }
}

/// A map of the values that are not 0.
pub fn sparse_map(names: &[&str], texts: &[String]) -> String {
    let given = names.iter().zip(texts).filter(|(_, text)| *text != "0");
    let (names, texts): (Vec<&str>, Vec<String>) =
        given.map(|(name, text)| (*name, text.clone())).unzip();
    map(&names, &texts)
}
