//! Writing a scenario as RON that a person would be content to edit.
//!
//! What is written reads back equal, formulas and all. A value at its default is left out.

mod lists;
mod timeline;
mod uncertain;
mod values;

use self::values::{SetupWriter, block, bracket, list};
use super::choices::{BALANCES, BEGINNINGS, LAWS, METHODS, StartMode, name_of};
use super::syntax::quoted;
use super::{FORMAT, Observation, Owner, RecordingStamp, Scenario, Setup, Stream, StreamSchedule};
use crate::model::{KindId, PairingLaw};
use crate::text::exact;

pub fn scenario(scenario: &Scenario) -> String {
    let setup = &mut Setup::clone(&scenario.setup);
    setup.clear_solved();
    let writer = SetupWriter::new(setup);
    let mut fields = vec![format!("format: {FORMAT}")];
    for (key, text) in [("title", &scenario.title), ("notes", &scenario.notes)] {
        if !text.is_empty() {
            fields.push(format!("{key}: {}", quoted(text)));
        }
    }
    let mut times = writer.section("time.");
    times.retain(|field| field != "start: 0");
    fields.push(format!(
        "time: (unit: {}, {})",
        quoted(&setup.unit),
        times.join(", ")
    ));
    fields.push(format!("seed: {}", setup.seed));
    fields.push(format!("method: {}", name_of(METHODS, setup.method)));
    if setup.start.beginning != StartMode::Listed {
        fields.push(format!(
            "start: {}",
            name_of(BEGINNINGS, setup.start.beginning)
        ));
    }
    if !scenario.charting.plot.is_empty() {
        fields.push(format!("plot: {}", quoted(&scenario.charting.plot)));
    }
    if scenario.charting.log {
        fields.push("log: true".into());
    }
    fields.extend(writer.constants());
    fields.extend(list("groups", writer.groups()));
    fields.extend(list("pairs", writer.pairs()));
    fields.extend(pairing(&writer));
    fields.extend(
        writer
            .changed("")
            .into_iter()
            .filter(|field| !field.starts_with("constants")),
    );
    fields.extend(disease_and_transitions(&writer));
    fields.extend(list("moves", writer.moves()));
    fields.extend(list("visits", writer.visits()));
    fields.extend(list("contacts", writer.contacts()));
    fields.extend(writer.outputs());
    fields.extend(list(
        "timeline",
        scenario
            .timeline
            .iter()
            .map(|entry| timeline::entry(entry))
            .collect(),
    ));
    fields.extend(uncertain::priors(&scenario.uncertainty));
    fields.extend(list(
        "data",
        scenario.data.iter().map(observation).collect(),
    ));
    fields.extend(scenario.recorded.map(recorded));
    let implied = StreamSchedule::implied_by(scenario);
    for stream in Stream::OLD {
        let until = scenario.streams.until(stream);
        if until != implied.until(stream) {
            fields.push(format!("{}: {}", stream.field(), exact(until)));
        }
    }
    fields.extend(uncertain::draws(&scenario.uncertainty));
    format!("Scenario{}\n", block('(', &fields, ')'))
}

/// The fields that describe a setup's infection, for use in another scenario.
pub fn infection(setup: &Setup) -> Vec<String> {
    let writer = SetupWriter::new(setup);
    let constants = writer.constants().into_iter();
    constants.chain(disease_and_transitions(&writer)).collect()
}

fn disease_and_transitions(writer: &SetupWriter<'_>) -> Vec<String> {
    let mut fields = Vec::new();
    let mut disease = writer.changed("disease.");
    disease.extend(list("stages", writer.stages()));
    if !disease.is_empty() {
        fields.push(format!("disease: {}", bracket('(', &disease, ')')));
    }
    fields.extend(list("transitions", writer.transitions()));
    fields
}

/// The kinds of partnership, or the fields of the only one; and any concurrency.
fn pairing(writer: &SetupWriter<'_>) -> Vec<String> {
    let model = &writer.setup.model;
    let layout = writer.layout;
    let mut fields = Vec::new();
    if layout.has_named_kinds() {
        let item = |kind| {
            let name = format!("name: {}", quoted(layout.kind_name(kind)));
            block(
                '(',
                &[
                    vec![name],
                    law_and_preference(writer, kind),
                    writer.changed(&Owner::Kind(kind).key("")),
                ]
                .concat(),
                ')',
            )
        };
        fields.extend(list("partnerships", layout.kinds().map(item).collect()));
    } else {
        fields.extend(law_and_preference(writer, KindId::FIRST));
    }
    if model.concurrency.is_asked {
        let mut parts = writer.section("concurrency.");
        parts.push(format!("keep_pairs: {}", model.concurrency.keep_pairs));
        fields.push(format!("concurrency: {}", bracket('(', &parts, ')')));
    }
    if !layout.has_named_kinds() {
        fields.extend(writer.changed(&Owner::Kind(KindId::FIRST).key("")));
    }
    fields
}

fn law_and_preference(writer: &SetupWriter<'_>, kind: KindId) -> Vec<String> {
    let own = writer.setup.model.kind(kind);
    let section = |field| writer.section(&Owner::Kind(kind).key(field));
    let mut fields = Vec::new();
    let mut law = section("pairing.");
    if own.pairing.law == PairingLaw::Activity {
        law.push(format!(
            "balance: {}",
            name_of(BALANCES, own.pairing.balance)
        ));
    }
    if writer.layout.same_sex {
        law.push("same_sex: true".into());
    }
    if !law.is_empty() {
        fields.push(format!(
            "pairing: {}{}",
            name_of(LAWS, own.pairing.law),
            bracket('(', &law, ')')
        ));
    }
    fields.extend(
        writer
            .preference(Owner::Kind(kind))
            .map(|text| format!("preference: {text}")),
    );
    fields
}

fn observation(datum: &Observation) -> String {
    let mut fields = vec![
        format!("time: {}", exact(datum.time)),
        format!("observable: {}", quoted(&datum.observable)),
    ];
    for (key, number) in [
        ("value", Some(datum.value)),
        ("at_most", datum.at_most),
        ("since", datum.since),
        ("tested", datum.tested),
        ("sd", datum.sd),
    ] {
        fields.extend(number.map(|number| format!("{key}: {}", exact(number))));
    }
    format!("({})", fields.join(", "))
}

fn recorded(recorded: RecordingStamp) -> String {
    format!(
        "recorded: (stream: {}, at: {}, planned_end: {}, checksum: \"{:016x}\")",
        recorded.stream,
        exact(recorded.at),
        exact(recorded.planned_end),
        recorded.checksum
    )
}
