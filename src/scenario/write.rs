//! Writing a scenario as RON that a person would be content to edit.

use super::setup::{BALANCES, LAWS, METHODS, PREFERENCES, SEXES, name_of};
use super::syntax::quoted;
use super::{Axis, Entry, FORMAT, Node, PARAMETERS, Parameter, Scenario, Setup};
use crate::model::{Law, Layout, PairStatus, Preference, Sex};
use crate::text::exact;

pub fn scenario(scenario: &Scenario) -> String {
    let setup = &*scenario.setup;
    let layout = scenario.layout();
    let mut fields = vec![format!("format: {FORMAT}")];
    for (key, text) in [("title", &scenario.title), ("notes", &scenario.notes)] {
        fields.extend((!text.is_empty()).then(|| format!("{key}: {}", quoted(text))));
    }
    let unit = quoted(&setup.unit);
    let end = exact(setup.end);
    let every = exact(setup.sample_every);
    fields.push(format!(
        "time: (unit: {unit}, end: {end}, sample_every: {every})"
    ));
    fields.push(format!("seed: {}", setup.seed));
    fields.push(format!("method: {}", name_of(METHODS, setup.method)));
    fields.extend(list(
        "groups",
        (0..layout.groups.len()).map(|index| group(setup, index)),
    ));
    fields.extend(list("pairs", pairs(setup)));
    fields.extend(model(setup));
    fields.extend(list(
        "timeline",
        scenario.timeline.iter().map(|item| entry(item, layout)),
    ));
    fields.extend(scenario.recorded.map(|recorded| {
        let at = exact(recorded.at);
        let planned_end = exact(recorded.planned_end);
        format!(
            "recorded: (stream: {}, at: {at}, planned_end: {planned_end}, checksum: \"{:016x}\")",
            recorded.stream, recorded.checksum
        )
    }));
    let is_implied = scenario
        .recorded
        .is_some_and(|recorded| recorded.stream == 1);
    if scenario.stream_1_until > 0.0 && !is_implied {
        fields.push(format!(
            "stream_1_until: {}",
            exact(scenario.stream_1_until)
        ));
    }
    format!("Scenario{}\n", block('(', &fields, ')'))
}

/// Items one to a line, indented.
fn block(open: char, items: &[String], close: char) -> String {
    let lines: Vec<_> = items
        .iter()
        .map(|item| format!("    {},\n", item.replace('\n', "\n    ")))
        .collect();
    format!("{open}\n{}{close}", lines.concat())
}

/// Items on one line if they are short, or else one to a line.
fn bracket(open: char, items: &[String], close: char) -> String {
    let line = items.join(", ");
    if line.len() <= 72 && !line.contains('\n') {
        format!("{open}{line}{close}")
    } else {
        block(open, items, close)
    }
}

fn list(key: &str, items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| format!("{key}: {}", block('[', &items, ']')))
}

/// The parameters in use directly below `prefix`, each with its field's name.
fn below<'a>(
    setup: &'a Setup,
    prefix: &'a str,
) -> impl Iterator<Item = (&'static str, &'static Parameter)> + 'a {
    PARAMETERS
        .iter()
        .filter(|parameter| parameter.in_use(setup))
        .filter_map(move |parameter| {
            let key = parameter.path.strip_prefix(prefix)?.trim_end_matches(".*");
            (!key.contains('.')).then_some((key, parameter))
        })
}

/// One group, stage or visit: `head`, then its numbers. Those that are 0 by default are left out.
fn item(setup: &Setup, prefix: &str, index: usize, mut head: Vec<String>) -> String {
    let mut parameters: Vec<_> = below(setup, prefix)
        .filter(|(_, parameter)| parameter.axes.len() == 1)
        .collect();
    parameters.sort_by_key(|(_, parameter)| !parameter.is_start());
    for (key, parameter) in parameters {
        let value = (parameter.get)(setup)[index];
        head.extend(
            (value != 0.0 || key == "infectiousness").then(|| format!("{key}: {}", exact(value))),
        );
    }
    format!("({})", head.join(", "))
}

fn group(setup: &Setup, index: usize) -> String {
    let layout = &*setup.model.layout;
    let group = &layout.groups[index];
    let mut head = vec![
        format!("name: {}", quoted(&group.name)),
        format!("sex: {}", name_of(SEXES, group.sex)),
    ];
    head.extend(group.never_pairs.then(|| "never_pairs: true".into()));
    let staged = &setup.start.stages[index * layout.stages.len()..][..layout.stages.len()];
    if staged.iter().any(|&count| count > 0.0) {
        head.push(format!(
            "stages: {}",
            map(&Axis::Stage.names(layout), staged)
        ));
    }
    item(setup, "groups.*.", index, head)
}

fn pairs(setup: &Setup) -> impl Iterator<Item = String> {
    let layout = &*setup.model.layout;
    setup
        .start
        .pairs
        .chunks(4)
        .enumerate()
        .filter_map(|(couple, counts)| {
            let width = layout.columns().len();
            let groups = [
                layout.row_group(couple / width),
                layout.column_group(couple % width),
            ];
            let listed = PairStatus::NAMES
                .iter()
                .zip(counts)
                .filter(|(_, count)| **count > 0.0);
            let listed: Vec<_> = listed
                .map(|(status, &count)| format!("{status}: {}", exact(count)))
                .collect();
            (!listed.is_empty() && groups[0] <= groups[1]).then(|| {
                format!(
                    "(between: ({}), {})",
                    groups.map(|group| quoted(layout.name(group))).join(", "),
                    listed.join(", ")
                )
            })
        })
}

fn model(setup: &Setup) -> Vec<String> {
    let model = &setup.model;
    let layout = &*setup.model.layout;
    let section = |prefix, keep_zeros: bool| -> Vec<String> {
        let shown = below(setup, prefix)
            .filter(|(_, p)| keep_zeros || (p.get)(setup).iter().any(|&x| x != 0.0));
        shown
            .map(|(key, p)| format!("{key}: {}", values(p.axes, (p.get)(setup), layout)))
            .collect()
    };
    let mut fields = Vec::new();
    let mut pairing = section("pairing.", true);
    pairing.extend(
        (model.pairing.law == Law::Activity)
            .then(|| format!("balance: {}", name_of(BALANCES, model.pairing.balance))),
    );
    pairing.extend(layout.same_sex.then(|| "same_sex: true".into()));
    if !pairing.is_empty() {
        fields.push(format!(
            "pairing: {}{}",
            name_of(LAWS, model.pairing.law),
            bracket('(', &pairing, ')')
        ));
    }
    if model.preference.kind != Preference::Random {
        let kind = name_of(PREFERENCES, model.preference.kind);
        fields.push(format!(
            "preference: {kind}{}",
            bracket('(', &section("preference.", true), ')')
        ));
    }
    for (key, parameter) in below(setup, "").filter(|(_, parameter)| !parameter.is_start()) {
        let all = (parameter.get)(setup);
        if all
            .iter()
            .any(|&value| value != f64::from(key == "acceptance"))
        {
            fields.push(format!("{key}: {}", values(parameter.axes, all, layout)));
        }
    }
    let mut disease = section("disease.", false);
    let stages = layout.stages.iter().enumerate().map(|(index, stage)| {
        let head = [format!("name: {}", quoted(&stage.name))]
            .into_iter()
            .chain(stage.immune.then(|| "immune: true".into()));
        item(setup, "disease.stages.*.", index, head.collect())
    });
    disease.extend(list("stages", stages));
    fields
        .extend((!disease.is_empty()).then(|| format!("disease: {}", bracket('(', &disease, ')'))));
    let visits = layout.visits.iter().enumerate().map(|(index, visit)| {
        let names = [
            ("name", &*visit.name),
            ("clients", layout.name(visit.clients)),
            ("visited", layout.name(visit.visited)),
        ];
        item(
            setup,
            "visits.*.",
            index,
            names
                .map(|(key, name)| format!("{key}: {}", quoted(name)))
                .to_vec(),
        )
    });
    fields.extend(list("visits", visits));
    fields
}

fn map(names: &[&str], values: &[f64]) -> String {
    let entries: Vec<_> = names
        .iter()
        .zip(values)
        .map(|(name, &value)| format!("{}: {}", quoted(name), exact(value)))
        .collect();
    bracket('{', &entries, '}')
}

/// The shortest form that gives exactly `all`.
fn values(axes: &[Axis], all: &[f64], layout: &Layout) -> String {
    if all.iter().all(|&value| value == all[0]) {
        return exact(all[0]);
    }
    match axes {
        [Axis::Status, inner @ ..] => {
            let parts: Vec<_> = all
                .chunks(all.len() / 4)
                .map(|part| values(inner, part, layout))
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
        [Axis::Group] => by_sex(all, layout).unwrap_or_else(|| map(&layout.group_names(), all)),
        [_, across] => {
            let rows: Vec<_> = all
                .chunks(across.len(layout))
                .map(|row| Node::numbers(row, None).to_string())
                .collect();
            block('[', &rows, ']')
        }
        _ => Node::numbers(all, None).to_string(),
    }
}

fn by_sex(all: &[f64], layout: &Layout) -> Option<String> {
    let shared = |sex: Sex| {
        let mut values = layout
            .groups
            .iter()
            .zip(all)
            .filter(|(group, _)| group.sex == sex)
            .map(|(_, &value)| value);
        values
            .next()
            .filter(|&first| values.all(|value| value == first))
            .map(exact)
    };
    let shadowed = layout.find("male").or(layout.find("female")).is_some();
    (!shadowed).then_some(format!(
        "(male: {}, female: {})",
        shared(Sex::Male)?,
        shared(Sex::Female)?
    ))
}

fn entry(entry: &Entry, layout: &Layout) -> String {
    let mut fields = vec![format!("at: {}", exact(entry.at))];
    let mut add_map = |key: &str, items: Vec<String>| {
        fields.extend((!items.is_empty()).then(|| format!("{key}: {{{}}}", items.join(", "))));
    };
    add_map(
        "set",
        entry
            .set
            .iter()
            .map(|field| format!("{}: {}", quoted(&field.key), field.node))
            .collect(),
    );
    add_map(
        "infect",
        entry
            .infect
            .iter()
            .map(|&(group, n)| format!("{}: {}", quoted(layout.name(group)), exact(n)))
            .collect(),
    );
    fields.extend(entry.pause.then(|| "pause: true".into()));
    fields.extend(
        entry
            .view
            .map(|view| format!("view: {}", quoted(view.name()))),
    );
    fields.extend(entry.speed.map(|speed| format!("speed: {}", exact(speed))));
    fields.extend(entry.highlight.as_ref().map(|highlight| {
        let parts: Vec<_> = [highlight.pane.name()]
            .into_iter()
            .chain(highlight.cell.iter().map(String::as_str))
            .collect();
        format!("highlight: {}", quoted(&parts.join(".")))
    }));
    fields.extend(
        entry
            .say
            .as_ref()
            .map(|caption| format!("say: {}", quoted(caption))),
    );
    fields.extend(entry.live.then(|| "live: true".into()));
    format!("({})", fields.join(", "))
}
