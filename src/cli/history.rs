//! `pairlab history`

use std::io;

use clap::{Args, ValueEnum};

use super::common::CommonArguments;
use super::job::Job;
use super::{Failure, tell, warn};
use crate::analysis::{JobControl, LineList, SpreadStatistics, expected_events};
use crate::engine::{Budget, PersonNumber, Simulation};
use crate::export::{
    Figure, TableValue, generation_chart, partners_chart, secondary_chart, spread_sentences,
    tree_chart,
};
use crate::scenario::{Problem, limits};
use crate::text::rounded_time;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum HistoryTable {
    Infections,
    Partnerships,
    People,
}

#[derive(Args)]
#[command(mut_arg("observe", |observe| observe.hide(true)))]
pub struct HistoryArguments {
    #[command(flatten)]
    common: CommonArguments,
    /// The run's number, as in `ensemble`; the workbench shows run 0
    #[arg(long, value_name = "K", default_value_t = 0)]
    run: u64,
    /// What to list
    #[arg(long, default_value = "infections", conflicts_with = "observe")]
    what: HistoryTable,
}

const SHORTER: &str =
    "end the run earlier with --until, scale the groups down, or use the counts of `pairlab run`";

pub fn run(command: &HistoryArguments) -> Result<(), Failure> {
    let job = Job::new(&command.common)?;
    let setup = &job.scenario().setup;
    let mut simulation =
        Simulation::with_people(&job.plan, command.run, limits::PEOPLE, limits::HISTORY)?;
    job.working(1, |control, _| {
        check_size(&Simulation::new(&job.plan, command.run), control)
    })?;
    let cut_off =
        |simulation: &Simulation| simulation.history().and_then(|history| history.cut_off);
    job.working(1, |control, _| {
        while !simulation.advance(setup.end, &mut { Budget::SLICE })
            && cut_off(&simulation).is_none()
            && !(control.cancelled)()
        {}
    });
    let line_list = simulation
        .history()
        .map(|history| LineList::of(history, simulation.layout()))
        .unwrap_or_default();
    write(&job, command, &line_list)?;
    simulation.caution().iter().for_each(warn);
    let spread = SpreadStatistics::of(&line_list);
    let sentences = spread_sentences(&spread).join(" ");
    if command.what == HistoryTable::Infections && io::IsTerminal::is_terminal(&io::stderr()) {
        tell(&sentences);
    }
    let full = cut_off(&simulation).map(|time| {
        Problem::new(
            format!(
                "the history reached its limit of {} records at time {}, and ends there",
                limits::HISTORY,
                rounded_time(time, 5)
            ),
            SHORTER,
        )
    });
    let charts = || {
        [
            tree_chart(&line_list, setup, None),
            partners_chart(&line_list),
            secondary_chart(&spread),
            generation_chart(&spread, setup),
        ]
    };
    job.finish(
        &format!("{sentences} Run {}.", command.run),
        || charts().map(Figure::Chart).into(),
        full.or(simulation.stopped().cloned()),
    )
}

/// Refuses a run that has more events than a history has records. The estimate only says whether to
/// look: the run itself is then counted, which is far quicker than following its people.
fn check_size(start: &Simulation, control: JobControl<'_>) -> Result<(), Problem> {
    let most = limits::HISTORY as f64;
    let expected = expected_events(start);
    if expected <= most {
        return Ok(());
    }
    let mut run = start.clone();
    let end = run.plan().scenario.setup.end;
    while run.state().events <= most {
        if run.advance(end, &mut { Budget::SLICE }) || (control.cancelled)() {
            return Ok(());
        }
    }
    let cause = format!(
        "the run has about {expected:.0e} events, and passes a history's limit of {most} at time {}",
        rounded_time(run.time(), 3)
    );
    Err(Problem::new(cause, SHORTER))
}

/// People are numbered from 1, as igraph needs.
fn number(person: PersonNumber) -> TableValue<'static> {
    TableValue::Whole(u64::from(person.0) + 1)
}

fn write(job: &Job<'_>, command: &HistoryArguments, line_list: &LineList) -> io::Result<()> {
    let layout = job.scenario().layout();
    let group = |group| TableValue::Text(layout.name(group));
    let missing = TableValue::Number(f64::NAN);
    let time = |time: Option<f64>| time.map_or(missing, TableValue::Number);
    let columns: &[&str] = match command.what {
        HistoryTable::Infections => &[
            "time",
            "infector",
            "infected",
            "route",
            "infector_group",
            "infected_group",
            "infector_stage",
        ],
        HistoryTable::Partnerships => &[
            "start",
            "end",
            "first",
            "second",
            "first_group",
            "second_group",
        ],
        HistoryTable::People => &[
            "person",
            "group",
            "entered",
            "left",
            "partners",
            "infections_caused",
        ],
    };
    let has_kinds = layout.has_named_kinds() && command.what == HistoryTable::Partnerships;
    let of_kinds: &[&str] = if has_kinds {
        &["kind", "last_kind"]
    } else {
        &[]
    };
    let mut table = job.table(
        &[("run", command.run.into())],
        &[columns, of_kinds].concat(),
    )?;
    match command.what {
        HistoryTable::Infections => {
            for case in &line_list.cases {
                let [infector, route, infector_group, stage] =
                    case.source.map_or([missing; 4], |source| {
                        [
                            number(source.infector),
                            TableValue::Text(layout.route_name(source.route)),
                            group(source.compartment.group),
                            TableValue::Text(layout.status_name(source.compartment.status)),
                        ]
                    });
                table.row([
                    TableValue::Number(case.time),
                    infector,
                    number(case.person),
                    route,
                    infector_group,
                    group(case.group),
                    stage,
                ])?;
            }
        }
        HistoryTable::Partnerships => {
            for partnership in &line_list.partnerships {
                let times = [TableValue::Number(partnership.start), time(partnership.end)];
                let kinds = [partnership.first_kind, partnership.kind]
                    .map(|kind| TableValue::Text(layout.kind_name(kind)));
                table.row(
                    times
                        .into_iter()
                        .chain(partnership.people.map(number))
                        .chain(partnership.groups.map(group))
                        .chain(kinds.into_iter().filter(|_| has_kinds)),
                )?;
            }
        }
        HistoryTable::People => {
            for (life, serial) in line_list.lives.iter().zip(0..) {
                let counts = [life.partners, life.infections_caused]
                    .map(|count| TableValue::Whole(count.into()));
                table.row([
                    number(PersonNumber(serial)),
                    group(life.compartment.group),
                    TableValue::Number(life.entered),
                    time(life.left),
                    counts[0],
                    counts[1],
                ])?;
            }
        }
    }
    table.finish()
}
